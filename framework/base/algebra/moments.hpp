// The mean and standard error of a stream of numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

namespace pathwise {

/// Sums are taken about the first number, so equal numbers have a variance of exactly zero.
class Moments {
 public:
  void add(double value) {
    if (count_ == 0) {
      origin_ = value;
    }
    count_ += 1;
    sum_ += value - origin_;
    squares_ += (value - origin_) * (value - origin_);
  }

  /// Adds the mean of each antithetic pair. Pairs are independent, and single paths are not.
  void add_pairs(std::span<const double> paths) {
    if (paths.size() < 2) {
      return;
    }
    if (count_ == 0) {
      origin_ = (paths[0] + paths[1]) / 2;
    }
    double sum = 0;
    double squares = 0;
    for (std::size_t path = 0; path + 1 < paths.size(); path += 2) {
      const double value = (paths[path] + paths[path + 1]) / 2 - origin_;
      sum += value;
      squares += value * value;
    }
    const std::size_t pairs = paths.size() / 2;
    count_ += static_cast<double>(pairs);
    sum_ += sum;
    squares_ += squares;
  }

  void merge(const Moments& other) {
    if (count_ == 0) {
      origin_ = other.origin_;
    }
    const double shift = other.origin_ - origin_;
    squares_ += other.squares_ + shift * (2 * other.sum_ + other.count_ * shift);
    sum_ += other.sum_ + other.count_ * shift;
    count_ += other.count_;
  }

  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return count_ == 0 ? 0 : origin_ + sum_ / count_; }
  [[nodiscard]] double variance() const {
    return count_ < 2 ? 0 : std::max((squares_ - sum_ * sum_ / count_) / (count_ - 1), 0.0);
  }
  [[nodiscard]] double standard_error() const {
    return count_ == 0 ? 0 : std::sqrt(variance() / count_);
  }

 private:
  double origin_ = 0;
  double count_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

}  // namespace pathwise
