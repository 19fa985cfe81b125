// A policy's trades. Each path has its own inventory, on a node or not, and every trade is within
// the contract's limits whatever the policy estimates.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <stdexcept>

#include "host/policies/policy_run.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "toolkit/graph/trades.hpp"

namespace pathwise {
namespace {

// A policy may move the inventory by a hair, to a node or to the other side of a ratchet's step.
// Results call that making no trade, although its money counts.
double negligible_volume(const TradeStage& trades) {
  constexpr double kShareOfFullTrade = 1e-3;
  const auto width = [](const Nodes& nodes) {
    return nodes.inventories.back() - nodes.inventories.front();
  };
  const double full = std::min(largest_change(trades.terms()),
                               std::max(width(trades.origins()), width(trades.targets())));
  const Resolution& resolution = trades.resolution();
  return std::max(resolution.tolerance, resolution.step > 0 ? 0 : kShareOfFullTrade * full);
}

class TradeRun final : public PolicyRun {
 public:
  TradeRun(const Graph& graph, const Policy* policy, const Penalties* control)
      : PolicyRun(graph, policy, control) {
    for (int stage = 0; stage < graph.stages(); ++stage) {
      negligible_.push_back(negligible_volume(trades_of(graph, stage)));
    }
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

  [[nodiscard]] Prospect prospect(int stage, const Position& position, const Decision& decision,
                                  Rows<const double> payoffs, int path) const override {
    const Interval point{decision.inventory, decision.inventory};
    const Place target = trades_of(graph(), stage).window(position.inventory, point).low;
    return {estimate(stage, position.inventory, target, payoffs, path).total(),
            landing_on(stage, target)};
  }

  // Of a continuum, it lists the chosen trade, the smallest and the largest.
  [[nodiscard]] std::vector<Alternative> first_decision(Rows<const double> payoffs) const override {
    const TradeStage& trades = trades_of(graph(), 0);
    const double from = trades.origins().inventories[0];
    const Place chosen = best_target(0, from, payoffs, 0);
    const std::array<TradeWindow, 2> windows = trades.windows_from(from);
    std::vector<Place> targets;
    const auto is_alike = [&](Place target, Place other) {
      return std::abs(trades.inventory_at(target) - trades.inventory_at(other)) <= negligible_[0];
    };
    for (const Direction direction : kDirections) {
      const TradeWindow& window = windows[direction];
      for_each_target(window, direction, [&](Place target) {
        if ((trades.resolution().step > 0 || target == window.low || target == window.high) &&
            std::ranges::none_of(targets, std::bind_front(is_alike, target))) {
          targets.push_back(target);
        }
      });
    }
    const auto twin = std::ranges::find_if(targets, std::bind_front(is_alike, chosen));
    (twin != targets.end() ? *twin : targets.emplace_back()) = chosen;
    const std::vector<std::string> names = graph().problem().asset->action_names();
    std::vector<Alternative> alternatives;
    alternatives.reserve(targets.size());
    for (const Place target : targets) {
      const double change = reported(0, from, trades.inventory_at(target) - from);
      const double left = trades.terms().kept * (change != 0 ? trades.inventory_at(target) : from);
      alternatives.push_back(
          {.action = names[unit_of(trades, change).name],
           .next_mode = graph().stages() == 1 ? "" : graph().inventory_name(left),
           .value = estimate(0, from, target, payoffs, 0).total(),
           .chosen = target == chosen,
           .volume = std::abs(change)});
    }
    return alternatives;
  }

 private:
  // A small trade that a limit forces is real advice, unless it only makes up a step's gap.
  [[nodiscard]] double reported(int stage, double from, double change) const {
    if (change == 0 || std::abs(change) > negligible_[stage]) {
      return change;
    }
    const double gaps = 2 * trades_of(graph(), stage).resolution().gap;
    const Interval open = *reach(stage, {.inventory = from});
    return open.low - gaps <= from && from <= open.high + gaps ? 0 : change;
  }

  static const UnitReward& unit_of(const TradeStage& trades, double change) {
    const InventoryTerms& terms = trades.terms();
    return change == 0 ? terms.held : change > 0 ? terms.added : terms.removed;
  }

  [[nodiscard]] Place landing_on(int stage, Place target) const {
    return stage + 1 == graph().stages()
               ? Place{graph().no_landing()}
               : Place{graph().first_landing(stage) + target.node, target.share};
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

    const UnitReward& held = trades.terms().held;
    const double change = std::abs(after - from) > trades.resolution().tolerance ? after - from : 0;
    const UnitReward& unit = unit_of(trades, change);
    const double shown = reported(stage, from, change);
    return {{.name = unit_of(trades, shown).name,
             .ends = stage + 1 == graph().stages(),
             .legs = {Decision::leg(unit.payoff, std::abs(change) * unit.amount),
                      Decision::leg(held.payoff, after * held.amount)},
             .inventory = after,
             .volume = std::abs(shown)},
            trades.reward(from, target, payoffs, path),
            landing_on(stage, target)};
  }

  std::vector<double> negligible_;            // By stage.
  std::vector<Place> plan_;                   // By stage, if the policy is a fixed plan.
  std::array<double, kBatch> inventories_{};  // Before each path's next trade.
};

}  // namespace

std::unique_ptr<PolicyRun> run_trades(const Graph& graph, const Policy* policy,
                                      const Penalties* control) {
  return std::make_unique<TradeRun>(graph, policy, control);
}

}  // namespace pathwise
