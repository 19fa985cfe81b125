#include "host/evaluation/penalty_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace pathwise {
namespace {

// The chance of a false alarm in one evaluation, were the means Gaussian.
constexpr double kFalseAlarm = 1e-5;
// Bases may compute in single precision.
constexpr double kRounding = 1e-5;

std::string describe(const Graph& graph, int landing, const Moments& penalty) {
  std::string subject = landing == graph.no_landing() ? "the sum of all penalties"
                                                      : "a weighted sum of all penalties";
  if (landing < graph.no_landing()) {
    const Node& node = graph.nodes()[graph.landings()[landing].node];
    subject = fmt::format(R"(the penalty for going from stage {} to mode "{}" at stage {})",
                          graph.landings()[landing].from,
                          graph.problem().asset->mode_names()[node.mode], node.stage);
  }
  return fmt::format("{} averages {:.3g}, with standard error {:.2g}", subject, penalty.mean(),
                     penalty.standard_error());
}

}  // namespace

void PenaltyTally::Sums::add(std::span<const double> row, double expected) {
  penalty.add_pairs(row);
  level += expected;
  std::array<double, 2> sides = {largest, 0};
  for (int path = 0; path < count_of(row); path += 2) {
    sides[0] = std::max(sides[0], std::abs(row[path]));
    sides[1] = std::max(sides[1], std::abs(row[path + 1]));
  }
  largest = std::max(sides[0], sides[1]);
}

// A penalty times any weight that is known where its action starts also averages zero. An error in
// proportion to the expectation E, amid noise of variance about E^2 + c^2, shows best under the
// weight E / (E^2 + c^2). Here c is today's E.
void PenaltyTally::add(const Penalties& penalties, int paths) {
  batches_ += 1;
  std::array<double, kBatch> total{};
  std::array<double, kBatch> weighted{};
  double total_level = 0;
  double today = 0;
  for (int stage = 0, landing = 0; landing < graph_->no_landing(); ++stage) {
    std::array<double, kBatch> penalty{};
    std::array<double, kBatch> expected{};
    for (; landing < graph_->no_landing() && graph_->landings()[landing].from == stage; ++landing) {
      const double level = std::abs(penalties.expected()[landing][0]);
      sums_[landing].add(penalties.rows()[landing].first(paths), level);
      add_scaled(penalty, 1, penalties.rows()[landing]);
      add_scaled(expected, 1, penalties.expected()[landing]);
      total_level += level;
    }
    today = stage == 0 ? std::max(std::abs(expected[0]), 1e-100) : today;
    for (int path = 0; path < kBatch; ++path) {
      const double ratio = expected[path] / today;
      total[path] += penalty[path];
      weighted[path] += penalty[path] * (2 * ratio / (1 + ratio * ratio));
    }
  }
  sums_[graph_->no_landing()].add(std::span(total).first(paths), total_level);
  sums_.back().add(std::span(weighted).first(paths), total_level);
}

void PenaltyTally::merge(const PenaltyTally& other) {
  batches_ += other.batches_;
  for (int k = 0; k < count_of(sums_); ++k) {
    sums_[k].penalty.merge(other.sums_[k].penalty);
    sums_[k].level += other.sums_[k].level;
    sums_[k].largest = std::max(sums_[k].largest, other.sums_[k].largest);
  }
}

// The allowance has the form of Bernstein's inequality, with a union bound over the tests. Its
// first term is about the normal quantile. The second covers a skewed penalty whose rare large
// values the sample has missed, and a standard error taken from few paths.
void PenaltyTally::test(double reward_scale, PenaltyCheck& check) const {
  const double surprise = std::log(2 * count_of(sums_) / kFalseAlarm);
  const double quantile = std::sqrt(2 * surprise - std::log(4 * std::numbers::pi * surprise));
  for (int landing = 0; landing < count_of(sums_); ++landing) {
    const Sums& sums = sums_[landing];
    const double range = std::max(sums.largest, reward_scale);
    const double allowed = quantile * sums.penalty.standard_error() +
                           surprise * range / (3 * sums.penalty.count()) +
                           kRounding * sums.level / batches_;
    const double ratio = allowed > 0 ? std::abs(sums.penalty.mean()) / allowed : 0;
    ++check.tests;
    if (ratio > check.worst_ratio) {
      check.worst_ratio = ratio;
      check.passed = ratio <= 1;
      check.worst = describe(*graph_, landing, sums.penalty);
    }
  }
}

}  // namespace pathwise
