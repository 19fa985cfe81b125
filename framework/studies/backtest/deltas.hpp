// A policy's deltas at a later stage: how the value that is left moves with each forward price.
#pragma once

#include <cstdint>
#include <memory>

#include "pathwise/toolkit/parallel.hpp"
#include "studies/decision/policy_follower.hpp"
#include "studies/decision/shown_market.hpp"

namespace pathwise {

class DeltaEstimator {
 public:
  /// `graph` and `fit` must outlive it. `first_stage` is the backtest's stage at which they begin.
  DeltaEstimator(const Graph& graph, const Fit& fit, std::uint64_t seed, int first_stage);
  ~DeltaEstimator();

  /// Returns a row per commodity and a column per stage, in the money of the graph's stage 0.
  /// `turn` is the asset's next decision, which comes after the market's stage.
  Matrix estimate(const ShownMarket& market, const Turn& turn, Context& context);

 private:
  struct Simulation;

  Matrix along_curves(const Fit& fit, Rows<const double> curves, const Turn& turn) const;
  Matrix by_simulation(const ShownMarket& market, Rows<const double> curves, const Turn& turn,
                       Context& context);

  const Graph& graph_;
  const Fit& fit_;
  std::uint64_t seed_;
  int first_stage_;
  Pool<Simulation> simulations_;
};

}  // namespace pathwise
