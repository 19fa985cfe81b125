// Which of some numbers are the largest.
#pragma once

#include <algorithm>
#include <functional>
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

}  // namespace pathwise
