// Keeps the results of a sweep: hands out what is missing, and saves what comes back.
#pragma once

#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/json/json_fwd.hpp"
#include "host/sweep/jobs.hpp"
#include "host/sweep/variant_results.hpp"
#include "output/folder/folder.hpp"
#include "output/results/spool.hpp"
#include "studies/comparison/pairing.hpp"

namespace pathwise {

/// The callbacks through which a sweep reports. They are never called concurrently.
struct SweepListener {
  TextSink warn;
  TextSink fail;  ///< It is called when a method or a run has failed.
  std::function<void(const Json& run)> run_ended;
};

/// next_job() and deliver() are thread-safe, and throw std::system_error if the disk fails.
class ResultCollector final : public JobSource {
 public:
  /// Opens the request's folder, if it names one. Throws InputError.
  ResultCollector(LoadedExperiment& experiment, SweepListener listener);

  std::optional<Job> next_job() override;
  void deliver(const MethodOutcome& outcome) override;

  /// After an early stop, adds the runs in which only some methods have finished.
  void close_open_runs();

  /// Writes the files of --out, and returns their folder.
  [[nodiscard]] std::optional<std::filesystem::path> publish() const;

  [[nodiscard]] const Spool& runs() const { return runs_; }
  [[nodiscard]] bool complete() const { return ended_ == experiment_.run_count(); }
  [[nodiscard]] bool anything_failed() const { return failed_; }
  [[nodiscard]] bool input_was_bad() const { return bad_input_; }
  [[nodiscard]] int methods_reused() const { return reused_; }

 private:
  struct OpenRun {
    RunHeader header;
    std::vector<std::string> fingerprints;
    std::vector<std::string> results;  // Each method's JSON, or "" until it has finished.
    std::optional<Estimate> intrinsic;
    VariantResults variants;
  };

  /// Adds the run's jobs to `waiting_`.
  void open(int index);
  /// Returns whether the method has succeeded.
  bool record(OpenRun& run, int method, std::string json);
  void fail(const RunHeader& run, const Json& method);
  void tell(const TextSink& sink, const RunHeader& run, const std::string& message);
  [[nodiscard]] bool can_close(int index) const;
  void close_finished_runs();
  void close(OpenRun& run);
  void add_differences(int index, Json& methods);

  LoadedExperiment& experiment_;
  SweepListener listener_;
  std::optional<ResultsFolder> folder_;
  Spool runs_;
  std::map<int, OpenRun> open_;
  std::deque<Job> waiting_;
  // The closed runs of the baseline case, by number.
  std::map<int, std::vector<MeasuredBounds>> baselines_;
  std::set<std::string> told_;  // See tell().
  int started_ = 0;
  int ended_ = 0;
  int reused_ = 0;
  bool lacks_lp_files_ = false;  // If so, methods must run again to write them.
  bool failed_ = false;
  bool bad_input_ = false;
  std::mutex mutex_;
};

}  // namespace pathwise
