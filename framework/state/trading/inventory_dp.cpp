#include "state/trading/inventory_dp.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "state/inventory/trades.hpp"
#include "state/trading/trade_kernels.hpp"

namespace pathwise {
namespace {

// The widths of two neighbouring cells may differ by this factor.
constexpr double kMaxWidthRatio = 3.1;

enum Choice { kSmallest, kLargestDown, kLargestUp, kChoices };

std::optional<GridPoint> target_of(const TradeStage& trades, int origin, int choice) {
  const TradeWindow& down = trades.windows(kDown)[origin];
  const TradeWindow& up = trades.windows(kUp)[origin];
  const GridPoint smallest = up.is_open() ? up.low : down.high;
  if (choice == kSmallest) {
    return smallest;
  }
  const TradeWindow& window = choice == kLargestUp ? up : down;
  const GridPoint largest = choice == kLargestUp ? up.high : down.low;
  return window.is_open() && largest != smallest ? std::optional(largest) : std::nullopt;
}

// Estimates a quadratic correction to linear interpolation: at share s of a cell, the value gains s
// * (1 - s) times the cell's row of `curvatures`.
//
// Linear interpolation misses the kinks between nodes. If a trade crosses only part of a cell, that
// error recurs at every stage, and acts like noise in the inventory. Each cell lies on two
// parabolas through three nodes. It takes the flatter one, or none if their signs differ (a minmod
// limiter).
void estimate_curvatures(const Nodes& nodes, Rows<const double> values, Rows<double> curvatures) {
  const std::vector<double>& at = nodes.inventories;
  std::ranges::fill(curvatures.all(), 0.0);
  std::array<double, kBatch> before{};
  for (int node = 1; node + 1 < values.rows(); ++node) {
    if (!nodes.joined[node - 1] || !nodes.joined[node]) {
      before = {};
      continue;
    }
    const double left = at[node] - at[node - 1];
    const double right = at[node + 1] - at[node];
    const double down = 1 / (left * (left + right));
    const double up = 1 / (right * (left + right));
    // A much narrower neighbour may hold a jump, which would make the parabola swing wildly.
    const double right_is_usable = right <= kMaxWidthRatio * left ? 1 : 0;
    const double square = left <= kMaxWidthRatio * right ? left * left : 0;
    const double* row = values[node].data();
    double* out = curvatures[node - 1].data();
    for (int path = 0; path < kBatch; ++path) {
      const double curvature =
          (row[path] - row[path - kBatch]) * down - (row[path + kBatch] - row[path]) * up;
      out[path] = square * std::max(std::min(curvature, before[path]),
                                    std::min(std::max(curvature, before[path]), 0.0));
      before[path] = right_is_usable * curvature;
    }
  }
}

}  // namespace

InventoryDp::InventoryDp(const Graph& graph, std::span<const TradeStage> trades)
    : PathwiseDp(graph), trades_(trades), zeros_(trades.back().target_count(), kBatch) {}

double InventoryDp::rows(const Graph& graph) { return 5.0 * graph.most_estimates(); }

double InventoryDp::smoothing_rows(const Graph& graph) {
  return SmoothedTrades::kRowsPerNode * graph.most_estimates();
}

double InventoryDp::largest_reward(int path) const {
  double largest = 0;
  for (int stage = 0; stage < graph().stages(); ++stage) {
    const TradeStage& trades = trades_[stage];
    const auto size = [&](const UnitValue& unit, double volume) {
      return std::abs(volume * unit.amount * payoffs()[unit.payoff][path]);
    };
    largest = std::max(largest, size(trades.held(), trades.targets().inventories.back()));
    for (const Direction direction : kDirections) {
      for (const TradeWindow& window : trades.windows(direction)) {
        if (window.is_open()) {
          const double to = trades.inventory_at(direction == kUp ? window.high : window.low);
          largest = std::max(largest, size(trades.traded(direction), to - window.from));
        }
      }
    }
  }
  return largest;
}

void InventoryDp::set_terminal_values() {
  std::ranges::fill(ahead_.reshape(zeros_.rows(), kBatch).all(), 0.0);
}

void InventoryDp::step_back(int stage, Rows<const double> penalties) {
  std::swap(ahead_, values_);
  const int nodes = graph().stage(stage).node_count;
  const std::span<double> values = ahead_.reshape(nodes, kBatch).all();
  if (stage > 0 && penalties.rows() > 0) {
    kernels::subtract(values, penalties.slice(graph().first_landing(stage - 1), nodes).all(),
                      values);
  }
}

std::span<const double> InventoryDp::do_solve(Rows<const double> penalties, Rows<double> by_node) {
  set_terminal_values();
  for (int stage = graph().stages() - 1; stage >= 0; --stage) {
    const TradeStage& trades = trades_[stage];
    kernels::best_trades(trades, payoffs(), ahead_, values_.reshape(trades.origin_count(), kBatch));
    if (by_node.rows() > 0) {
      std::ranges::copy(values_.all(), by_node[graph().stage(stage).first_node].data());
    }
    step_back(stage, penalties);
  }
  return ahead_[0];
}

// The forward pass needs each stage's softmax probabilities, which are too many to keep. So the
// backward pass stores each landing's continuation value in `flows`. The forward pass recomputes
// the probabilities from those, and overwrites them with the flows.
std::span<const double> InventoryDp::do_solve_smoothed(Rows<const double> penalties, double tau,
                                                       Rows<double> flows) {
  const int last = graph().stages() - 1;
  const auto landings_of = [&](int stage) {
    return flows.slice(graph().first_landing(stage), trades_[stage].target_count());
  };
  set_terminal_values();
  for (int stage = last; stage >= 0; --stage) {
    if (stage < last) {
      std::ranges::copy(ahead_.all(), landings_of(stage).data());
    }
    const TradeStage& trades = trades_[stage];
    const Rows<const double> values = smoothed_.values(trades, payoffs(), ahead_, tau);
    std::ranges::copy(values.all(), values_.reshape(values.rows(), kBatch).data());
    step_back(stage, penalties);
  }

  std::ranges::fill(values_.reshape(1, kBatch).all(), 1.0);
  Rows<const double> visits = values_;
  for (int stage = 0; stage < last; ++stage) {
    smoothed_.values(trades_[stage], payoffs(), landings_of(stage), tau);
    smoothed_.propagate_flows(visits, landings_of(stage));
    visits = landings_of(stage);
  }
  return ahead_[0];
}

void InventoryDp::do_plan(int stage, Rows<double> out) {
  set_terminal_values();
  for (int later = graph().stages() - 1; later > stage; --later) {
    const TradeStage& trades = trades_[later];
    kernels::best_trades(trades, payoffs(), ahead_, values_.reshape(trades.origin_count(), kBatch));
    step_back(later, {});
  }
  std::ranges::copy(ahead_.all(), out.data());
}

Rows<const double> InventoryDp::continuation_values(int stage) const {
  return stage + 1 < graph().stages() ? ahead_.view() : zeros_.view();
}

void InventoryDp::do_best_values(int stage, Rows<double> out) const {
  thread_local Matrix scratch;
  const TradeStage& trades = trades_[stage];
  Rows<double> curvatures;
  if (trades.targets().is_thinned) {
    curvatures = scratch.reshape(trades.target_count(), kBatch);
    estimate_curvatures(trades.targets(), continuation_values(stage), curvatures);
  }
  kernels::best_trades(trades, payoffs(), continuation_values(stage), out, curvatures);
}

double InventoryDp::choice_value(int choice, int path) const {
  const Node& node = graph().nodes()[choice / kChoices];
  const TradeStage& trades = trades_[node.stage];
  const std::optional<GridPoint> target = target_of(trades, node.mode, choice % kChoices);
  if (!target) {
    return -std::numeric_limits<double>::infinity();
  }
  const Rows<const double> ahead = continuation_values(node.stage);
  return trades.reward(trades.origins().inventories[node.mode], *target, payoffs(), path) +
         target->interpolate([&](int row) { return ahead[row][path]; });
}

Rows<double> InventoryDp::ahead_of(const Hop& hop) {
  return ahead_.reshape(count_of(hop.modes), kBatch);
}

std::pair<int, int> InventoryDp::choices_at(int node) const { return {kChoices * node, kChoices}; }

}  // namespace pathwise
