// The statistics of the test of expectations.
//
// If E is the exact expectation of f given an earlier stage, then w * (f - E) averages zero for any
// weight w known at that stage. The first weight, 1 / (|E| + c), tames the heavy tails of late
// stages. Two more expose errors that cancel on average: they take their signs from whether E, and
// whether a price, is higher than usual.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "studies/verify/expectations.hpp"

namespace pathwise::verification {

// An event with this expected count is practically never missed: exp(-20) is 2e-9.
inline constexpr double kNeverMissedEvents = 20;
// With a smaller effective sample size, a function's mean is too skewed for a normal approximation.
inline constexpr double kLeastEffectivePaths = 200;
// With a smaller one still, a function is not tested: paths that were not drawn may dominate its
// mean.
inline constexpr double kLeastTestablePaths = 20;

using ByPath = std::array<double, kPathMultiple>;

// The sum, sum of squares and maximum of a quantity that is first added over each antithetic pair.
struct PairSums {
  double sum = 0;
  double squares = 0;
  double largest = 0;

  void add(const ByPath& halves) {
    double total = 0;
    double total_of_squares = 0;
    double most = largest;
#pragma omp simd reduction(+ : total, total_of_squares) reduction(max : most)
    for (int path = 0; path < kPathMultiple; path += 2) {
      const double pair = halves[path] + halves[path + 1];
      total += pair;
      total_of_squares += pair * pair;
      most = std::max(most, std::abs(pair));
    }
    add(PairSums{total, total_of_squares, most});
  }
  void add(const PairSums& other) {
    sum += other.sum;
    squares += other.squares;
    largest = std::max(largest, other.largest);
  }
};

// Sums over antithetic pairs, for one function and pair of stages.
struct FunctionTally {
  std::array<PairSums, 3> errors;  // The sums of w * (f - E), for each of the three weights.
  PairSums size;                   // The sums of w * |f|.
  double weight = 0;
  double claimed = 0;  // The sum of w * E.

  void add(const FunctionTally& other) {
    for (std::size_t k = 0; k < errors.size(); ++k) {
      errors[k].add(other.errors[k]);
    }
    size.add(other.size);
    weight += other.weight;
    claimed += other.claimed;
  }
};

// The constants in a function's weights: `centre` is the mean of E, and `offset` is c.
struct Weighting {
  double centre = 0;
  double offset = 1;
};

// One function's values and claimed expectations on one batch.
struct Observation {
  std::span<const double> values;
  std::span<const double> claims;
  const ByPath& price_signs;
};

inline void tally_batch(const Observation& seen, const Weighting& weighting, FunctionTally& tally) {
  std::array<ByPath, 3> errors;
  ByPath sizes;
  double weights = 0;
  double claimed = 0;
#pragma omp simd reduction(+ : weights, claimed)
  for (int path = 0; path < kPathMultiple; ++path) {
    const double claim = seen.claims[path];
    const double weight = 0.5 / (std::abs(claim) + weighting.offset);
    errors[0][path] = weight * (seen.values[path] - claim);
    errors[1][path] = std::copysign(1.0, claim - weighting.centre) * errors[0][path];
    errors[2][path] = seen.price_signs[path] * errors[0][path];
    sizes[path] = weight * std::abs(seen.values[path]);
    weights += weight;
    claimed += weight * claim;
  }
  for (std::size_t k = 0; k < errors.size(); ++k) {
    tally.errors[k].add(errors[k]);
  }
  tally.size.add(sizes);
  tally.weight += weights;
  tally.claimed += claimed;
}

// The statistics of all functions for one pair of stages. Only suspect functions get more paths.
struct StagePairStatistics {
  StagePair step;
  std::vector<Weighting> weightings;
  std::vector<FunctionTally> tallies;
  std::vector<bool> suspects;
  double pairs = 0;

  [[nodiscard]] int functions() const { return static_cast<int>(tallies.size()); }
  [[nodiscard]] bool has_suspects() const { return std::ranges::count(suspects, true) > 0; }

  [[nodiscard]] bool has_fewer_effective_paths(int function, double paths) const {
    const PairSums& size = tallies[function].size;
    return size.sum * size.sum <= paths * size.squares;
  }
  [[nodiscard]] bool is_rare(int function) const {
    return has_fewer_effective_paths(function, kLeastEffectivePaths);
  }

  // The median size of the functions. It scales the allowances for rounding and for rare events.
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
  [[nodiscard]] double excess_z_score(int function, int weight, double typical) const {
    const FunctionTally& tally = tallies[function];
    const PairSums& error = tally.errors[weight];
    if (std::isfinite(error.sum) && tally.size.sum > 0 &&
        has_fewer_effective_paths(function, kLeastTestablePaths)) {
      return 0;
    }
    const double spread = std::sqrt(std::max(0.0, error.squares - error.sum * error.sum / pairs));
    double allowed = (1e-5 + kNeverMissedEvents / pairs) * tally.size.sum + 2 * error.largest +
                     1e-6 * typical * tally.weight;
    if (is_rare(function)) {  // Most of its mean may lie on paths that were not drawn.
      allowed += 10 * tally.size.sum + 1e-3 * typical * tally.weight;
    }
    const double beyond = std::abs(error.sum) - allowed;
    return beyond <= 0 ? 0 : beyond / spread;
  }
};

}  // namespace pathwise::verification
