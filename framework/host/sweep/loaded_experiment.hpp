// Loads an experiment with its plugins, validates it, and prepares each run.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "host/sweep/run_header.hpp"
#include "host/wiring/data_cache.hpp"
#include "host/wiring/wiring.hpp"
#include "output/results/spool.hpp"
#include "pathwise/run.hpp"

namespace pathwise {

struct PreparedRun {
  RunHeader header;
  std::shared_ptr<const WiredRun> wired;  ///< Null if the header has an error.
  /// For each method, a checksum of all that its result depends on.
  std::vector<std::string> fingerprints;
};

struct Validation {
  double memory_bytes = 0;  ///< The peak of the largest run.
  int methods = 0;          ///< The number of methods over all runs and their variants.
  bool uses_lp = false;
  /// The errors of the first few plugins that could not be built.
  std::vector<std::string> faults;
};

class LoadedExperiment {
 public:
  /// See ExperimentSource for `settings` and `overrides`. Throws InputError.
  LoadedExperiment(const Request& request, TextSink warn, const std::optional<Value>& settings = {},
                   const Value& overrides = {});

  [[nodiscard]] int run_count() const { return settings_.run_count(); }
  [[nodiscard]] const Sweep& sweep() const { return settings_.sweep(); }
  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] const Request& request() const { return request_; }

  // Replications differ only in their seeds, so the next three take only the first.

  /// Checks the settings, plugins and memory of every run. Throws InputError.
  Validation validate();

  /// Visits each run with its market and asset built, but no method. Throws InputError.
  void read_inputs(const std::function<void(const PreparedRun&)>& visit);

  /// Copies every run's data files, as validate() does, but builds no plugin. Throws
  /// InputError.
  void copy_data_files();

  /// Builds a run's plugins. Any failure becomes the header's error. It is thread-safe. See Job for
  /// `variant`.
  PreparedRun prepare(int index, int variant = 0);

  /// Throws Interrupted if the user has asked to stop.
  void stop_if_interrupted() const;

 private:
  struct Wanted {
    int index = 0;
    int variant = 0;
    bool with_methods = true;

    bool operator==(const Wanted&) const = default;
  };

  void for_each_run(bool with_methods, const std::function<void(const PreparedRun&)>& visit);
  void prepare_or_throw(const Wanted& wanted, PreparedRun& run);
  std::shared_ptr<const WiredRun> wired(const Wanted& wanted, const RunSettings& settings);
  void validate(const PreparedRun& run, Validation& validation);

  Request request_;
  TextSink warn_;
  int threads_;
  Registry registry_;
  Experiment settings_;
  // The last run is cached: it is prepared for checking, handing out and computing in turn.
  std::shared_ptr<const WiredRun> last_wired_;
  Wanted last_wanted_;
  DataCache data_;
  std::mutex mutex_;
};

}  // namespace pathwise
