// A policy's trades. Each path has its own inventory, on a node or not, and every trade is within
// the contract's limits whatever the policy estimates.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>

#include "host/policies/policy_run.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "toolkit/graph/trades.hpp"

namespace pathwise {
namespace {

class TradeRun final : public PolicyRun {
 public:
  TradeRun(const Graph& graph, const Policy* policy, const Penalties* control)
      : PolicyRun(graph, policy, control) {
    if (const auto* plan = policy != nullptr ? find_capability<FixedPlan>(*policy) : nullptr) {
      follow(plan->inventories());
    }
  }

  void place(const Position& position) override { inventories_.fill(position.inventory); }

  [[nodiscard]] std::optional<Interval> reach(int stage, const Position& position) const override {
    const TradeStage& trades = trades_of(graph(), stage);
    const auto [down, up] = trades.windows_from(position.inventory);
    return Interval{trades.inventory_at(down.is_open() ? down.low : up.low),
                    trades.inventory_at(up.is_open() ? up.high : down.high)};
  }

  // Of a continuum, it lists the chosen trade, the smallest and the largest.
  [[nodiscard]] std::vector<Alternative> first_decision(Rows<const double> payoffs) const override {
    const TradeStage& trades = trades_of(graph(), 0);
    const double from = trades.origins().inventories[0];
    const Place chosen = best_target(0, from, payoffs, 0);
    const std::array<TradeWindow, 2> windows = trades.windows_from(from);
    std::vector<Place> targets;
    for (const Direction direction : kDirections) {
      const TradeWindow& window = windows[direction];
      for_each_target(window, direction, [&](Place target) {
        if ((trades.resolution().step > 0 || target == window.low || target == window.high) &&
            std::ranges::count(targets, target) == 0) {
          targets.push_back(target);
        }
      });
    }
    if (std::ranges::count(targets, chosen) == 0) {
      targets.push_back(chosen);
    }
    const std::vector<std::string> names = graph().problem().asset->action_names();
    std::vector<Alternative> alternatives;
    alternatives.reserve(targets.size());
    for (const Place target : targets) {
      const double left = trades.terms().kept * trades.inventory_at(target);
      const double change = trades.inventory_at(target) - from;
      alternatives.push_back(
          {.action = names[unit_of(trades, change).name],
           .next_mode = graph().stages() == 1 ? "" : graph().inventory_name(left),
           .value = estimate(0, from, target, payoffs, 0).total(),
           .chosen = target == chosen,
           .volume = volume_of(trades, change)});
    }
    return alternatives;
  }

 private:
  static double volume_of(const TradeStage& trades, double change) {
    return std::abs(change) > trades.resolution().tolerance ? std::abs(change) : 0;
  }

  static const UnitReward& unit_of(const TradeStage& trades, double change) {
    const InventoryTerms& terms = trades.terms();
    return volume_of(trades, change) == 0 ? terms.held : change > 0 ? terms.added : terms.removed;
  }

  void follow(std::span<const double> inventories) {
    double from = trades_of(graph(), 0).origins().inventories[0];
    for (int stage = 0; stage < graph().stages(); ++stage) {
      const TradeStage& trades = trades_of(graph(), stage);
      const double wanted = stage < count_of(inventories) ? inventories[stage] : std::nan("");
      const TradeWindow point = trades.window(from, {wanted, wanted});
      std::optional<Place> found;
      for (const TradeWindow& window : trades.windows_from(from)) {
        if (point.is_open() && window.is_open()) {
          const Place nearest = std::clamp(point.low, window.low, window.high);
          const double miss = std::abs(trades.inventory_at(nearest) - wanted);
          found = miss <= 4 * trades.resolution().tolerance ? nearest : found;
        }
      }
      if (!found) {
        throw std::runtime_error(fmt::format("its plan breaks a limit at stage {}", stage));
      }
      plan_.push_back(*found);
      from = trades.terms().kept * wanted;  // A steep ratchet would magnify any rounding.
    }
  }

  [[nodiscard]] bool needs_estimates(int stage) const override {
    return stage == 0 || plan_.empty();
  }

  [[nodiscard]] Worth estimate(int stage, double from, Place target, Rows<const double> payoffs,
                               int path) const {
    const double now = trades_of(graph(), stage).reward(from, target, payoffs, path);
    if (stage + 1 == graph().stages()) {
      return {now};
    }
    if (policy() != nullptr) {
      return {now, graph().problem().discount[stage] *
                       target.blend([&](int node) { return estimates()[node][path]; })};
    }
    const int first = graph().first_landing(stage);
    return {now, target.blend([&](int node) { return control()->expected(first + node)[path]; })};
  }

  // The smallest trade wins a tie.
  [[nodiscard]] Place best_target(int stage, double from, Rows<const double> payoffs,
                                  int path) const {
    if (!plan_.empty()) {
      return plan_[stage];
    }
    const std::array<TradeWindow, 2> windows = trades_of(graph(), stage).windows_from(from);
    Place best = windows[kUp].is_open() ? windows[kUp].low : windows[kDown].high;
    Worth highest = estimate(stage, from, best, payoffs, path);
    for (const Direction direction : kDirections) {
      for_each_target(windows[direction], direction, [&](Place target) {
        const Worth worth = checked(estimate(stage, from, target, payoffs, path), stage);
        if (worth.beats(highest)) {
          best = target;
          highest = worth;
        }
      });
    }
    return best;
  }

  Outcome decide(int stage, Rows<const double> payoffs, int path) override {
    const TradeStage& trades = trades_of(graph(), stage);
    const double from = stage == 0 ? trades.origins().inventories[0] : inventories_[path];
    const Place target = best_target(stage, from, payoffs, path);
    const double after = trades.inventory_at(target);
    inventories_[path] = trades.terms().kept * after;

    const bool ends = stage + 1 == graph().stages();
    const UnitReward& held = trades.terms().held;
    const UnitReward& unit = unit_of(trades, after - from);
    const double volume = volume_of(trades, after - from);
    return {{.name = unit.name,
             .ends = ends,
             .legs = {Decision::leg(unit.payoff, volume * unit.amount),
                      Decision::leg(held.payoff, after * held.amount)},
             .inventory = after,
             .volume = volume},
            trades.reward(from, target, payoffs, path),
            ends ? Place{graph().no_landing()}
                 : Place{graph().first_landing(stage) + target.node, target.share}};
  }

  std::vector<Place> plan_;                   // By stage, if the policy is a fixed plan.
  std::array<double, kBatch> inventories_{};  // Before each path's next trade.
};

}  // namespace

std::unique_ptr<PolicyRun> run_trades(const Graph& graph, const Policy* policy,
                                      const Penalties* control) {
  return std::make_unique<TradeRun>(graph, policy, control);
}

}  // namespace pathwise
