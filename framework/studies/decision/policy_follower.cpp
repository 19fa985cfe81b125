#include "studies/decision/policy_follower.hpp"

#include <algorithm>
#include <utility>

#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

// It is no FixedPlan, since that would hold only for the plan's own inventories.
class PlanEstimates final : public Policy {
 public:
  PlanEstimates(const Problem& problem, Plan plan) : problem_(problem), plan_(std::move(plan)) {}

  [[nodiscard]] int maturities() const override { return 1; }
  void action_values(const Curves& curves, Rows<double> out) const override {
    const int stage = curves.stage();
    for (int row = 0; row < out.rows(); ++row) {
      std::ranges::fill(out[row], plan_.estimates[stage][row] / problem_.discount[stage]);
    }
  }

 private:
  const Problem& problem_;
  Plan plan_;
};

}  // namespace

PolicyFollower::PolicyFollower(const Graph& graph, const Fit& fit)
    : graph_(graph),
      fit_(fit),
      maturities_(fit.policy ? fit.policy->maturities() : fit.values->maturities()),
      program_(PathwiseDp::make(graph)) {
  if (!fit.policy) {
    control_.emplace(graph);
  }
  run_ = state_of(graph).make_policy_run(graph, fit.policy.get(), control_ ? &*control_ : nullptr);
}

std::span<const Decision> PolicyFollower::step(const Curves& curves) {
  program_->set_payoffs(curves.stage(), curves.spots());
  if (control_) {
    control_->expect(*fit_.values, curves);
  }
  return run_->step(curves, program_->payoffs());
}

std::span<const Decision> PolicyFollower::step(int stage, const KnownPrices& price) {
  curves_ = known_curves(graph_.problem(), price, stage, maturities_, prices_);
  return step(curves_);
}

Fit best_plan_fit(const Graph& graph, const KnownPrices& price) {
  return {.policy = std::make_shared<PlanEstimates>(graph.problem(), best_plan_on(graph, price))};
}

}  // namespace pathwise
