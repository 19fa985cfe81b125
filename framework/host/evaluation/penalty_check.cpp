#include "host/evaluation/penalty_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

// The chance of a false alarm in one evaluation, were the means Gaussian.
constexpr double kFalseAlarm = 1e-6;
// Bases may compute in single precision.
constexpr double kRounding = 2e-5;

}  // namespace

void PenaltyTally::add(const Penalties& penalties, int paths) {
  batches_ += 1;
  for (int landing = 0; landing < count_of(landings_); ++landing) {
    Sums& sums = landings_[landing];
    const auto row = penalties.rows()[landing].first(paths);
    sums.penalty.add_pairs(row);
    sums.level += std::abs(penalties.expected()[landing][0]);
    double largest[2] = {sums.largest, 0};
    for (int path = 0; path < paths; path += 2) {
      largest[0] = std::max(largest[0], std::abs(row[path]));
      largest[1] = std::max(largest[1], std::abs(row[path + 1]));
    }
    sums.largest = std::max(largest[0], largest[1]);
  }
}

void PenaltyTally::merge(const PenaltyTally& other) {
  batches_ += other.batches_;
  for (int landing = 0; landing < count_of(landings_); ++landing) {
    Sums& sums = landings_[landing];
    sums.penalty.merge(other.landings_[landing].penalty);
    sums.level += other.landings_[landing].level;
    sums.largest = std::max(sums.largest, other.landings_[landing].largest);
  }
}

// The allowance has the form of the empirical Bernstein inequality, with a union bound over the
// tests. Its second term covers a skewed penalty whose rare large values the sample has missed.
void PenaltyTally::test(const Graph& graph, double reward_scale, PenaltyCheck& check) const {
  const double surprise = std::log(2 * count_of(landings_) / kFalseAlarm);
  for (int landing = 0; landing < count_of(landings_); ++landing) {
    const Sums& sums = landings_[landing];
    const double se = sums.penalty.standard_error();
    const double range = std::max(sums.largest, reward_scale);
    const double allowed = std::sqrt(2 * surprise) * se +
                           surprise * range / (3 * sums.penalty.count()) +
                           kRounding * sums.level / batches_;
    const double ratio = allowed > 0 ? std::abs(sums.penalty.mean()) / allowed : 0;
    ++check.tests;
    if (ratio > check.worst_ratio) {
      const Node& node = graph.nodes()[graph.landings()[landing].node];
      check.worst_ratio = ratio;
      check.passed = ratio <= 1;
      check.worst = fmt::format(
          R"(the penalty for going from stage {} to mode "{}" at stage {} averages {:.3g}, with )"
          "standard error {:.2g}",
          graph.landings()[landing].from, graph.problem().asset->mode_names()[node.mode],
          node.stage, sums.penalty.mean(), se);
    }
  }
}

}  // namespace pathwise
