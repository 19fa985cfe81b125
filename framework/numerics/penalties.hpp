// The penalties that a value function implies (Yang et al., equation 5).
#pragma once

#include "numerics/graph.hpp"
#include "numerics/matrix.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

/// Works on one batch, in today's money. Use one object per thread.
class Penalties {
 public:
  explicit Penalties(const Graph& graph);

  static double memory_bytes(const Graph& graph);

  /// Call it for the stages in order. It gives the expectations of the landings that start at the
  /// curves' stage, and the penalties of those that end there.
  /// Throws std::runtime_error if a value is not finite.
  void observe(const ValueFunction& values, const Curves& curves);
  /// The expectations alone, which need no earlier stage.
  void expect(const ValueFunction& values, const Curves& curves);

  /// While a landing's action is under way: the next node's value, as expected at its start.
  [[nodiscard]] std::span<const double> expected(int landing) const { return penalties_[landing]; }
  /// Those of all the landings that start at a stage, for one who knows them better.
  [[nodiscard]] Rows<double> expected_from(int stage) {
    const int count = graph_.landings_from(stage);
    return penalties_.view().slice(count > 0 ? graph_.first_landing(stage) : 0, count);
  }
  /// By landing, once its action has ended: the next node's value less that expectation.
  [[nodiscard]] Rows<const double> rows() const { return penalties_; }

 private:
  const Graph& graph_;
  Matrix penalties_;  // Each row holds the expectation first.
  Matrix realised_;   // By free node of one stage.
  /// By stage: the landings that end there, each with its row of `realised_`.
  std::vector<std::vector<std::pair<int, int>>> arrivals_;
};

}  // namespace pathwise
