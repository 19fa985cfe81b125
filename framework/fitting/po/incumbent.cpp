#include "pathwise/toolkit/po.hpp"

#include <algorithm>
#include <utility>

#include "base/algebra/moments.hpp"
#include "fitting/po/coordinates.hpp"
#include "pathwise/effort.hpp"

namespace pathwise {

Incumbent::Incumbent(PathwiseProblem& problem, Point start)
    : problem_(problem), point_(std::move(start)), objective_(problem.objective(point_)) {
  const PathwiseSettings& settings = problem.settings();
  if (settings.validate) {
    validation_ = simulate_for(problem.basis(), settings.problem, Sample::validation,
                               settings.validation_paths(), problem.context());
    start_values_ = problem.path_values(*validation_, point_);
    history_.push_back(mean_of(start_values_));
  }
}

bool Incumbent::offer(const Point& point, double objective) {
  bool better = objective < objective_;
  if (validation_) {
    std::vector<double> values = problem_.path_values(*validation_, point);
    const double mean = mean_of(values);
    offers_without_gain_ = mean < std::ranges::min(history_) ? 0 : offers_without_gain_ + 1;
    history_.push_back(mean);

    // The lowest of many noisy means is biased low, so an iterate must beat the start by two
    // standard errors of the paired difference.
    add_scaled(values, -1, start_values_);
    Moments difference;
    difference.add_pairs(values);
    const double change = difference.mean() + 2 * difference.standard_error();
    better = change < best_change_;
    if (better) {
      best_change_ = change;
      chosen_iterate_ = count_of(history_) - 1;
    }
  }
  if (better) {
    point_ = point;
    objective_ = objective;
  }
  offer_checkpoint(point_);
  return better;
}

void Incumbent::offer_checkpoint(const Point& trial) const {
  pathwise::offer_checkpoint(problem_.context(), [&] {
    const bool is_better =
        !validation_ && &trial != &point_ && problem_.objective(trial) < objective_;
    return problem_.finish(is_better ? trial : point_, {});
  });
}

void Incumbent::report(Diagnostics& diagnostics) const {
  if (validation_) {
    diagnostics["validation_by_iterate"] = history_;
    diagnostics["chosen_iterate"] = 1.0 * chosen_iterate_;
  }
}

}  // namespace pathwise
