#include "bounds/behaviour/cash_tally.hpp"

#include <algorithm>
#include <utility>

namespace pathwise {
namespace {

constexpr int kMaxCashFlows = 1 << 19;

}  // namespace

CashTally::CashTally(const Problem& problem, const Instruments& instruments)
    : problem_(problem),
      instruments_(instruments),
      kept_(instruments.months() + 1, kMaxCashFlows) {}

void CashTally::add(int batch, const Curves& curves, std::span<const double> cash_flows,
                    const BatchWeights& weights) {
  const int stage = curves.stage();
  if (stage == 0) {
    batch_rows_ = kept_.begin_batch(batch, weights);
  }
  if (batch_rows_.rows() == 0) {
    return;
  }
  for (const Instruments::Leg& leg : instruments_.at(stage)) {
    if (leg.instrument < instruments_.months()) {
      const double forward = problem_.prices->initial_forward(leg.commodity, stage);
      const double weight = leg.delivered * problem_.discount[stage];
      const std::span<double> gains = batch_rows_[leg.instrument];
      std::ranges::transform(
          gains, curves.spots()[leg.commodity], gains.begin(),
          [&](double gain, double spot) { return gain + weight * (spot - forward); });
    }
  }
  std::ranges::copy(cash_flows, batch_rows_[instruments_.months()].begin());
}

void CashTally::complete(Behaviour& behaviour) const {
  std::vector<double> cash_flows = kept_.row(instruments_.months());
  behaviour.cash_flow = make_histogram(cash_flows);
  behaviour.cash_distribution = distribution_of(cash_flows);
  if (!behaviour.hedges.empty()) {
    for (int month = 0; month < instruments_.months(); ++month) {
      add_scaled(cash_flows, -behaviour.hedges[month].volume.mean, kept_.row(month));
    }
    behaviour.hedged_distribution = distribution_of(std::move(cash_flows));
  }
}

}  // namespace pathwise
