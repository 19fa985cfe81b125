// The gradient of the sum of path values in the weights, given the probability of each landing.
#pragma once

#include <span>
#include <vector>

#include "fitting/po/coordinates.hpp"

namespace pathwise {

/// Accumulates the gradient over some batches, for a set of nodes. Use one object per shard.
class GradientSums {
 public:
  /// `nodes` is in order.
  GradientSums(const Graph& graph, const Basis& basis, std::span<const int> nodes);

  /// The memory of one object that covers all nodes.
  static double memory_bytes(const Graph& graph, const Basis& basis);

  /// `flows` has a row per landing of the graph: the chance that each path makes it.
  void add(const Paths& paths, int batch, Rows<const double> flows);
  void merge(const GradientSums& other);

  /// The derivatives in the nodes' coordinates, one node after another.
  [[nodiscard]] std::vector<double> in_coordinates(const Coordinates& coordinates,
                                                   Context& context) const;

 private:
  /// One call of Basis::correlate(): the functions of `stage`, as expected at `seen_from`, summed
  /// against `sign` times the flows of some landings.
  struct Term {
    int stage = 0;
    int seen_from = 0;
    double sign = 0;
    std::vector<int> nodes;                  // By row.
    std::vector<std::vector<int>> landings;  // By row.
    Matrix sums;
  };

  const Graph* graph_;
  const Basis* basis_;
  std::vector<int> nodes_;
  std::vector<Term> terms_;
};

}  // namespace pathwise
