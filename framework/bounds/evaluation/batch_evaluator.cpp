#include "bounds/evaluation/batch_evaluator.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/kernels/kernels.hpp"
#include "bounds/evaluation/fit_check.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {

BatchEvaluator::BatchEvaluator(const Graph& graph, const Fit& fit,
                               std::unique_ptr<PathReader> paths, const DualSolver* dual,
                               const Context& context)
    : context_(context),
      graph_(graph),
      fit_(fit),
      paths_(std::move(paths)),
      dual_(dual),
      spots_(graph.problem().commodities, kBatch),
      program_(PathwiseDp::make(graph)),
      control_(fit.values ? std::make_unique<Penalties>(graph) : nullptr),
      penalty_(has_own_penalty(fit) ? std::make_unique<Penalties>(graph) : nullptr),
      policy_(state_of(graph).make_policy_run(graph, fit.policy.get(), control_.get())) {}

double BatchEvaluator::memory_bytes(const Graph& graph, const MemoryUse::Needs& fit) {
  return PolicyRun::memory_bytes(graph, fit.policy) + PathwiseDp::memory_bytes(graph) +
         fit.value_functions * Penalties::memory_bytes(graph);
}

void BatchEvaluator::add(int batch, Tally& tally) {
  // In one batch out of this many, check_repeats() tests one stage for hidden state in the fit.
  constexpr int kBatchesPerRepeat = 8;
  weights_ = paths_->start(batch);
  std::ranges::fill(spots_.all(), 0.0);
  for (int stage = 0; stage < graph_.stages(); ++stage) {
    stop_if_interrupted(context_);
    const Curves curves = guard_.show(paths_->at(stage));
    if (batch % kBatchesPerRepeat == 0 && stage == batch / kBatchesPerRepeat % graph_.stages()) {
      check_repeats(graph_, fit_, curves);
    }
    add_stage(batch, curves, tally);
    if (batch == 0 && stage == 0 && has_policy(fit_)) {
      tally.first_decision = policy_->first_decision(program_->payoffs());
      tally.policy_is_certain = policy_->is_certain();
    }
    take_inner_samples(stage);
  }
  for (int commodity = 0; commodity < spots_.rows(); ++commodity) {
    tally.spots[commodity].add(spots_[commodity], weights_);
  }
  std::array<double, kBatch> lower{};
  if (has_policy(fit_)) {
    add_lower_bound(lower, tally);
  }
  if (fit_.penalty) {
    add_dual_bound(lower, tally);
  }
}

void BatchEvaluator::add_stage(int batch, const Curves& curves, Tally& tally) {
  const int stage = curves.stage();
  add_scaled(spots_.all(), 1, curves.spots().all());
  program_->set_payoffs(stage, curves.spots());
  if (control_) {
    control_->observe(*fit_.values, curves);
    tally.control->add_expectations(stage, *control_, weights_);
  }
  if (penalty_) {
    penalty_->observe(*fit_.penalty, curves);
    tally.penalty->add_expectations(stage, *penalty_, weights_);
  }
  if (has_policy(fit_)) {
    const std::span<const Decision> taken = policy_->step(curves, program_->payoffs());
    tally.behaviour.add(curves, taken, weights_);
    tally.profile.add(batch, stage, taken, policy_->cash_flows(), weights_);
    tally.cash.add(batch, curves, policy_->cash_flows(), weights_);
  }
}

// Replaces the fit's estimated expectations by means over inner samples. It must run after the
// policy has acted: had the policy seen these samples, its penalties would not average zero.
void BatchEvaluator::take_inner_samples(int stage) {
  for (const auto& [values, penalties] : {std::pair(fit_.values.get(), control_.get()),
                                          std::pair(fit_.penalty.get(), penalty_.get())}) {
    if (const int count = penalties != nullptr ? inner_samples(values) : 0; count > 0) {
      paths_->inner_means(*values, count, penalties->expected_from(stage));
    }
  }
}

void BatchEvaluator::add_lower_bound(std::span<double> controlled, Tally& tally) const {
  const std::span<const double> plain = policy_->cash_flows();
  std::array<double, kBatch> paid{};
  policy_->paid_penalties(paid);
  kernels::subtract(plain, paid, controlled);
  tally.cash_flow.add(plain, weights_);
  tally.lower.add(controlled, weights_);
  if (control_) {
    tally.control->add(*control_, paid, weights_);
  }
}

void BatchEvaluator::add_dual_bound(std::span<const double> lower, Tally& tally) {
  std::array<double, kBatch> values{};
  dual_->solve(*program_, (penalty_ ? penalty_ : control_)->rows(), values);
  tally.dual.add(values, weights_);
  add_scaled(values, -1, lower);
  tally.gap.add(values, weights_);
  if (penalty_) {
    tally.penalty->add(*penalty_, {}, weights_);
  }
}

}  // namespace pathwise
