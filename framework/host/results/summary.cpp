#include "host/results/summary.hpp"

namespace pathwise {

std::optional<AccuracySummary> accuracy_of(const std::vector<MethodSummary>& methods) {
  const auto rank = [](const AccuracySummary& accuracy) {
    return std::pair(accuracy.stop == Stop::one_bound, accuracy.width.value_or(HUGE_VAL));
  };
  std::optional<AccuracySummary> closest;
  for (const MethodSummary& method : methods) {
    if (method.accuracy && !method.error && (!closest || rank(*method.accuracy) < rank(*closest))) {
      closest = method.accuracy;
    }
  }
  const Best best = best_of(methods);
  if (closest && best.lower != nullptr && best.dual != nullptr) {
    const double width = width_of(*best.lower->lower, *best.dual->dual);
    closest->width = width < closest->width.value_or(HUGE_VAL) ? width : closest->width;
    closest->stop = width <= closest->asked ? Stop::accuracy : closest->stop;
  }
  return closest;
}

}  // namespace pathwise
