// Spot histories from known parameters, by code that shares nothing with the product, and a battery
// on them.
#pragma once

#include <fmt/core.h>

#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <random>

#include "base/time/civil.hpp"
#include "history/calibration_fixture.hpp"

namespace pathwise::test {

using Prices = std::vector<double>;

/// dX = -mean_reversion X dt + volatility dW + J dN, sampled exactly.
struct SpotFactor {
  double volatility = 0;
  double mean_reversion = 0;
  double jumps_per_year = 0;
  double jump_mean = 0;
  double jump_deviation = 0;

  [[nodiscard]] Prices path(int steps, Seconds step, int seed) const {
    std::mt19937_64 random(seed);
    std::normal_distribution<double> normal;
    const double years = step / (365.0 * kDay);
    const double kept = std::exp(-mean_reversion * years);
    Prices values(steps);
    double value = 0;
    for (double& each : values) {
      value = kept * value +
              volatility * std::sqrt((1 - kept * kept) / (2 * mean_reversion)) * normal(random);
      for (int jumps =
               jumps_per_year > 0 ? std::poisson_distribution(jumps_per_year * years)(random) : 0;
           jumps > 0; --jumps) {
        value += (jump_mean + jump_deviation * normal(random)) *
                 std::pow(kept, std::uniform_real_distribution()(random));
      }
      each = value;
    }
    return values;
  }
};

/// Dear in the evening, cheap at night, and cheaper at weekends.
inline double true_shape(Seconds time) {
  const double angle = 2 * std::numbers::pi * time_of_day(time) / kDay;
  return 80 - 20 * std::sin(angle) - 10 * std::cos(2 * angle) - (weekday_of(time) > 4 ? 12 : 0);
}

/// The prices end just before 2024 begins.
inline Seconds time_of_price(const Prices& prices, int index, Seconds step) {
  return begin_of({2024, 1, 1}) - (std::ssize(prices) - index) * step;
}

inline Prices hourly_prices(int days, const std::vector<SpotFactor>& factors, int seed = 1) {
  Prices prices(24UL * days);
  for (int hour = 0; hour < std::ssize(prices); ++hour) {
    prices[hour] = true_shape(time_of_price(prices, hour, kHour));
  }
  for (const SpotFactor& factor : factors) {
    std::ranges::transform(prices, factor.path(24 * days, kHour, seed += 1000), prices.begin(),
                           std::plus());
  }
  return prices;
}

inline Prices daily_prices(int days, const std::vector<SpotFactor>& factors, int seed = 1) {
  Prices prices(days, 3);
  for (const SpotFactor& factor : factors) {
    std::ranges::transform(prices, factor.path(days, kDay, seed += 1000), prices.begin(),
                           [](double price, double level) { return price * std::exp(level); });
  }
  return prices;
}

/// A price that is NaN has no row.
inline std::string spot_csv(const Prices& prices, Seconds step) {
  std::string text = "time,price\n";
  for (int index = 0; index < std::ssize(prices); ++index) {
    if (const Seconds time = time_of_price(prices, index, step); !std::isnan(prices[index])) {
      text += fmt::format("{},{:.4f}\n", step == kDay ? date_text(time) : time_text(time),
                          prices[index]);
    }
  }
  return text;
}

inline double mean_of(const Prices& prices, int first, int count) {
  return std::reduce(prices.begin() + first, prices.begin() + first + count) / count;
}

class SpotTest : public CalibrationTest {
 protected:
  SpotTest() {
    experiment_ = R"(
      simulation = { start = 2024-01-01T00:00:00, stages = 48, step = "hour", evaluation_paths = 256 }
      prices = { plugin = "multi_factor", dynamics = "normal", spot_history = { power = "spot.csv" } }
      methods.plan.plugin = "static"
      [asset]
      plugin = "storage"
      commodity = "power"
      capacity = 2
      final_inventory = 0
      max_injection = 1
      max_withdrawal = 1
      injection_loss = 0.12)";
  }

  void write_hourly(const Prices& prices) { folder_.write("spot.csv", spot_csv(prices, kHour)); }

  /// Also makes the stages days, and the price lognormal.
  void write_daily(const Prices& prices) {
    folder_.write("spot.csv", spot_csv(prices, kDay));
    experiment_ =
        replaced(replaced(experiment_, R"("hour")", R"("day")"), R"(dynamics = "normal", )", "");
  }

  Prices curve(const Settings& settings = {}) {
    return shown(settings)["market"]["curves"]["power"];
  }
  Json factors(const Settings& settings = {}) {
    return calibrate(settings)["parameters"]["factors"]["power"];
  }
};

}  // namespace pathwise::test
