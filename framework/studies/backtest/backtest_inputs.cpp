#include "studies/backtest/backtest_inputs.hpp"

#include "pathwise/calibration.hpp"
#include "state/space/fixed_plan.hpp"
#include "studies/decision/linear_levels.hpp"

namespace pathwise {
namespace {

RealPrices read_real_prices(const Value& table, const Setup& setup, const Problem& problem) {
  if (find_capability<Calibrated>(*problem.prices) == nullptr) {
    throw table.error(
        R"(runs the policy through the price model's "history" and "spot_history", but it has neither)");
  }
  const std::unique_ptr<const LinearLevels> levels = LinearLevels::of(problem);
  std::vector<bool> is_normal(problem.commodities);
  std::vector<bool> is_fixed(problem.commodities, true);
  for (int stage = 1; stage < problem.simulation.stages; ++stage) {
    const LinearLevels::Step step = levels->step(stage - 1);
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      const std::vector<double> exposure = levels->exposure(stage, commodity, stage);
      is_fixed[commodity] = is_fixed[commodity] && step.covariance(exposure, exposure) == 0;
    }
  }
  for (int commodity = 0; commodity < problem.commodities; ++commodity) {
    is_normal[commodity] = levels->is_normal(commodity);
  }
  return {setup, *problem.prices, is_normal, is_fixed};
}

}  // namespace

BacktestInputs::BacktestInputs(const Value& table, const Setup& setup, const Problem& problem,
                               const StopCheck& check_stop)
    : settings(table, *problem.prices),
      prices(read_real_prices(table, setup, problem)),
      commodities(problem.prices->commodities()),
      stages_per_year(problem.simulation.stages_per_year),
      discount(problem.discount) {
  outcome.spots.assign(commodities.size(), discount);
  for (int commodity = 0; commodity < count_of(commodities); ++commodity) {
    for (int stage = 0; stage < count_of(discount); ++stage) {
      outcome.spots[commodity][stage] = prices.paid_spot(commodity, stage);
    }
  }
  const auto spot = [&](int commodity, int stage) { return outcome.spots[commodity][stage]; };
  outcome.foresight = best_plan_on(Graph(problem), spot, check_stop).bound;
}

}  // namespace pathwise
