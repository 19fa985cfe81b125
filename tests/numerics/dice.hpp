// Seeded random numbers for property tests.
#pragma once

#include <algorithm>
#include <random>
#include <vector>

namespace pathwise::test {

class Dice {
 public:
  explicit Dice(int seed) : random_(seed) {}
  int roll(int low, int high) { return std::uniform_int_distribution(low, high)(random_); }
  double draw(double low, double high) {
    return std::uniform_real_distribution(low, high)(random_);
  }
  std::vector<double> curve(int stages, double low, double high) {
    std::vector<double> prices(stages);
    std::ranges::generate(prices, [&] { return draw(low, high); });
    return prices;
  }

 private:
  std::mt19937 random_;
};

}  // namespace pathwise::test
