// Fits a method and measures it, within simulation.time_limit if there is one.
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
#include "bounds/accuracy/trace.hpp"
#include "bounds/evaluation/evaluator.hpp"
#include "bounds/paths/context.hpp"

namespace pathwise {

/// The fewest ordinary paths of a final sample, unless the user or a time limit says otherwise.
inline constexpr int kFewestPaths = 1024;

/// One fit, with all that it depends on.
struct FittedMethod {
  FitSize size;
  FitCaps caps;
  std::shared_ptr<const BuiltMethod> built;
  std::vector<std::string> warnings;
  std::unique_ptr<PathSource> paths;
  std::unique_ptr<Context> context;
  Fit fit;
  std::optional<Evaluator> evaluator;
  std::atomic<bool> stopped_early = false;  ///< The time limit has cut its iterations short.
  double fit_seconds = 0;
  double setup_seconds = 0;  ///< What making its evaluator took.
  double path_seconds = 0;   ///< What one path of its latest sample took.

  /// Each warning is kept once, and only the first few.
  void warn(std::string_view message);
};

/// Its functions pass on whatever a plugin throws.
class TimedFitter {
 public:
  /// The first two must outlive it. Warnings stay with their fit, so `monitor.warn` is not called.
  TimedFitter(const FitSizes& sizes, const ValuationSettings& settings, Monitor monitor,
              Timer timer);

  /// Fits the smallest size, or as much of it as the time limit allows.
  void fit_smallest();

  /// Makes a larger fit. Returns false, and keeps the present one, if that lacks memory or time, or
  /// fails.
  bool raise(FitSize size, FitCaps caps = {});
  /// Goes back to the fit before the last raise, which is kept until a final sample is drawn.
  void undo_raise() { current_ = std::move(previous_); }

  /// Measures the present fit. If time is short, it changes `step` to what it has measured.
  Evaluation measure(SearchStep& step);
  /// Measures the present fit once, on a final sample of moderate size.
  Evaluation measure_once(SearchStep& step);

  /// Null until the first fit has started.
  [[nodiscard]] FittedMethod* current() const { return current_.get(); }
  [[nodiscard]] PathRange path_range() const;
  [[nodiscard]] TimeBudget budget() const;
  [[nodiscard]] bool can_afford(FitSize size, FitCaps caps) const;
  /// What has kept a fit or a sample smaller than it was asked to be, if anything has.
  [[nodiscard]] std::optional<Stop> obstacle() const { return obstacle_; }
  /// Whether the time limit, and not the user, has interrupted the latest work.
  [[nodiscard]] bool is_out_of_time() const;
  /// Lets later work on the present fit's context go on until the end of the grace period.
  void allow_the_rest() { limit_.allow(limit_.left_with_grace()); }

  [[nodiscard]] const Trace& trace() const { return trace_; }
  /// These count all fits and samples together.
  [[nodiscard]] double fit_seconds() const { return fit_seconds_; }
  [[nodiscard]] double evaluate_seconds() const { return evaluate_seconds_; }

 private:
  [[nodiscard]] bool is_interrupted_by_user() const;
  [[nodiscard]] int paths_within(double work) const;
  [[nodiscard]] int moderate_paths() const;
  [[nodiscard]] double paths_in(double seconds) const;
  [[nodiscard]] double affordable_paths() const;
  [[nodiscard]] double seconds_for_fit(const FittedMethod* last) const;
  void offer_checkpoint(FittedMethod& fitted, double seconds,
                        const std::function<Fit()>& finish_fit);
  [[nodiscard]] Monitor monitor_for(FittedMethod& fitted, bool is_first);
  void fit(FitSize size, FitCaps caps, std::shared_ptr<const BuiltMethod> built, bool is_first);
  void time_paths(int paths);
  Evaluation sample(SearchStep& step, double most_paths);

  const FitSizes& sizes_;
  const ValuationSettings& settings_;
  Monitor monitor_;
  TimeLimit limit_;
  Trace trace_;
  std::unique_ptr<FittedMethod> current_;
  std::unique_ptr<FittedMethod> previous_;
  std::optional<Stop> obstacle_;
  int finals_ = 0;  // The final samples that have been started.
  double fit_seconds_ = 0;
  double evaluate_seconds_ = 0;
};

}  // namespace pathwise
