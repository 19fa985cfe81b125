#include "pathwise/toolkit/ridges.hpp"

#include <utility>

#include "base/kernels/kernels.hpp"

namespace pathwise {

RidgeBasis::RidgeBasis(std::shared_ptr<const MarketState> state)
    : state_(std::move(state)), sets_(state_->problem().simulation.stages) {}

void RidgeBasis::set(int stage, std::span<const Ridge> ridges) {
  sets_[stage] = RidgeSet(*state_, stage, ridges, state_->problem().longest_action);
}

void RidgeBasis::evaluate(int stage, const Curves& curves, Rows<double> out) const {
  thread_local Matrix states;
  state_->observe(stage, curves, states.reshape(state_->dimension(stage), curves.paths()));
  sets_[stage].evaluate(states, stage - curves.stage(), out);
}

Rows<const double> RidgeBasis::functions(int stage, const Curves& curves) const {
  thread_local Matrix values;
  evaluate(stage, curves, values.reshape(size(stage), curves.paths()));
  return values;
}

void RidgeBasis::combine(int stage, const Curves& curves, Rows<const double> weights,
                         Rows<double> out) const {
  kernels::multiply(weights, functions(stage, curves), out);
}

void RidgeBasis::correlate(int stage, const Curves& curves, Rows<const double> series,
                           Rows<double> sums) const {
  kernels::correlate(series, functions(stage, curves), sums);
}

}  // namespace pathwise
