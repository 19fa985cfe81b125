#include "state/trading/continuous_dual.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"
#include "state/inventory/trades.hpp"
#include "state/trading/trade_kernels.hpp"

namespace pathwise {
namespace {

constexpr double kPointsPerNode = 3;  // A node itself, and about two kinks.

// The limit on nodes per stage. Windows are kept for all stages, so long horizons get fewer.
int refined_node_count(const InventoryNodes& inventory) {
  constexpr int kRefinement = 6;
  constexpr int kMaxInAll = 1'000'000;
  const int wanted = inventory.wanted();
  return std::clamp(kMaxInAll / count_of(inventory.nodes()), wanted, kRefinement * wanted);
}

/// Finds Stage::kinks, and adds a window from each to `trades`.
std::vector<GridPoint> find_kinks(TradeStage& trades) {
  const std::vector<double>& nodes = trades.origins().inventories;
  const double tolerance = trades.resolution().tolerance;
  std::vector<double> kept;
  std::vector<GridPoint> kinks;
  int cell = 0;
  for (const double from : possible_kinks(trades.terms(), {nodes.front(), nodes.back()},
                                          trades.targets().inventories, trades.resolution())) {
    while (cell + 1 < count_of(nodes) && nodes[cell + 1] <= from + tolerance) {
      ++cell;
    }
    if (trades.origins().joined[cell] && from > nodes[cell] + tolerance &&
        (kept.empty() || from > kept.back() + tolerance)) {
      kept.push_back(from);
      kinks.push_back({cell, (from - nodes[cell]) / (nodes[cell + 1] - nodes[cell])});
    }
  }
  trades.add_windows(kept);
  kinks.shrink_to_fit();
  return kinks;
}

void raise_to_multiple(std::span<const double> offset, double share, std::span<double> other) {
  for (int path = 0; path < kBatch; ++path) {
    other[path] = std::max(other[path], share * offset[path]);
  }
}

// Lets each node's offset fall off linearly over its neighbours. Offsets are largest at peaks of
// the value, so unspread they would sharpen those peaks at every stage. An offset spreads over at
// least one cell, and further if a trade crosses only part of a cell.
void spread_offsets(const TradeStage& trades, Rows<double> offsets) {
  constexpr double kCellsIfOneTrade = 12;
  constexpr double kMaxCells = 64;
  const std::vector<double>& nodes = trades.origins().inventories;
  const double trade = largest_change(trades.terms());
  for (const int side : {1, -1}) {
    double reach = 0;
    for (int node = side > 0 ? 1 : offsets.rows() - 2; node >= 0 && node < offsets.rows();
         node += side) {
      const double width = std::abs(nodes[node] - nodes[node - side]);
      if (width < reach) {
        raise_to_multiple(offsets[node - side], 1 - width / reach, offsets[node]);
      }
      const double cells = trade > 0 ? kCellsIfOneTrade * width / trade : 1;
      reach = std::max(width * std::clamp(cells, 1.0, kMaxCells), reach - width);
    }
  }
}

// Raises the origins' values until their linear interpolant is an upper bound. `values` has the
// origins' rows, and then the kinks'. The true value is convex between these points, so it is
// enough to raise both ends of each cell by the largest excess of a kink over its chord.
void raise_above_kinks(const TradeStage& trades, std::span<const GridPoint> kinks,
                       Rows<double> values) {
  thread_local Matrix offsets;
  const int origins = trades.origin_count();
  std::ranges::fill(offsets.reshape(origins, kBatch).all(), 0.0);
  for (int kink = 0; kink < count_of(kinks); ++kink) {
    const auto [cell, share] = kinks[kink];
    kernels::raise_to_excess(values[origins + kink], values[cell], values[cell + 1], share,
                             offsets[cell]);
  }
  for (int node = origins - 1; node > 0; --node) {
    raise_to_multiple(offsets[node - 1], 1, offsets[node]);
  }
  spread_offsets(trades, offsets);
  add_scaled(values.slice(0, origins).all(), 1, offsets.all());
}

}  // namespace

ContinuousDual::ContinuousDual(const Graph& graph, const InventoryNodes& inventory)
    : graph_(graph),
      nodes_(refine_nodes(inventory.terms(), inventory.nodes(), inventory.resolution(),
                          refined_node_count(inventory))) {
  stages_.reserve(graph.stages());
  for (int stage = 0; stage < graph.stages(); ++stage) {
    const TradeStage& coarse = inventory.trades()[stage];
    Stage& now = stages_.emplace_back(Stage{
        coarse.on_nodes(stage > 0 ? carried_over(nodes_[stage - 1], inventory.terms()[stage - 1])
                                  : coarse.origins(),
                        nodes_[stage])});
    now.kinks = find_kinks(now.trades);
    for (const double target : nodes_[stage].inventories) {
      now.landings.push_back(coarse.window(target, {target, target}).low);
    }
  }
}

double ContinuousDual::memory_bytes(const InventoryNodes& inventory) {
  return kPointsPerNode * refined_node_count(inventory) * count_of(inventory.nodes()) *
         (2 * sizeof(TradeWindow) + 3 * sizeof(GridPoint));
}

double ContinuousDual::thread_bytes(const InventoryNodes& inventory) {
  return kPointsPerNode * refined_node_count(inventory) * 4 * kRowBytes;
}

void ContinuousDual::solve(PathwiseDp& program, Rows<const double> penalties,
                           std::span<double> out) const {
  const Rows<const double> payoffs = program.payoffs();
  thread_local Matrix ahead;
  thread_local Matrix values;
  std::ranges::fill(ahead.reshape(stages_.back().trades.target_count(), kBatch).all(), 0.0);
  for (int stage = graph_.stages() - 1; stage >= 0; --stage) {
    const auto& [trades, kinks, landings] = stages_[stage];
    for (int target = 0; target < ahead.rows() && stage + 1 < graph_.stages(); ++target) {
      const auto [node, share] = landings[target];
      const int landing = graph_.first_landing(stage) + node;
      kernels::subtract_blend(penalties[landing], penalties[landing + (share > 0 ? 1 : 0)], share,
                              ahead[target]);
    }
    const int origins = trades.origin_count();
    kernels::best_trades(trades, payoffs, ahead, values.reshape(origins + count_of(kinks), kBatch));
    if (!kinks.empty()) {
      raise_above_kinks(trades, kinks, values);
    }
    std::swap(ahead, values);
    ahead.reshape(origins, kBatch);
  }
  std::ranges::copy(ahead[0], out.begin());
}

}  // namespace pathwise
