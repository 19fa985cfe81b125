// The most that any plan earns on a path, less its penalties.
#pragma once

#include <optional>
#include <span>

#include "pathwise/toolkit/programs.hpp"
#include "toolkit/programs/upper_bound.hpp"

namespace pathwise {

/// Safe from many threads.
class DualBound {
 public:
  explicit DualBound(const Graph& graph);

  static double memory_bytes(const Graph& graph, int threads);

  /// Writes a number per path. `program` holds the batch's payoffs.
  void solve(PathwiseDp& program, Rows<const double> penalties, std::span<double> out) const;

 private:
  const Graph& graph_;
  std::optional<UpperBound> between_nodes_;
};

}  // namespace pathwise
