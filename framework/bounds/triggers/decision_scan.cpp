#include "bounds/triggers/decision_scan.hpp"

#include <cmath>
#include <iterator>
#include <map>

namespace pathwise {
namespace {

/// The decision at each point that was asked about, as a range of that one point.
using Answers = std::map<double, DecisionRange>;

/// A point for each path of a batch, spread evenly over the intervals in which the decision
/// changes.
std::vector<double> points_at_changes(const Answers& answers) {
  std::vector<Interval> changes;
  for (auto low = answers.begin(), high = std::next(low); high != answers.end(); low = high++) {
    if (!low->second.decides_like(high->second)) {
      changes.push_back({low->first, high->first});
    }
  }
  std::vector<double> points;
  const int each = changes.empty() ? 0 : kBatch / count_of(changes);
  for (const auto& [low, high] : changes) {
    for (int k = 1; k <= each; ++k) {
      points.push_back(std::lerp(low, high, k / (each + 1.0)));
    }
  }
  return points;
}

std::vector<DecisionRange> joined(const Answers& answers) {
  std::vector<DecisionRange> ranges;
  for (const auto& [point, answer] : answers) {
    if (ranges.empty()) {
      ranges.push_back(answer);
    } else if (!answer.decides_like(ranges.back())) {
      const double change = ranges.back().points.high = (ranges.back().points.high + point) / 2;
      ranges.emplace_back(answer).points.low = change;
    }
    ranges.back().points.high = point;
  }
  for (DecisionRange& range : ranges) {
    auto middle = answers.lower_bound((range.points.low + range.points.high) / 2);
    middle = middle->second.decides_like(range) ? middle : std::prev(middle);
    range.typical = middle->second.typical;
  }
  return ranges;
}

}  // namespace

std::vector<DecisionRange> scan_decisions(Interval range, int scans,
                                          const std::optional<Interval>& reach,
                                          const AskPolicy& ask) {
  std::vector<double> points(kBatch);
  for (int path = 0; path < kBatch; ++path) {
    points[path] = std::lerp(range.low, range.high, path / (kBatch - 1.0));
  }
  Answers answers;
  for (int scan = 0; scan < scans && !points.empty(); ++scan) {
    points.resize(kBatch, points.back());
    const std::span<const Decision> taken = ask(points);
    for (int path = 0; path < kBatch; ++path) {
      const Decision& decision = taken[path];
      const bool is_partial = reach && decision.volume > 0 && decision.inventory > reach->low &&
                              decision.inventory < reach->high;
      answers[points[path]] = {{points[path], points[path]},
                               decision.name,
                               reach && !is_partial ? std::optional(decision.volume) : std::nullopt,
                               decision};
    }
    points = points_at_changes(answers);
  }
  return joined(answers);
}

std::vector<Band> bands_of(const std::vector<DecisionRange>& ranges,
                           const std::vector<std::string>& action_names,
                           const std::function<double(double)>& price) {
  std::vector<Band> bands;
  bands.reserve(ranges.size());
  for (const DecisionRange& range : ranges) {
    bands.push_back({price(range.points.low), price(range.points.high), action_names[range.name],
                     range.volume});
  }
  return bands;
}

}  // namespace pathwise
