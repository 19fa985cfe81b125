#include "state/trading/trade_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <optional>
#include <stdexcept>

#include "pathwise/toolkit/programs.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

// A policy may move the inventory by a tiny amount, to a node or across a ratchet's step. Results
// report a trade up to this volume as no trade, although its cash flow counts.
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
  TradeRun(const Graph& graph, std::span<const TradeStage> trades, const Policy* policy,
           const Penalties* control)
      : PolicyRun(graph, policy, control), trades_(trades) {
    for (int stage = 0; stage < graph.stages(); ++stage) {
      negligible_.push_back(negligible_volume(trades_[stage]));
    }
    if (const auto* plan = policy != nullptr ? find_capability<FixedPlan>(*policy) : nullptr) {
      load_fixed_plan(plan->inventories());
    }
  }

  void move_to(const Position& position) override { inventories_.fill(position.inventory); }

  [[nodiscard]] std::optional<Turn> next_turn(int stage, int path) const override {
    return stage + 1 < graph().stages()
               ? std::optional(Turn{stage + 1, {.inventory = inventories_[path]}})
               : std::nullopt;
  }

  [[nodiscard]] std::optional<Interval> reach(int stage, const Position& position) const override {
    const TradeStage& trades = trades_[stage];
    const auto [down, up] = trades.windows_from(position.inventory);
    return Interval{trades.inventory_at(down.is_open() ? down.low : up.low),
                    trades.inventory_at(up.is_open() ? up.high : down.high)};
  }

  [[nodiscard]] DecisionEstimate estimate_decision(int stage, const Position& position,
                                                   const Decision& decision,
                                                   Rows<const double> payoffs,
                                                   int path) const override {
    const Interval point{decision.inventory, decision.inventory};
    const GridPoint target = trades_[stage].window(position.inventory, point).low;
    return {estimate(stage, position.inventory, target, payoffs, path).total(),
            landing_on(stage, target)};
  }

  // Of a continuous range of trades, it lists only the chosen one, the smallest and the largest.
  [[nodiscard]] std::vector<Alternative> first_decision(Rows<const double> payoffs) const override {
    const TradeStage& trades = trades_[0];
    const double from = trades.origins().inventories[0];
    const GridPoint chosen = best_target(0, from, payoffs, 0);
    const std::array<TradeWindow, 2> windows = trades.windows_from(from);
    std::vector<GridPoint> targets;
    const auto is_alike = [&](GridPoint target, GridPoint other) {
      return std::abs(trades.inventory_at(target) - trades.inventory_at(other)) <= negligible_[0];
    };
    for (const Direction direction : kDirections) {
      const TradeWindow& window = windows[direction];
      for_each_target(window, direction, [&](GridPoint target) {
        if ((trades.resolution().step > 0 || target == window.low || target == window.high) &&
            std::ranges::none_of(targets, std::bind_front(is_alike, target))) {
          targets.push_back(target);
        }
      });
    }
    const auto same = std::ranges::find_if(targets, std::bind_front(is_alike, chosen));
    (same != targets.end() ? *same : targets.emplace_back()) = chosen;
    const std::vector<std::string> names = graph().problem().asset->action_names();
    std::vector<Alternative> alternatives;
    alternatives.reserve(targets.size());
    for (const GridPoint target : targets) {
      const double change = reported_change(0, from, trades.inventory_at(target) - from);
      const double left = trades.terms().kept * (change != 0 ? trades.inventory_at(target) : from);
      alternatives.push_back(
          {.action = names[reward_for(trades, change).name],
           .next_mode =
               graph().stages() == 1 ? "" : state_of(graph()).name_of(graph(), {.inventory = left}),
           .value = estimate(0, from, target, payoffs, 0).total(),
           .chosen = target == chosen,
           .volume = std::abs(change)});
    }
    return alternatives;
  }

 private:
  // The change as results report it: zero if it is negligible. A small trade that a limit forces is
  // still reported, unless it only crosses the gap below a step.
  [[nodiscard]] double reported_change(int stage, double from, double change) const {
    if (change == 0 || std::abs(change) > negligible_[stage]) {
      return change;
    }
    const double gaps = 2 * trades_[stage].resolution().gap;
    const Interval open = *reach(stage, {.inventory = from});
    return open.low - gaps <= from && from <= open.high + gaps ? 0 : change;
  }

  static const UnitReward& reward_for(const TradeStage& trades, double change) {
    const InventoryTerms& terms = trades.terms();
    return change == 0 ? terms.held : change > 0 ? terms.added : terms.removed;
  }

  [[nodiscard]] GridPoint landing_on(int stage, GridPoint target) const {
    return stage + 1 == graph().stages()
               ? GridPoint{graph().no_landing()}
               : GridPoint{graph().first_landing(stage) + target.node, target.share};
  }

  void load_fixed_plan(std::span<const double> inventories) {
    double from = trades_[0].origins().inventories[0];
    for (int stage = 0; stage < graph().stages(); ++stage) {
      const TradeStage& trades = trades_[stage];
      const double wanted = stage < count_of(inventories) ? inventories[stage] : std::nan("");
      const TradeWindow point = trades.window(from, {wanted, wanted});
      std::optional<GridPoint> found;
      for (const TradeWindow& window : trades.windows_from(from)) {
        if (point.is_open() && window.is_open()) {
          const GridPoint nearest = std::clamp(point.low, window.low, window.high);
          const double miss = std::abs(trades.inventory_at(nearest) - wanted);
          found = miss <= 4 * trades.resolution().tolerance ? nearest : found;
        }
      }
      if (!found) {
        throw std::runtime_error(fmt::format("its plan breaks a limit at stage {}", stage));
      }
      plan_.push_back(*found);
      // Restart from the exact plan, since a steep ratchet would magnify rounding.
      from = trades.terms().kept * wanted;
    }
  }

  [[nodiscard]] bool needs_estimates(int stage) const override {
    return stage == 0 || plan_.empty();
  }

  [[nodiscard]] ChoiceValue estimate(int stage, double from, GridPoint target,
                                     Rows<const double> payoffs, int path) const {
    const double now = trades_[stage].reward(from, target, payoffs, path);
    if (stage + 1 == graph().stages()) {
      return {now};
    }
    if (policy() != nullptr) {
      return {now, graph().problem().discount[stage] *
                       target.interpolate([&](int node) { return estimates()[node][path]; })};
    }
    const int first = graph().first_landing(stage);
    return {now,
            target.interpolate([&](int node) { return control()->expected(first + node)[path]; })};
  }

  // The smallest trade wins a tie.
  [[nodiscard]] GridPoint best_target(int stage, double from, Rows<const double> payoffs,
                                      int path) const {
    if (!plan_.empty()) {
      return plan_[stage];
    }
    const std::array<TradeWindow, 2> windows = trades_[stage].windows_from(from);
    GridPoint best = windows[kUp].is_open() ? windows[kUp].low : windows[kDown].high;
    ChoiceValue highest = estimate(stage, from, best, payoffs, path);
    for (const Direction direction : kDirections) {
      for_each_target(windows[direction], direction, [&](GridPoint target) {
        const ChoiceValue value = checked(estimate(stage, from, target, payoffs, path), stage);
        if (value.beats(highest)) {
          best = target;
          highest = value;
        }
      });
    }
    return best;
  }

  Outcome decide(int stage, Rows<const double> payoffs, int path) override {
    const TradeStage& trades = trades_[stage];
    const double from = stage == 0 ? trades.origins().inventories[0] : inventories_[path];
    const GridPoint target = best_target(stage, from, payoffs, path);
    const double after = trades.inventory_at(target);
    inventories_[path] = trades.terms().kept * after;

    const UnitReward& held = trades.terms().held;
    const double change = std::abs(after - from) > trades.resolution().tolerance ? after - from : 0;
    const UnitReward& unit = reward_for(trades, change);
    const double shown = reported_change(stage, from, change);
    return {{.name = reward_for(trades, shown).name,
             .ends = stage + 1 == graph().stages(),
             .legs = {Decision::leg(unit.payoff, std::abs(change) * unit.amount),
                      Decision::leg(held.payoff, after * held.amount)},
             .inventory = after,
             .volume = std::abs(shown)},
            trades.reward(from, target, payoffs, path),
            landing_on(stage, target)};
  }

  std::span<const TradeStage> trades_;
  std::vector<double> negligible_;  // The negligible_volume() of each stage.
  std::vector<GridPoint> plan_;     // The target of each stage, if the policy is a fixed plan.
  std::array<double, kBatch> inventories_{};  // Each path's inventory before its next trade.
};

}  // namespace

std::unique_ptr<PolicyRun> run_trades(const Graph& graph, std::span<const TradeStage> trades,
                                      const Policy* policy, const Penalties* control) {
  return std::make_unique<TradeRun>(graph, trades, policy, control);
}

}  // namespace pathwise
