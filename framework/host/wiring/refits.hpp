// Builds a run's price model and methods again for the rest of its horizon, as a backtest needs.
#pragma once

#include <map>
#include <memory>

#include "host/wiring/wiring.hpp"
#include "studies/backtest/backtest.hpp"

namespace pathwise {

/// A calibration takes as long as many a fit, so the run's methods share them.
class Refits {
 public:
  /// The arguments must outlive it.
  Refits(const RunSettings& settings, const WiredRun& run, int threads)
      : settings_(settings), run_(run), threads_(threads) {}

  /// Passes on whatever a plugin throws.
  std::shared_ptr<const BuiltMethod> build(int method, const Restart& restart,
                                           const FitSettings& sizes);

 private:
  struct LaterModel {
    RunSettings settings;  // The model refers to their calendar.
    std::shared_ptr<const PriceModel> prices;
  };

  LaterModel calibrate(const Restart& restart);

  const RunSettings& settings_;
  const WiredRun& run_;
  int threads_;
  std::map<int, LaterModel> kept_;  // By stage.
  double kept_steps_ = 0;
};

}  // namespace pathwise
