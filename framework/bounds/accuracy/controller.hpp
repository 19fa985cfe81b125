// Fits a method and measures it: once, or at one size after another until a AccuracyTarget is met.
//
// Pilots have random numbers of their own. So the size of a final sample is fixed before any of its
// paths is drawn.
//
// Under a time limit it starts with a tiny fit, and times it. Each larger fit and each sample is
// then of a size that those times show to be affordable, and is given up if it overruns.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bounds/accuracy/fit_sizes.hpp"
#include "bounds/accuracy/record.hpp"
#include "bounds/accuracy/time_limit.hpp"
#include "bounds/evaluation/evaluator.hpp"
#include "bounds/paths/context.hpp"

namespace pathwise {

/// A fit, with all that it depends on.
struct Attempt {
  Size size;
  Caps caps;
  std::shared_ptr<const BuiltMethod> built;
  std::vector<std::string> warnings;
  std::unique_ptr<PathSource> paths;
  std::unique_ptr<Context> context;
  Fit fit;
  std::optional<Evaluator> evaluator;
  std::atomic<bool> stopped_early = false;  ///< The time limit has cut its iterations short.
  double fit_seconds = 0;
  double setup_seconds = 0;  ///< Of the evaluator.
  double path_seconds = 0;   ///< Of one path of the latest sample.
};

class AccuracyController {
 public:
  /// The first two must outlive it. Warnings stay with their attempt, so `monitor.warn` is not
  /// called.
  AccuracyController(const MethodBuilder& builder, const ValuationSettings& settings,
                     Monitor monitor, Timer timer = wall_timer());

  /// Passes on whatever a plugin throws, and throws std::runtime_error if the time limit is too
  /// short for any bound. The rest can be read afterwards, also then. What follows on the attempt's
  /// context is interrupted too when the time is up.
  [[nodiscard]] Evaluation run();

  /// The last, if any was started.
  [[nodiscard]] const Attempt* attempt() const { return attempt_.get(); }
  [[nodiscard]] const std::optional<AccuracyRecord>& record() const { return record_; }
  /// Of all attempts together.
  [[nodiscard]] double fit_seconds() const { return fit_seconds_; }
  [[nodiscard]] double evaluate_seconds() const { return evaluate_seconds_; }

 private:
  [[nodiscard]] bool is_interrupted_by_user() const;
  [[nodiscard]] bool is_out_of_time() const;
  [[nodiscard]] PathRange path_range() const;
  [[nodiscard]] double paths_in(double seconds) const;
  [[nodiscard]] double affordable_paths() const;
  [[nodiscard]] bool can_afford(Size size, Caps caps) const;
  [[nodiscard]] Allowance allowance() const;
  [[nodiscard]] Stop stop_after(const Search& search) const;

  [[nodiscard]] Monitor monitor_for(Attempt& attempt, bool is_first);
  void fit(Size size, Caps caps, std::shared_ptr<const BuiltMethod> built, bool is_first);
  void fit_first();
  bool raise(Size size, Caps caps, int fewest_paths);
  void time_paths(int paths);
  Evaluation sample(Step& step, double most_paths);
  Evaluation measure(Step& step);
  Evaluation search();
  Evaluation measure_one_bound();
  void warn_of_cuts();

  const MethodBuilder& builder_;
  const ValuationSettings& settings_;
  Monitor monitor_;
  std::optional<FitSizes> sizes_;
  std::unique_ptr<Attempt> attempt_;
  std::optional<AccuracyRecord> record_;
  std::optional<Stop> barrier_;  // That kept it from a larger fit.
  int finals_ = 0;
  TimeLimit limit_;
  double fit_seconds_ = 0;
  double evaluate_seconds_ = 0;
};

}  // namespace pathwise
