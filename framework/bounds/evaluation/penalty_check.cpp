#include "bounds/evaluation/penalty_check.hpp"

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

enum Total { kAll, kWeighted, kPaid };
constexpr std::array kTotals = {"the sum of all penalties", "a weighted sum of all penalties",
                                "the sum of the penalties that the policy pays"};

std::string describe(const Graph& graph, int landing, const Moments& penalty) {
  std::string subject = kTotals[std::max(landing - graph.landing_count(), 0)];
  if (landing < graph.landing_count()) {
    const Node& node = graph.nodes()[graph.landings()[landing].node];
    subject = fmt::format(R"(the penalty for going from stage {} to mode "{}" at stage {})",
                          graph.landings()[landing].from, graph.mode_name(node), node.stage);
  }
  return fmt::format("{} averages {:.3g}, with standard error {:.2g}", subject, penalty.mean(),
                     penalty.standard_error());
}

}  // namespace

void PenaltyTally::PenaltySums::add(std::span<const double> row, const BatchWeights& weights) {
  std::array<double, kBatch> weighted;
  std::array<double, 2> sides = {largest, 0};
  for (int path = 0; path < weights.paths; path += 2) {
    for (const int side : {0, 1}) {
      weighted[path + side] = weights.of_pair[path / 2] * row[path + side];
      sides[side] = std::max(sides[side], std::abs(weighted[path + side]));
    }
  }
  largest = std::max(sides[0], sides[1]);
  penalty.add_pairs(std::span(weighted).first(weights.paths));
}

PenaltyTally::PenaltyTally(const Graph& graph, bool may_jump)
    : graph_(&graph),
      may_jump_(may_jump),
      sums_(graph.landing_count() + kTotals.size()),
      expected_(graph.stages(), kBatch) {}

double PenaltyTally::memory_bytes(const Graph& graph) {
  return 1.0 * graph.landing_count() * sizeof(PenaltySums) + graph.stages() * kRowBytes;
}

void PenaltyTally::add_expectations(int stage, const Penalties& penalties,
                                    const BatchWeights& weights) {
  std::ranges::fill(expected_[stage], 0.0);
  for (const Hop& hop : graph_->stage(stage).hops) {
    for (int landing = hop.first_landing; landing < hop.first_landing + count_of(hop.modes);
         ++landing) {
      add_scaled(expected_[stage], 1, penalties.expected(landing));
      const double level = weights.of_pair[0] * std::abs(penalties.expected(landing)[0]);
      sums_[landing].level += level;
      for (PenaltySums& total : std::span(sums_).last(kTotals.size())) {
        total.level += level;
      }
    }
  }
}

// A penalty times any weight that is known where its action starts also averages zero. An error in
// proportion to the expectation E, amid noise of variance about E^2 + c^2, shows best under the
// weight E / (E^2 + c^2). Here c is today's E.
void PenaltyTally::add(const Penalties& penalties, std::span<const double> paid,
                       const BatchWeights& weights) {
  batches_ += 1;
  std::array<double, kBatch> total{};
  std::array<double, kBatch> weighted{};
  std::array<double, kBatch> average{};
  const double today = std::max(std::abs(expected_[0][0]), 1e-100);
  for (int stage = 0, landing = 0; landing < graph_->landing_count(); ++stage) {
    std::array<double, kBatch> penalty{};
    for (; landing < graph_->landing_count() && graph_->landings()[landing].from == stage;
         ++landing) {
      sums_[landing].add(penalties.rows()[landing], weights);
      add_scaled(penalty, 1, penalties.rows()[landing]);
    }
    add_scaled(average, 1.0 / std::max(graph_->landings_from(stage), 1), penalty);
    for (int path = 0; path < kBatch; ++path) {
      const double ratio = expected_[stage][path] / today;
      total[path] += penalty[path];
      weighted[path] += penalty[path] * (2 * ratio / (1 + ratio * ratio));
    }
  }
  const std::span<PenaltySums> totals = std::span(sums_).last(kTotals.size());
  totals[kAll].add(total, weights);
  totals[kWeighted].add(weighted, weights);
  average_.add(average, weights);
  if (!paid.empty()) {
    totals[kPaid].add(paid, weights);
  }
}

void PenaltyTally::merge(const PenaltyTally& other) {
  batches_ += other.batches_;
  average_.penalty.merge(other.average_.penalty);
  average_.largest = std::max(average_.largest, other.average_.largest);
  for (int k = 0; k < count_of(sums_); ++k) {
    sums_[k].penalty.merge(other.sums_[k].penalty);
    sums_[k].level += other.sums_[k].level;
    sums_[k].largest = std::max(sums_[k].largest, other.sums_[k].largest);
  }
}

// A floor on the range of a penalty. The sample may have no jump at one stage, and then the jumps
// at other stages show how large one could have been.
double PenaltyTally::least_range(double reward_scale) const {
  double range = reward_scale;
  if (may_jump_) {
    for (const PenaltySums& sums : std::span(sums_).first(graph_->landing_count())) {
      range = std::max(range, sums.largest);
    }
  }
  return range;
}

// The allowance has the form of Bernstein's inequality, with a union bound over the tests. Its
// first term is about the normal quantile. The second covers a skewed penalty whose rare large
// values the sample has missed, and a standard error taken from few paths.
double PenaltyTally::allowance(const PenaltySums& sums, double range_at_least) const {
  const double log_inverse_level = std::log(2 * count_of(sums_) / kFalseAlarm);
  const double quantile =
      std::sqrt(2 * log_inverse_level - std::log(4 * std::numbers::pi * log_inverse_level));
  return quantile * sums.penalty.standard_error() +
         log_inverse_level * std::max(sums.largest, range_at_least) / (3 * sums.penalty.count()) +
         kRounding * sums.level / batches_;
}

// A bound's bias is the true mean of the penalties that a policy pays: the fitted policy for the
// lower bound, and the optimal one for the dual bound. That is unknown, so the average landing
// stands in for it.
double PenaltyTally::possible_error(double reward_scale) const {
  double error = 0;
  for (const PenaltySums* sums : {&average_, &sums_[graph_->landing_count() + kPaid]}) {
    if (sums->largest > 0) {
      error = std::max(
          error, std::abs(sums->penalty.mean()) + allowance(*sums, least_range(reward_scale)));
    }
  }
  return error;
}

void PenaltyTally::test(double reward_scale, PenaltyCheck& check) const {
  const double range = least_range(reward_scale);
  for (int landing = 0; landing < count_of(sums_); ++landing) {
    const PenaltySums& sums = sums_[landing];
    if (sums.penalty.count() == 0) {
      continue;
    }
    const double allowed = allowance(sums, range);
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
