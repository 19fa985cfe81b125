// The maximum over a node's actions, exact and smoothed.
#include <limits>

#include "pathwise/toolkit/matrix.hpp"
#include "state/space/arc_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "state/space/arc_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "base/kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

HWY_INLINE Doubles arc_value(const Arc& arc, const double* payoff, const double* ahead) {
  return hn::MulAdd(splat(arc.amount), load(payoff), splat(arc.constant)) + load(ahead);
}

/// `ahead_of(arc)` gives the row of values that follow an arc.
HWY_INLINE void best_of_arcs(std::span<const Arc> arcs, Rows<const double> payoffs,
                             const auto& ahead_of, std::span<double> best) {
  constexpr int kWidth = 8;
  for (int path = 0; path < payoffs.columns(); path += kWidth * kLanes) {
    Doubles highest[kWidth];
    for (Doubles& value : highest) {
      value = splat(-std::numeric_limits<double>::infinity());
    }
    for (const Arc& arc : arcs) {
      const double* payoff = &payoffs[arc.payoff][path];
      const double* ahead = &ahead_of(arc)[path];
      for (int j = 0; j < kWidth; ++j) {
        highest[j] = hn::Max(highest[j], arc_value(arc, payoff + j * kLanes, ahead + j * kLanes));
      }
    }
    for (int j = 0; j < kWidth; ++j) {
      store(highest[j], &best[path + j * kLanes]);
    }
  }
}

void best_arc_row(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
                  std::span<double> best) {
  best_of_arcs(
      arcs, payoffs, [&](const Arc& arc) { return ahead[arc.landing]; }, best);
}

void plan_stage_rows(const Graph& graph, int stage, Rows<const double> payoffs, Rows<double> ring,
                     Rows<double> by_arc) {
  const int zeros = ring.rows() - 1;
  const int no_landing = graph.no_landing();
  const auto ahead_of = [&](const Arc& arc) {
    return ring[arc.landing == no_landing ? zeros : arc.next & (zeros - 1)];
  };
  const GraphStage& layer = graph.stage(stage);
  for (int arc = 0; arc < by_arc.rows(); ++arc) {
    best_of_arcs(graph.arcs().subspan(layer.first_arc + arc, 1), payoffs, ahead_of, by_arc[arc]);
  }
  for (int node = layer.first_node; node < layer.first_node + layer.node_count; ++node) {
    best_of_arcs(graph.arcs(graph.nodes()[node]), payoffs, ahead_of, ring[node & (zeros - 1)]);
  }
}

void soft_best_arc_row(std::span<const Arc> arcs, Rows<const double> payoffs,
                       Rows<const double> ahead, double tau, std::span<double> best,
                       Rows<double> shares) {
  const Tag tag;
  // Smaller shares are set to zero: their products would be denormal, and slow.
  const Doubles negligible = splat(-25.0);
  const Doubles sharpness = splat(1 / tau);
  best_arc_row(arcs, payoffs, ahead, best);
  // The iterations of each loop are independent, which hides the latency of Exp, Log and division.
  thread_local Matrix scratch;
  const std::span<double> totals = scratch.reshape(1, payoffs.columns())[0];
  for (int arc = 0; arc < shares.rows(); ++arc) {
    for (int path = 0; path < payoffs.columns(); path += kLanes) {
      const Doubles value =
          arc_value(arcs[arc], &payoffs[arcs[arc].payoff][path], &ahead[arcs[arc].landing][path]);
      const Doubles x = (value - load(&best[path])) * sharpness;
      const Doubles share =
          hn::IfThenElseZero(x > negligible, hn::Exp(tag, hn::Max(x, negligible)));
      store(share, &shares[arc][path]);
      store(arc == 0 ? share : load(&totals[path]) + share, &totals[path]);
    }
  }
  for (int path = 0; path < payoffs.columns(); path += kLanes) {
    const Doubles total = load(&totals[path]);
    store(hn::MulAdd(splat(tau), hn::Log(tag, total), load(&best[path])), &best[path]);
    store(splat(1.0) / total, &totals[path]);
  }
  for (int arc = 0; arc < shares.rows(); ++arc) {
    for (int path = 0; path < payoffs.columns(); path += kLanes) {
      store(load(&shares[arc][path]) * load(&totals[path]), &shares[arc][path]);
    }
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(best_arc_row);
HWY_EXPORT(plan_stage_rows);
HWY_EXPORT(soft_best_arc_row);

void best_arc(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
              std::span<double> best) {
  HWY_DYNAMIC_DISPATCH(best_arc_row)(arcs, payoffs, ahead, best);
}

void plan_stage(const Graph& graph, int stage, Rows<const double> payoffs, Rows<double> ring,
                Rows<double> by_arc) {
  HWY_DYNAMIC_DISPATCH(plan_stage_rows)(graph, stage, payoffs, ring, by_arc);
}

void soft_best_arc(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
                   double tau, std::span<double> best, Rows<double> shares) {
  HWY_DYNAMIC_DISPATCH(soft_best_arc_row)(arcs, payoffs, ahead, tau, best, shares);
}

}  // namespace pathwise::kernels
#endif
