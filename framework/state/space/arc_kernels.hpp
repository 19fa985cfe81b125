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

}  // namespace pathwise::kernels
