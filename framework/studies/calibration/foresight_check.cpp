#include "studies/calibration/foresight_check.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/time/civil.hpp"
#include "state/space/fixed_plan.hpp"

namespace pathwise {
namespace {

// A large asset is valued on fewer histories, so that all paths together visit about so many nodes.
constexpr double kMostNodeVisits = 2e8;
constexpr int kFewestHistories = 8;

/// How many steps lie before each stage, and then before the end. A stage has at least one step.
std::vector<int> steps_before_stages(const Horizon& horizon, Seconds step) {
  std::vector<int> before(horizon.stages() + 1);
  const Seconds clock_change = step == kDay ? kHour : 0;
  for (int stage = 1; stage <= horizon.stages(); ++stage) {
    before[stage] =
        static_cast<int>((horizon.delivery(stage) - horizon.time(0) + clock_change) / step);
  }
  return before;
}

/// The first step of each stretch. They are evenly spread, and begin at the start's time of day.
std::vector<int> stretch_starts(const SpotComparison& comparison, int length, Seconds start) {
  const int steps = count_of(comparison.times);
  const int per_day = static_cast<int>(kDay / comparison.step);
  const int count =
      std::max(static_cast<int>(std::lround(1.0 * steps / std::max(length, per_day))), 1);
  std::vector<int> starts(count);
  for (int stretch = 0; stretch < count; ++stretch) {
    const int even =
        static_cast<int>(std::max(steps - length, 0) * (1.0 * stretch / std::max(count - 1, 1)));
    const int early =
        static_cast<int>(time_of_day(comparison.times[even] - start) / comparison.step);
    starts[stretch] = even - early + (even < early ? per_day : 0);
  }
  return starts;
}

// A horizon that is longer than the history goes round it again.
double mean_price(const std::vector<double>& history, int first, int count) {
  double sum = 0;
  for (int step = first; step < first + count; ++step) {
    sum += history[step % history.size()];
  }
  return sum / count;
}

}  // namespace

bool ForesightCheck::passed() const {
  const double rounding = 1e-9 * std::abs(real);
  return std::abs(simulated - real) <= kTolerance * std::abs(real) ||
         (real >= lowest - rounding && real <= highest + rounding);
}

ForesightCheck check_foresight(const SpotComparison& comparison, const Problem& problem,
                               const Horizon& horizon) {
  const Graph graph(problem);
  const std::vector<int> before = steps_before_stages(horizon, comparison.step);
  const std::vector<int> starts =
      stretch_starts(comparison, std::max(before.back(), 1), horizon.start());
  const int stretches = count_of(starts);
  const int histories = static_cast<int>(std::min<double>(
      std::max<double>(kMostNodeVisits / stretches / count_of(graph.nodes()), 1 + kFewestHistories),
      count_of(comparison.commodities[0].histories)));
  const auto program = PathwiseDp::make(graph);
  Matrix prices(problem.commodities, kBatch);
  std::vector<double> means(histories);
  for (int first = 0; first < histories * stretches; first += kBatch) {
    const int lanes = std::min(kBatch, histories * stretches - first);
    for (int stage = 0; stage < horizon.stages(); ++stage) {
      write_forwards(problem, stage, prices);
      for (const SpotComparison::Commodity& commodity : comparison.commodities) {
        for (int lane = 0; lane < lanes; ++lane) {
          const auto [history, stretch] = std::div(first + lane, stretches);
          prices[commodity.index][lane] =
              mean_price(commodity.histories[history], starts[stretch] + before[stage],
                         std::max(before[stage + 1] - before[stage], 1));
        }
      }
      program->set_payoffs(stage, prices);
    }
    const std::span<const double> values = program->solve({});
    for (int lane = 0; lane < lanes; ++lane) {
      means[(first + lane) / stretches] += values[lane] / stretches;
    }
  }
  const std::span<const double> simulated = std::span(means).subspan(1);
  return {.real = means[0],
          .simulated = std::reduce(simulated.begin(), simulated.end()) / count_of(simulated),
          .lowest = std::ranges::min(simulated),
          .highest = std::ranges::max(simulated),
          .stretches = stretches,
          .histories = count_of(simulated)};
}

}  // namespace pathwise
