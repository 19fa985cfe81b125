#include "host/wiring/problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "pathwise/dynamics.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/value.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMostActions = 20'000'000;

bool within(int index, int count) { return index >= 0 && index < count; }

struct AssetShape {
  std::vector<std::string> modes;
  std::vector<std::string> names;
  int payoffs = 0;
  int stages = 0;

  void check(int stage, const Action& action) const {
    if (!within(action.name, count_of(names)) || !within(action.from, count_of(modes))) {
      throw std::runtime_error(fmt::format(
          "an action at stage {} has name {} and mode {}, but there are {} names and {} modes",
          stage, action.name, action.from, names.size(), modes.size()));
    }
    if (const std::string fault = fault_of(stage, action); !fault.empty()) {
      throw std::runtime_error(fmt::format(R"(action "{}" of mode "{}" at stage {} {})",
                                           names[action.name], modes[action.from], stage, fault));
    }
  }

  [[nodiscard]] std::string fault_of(int stage, const Action& action) const {
    if (action.to != kEnd && !within(action.to, count_of(modes))) {
      return fmt::format("leads to mode {}, which does not exist", action.to);
    }
    if (action.to != kEnd && action.duration < 1) {
      return fmt::format("lasts {} stages; it must last at least 1", action.duration);
    }
    if (action.to != kEnd && action.duration >= stages - stage) {
      return "lands after the last stage; it should lead to kEnd";
    }
    if (action.payoff != kNoPayoff && !within(action.payoff, payoffs)) {
      return fmt::format("uses payoff {}, but the asset has {}", action.payoff, payoffs);
    }
    if (!std::isfinite(action.cash) || !std::isfinite(action.amount)) {
      return "has a reward that is not finite";
    }
    return {};
  }
};

void add_reachable_actions(const AssetShape& shape, Problem& problem, const StopCheck& check_stop) {
  std::vector<std::vector<bool>> reached(shape.stages, std::vector<bool>(shape.modes.size()));
  reached[0][problem.asset->initial_mode()] = true;
  std::size_t total = 0;
  for (int stage = 0; stage < shape.stages; ++stage) {
    check_stop();
    std::vector<Action> actions = problem.asset->actions(stage);
    total += actions.size();
    if (total > kMostActions) {
      throw InputError(fmt::format(
          "the asset has more than {} actions over all stages, which is the limit; use fewer "
          "stages or modes",
          kMostActions));
    }
    std::vector<bool> stuck = reached[stage];
    for (const Action& action : actions) {
      shape.check(stage, action);
      stuck[action.from] = false;
      if (reached[stage][action.from] && action.to != kEnd) {
        reached[stage + action.duration][action.to] = true;
        problem.longest_action = std::max(problem.longest_action, action.duration);
      }
    }
    if (const auto mode = std::find(stuck.begin(), stuck.end(), true); mode != stuck.end()) {
      throw std::runtime_error(
          fmt::format(R"(mode "{}" can be reached at stage {}, but has no action there)",
                      shape.modes[mode - stuck.begin()], stage));
    }
    std::erase_if(actions, [&](const Action& action) { return !reached[stage][action.from]; });
    std::ranges::stable_sort(actions, {}, &Action::from);
    problem.actions.push_back(std::move(actions));
  }
}

void check_factors(const FactorDynamics& model, int shocks) {
  const std::span<const double> decays = model.decays();
  if (model.mixing().rows() != count_of(decays) || model.mixing().columns() != shocks ||
      !std::ranges::all_of(decays, [](double decay) { return decay >= 0 && decay <= 1; })) {
    throw std::runtime_error(
        "the price model's FactorDynamics needs a decay in [0, 1] and a row of mixing() for each "
        "factor, with a column for each shock");
  }
}

}  // namespace

Problem make_problem(const Simulation& simulation, const Asset& asset, const PriceModel& prices,
                     const StopCheck& check_stop) {
  const AssetShape shape{asset.mode_names(), asset.action_names(), asset.payoff_count(),
                         simulation.stages};
  Problem problem{.simulation = simulation,
                  .asset = &asset,
                  .prices = &prices,
                  .commodities = count_of(prices.commodities()),
                  .modes = count_of(shape.modes)};
  if (problem.commodities == 0 || prices.shocks() < 0) {
    throw std::runtime_error("the price model has no commodity, or a negative number of shocks");
  }
  if (const auto* factors = find_capability<FactorDynamics>(prices)) {
    check_factors(*factors, prices.shocks());
  }
  if (problem.modes > kMostModes) {
    throw InputError(
        fmt::format("the asset has {} modes, and the limit is {}", problem.modes, kMostModes));
  }
  if (!within(asset.initial_mode(), problem.modes)) {
    throw std::runtime_error(fmt::format("the initial mode is {}, but there are {} modes",
                                         asset.initial_mode(), problem.modes));
  }
  if (shape.payoffs < 0) {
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
  add_reachable_actions(shape, problem, check_stop);
  return problem;
}

}  // namespace pathwise
