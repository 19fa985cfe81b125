// A day's spread: the mean price of its three dearest hours less that of its three cheapest. For
// daily prices the same eighths are taken of a week, which gives its highest price less its lowest.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "base/time/civil.hpp"

namespace pathwise {

/// Numbers the days, or for prices of a `step` of a day the weeks.
inline Seconds cycle_of(Seconds civil, Seconds step) {
  return midnight(civil) / kDay - (step == kDay ? weekday_of(civil) : 0);
}

/// The spread of one cycle's prices, which it reorders.
inline double spread_of(std::span<double> prices) {
  const auto count = std::max<std::ptrdiff_t>((std::ssize(prices) + 4) / 8, 1);
  const auto sum_of_first = [&](auto order) {
    std::nth_element(prices.begin(), prices.begin() + count - 1, prices.end(), order);
    return std::reduce(prices.begin(), prices.begin() + count);
  };
  const double dearest = sum_of_first(std::greater());
  return (dearest - sum_of_first(std::less())) / static_cast<double>(count);
}

}  // namespace pathwise
