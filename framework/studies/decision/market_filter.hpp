// A Kalman filter that finds the price model's state from real prices.
//
// A policy was fitted on the model's curves, and reads the state off a few near maturities. A real
// curve is not of that shape, and would give it nonsense. So it is shown the model's own curves,
// for the state that best matches all that was quoted.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "pathwise/forward_contracts.hpp"
#include "studies/decision/linear_levels.hpp"

namespace pathwise {

/// The quoted mean price of some stages.
struct PeriodPrice {
  int commodity = 0;
  std::vector<ForwardContract::Share> stages;  ///< Their weights need not add up to 1.
  double price = 0;
};

class MarketFilter {
 public:
  /// It begins at stage 0, where the state is known. `problem` must outlive it. Throws as
  /// LinearLevels::of() does.
  explicit MarketFilter(const Problem& problem);

  [[nodiscard]] int stage() const { return stage_; }
  [[nodiscard]] bool is_normal(int commodity) const { return levels_->is_normal(commodity); }
  [[nodiscard]] bool reaches_beyond_horizon() const { return levels_->reaches_beyond_horizon(); }

  /// Goes on to the next stage, and learns from its prices: a spot price for each commodity, where
  /// there is one, and quotes for later stages.
  void advance(std::span<const std::optional<double>> spots, std::vector<PeriodPrice> quotes);

  /// The model's forward price, for the likeliest state. If it reaches_beyond_horizon(), a price
  /// there starts at 1, or under normal dynamics at 0.
  [[nodiscard]] double price(int commodity, int delivery) const;
  [[nodiscard]] double mean_price(const PeriodPrice& period) const;

  /// The slope of a regression of one delivery's level on that of `other`, over the next step.
  /// `other` may lie beyond the horizon. There must be a next step.
  [[nodiscard]] double slope(int commodity, int delivery, int other) const;

 private:
  /// A weighted sum of the state, and how far it was observed to be from its mean.
  struct Surprise {
    std::vector<double> weights;
    double size = 0;
  };

  [[nodiscard]] Surprise surprise_of(const PeriodPrice& period) const;
  [[nodiscard]] std::vector<double> covariance_with(std::span<const double> weights) const;

  void diffuse();
  /// Returns the entry of the state whose jumps are left out, or -1. That is the first with a
  /// weight.
  int add_jumps(std::span<const double> weights, std::vector<bool>& is_added);
  void observe_exactly(const Surprise& surprise, int jumping);
  void observe_with_noise(std::span<const PeriodPrice> quotes);

  const Problem& problem_;
  std::unique_ptr<const LinearLevels> levels_;
  int stage_ = 0;
  LinearLevels::Step step_;  // The next one, or at the last stage the one before.
  std::vector<double> mean_;
  Matrix covariance_;
};

}  // namespace pathwise
