#include "bounds/simulation/jump_clusters.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <functional>
#include <numbers>
#include <set>

#include "bounds/simulation/price_response.hpp"
#include "bounds/simulation/stepper.hpp"

namespace pathwise {
namespace {

constexpr double kLeastThreshold = 1.5;
constexpr double kSpacing = 0.1;  // The spacing of the thresholds that are tried.
constexpr double kMeanForcedSteps = 3;
constexpr double kMaxChance = 0.6;
// A forced shock has the tail probability P(Z > threshold) * U^kTailExponent, with U uniform. A
// power above 1 sends some shocks far beyond the threshold, where they cause several jumps in one
// step.
constexpr double kTailExponent = 1.7;

double normal_tail(double threshold) { return std::erfc(threshold / std::numbers::sqrt2) / 2; }

/// How large a shock must be to move any price, on the first step and with all other shocks zero.
/// It is infinite if the shock never does.
double jump_threshold(const Problem& problem, int shock) {
  constexpr int kMaturities = 32;
  Stepper paths(problem);
  Matrix normals(problem.prices->shocks(), kBatch);
  double least = HUGE_VAL;
  for (const double side : {-1.0, 1.0}) {
    std::ranges::generate(normals[shock],
                          [&, lane = 0]() mutable { return side * kSpacing * lane++; });
    const Rows<const double> prices = paths.branch(1, normals, kMaturities).prices();
    for (int row = 0; row < prices.rows(); ++row) {
      const auto moved = std::ranges::adjacent_find(prices[row], std::not_equal_to());
      least = moved == prices[row].end()
                  ? least
                  : std::min(least, kSpacing * static_cast<double>(moved - prices[row].begin()));
    }
  }
  return least;
}

}  // namespace

void JumpCluster::force(Rows<double> shocks, int column) const {
  for (int step = 0; step < steps; ++step) {
    double& shock = shocks[first_row + step * stride][column];
    const double uniform = normal_tail(shock);
    const double beyond = uniform < chance
                              ? normal_tail(threshold) * std::pow(uniform / chance, kTailExponent)
                              : (uniform - chance) / (1 - chance);
    shock = std::numbers::sqrt2 * boost::math::erfc_inv(2 * std::clamp(beyond, 1e-300, 1 - 1e-16));
  }
}

void JumpCluster::add_density(Rows<const double> shocks, double factor,
                              std::span<double> sums) const {
  const double tail_probability = normal_tail(threshold);
  // Log ratios for the path and its antithetic path.
  std::array<std::array<double, 2>, kBatch> logs{};
  for (int step = 0; step < steps; ++step) {
    for (int column = 0; column < count_of(sums); ++column) {
      if (const double shock = shocks[first_row + step * stride][column];
          std::abs(shock) > threshold) {
        const double density =
            std::pow(normal_tail(std::abs(shock)) / tail_probability, 1 / kTailExponent - 1) /
            (kTailExponent * tail_probability);
        logs[column][shock > 0 ? 0 : 1] += std::log1p(chance / (1 - chance) * density);
      }
    }
  }
  const double unforced_ratio = factor / 2 * std::pow(1 - chance, steps);
  for (int column = 0; column < count_of(sums); ++column) {
    for (const double side : logs[column]) {
      sums[column] += side > 0 ? unforced_ratio * std::exp(std::min(side, 600.0)) : unforced_ratio;
    }
  }
}

// Jumps that decay add up only if they are close in time, so clusters come in three lengths.
std::vector<JumpCluster> jump_clusters_of(const Problem& problem) {
  const int shocks = problem.prices->shocks();
  const int steps = problem.simulation.stages - 1;
  std::vector<JumpCluster> clusters;
  double total = 0;
  for (const int shock :
       steps > 1 ? PriceResponse::jump_shocks(*problem.prices) : std::vector<int>()) {
    const double threshold = std::max(jump_threshold(problem, shock), kLeastThreshold);
    for (const int length : std::set{std::min(steps, 4), std::min(steps, 32), steps}) {
      for (int first = 0; first < steps && std::isfinite(threshold); first += length) {
        const int taken = std::min(length, steps - first);
        clusters.push_back({first * shocks + shock, shocks, taken, threshold,
                            std::min(kMeanForcedSteps / taken, kMaxChance), 1.0 * taken});
        total += taken;
      }
    }
  }
  for (JumpCluster& cluster : clusters) {
    cluster.share /= total;
  }
  return clusters;
}

}  // namespace pathwise
