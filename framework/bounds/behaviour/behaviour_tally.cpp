#include "bounds/behaviour/behaviour_tally.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "bounds/behaviour/payoff_jumps.hpp"
#include "bounds/behaviour/payoff_slopes.hpp"

namespace pathwise {

BehaviourTally::BehaviourTally(const PathSource& source, const Instruments& instruments,
                               bool on_forwards)
    : problem_(source.problem()),
      instruments_(instruments),
      source_(source),
      has_deltas_(source.features().deltas),
      linear_(find_capability<LinearPayoffs>(*problem_.asset) != nullptr),
      on_forwards_(on_forwards),
      actions_(count_of(problem_.asset->action_names()), problem_.simulation.stages),
      ends_(problem_.simulation.stages),
      trades_(problem_.simulation.stages * problem_.commodities),
      hedges_(instruments.all().size()),
      exposures_(count_of(hedges_), kBatch) {}

double BehaviourTally::memory_bytes(const Problem& problem, const Instruments& instruments) {
  const double names = count_of(problem.asset->action_names());
  const double trade = sizeof(Trade) + (2.0 * problem.asset->payoff_count() + 2) * sizeof(double);
  return problem.simulation.stages * (names * sizeof(double) + problem.commodities * trade) +
         count_of(instruments.all()) * (sizeof(WeightedMean) + kRowBytes);
}

void BehaviourTally::add(const Curves& curves, std::span<const Decision> taken,
                         const BatchWeights& weights) {
  const int stage = curves.stage();
  for (const Decision& decision : taken.first(weights.ordinary ? weights.paths : 0)) {
    if (decision.name != Decision::kIdle) {
      actions_[decision.name][stage] += 1;
      ends_[stage] += decision.ends ? 1 : 0;
    }
  }
  if (problem_.asset->payoff_count() > 0) {
    add_trades(curves, taken, weights);
    look_for_jump(curves);
  }
  if (stage + 1 == problem_.simulation.stages) {
    for (int instrument = 0; instrument < count_of(hedges_); ++instrument) {
      hedges_[instrument].add(exposures_[instrument], weights);
    }
    std::ranges::fill(exposures_.all(), 0.0);
  }
}

void BehaviourTally::look_for_jump(const Curves& curves) {
  for (int commodity = 0; commodity < problem_.commodities && !linear_ && !jump_; ++commodity) {
    if (const std::optional<double> price = find_payoff_jump(problem_, curves, commodity)) {
      jump_ = fmt::format(R"(at stage {}, where the spot price of "{}" is about {:.4g})",
                          curves.stage(), problem_.prices->commodities()[commodity], *price);
    }
  }
}

// Computes pathwise deltas. With the decisions fixed, a path's cash flow moves with today's forward
// price by the volume traded times the spot price's sensitivity. Changed decisions add nothing to
// first order when the policy is optimal (the envelope theorem).
void BehaviourTally::add_trades(const Curves& curves, std::span<const Decision> taken,
                                const BatchWeights& weights) {
  const int stage = curves.stage();
  const int paths = weights.paths;
  thread_local Matrix sensitivity;
  sensitivity.reshape(problem_.commodities, kBatch);
  if (has_deltas_ && !on_forwards_) {
    source_.spot_sensitivities(curves, sensitivity);
  } else {
    std::ranges::fill(sensitivity.all(), 1.0);
  }
  for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
    Trade& trade = trades_[stage * problem_.commodities + commodity];
    Rows<const double> slopes(trade.slopes.data(), count_of(trade.slopes), 1);
    if (trade.slopes.empty()) {
      slopes = payoff_slopes(problem_, curves, commodity);
      for (int payoff = 0; linear_ && payoff < slopes.rows(); ++payoff) {
        trade.slopes.push_back(slopes[payoff][0]);
      }
    }
    std::array<double, kBatch> deltas{};
    double net = 0;
    double gross = 0;
    for (int path = 0; path < paths; ++path) {
      const double volume = volume_sold(taken[path], slopes, linear_ ? 0 : path);
      net += volume;
      gross += std::abs(volume);
      deltas[path] = problem_.discount[stage] * volume * sensitivity[commodity][path];
    }
    trade.delta.add(deltas, weights);
    for (const Instruments::Leg& leg : instruments_.at(stage)) {
      if (leg.commodity == commodity) {
        add_scaled(exposures_[leg.instrument], leg.share / problem_.discount[stage], deltas);
      }
    }
    if (weights.ordinary) {
      trade.sales += (gross + net) / 2;
      trade.purchases += (gross - net) / 2;
    }
  }
}

void BehaviourTally::merge(const BehaviourTally& other) {
  add_scaled(actions_.all(), 1, other.actions_.all());
  add_scaled(ends_, 1, other.ends_);
  jump_ = jump_ ? jump_ : other.jump_;
  for (int k = 0; k < count_of(trades_); ++k) {
    trades_[k].delta.merge(other.trades_[k].delta);
    trades_[k].purchases += other.trades_[k].purchases;
    trades_[k].sales += other.trades_[k].sales;
  }
  for (int instrument = 0; instrument < count_of(hedges_); ++instrument) {
    hedges_[instrument].merge(other.hedges_[instrument]);
  }
}

Behaviour BehaviourTally::result(int paths) const {
  const auto shares = [paths](std::span<const double> counts) {
    std::vector<double> result(counts.size());
    std::ranges::transform(counts, result.begin(), [paths](double count) { return count / paths; });
    return result;
  };
  Behaviour behaviour;
  for (int name = 0; name < actions_.rows(); ++name) {
    behaviour.action_shares.push_back(shares(actions_[name]));
  }
  behaviour.end_shares = shares(ends_);
  behaviour.deltas.resize(problem_.commodities);
  behaviour.purchases.resize(problem_.commodities);
  behaviour.sales.resize(problem_.commodities);
  for (int k = 0; k < count_of(trades_); ++k) {
    const int commodity = k % problem_.commodities;
    const Trade& trade = trades_[k];
    behaviour.deltas[commodity].push_back(trade.delta.estimate());
    behaviour.purchases[commodity].push_back(trade.purchases / paths);
    behaviour.sales[commodity].push_back(trade.sales / paths);
  }
  if (jump_) {
    behaviour.deltas_withheld = fmt::format(
        "a payoff of the asset jumps {}. Slopes along the paths leave out what is won or lost by "
        "crossing a jump. To find a delta, value the asset again on a curve that is moved up and "
        "down, with the same seed",
        *jump_);
  }
  if (jump_ || !has_deltas_) {
    behaviour.deltas.clear();
    return behaviour;
  }
  for (int k = 0; k < count_of(hedges_); ++k) {
    const auto& [commodity, is_quoted, contract] = instruments_.all()[k];
    behaviour.hedges.push_back(
        {commodity, is_quoted, contract.name, contract.price, hedges_[k].estimate()});
  }
  return behaviour;
}

}  // namespace pathwise
