// Decides which fit to make next, or on how many paths to measure the last one.
//
// The rule is to double whatever limits the width of the interval. Each fit is measured on a pilot
// sample. If more paths would reach the accuracy for less than the next fit costs, they are drawn.
// Otherwise the fit is raised, until it is the largest or raising it no longer helps.
//
// The accuracy decides only where to stop in that sequence of fits. So every accuracy that is out
// of reach ends at the same fit and sample, which are the largest that any accuracy gets.
//
// A cost is the number of the latest fit's paths that take as long, and not a time, so that no
// decision depends on the machine. Gaps, noise and widths are shares of the value.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

namespace pathwise {

/// How large a fit is.
struct FitSize {
  int level = 0;      ///< The level of its Effort, which also sets its training paths.
  int doublings = 0;  ///< How often the nodes of its inventory have been doubled.

  bool operator==(const FitSize&) const = default;
};

/// The fits that there are to choose from.
struct FitRange {
  FitSize usual;  ///< About as good as the defaults. The smallest is FitSize().
  FitSize largest;
  std::vector<double> costs;  ///< By level.
  /// Effort, or nodes, are given up once a raise by so many steps has not helped. One step can seem
  /// useless by chance.
  FitSize patience{.level = 3, .doublings = 2};
};

/// The sizes that a final sample may have. They are equal if the user has given the number.
struct PathRange {
  int fewest = 0;
  int usual = 0;
  int most = 0;
};

/// One sample of one fit.
struct SearchStep {
  FitSize size;
  int paths = 0;
  bool is_final = false;    ///< Its bounds may be shown. Otherwise it is a pilot.
  bool is_last = false;     ///< If it misses the accuracy, nothing is left to try.
  bool lacks_time = false;  ///< Without the time limit, it would have been larger.
};

/// What a step has shown.
struct StepResult {
  SearchStep step;
  bool lacks_width = false;  ///< It gave no bounds, or a value that cannot be told from zero.
  double gap = 0;
  double gap_error = 0;  ///< The standard error of the gap.
  double noise = 0;      ///< Two standard errors of each bound.
  int tail_paths = 0;

  /// Whether a time budget has room to improve on this sample. A smaller one would widen the
  /// interval.
  [[nodiscard]] bool can_be_doubled_within(double cost) const {
    return cost >= 2.0 * (step.paths + tail_paths);
  }

  /// The noise falls as one over the square root of the paths.
  [[nodiscard]] double width_on(double paths) const {
    return gap + noise * std::sqrt(step.paths / paths);
  }
};

/// What a time limit leaves.
struct TimeBudget {
  double cost = HUGE_VAL;
  double fit_factor = 1;  ///< The last fit's true cost, over the cost that its level declared.
};

class Search {
 public:
  Search(double accuracy, FitRange fits, PathRange paths);

  [[nodiscard]] SearchStep first() const;

  /// Returns false if the step's fit is hardly better than the one before. The search then goes on
  /// from that one.
  bool add(const StepResult& result);

  /// Empty if the last step was a final one, and no other is worth taking.
  [[nodiscard]] std::optional<SearchStep> next(const TimeBudget& budget) const;

  /// Gives up all fits beyond the one that is kept.
  void stop_raising() { fits_.largest = kept_.step.size; }
  /// Call it after a raise, since the paths of a larger fit may be dearer.
  void set_paths(const PathRange& paths) { paths_ = paths; }

  [[nodiscard]] const StepResult& latest() const { return latest_; }

 private:
  [[nodiscard]] SearchStep pilot_of(FitSize size) const;
  [[nodiscard]] bool has_helped(const StepResult& raised) const;
  [[nodiscard]] std::optional<FitSize> larger_fit() const;
  [[nodiscard]] double paths_for_accuracy() const;
  [[nodiscard]] double paths_for_narrowest() const;
  [[nodiscard]] std::optional<SearchStep> retry_at_usual_size() const;

  double accuracy_;
  FitRange fits_;
  PathRange paths_;
  StepResult kept_{.lacks_width = true};    // The first sample of the fit that is kept.
  StepResult latest_{.lacks_width = true};  // The latest sample of that fit.
  bool prefers_nodes_ = false;              // The next raise doubles the nodes, if it can.
  FitSize useless_;                         // The raises of the kept fit that have not helped.
};

}  // namespace pathwise
