#include "state/trading/upper_bound.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"
#include "state/inventory/trades.hpp"
#include "state/trading/trade_kernels.hpp"

namespace pathwise {
namespace {

constexpr double kPointsPerNode = 3;  // A node itself, and the bends that go with it.

// How many nodes a stage may have. Their windows are kept for all stages, which limits long ones.
int finer_count(const InventoryNodes& inventory) {
  constexpr int kFiner = 6;
  constexpr int kMostInAll = 1'000'000;
  const int wanted = inventory.wanted();
  return std::clamp(kMostInAll / count_of(inventory.nodes()), wanted, kFiner * wanted);
}

/// Also has the trades consider them.
std::vector<GridPoint> find_bends(TradeStage& trades) {
  const std::vector<double>& nodes = trades.origins().inventories;
  const double tolerance = trades.resolution().tolerance;
  std::vector<double> kept;
  std::vector<GridPoint> bends;
  int cell = 0;
  for (const double from : possible_bends(trades.terms(), {nodes.front(), nodes.back()},
                                          trades.targets().inventories, trades.resolution())) {
    while (cell + 1 < count_of(nodes) && nodes[cell + 1] <= from + tolerance) {
      ++cell;
    }
    if (trades.origins().joined[cell] && from > nodes[cell] + tolerance &&
        (kept.empty() || from > kept.back() + tolerance)) {
      kept.push_back(from);
      bends.push_back({cell, (from - nodes[cell]) / (nodes[cell + 1] - nodes[cell])});
    }
  }
  trades.add_windows(kept);
  bends.shrink_to_fit();
  return bends;
}

void raise_to_share(std::span<const double> lift, double share, std::span<double> other) {
  for (int path = 0; path < kBatch; ++path) {
    other[path] = std::max(other[path], share * lift[path]);
  }
}

// A lift is largest at a peak, so it would sharpen peaks from stage to stage, without end. Hence it
// tapers off over at least its cell's width, and further if a trade crosses only part of a cell.
void taper(const TradeStage& trades, Rows<double> lifts) {
  constexpr double kCellsIfOneTrade = 12;
  constexpr double kMostCells = 64;
  const std::vector<double>& nodes = trades.origins().inventories;
  const double trade = largest_change(trades.terms());
  for (const int way : {1, -1}) {
    double reach = 0;
    for (int node = way > 0 ? 1 : lifts.rows() - 2; node >= 0 && node < lifts.rows(); node += way) {
      const double width = std::abs(nodes[node] - nodes[node - way]);
      if (width < reach) {
        raise_to_share(lifts[node - way], 1 - width / reach, lifts[node]);
      }
      const double cells = trade > 0 ? kCellsIfOneTrade * width / trade : 1;
      reach = std::max(width * std::clamp(cells, 1.0, kMostCells), reach - width);
    }
  }
}

// The best trade's value is convex between the origins and the bends. So a line lies above it over
// a cell if it does at those points, and the chord does once it is lifted by their largest excess.
// `values` has the origins' rows, and then the bends'.
void lift(const TradeStage& trades, std::span<const GridPoint> bends, Rows<double> values) {
  thread_local Matrix lifts;
  const int origins = trades.origin_count();
  std::ranges::fill(lifts.reshape(origins, kBatch).all(), 0.0);
  for (int bend = 0; bend < count_of(bends); ++bend) {
    const auto [cell, share] = bends[bend];
    kernels::raise_to_excess(values[origins + bend], values[cell], values[cell + 1], share,
                             lifts[cell]);
  }
  for (int node = origins - 1; node > 0; --node) {
    raise_to_share(lifts[node - 1], 1, lifts[node]);
  }
  taper(trades, lifts);
  add_scaled(values.slice(0, origins).all(), 1, lifts.all());
}

}  // namespace

UpperBound::UpperBound(const Graph& graph, const InventoryNodes& inventory)
    : graph_(graph),
      nodes_(refine_nodes(inventory.terms(), inventory.nodes(), inventory.resolution(),
                          finer_count(inventory))) {
  stages_.reserve(graph.stages());
  for (int stage = 0; stage < graph.stages(); ++stage) {
    const TradeStage& coarse = inventory.trades()[stage];
    Stage& now = stages_.emplace_back(Stage{
        coarse.on_nodes(stage > 0 ? carried_over(nodes_[stage - 1], inventory.terms()[stage - 1])
                                  : coarse.origins(),
                        nodes_[stage])});
    now.bends = find_bends(now.trades);
    for (const double target : nodes_[stage].inventories) {
      now.landings.push_back(coarse.window(target, {target, target}).low);
    }
  }
}

double UpperBound::memory_bytes(const InventoryNodes& inventory) {
  return kPointsPerNode * finer_count(inventory) * count_of(inventory.nodes()) *
         (2 * sizeof(TradeWindow) + 3 * sizeof(GridPoint));
}

double UpperBound::thread_bytes(const InventoryNodes& inventory) {
  return kPointsPerNode * finer_count(inventory) * 4 * kRowBytes;
}

void UpperBound::solve(PathwiseDp& program, Rows<const double> penalties,
                       std::span<double> out) const {
  const Rows<const double> payoffs = program.payoffs();
  thread_local Matrix ahead;
  thread_local Matrix values;
  std::ranges::fill(ahead.reshape(stages_.back().trades.target_count(), kBatch).all(), 0.0);
  for (int stage = graph_.stages() - 1; stage >= 0; --stage) {
    const auto& [trades, bends, landings] = stages_[stage];
    for (int target = 0; target < ahead.rows() && stage + 1 < graph_.stages(); ++target) {
      const auto [node, share] = landings[target];
      const int landing = graph_.first_landing(stage) + node;
      kernels::subtract_blend(penalties[landing], penalties[landing + (share > 0 ? 1 : 0)], share,
                              ahead[target]);
    }
    const int origins = trades.origin_count();
    kernels::best_trades(trades, payoffs, ahead, values.reshape(origins + count_of(bends), kBatch));
    if (!bends.empty()) {
      lift(trades, bends, values);
    }
    std::swap(ahead, values);
    ahead.reshape(origins, kBatch);
  }
  std::ranges::copy(ahead[0], out.begin());
}

}  // namespace pathwise
