#include "state/problem/problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "pathwise/dynamics.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/value.hpp"
#include "state/modes/listed_actions.hpp"
#include "state/modes/mode_space.hpp"
#include "state/trading/inventory_space.hpp"

namespace pathwise {
namespace {

// Up to this many trades over all stages, listing them is as fast, and works with every method.
constexpr double kFewTrades = 1e6;
constexpr double kMaxGridNodes = 20e6;

void check_factors(const FactorDynamics& model, int shocks) {
  const std::span<const double> decays = model.decays();
  if (model.mixing().rows() != count_of(decays) || model.mixing().columns() != shocks ||
      !std::ranges::all_of(decays, [](double decay) { return decay >= 0 && decay <= 1; })) {
    throw std::runtime_error(
        "the price model's FactorDynamics needs a decay in [0, 1] and a row of mixing() for each "
        "factor, with a column for each shock");
  }
}

Problem without_state(const Simulation& simulation, const Asset& asset, const PriceModel& prices) {
  Problem problem{.simulation = simulation,
                  .asset = &asset,
                  .prices = &prices,
                  .commodities = count_of(prices.commodities()),
                  .actions = std::vector<std::vector<Action>>(simulation.stages),
                  .is_certain = simulation.stages == 1 || prices.shocks() == 0};
  if (problem.commodities == 0 || prices.shocks() < 0) {
    throw std::runtime_error("the price model has no commodity, or a negative number of shocks");
  }
  if (const auto* factors = find_capability<FactorDynamics>(prices)) {
    check_factors(*factors, prices.shocks());
  }
  if (asset.payoff_count() < 0) {
    throw std::runtime_error("the asset has a negative number of payoffs");
  }
  for (int stage = 0; stage < simulation.stages; ++stage) {
    const double discount = prices.discount(stage);
    if (!std::isfinite(discount) || discount <= 0 || (stage == 0 && discount != 1)) {
      throw std::runtime_error(fmt::format(
          "the discount factor of stage {} is {}; it must be positive, and 1 at stage 0", stage,
          discount));
    }
    problem.discount.push_back(discount);
  }
  return problem;
}

Problem with_modes(Problem problem, const StopCheck& check_stop) {
  list_actions(problem, check_stop);
  problem.state = make_mode_space(*problem.asset);
  return problem;
}

}  // namespace

Problem make_problem(const Simulation& simulation, const Asset& asset, const PriceModel& prices,
                     int inventory_nodes, const StopCheck& check_stop) {
  Problem problem = without_state(simulation, asset, prices);
  const auto* inventory = find_capability<Inventory>(asset);
  if (inventory == nullptr) {
    return with_modes(std::move(problem), check_stop);
  }
  const int levels = inventory->inventory_step() > 0 ? count_of(asset.mode_names()) : 0;
  if (1.0 * levels * simulation.stages > kMaxGridNodes) {
    throw InputError(fmt::format(
        "the asset has more than {:.0f} inventory levels over all stages, which is the limit; use "
        "fewer stages or a coarser grid",
        kMaxGridNodes));
  }
  auto nodes =
      std::make_shared<const InventoryNodes>(problem, *inventory, inventory_nodes, check_stop);
  if (levels > 0 && levels <= kMaxModes && nodes->has_at_most_trades(kFewTrades)) {
    return with_modes(std::move(problem), check_stop);
  }
  problem.state = make_inventory_space(std::move(nodes), inventory->inventory_name());
  return problem;
}

Problem make_listed_problem(const Simulation& simulation, const Asset& asset,
                            const PriceModel& prices) {
  return with_modes(without_state(simulation, asset, prices), {});
}

}  // namespace pathwise
