// One source of a commodity's moves: dX = -mean_reversion X dt + volatility dW + J dN.
#pragma once

#include <cmath>
#include <limits>
#include <numbers>
#include <string>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// Stands for a parameter until a history or its default supplies it.
inline constexpr double kLeftOut = std::numeric_limits<double>::quiet_NaN();

inline bool is_left_out(double parameter) { return std::isnan(parameter); }

/// `table` may be null.
inline double parameter_in(const Value* table, std::string_view name) {
  const Value* entry = table != nullptr ? table->find(name) : nullptr;
  return entry != nullptr ? entry->number : kLeftOut;
}

/// They come at any time, and their size J is normal.
struct Jumps {
  double per_year = 0;
  double mean = 0;
  double deviation = 0;

  /// What they add to the variance, per year.
  [[nodiscard]] double variance() const { return per_year * (mean * mean + deviation * deviation); }
};

struct Factor {
  std::string name;  ///< Without its commodity's.
  double volatility = kLeftOut;
  double mean_reversion = kLeftOut;
  int peak_month = 0;            ///< 1 to 12, or 0 for none.
  std::vector<double> by_month;  ///< Twelve numbers, or none.
  Jumps jumps;
  int commodity = 0;

  [[nodiscard]] bool is_seasonal() const { return peak_month != 0 || !by_month.empty(); }

  /// With itself, jumps included, or with another factor; per year.
  [[nodiscard]] double covariance(const Factor& other, double correlation) const {
    return volatility * other.volatility * correlation + (this == &other ? jumps.variance() : 0);
  }

  /// What it is multiplied by for a delivery in a month, which counts from any January. The
  /// delivery lies `years` after the first of the peak month.
  [[nodiscard]] double weight(int month, double years) const {
    return (by_month.empty() ? 1 : by_month[month % 12]) *
           (peak_month == 0 ? 1 : std::cos(2 * std::numbers::pi * years));
  }

  /// The mean over whole months, each taken at a share of its length.
  [[nodiscard]] double mean_weight(int first, int months, double share) const {
    double sum = 0;
    for (int month = first; month < first + months; ++month) {
      sum += weight(month, (month % 12 + share + 1 - peak_month) / 12);
    }
    return sum / months;
  }
};

}  // namespace pathwise
