// Follows a fit's policy from any position, on curves that the caller supplies.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "state/space/fixed_plan.hpp"
#include "state/space/policy_run.hpp"

namespace pathwise {

/// Use one object per thread.
class PolicyFollower {
 public:
  /// `graph` must outlive it. `fit` must have a policy or values.
  PolicyFollower(const Graph& graph, const Fit& fit);

  [[nodiscard]] const PolicyRun& run() const { return *run_; }
  [[nodiscard]] int maturities() const { return maturities_; }
  void move_to(const Position& position) { run_->move_to(position); }

  /// Makes the decisions of the curves' stage, at their spot prices.
  std::span<const Decision> step(const Curves& curves);

  /// The same, with one curve on all paths.
  std::span<const Decision> step(int stage, const KnownPrices& price);
  /// The curves of the latest such step.
  [[nodiscard]] const Curves& curves() const { return curves_; }

 private:
  const Graph& graph_;
  Fit fit_;
  int maturities_;
  std::unique_ptr<PathwiseDp> program_;
  std::optional<Penalties> control_;
  std::unique_ptr<PolicyRun> run_;
  Matrix prices_;
  Curves curves_;
};

/// Whether the fit's policy has a capability.
template <typename Capability>
bool policy_is(const Fit& fit) {
  return fit.policy && find_capability<Capability>(*fit.policy) != nullptr;
}

/// A fit that follows the best plan on known prices, from whatever position it is in.
Fit best_plan_fit(const Graph& graph, const KnownPrices& price);

}  // namespace pathwise
