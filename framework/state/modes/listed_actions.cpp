#include "state/modes/listed_actions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMaxActions = 20'000'000;

bool is_valid_index(int index, int count) { return index >= 0 && index < count; }

/// The names and counts against which an action's indices are checked.
struct AssetShape {
  std::vector<std::string> modes;
  std::vector<std::string> names;
  int payoffs = 0;
  int stages = 0;

  void check(int stage, const Action& action) const {
    if (!is_valid_index(action.name, count_of(names)) ||
        !is_valid_index(action.from, count_of(modes))) {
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
    if (action.to != kEnd && !is_valid_index(action.to, count_of(modes))) {
      return fmt::format("leads to mode {}, which does not exist", action.to);
    }
    if (action.to != kEnd && action.duration < 1) {
      return fmt::format("lasts {} stages; it must last at least 1", action.duration);
    }
    if (action.to != kEnd && action.duration >= stages - stage) {
      return "lands after the last stage; it should lead to kEnd";
    }
    if (action.payoff != kNoPayoff && !is_valid_index(action.payoff, payoffs)) {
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
    if (total > kMaxActions) {
      throw InputError(fmt::format(
          "the asset has more than {} actions over all stages, which is the limit; use fewer "
          "stages or modes",
          kMaxActions));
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
    problem.actions[stage] = std::move(actions);
  }
}

}  // namespace

void list_actions(Problem& problem, const StopCheck& check_stop) {
  const Asset& asset = *problem.asset;
  const AssetShape shape{asset.mode_names(), asset.action_names(), asset.payoff_count(),
                         problem.simulation.stages};
  problem.modes = count_of(shape.modes);
  if (problem.modes > kMaxModes) {
    throw InputError(
        fmt::format("the asset has {} modes, and the limit is {}", problem.modes, kMaxModes));
  }
  if (!is_valid_index(asset.initial_mode(), problem.modes)) {
    throw std::runtime_error(fmt::format("the initial mode is {}, but there are {} modes",
                                         asset.initial_mode(), problem.modes));
  }
  add_reachable_actions(shape, problem, check_stop);
}

}  // namespace pathwise
