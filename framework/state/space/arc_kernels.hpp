// Vector kernels: the best action of a node, on each path of a batch.
#pragma once

#include <span>

#include "base/kernels/kernels.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise::kernels {

/// best = the highest value among the arcs. `ahead` has a row per landing, and one of zeros.
void best_arc(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
              std::span<double> best);

/// best = tau * log(sum of exp(value / tau)), and `shares` gets its derivative in each arc's value.
void soft_best_arc(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
                   double tau, std::span<double> best, Rows<double> shares);

/// One stage of the dynamic program without penalties. `ring` has a power of two of rows, which
/// hold the values of the latest nodes, each at its number modulo that; and then a row of zeros.
/// `by_arc` gets the value of as many of the stage's arcs as it has rows.
void plan_stage(const Graph& graph, int stage, Rows<const double> payoffs, Rows<double> ring,
                Rows<double> by_arc);

}  // namespace pathwise::kernels
