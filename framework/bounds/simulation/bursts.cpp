#include "bounds/simulation/bursts.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <set>

#include "bounds/simulation/price_response.hpp"
#include "bounds/simulation/stepper.hpp"

namespace pathwise {
namespace {

constexpr double kLeastThreshold = 1.5;
constexpr double kSpacing = 0.1;  // Of the thresholds that are tried.
constexpr double kForcedSteps = 3;
constexpr double kMostChance = 0.6;
// A forced shock's chance of being exceeded is the threshold's times a uniform number to this
// power. So some go far beyond it, and set off several jumps in one step.
constexpr double kPower = 1.7;

double chance_beyond(double threshold) { return std::erfc(threshold / std::numbers::sqrt2) / 2; }

/// How large the shock can be on the first step, by itself, and move no price. Infinite if it never
/// does.
double dormant_up_to(const Problem& problem, int shock) {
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

void Burst::force(Rows<double> shocks, int column) const {
  for (int step = 0; step < steps; ++step) {
    double& shock = shocks[first_row + step * stride][column];
    const double uniform = chance_beyond(shock);
    const double beyond = uniform < chance
                              ? chance_beyond(threshold) * std::pow(uniform / chance, kPower)
                              : (uniform - chance) / (1 - chance);
    shock = std::numbers::sqrt2 * boost::math::erfc_inv(2 * std::clamp(beyond, 1e-300, 1 - 1e-16));
  }
}

void Burst::add_density(Rows<const double> shocks, double factor, std::span<double> sums) const {
  const double rarity = chance_beyond(threshold);
  std::array<std::array<double, 2>, kBatch> logs{};  // Of the path and of its mirror image.
  for (int step = 0; step < steps; ++step) {
    for (int column = 0; column < count_of(sums); ++column) {
      if (const double shock = shocks[first_row + step * stride][column];
          std::abs(shock) > threshold) {
        const double density =
            std::pow(chance_beyond(std::abs(shock)) / rarity, 1 / kPower - 1) / (kPower * rarity);
        logs[column][shock > 0 ? 0 : 1] += std::log1p(chance / (1 - chance) * density);
      }
    }
  }
  const double calm = factor / 2 * std::pow(1 - chance, steps);
  for (int column = 0; column < count_of(sums); ++column) {
    for (const double side : logs[column]) {
      sums[column] += side > 0 ? calm * std::exp(std::min(side, 600.0)) : calm;
    }
  }
}

// Jumps that fade add up only if they come close together, so there are stretches of three lengths.
std::vector<Burst> bursts_of(const Problem& problem) {
  const int shocks = problem.prices->shocks();
  const int steps = problem.simulation.stages - 1;
  std::vector<Burst> bursts;
  double total = 0;
  for (const int shock :
       steps > 1 ? PriceResponse::triggers(*problem.prices) : std::vector<int>()) {
    const double threshold = std::max(dormant_up_to(problem, shock), kLeastThreshold);
    for (const int length : std::set{std::min(steps, 4), std::min(steps, 32), steps}) {
      for (int first = 0; first < steps && std::isfinite(threshold); first += length) {
        const int taken = std::min(length, steps - first);
        bursts.push_back({first * shocks + shock, shocks, taken, threshold,
                          std::min(kForcedSteps / taken, kMostChance), 1.0 * taken});
        total += taken;
      }
    }
  }
  for (Burst& burst : bursts) {
    burst.share /= total;
  }
  return bursts;
}

}  // namespace pathwise
