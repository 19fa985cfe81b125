// Follows a policy along a batch of paths, showing it one stage at a time.
#pragma once

#include <array>
#include <span>

#include "numerics/graph.hpp"
#include "numerics/matrix.hpp"
#include "numerics/penalties.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

/// Use one object per thread.
class PolicyRun {
 public:
  static constexpr int kIdle = -1;

  /// Follows `policy`, or if that is null acts greedily on the expectations in `control`.
  PolicyRun(const Graph& graph, const Policy* policy, const Penalties* control);

  void start();
  /// Makes a stage's decisions. `control` must have observed the stage, and `payoffs` hold it.
  void step(const Curves& curves, Rows<const double> payoffs);

  /// After step(): the policy's estimate of an action of that stage, in today's money.
  [[nodiscard]] double estimate(int stage, int action, Rows<const double> payoffs, int path) const;
  /// By path: the index of the action taken at a stage, or kIdle.
  [[nodiscard]] std::span<const int> taken(int stage) const { return taken_[stage]; }

  /// After the last step: each path's discounted cash flow, and the sum of its penalties.
  [[nodiscard]] std::span<const double> cash_flows() const { return cash_flows_; }
  void paid_penalties(std::span<double> out) const;

 private:
  const Graph& graph_;
  const Policy* policy_;
  const Penalties* control_;
  Matrix action_values_;
  BasicMatrix<int> taken_;
  std::array<int, kBatch> nodes_{};  // Of each path's next decision.
  std::array<double, kBatch> cash_flows_{};
};

}  // namespace pathwise
