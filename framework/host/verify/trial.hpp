// The statistics of the test of expectations.
//
// If E is the exact expectation of f given an earlier stage, then w * (f - E) averages zero for any
// weight w known at that stage. Two weights are used. 1 / (|E| + c) tames the heavy tails of late
// stages. The same with the sign of E minus its mean exposes errors that cancel on average.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "host/verify/expectations.hpp"

namespace pathwise::verification {

// An event that should have happened this many times is never missed: exp(-20) is 2e-9.
inline constexpr double kUnseen = 20;
// A function whose mean rests on fewer paths than this is too skewed for a normal approximation.
inline constexpr double kLeastEffectivePaths = 200;

struct Moments {
  double sum = 0;
  double squares = 0;
  double largest = 0;

  void add(double x) {
    sum += x;
    squares += x * x;
    largest = std::max(largest, std::abs(x));
  }
  void add(const Moments& other) {
    sum += other.sum;
    squares += other.squares;
    largest = std::max(largest, other.largest);
  }
};

// Sums over antithetic pairs, for one function and step.
struct Tally {
  std::array<Moments, 2> errors;  // By weight.
  Moments size;                   // Of w * |f|.
  double weight = 0;
  double claimed = 0;  // Of w * E.

  void add(const Tally& other) {
    errors[0].add(other.errors[0]);
    errors[1].add(other.errors[1]);
    size.add(other.size);
    weight += other.weight;
    claimed += other.claimed;
  }
};

// The mean of E, and c.
struct Weighting {
  double centre = 0;
  double offset = 1;
};

inline void tally_batch(std::span<const double> values, std::span<const double> claims,
                        const Weighting& weighting, Tally& total) {
  std::array<double, kPathMultiple> weights;
  for (int path = 0; path < kPathMultiple; ++path) {
    weights[path] = 0.5 / (std::abs(claims[path]) + weighting.offset);
  }
  Tally tally = total;
  for (int path = 0; path < kPathMultiple; path += 2) {
    std::array<double, 3> pair{};
    for (int k = path; k < path + 2; ++k) {
      const double error = weights[k] * (values[k] - claims[k]);
      pair[0] += error;
      pair[1] += std::copysign(1.0, claims[k] - weighting.centre) * error;
      pair[2] += weights[k] * std::abs(values[k]);
      tally.weight += weights[k];
      tally.claimed += weights[k] * claims[k];
    }
    tally.errors[0].add(pair[0]);
    tally.errors[1].add(pair[1]);
    tally.size.add(pair[2]);
  }
  total = tally;
}

// The evidence on the functions of one step. Those that are still suspects get more.
struct Trial {
  Step step;
  std::vector<Weighting> weightings;
  std::vector<Tally> tallies;
  std::vector<bool> suspects;
  double pairs = 0;

  [[nodiscard]] int functions() const { return static_cast<int>(tallies.size()); }
  [[nodiscard]] bool open() const { return std::ranges::count(suspects, true) > 0; }

  [[nodiscard]] bool is_rare(int function) const {
    const Moments& size = tallies[function].size;
    return size.sum * size.sum <= kLeastEffectivePaths * size.squares;
  }

  // The median size of the functions: the scale of rounding errors, and of what rare events pay.
  [[nodiscard]] double typical_size() const {
    std::vector<double> sizes;
    for (int function = 0; function < functions(); ++function) {
      if (!is_rare(function)) {
        sizes.push_back(tallies[function].size.sum / tallies[function].weight);
      }
    }
    std::ranges::sort(sizes);
    return sizes.empty() ? 1 : sizes[sizes.size() / 2];
  }

  // The error in standard errors, beyond what rounding and unseen events could explain.
  [[nodiscard]] double excess(int function, int weight, double typical) const {
    const Tally& tally = tallies[function];
    const Moments& error = tally.errors[weight];
    const double spread = std::sqrt(std::max(0.0, error.squares - error.sum * error.sum / pairs));
    const double allowed = (1e-5 + kUnseen / pairs) * tally.size.sum + 2 * error.largest +
                           (is_rare(function) ? 1e-3 : 1e-6) * typical * tally.weight;
    const double beyond = std::abs(error.sum) - allowed;
    return beyond <= 0 ? 0 : beyond / spread;
  }
};

}  // namespace pathwise::verification
