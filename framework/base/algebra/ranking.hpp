// Which of some numbers are the largest, and their quantiles.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <numeric>
#include <span>
#include <vector>

namespace pathwise {

/// The indices of the `most` largest numbers, starting with the largest.
inline std::vector<int> indices_of_largest(std::span<const double> numbers, int most) {
  std::vector<int> order(numbers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int index) { return numbers[index]; });
  order.resize(std::min(static_cast<int>(order.size()), most));
  return order;
}

/// The number that has `share` of the others below it. NaN is ignored, and no numbers give 0.
inline double quantile_of(std::span<const double> numbers, double share) {
  std::vector<double> known;
  std::ranges::copy_if(numbers, std::back_inserter(known), [](double x) { return !std::isnan(x); });
  if (known.empty()) {
    return 0;
  }
  const auto place = known.begin() + std::lround(share * static_cast<double>(known.size() - 1));
  std::ranges::nth_element(known, place);
  return *place;
}

}  // namespace pathwise
