#include "numerics/inventory/upper_bound.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "numerics/kernels.hpp"
#include "numerics/matrix.hpp"

namespace pathwise {
namespace {

// How many nodes a stage may have. Their windows are kept for all stages, which limits long ones.
int finer_count(const Graph& graph) {
  constexpr int kFiner = 6;
  constexpr int kMostInAll = 1'000'000;
  const int wanted = find_capability<InventoryNodes>(*graph.problem().asset)->wanted();
  return std::clamp(kMostInAll / graph.stages(), wanted, kFiner * wanted);
}

/// Also has the trades consider them.
std::vector<Place> find_bends(TradeStage& trades) {
  const auto& [nodes, joined] = trades.origins();
  const double tolerance = trades.resolution().tolerance;
  std::vector<double> found;
  for (const RatePiece& piece :
       rate_pieces(trades.terms(), {nodes.front(), nodes.back()}, trades.resolution())) {
    for_each_origin(
        piece, trades.targets().inventories,
        [&](double from, int /*target*/, Extreme /*extreme*/) { found.push_back(from); });
  }
  std::ranges::sort(found);
  std::vector<double> kept;
  std::vector<Place> bends;
  int cell = 0;
  for (const double from : found) {
    while (cell + 1 < count_of(nodes) && nodes[cell + 1] <= from + tolerance) {
      ++cell;
    }
    if (joined[cell] && from > nodes[cell] + tolerance &&
        (kept.empty() || from > kept.back() + tolerance)) {
      kept.push_back(from);
      bends.push_back({cell, (from - nodes[cell]) / (nodes[cell + 1] - nodes[cell])});
    }
  }
  trades.add_windows(kept);
  bends.shrink_to_fit();
  return bends;
}

// The best trade's value is convex between the origins and the bends. So a line lies above it over
// a cell if it does at those points, and the chord does once it is lifted by their largest excess.
void lift(std::span<const Place> bends, Rows<const double> at_bends, Rows<double> values) {
  using Row = std::array<double, kBatch>;
  Row owed{};  // To the node `below`, from the cell before it.
  int below = 0;
  for (int bend = 0; bend < count_of(bends);) {
    const int cell = bends[bend].node;
    Row excess{};
    for (; bend < count_of(bends) && bends[bend].node == cell; ++bend) {
      kernels::raise_to_excess(at_bends[bend], values[cell], values[cell + 1], bends[bend].share,
                               excess);
    }
    if (below != cell) {
      add_scaled(values[below], 1, std::exchange(owed, {}));
    }
    for (int path = 0; path < kBatch; ++path) {
      values[cell][path] += std::max(owed[path], excess[path]);
    }
    owed = excess;
    below = cell + 1;
  }
  add_scaled(values[below], 1, owed);
}

}  // namespace

UpperBound::UpperBound(const Graph& graph)
    : graph_(graph),
      nodes_(refine_nodes(*find_capability<InventoryNodes>(*graph.problem().asset), graph.stages(),
                          finer_count(graph))) {
  stages_.reserve(graph.stages());
  for (int stage = 0; stage < graph.stages(); ++stage) {
    const TradeStage& coarse = graph.trades(stage);
    Stage& now = stages_.emplace_back(
        Stage{coarse.on_nodes(stage > 0 ? &nodes_[stage - 1] : nullptr, nodes_[stage])});
    now.bends = find_bends(now.trades);
    for (const double target : nodes_[stage].inventories) {
      now.landings.push_back(coarse.window(target, {target, target}).low);
    }
  }
}

double UpperBound::memory_bytes(const Graph& graph, int threads) {
  constexpr double kPointsPerNode = 3;
  const double points = kPointsPerNode * finer_count(graph);
  return points * (graph.stages() * (2.0 * sizeof(TradeWindow) + 3 * sizeof(Place)) +
                   threads * 3 * kRowBytes);
}

void UpperBound::solve(Rows<const double> payoffs, Rows<const double> penalties,
                       std::span<double> out) const {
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
    lift(bends, values.view().slice(origins, count_of(bends)), values);
    std::swap(ahead, values);
    ahead.reshape(origins, kBatch);
  }
  std::ranges::copy(ahead[0], out.begin());
}

}  // namespace pathwise
