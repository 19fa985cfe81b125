// A spot history as the calibration sees it.
#pragma once

#include <cmath>
#include <vector>

#include "data/history/spot_history.hpp"
#include "markets/model/factor.hpp"

namespace pathwise {

inline constexpr int kHoursPerDay = 24;

/// Factors add to a price's *level*: its log, or under normal dynamics the price itself.
struct Dynamics {
  bool is_normal = false;

  [[nodiscard]] double level(double price) const { return is_normal ? price : std::log(price); }
  [[nodiscard]] double price(double level) const { return is_normal ? level : std::exp(level); }
};

struct SpotSeries : SpotHistory {
  Dynamics dynamics;
  std::vector<double> weights;  ///< By step: how much it counts. They differ in a resample.
  /// By step: the front contract's last settlement. Empty if the commodity has no futures.
  std::vector<double> front;
  double front_years = 0;  ///< The usual time to the middle of the front contract's delivery.

  [[nodiscard]] int size() const { return steps.count(); }
  [[nodiscard]] bool has_futures() const { return !front.empty(); }
  /// 24, or 1 if the steps are days.
  [[nodiscard]] int hours() const { return steps.are_days() ? 1 : kHoursPerDay; }
  [[nodiscard]] int hour(int step) const {
    return static_cast<int>(time_of_day(steps.civil(step)) / kHour) % hours();
  }
  /// From 0 to 11.
  [[nodiscard]] int month(int step) const { return month_of(steps.civil(step)) % 12; }

  /// The factor's weight in the price of each step.
  [[nodiscard]] std::vector<double> weights_of(const Factor& factor) const {
    std::vector<double> by_step(size(), 1);
    for (int step = 0; step < size() && factor.has_weights(); ++step) {
      by_step[step] = weight_at(factor, steps.civil(step), steps.are_days());
    }
    return by_step;
  }
};

}  // namespace pathwise
