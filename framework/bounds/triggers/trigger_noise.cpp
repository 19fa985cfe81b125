// A decision is clearly better than another on a range if its advantage there exceeds what the
// fit's errors could explain. A range without a clear advantage is dropped if that advantage is
// tiny, or if the range makes a decision appear twice, as in buy, hold, buy. Any other range stays,
// since a poor fit also has real triggers, although at the wrong prices.
#include "bounds/triggers/trigger_noise.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathwise {
namespace {

/// Neighbouring ranges that have been merged, and take the decision of one of them.
struct MergedRange {
  Interval points;
  int source = 0;  ///< The index of the range whose decision they take.
};

/// The advantage of one decision over another, and how much of it the fit's errors could explain.
struct Advantage {
  double size = 0;
  double noise = 0;

  [[nodiscard]] bool is_clear() const { return size > noise; }
};

class NoiseFilter {
 public:
  NoiseFilter(const std::vector<DecisionRange>& ranges, const std::vector<FitAtPoint>& fit)
      : ranges_(ranges), fit_(fit) {
    for (int k = 0; k < count_of(ranges); ++k) {
      merged_.push_back({ranges[k].points, k});
    }
  }

  std::vector<DecisionRange> result() {
    for (int k = 1; k < count_of(merged_); ++k) {
      for (const Advantage& advantage : {advantage_over(k - 1, k), advantage_over(k, k - 1)}) {
        largest_advantage_ = advantage.is_clear() ? std::max(largest_advantage_, advantage.size)
                                                  : largest_advantage_;
      }
    }
    if (largest_advantage_ == 0) {
      return {};
    }
    while (drop_negligible() || drop_repeat_at_an_end() || drop_interruption()) {
    }
    std::vector<DecisionRange> kept;
    for (const MergedRange& merged : merged_) {
      kept.emplace_back(ranges_[merged.source]).points = merged.points;
    }
    return kept;
  }

 private:
  /// Compares two merged ranges on the points of the first. The noise is the median error on those
  /// points, or with `against_largest` the largest error at any point.
  [[nodiscard]] Advantage advantage_over(int index, int other, bool against_largest = false) const {
    constexpr double kErrorsAllowed = 2;
    constexpr double kTie = 1e-10;
    const auto [points, own] = merged_[index];
    const int rival = merged_[other].source;
    std::vector<double> advantages;
    std::vector<double> noise;
    for (const auto& [point, values, errors] : fit_) {
      const bool is_own = point >= points.low && point <= points.high;
      if (is_own) {
        advantages.push_back(values[own] - values[rival]);
      }
      if (is_own || against_largest) {
        noise.push_back(kErrorsAllowed * std::abs(errors[own] - errors[rival]) +
                        kTie * std::abs(values[own]));
      }
    }
    std::ranges::sort(noise);
    return {std::ranges::max(advantages), against_largest ? noise.back() : noise[noise.size() / 2]};
  }

  /// The forward price is the point 0. Around it the fit has seen the most states.
  [[nodiscard]] bool holds_forward(int index) const {
    return merged_[index].points.low <= 0 && merged_[index].points.high >= 0;
  }

  // Away from the forward price it uses the largest error at any point: the price moves before a
  // decision lands, so an error elsewhere can have caused this range.
  [[nodiscard]] bool is_doubtful(int index, int neighbour) const {
    return !advantage_over(index, neighbour, !holds_forward(index)).is_clear();
  }

  [[nodiscard]] bool decide_alike(int index, int other) const {
    return ranges_[merged_[index].source].decides_like(ranges_[merged_[other].source]);
  }

  /// A range at either end is cut off. Any other is absorbed by `neighbour`, which is then merged
  /// with an adjacent range that has the same decision.
  void drop(int index, int neighbour) {
    if (index == 0 || index + 1 == count_of(merged_)) {
      merged_.erase(merged_.begin() + index);
      return;
    }
    const int first = std::min(index, neighbour);
    merged_[first] = {{merged_[first].points.low, merged_[first + 1].points.high},
                      merged_[neighbour].source};
    merged_.erase(merged_.begin() + first + 1);
    for (int k = count_of(merged_) - 1; k > 0; --k) {
      if (decide_alike(k - 1, k)) {
        merged_[k - 1].points.high = merged_[k].points.high;
        merged_.erase(merged_.begin() + k);
      }
    }
  }

  bool drop_negligible() {
    constexpr double kNegligibleShare = 1e-4;
    for (int k = 1; k < count_of(merged_); ++k) {
      for (const auto& [index, neighbour] : {std::pair(k - 1, k), std::pair(k, k - 1)}) {
        if (const Advantage advantage = advantage_over(index, neighbour);
            !advantage.is_clear() && advantage.size < kNegligibleShare * largest_advantage_) {
          drop(index, neighbour);
          return true;
        }
      }
    }
    return false;
  }

  // Drops an end range whose decision also appears elsewhere, if it or its neighbour is doubtful.
  // The end is the likelier to be wrong, since a fit extrapolates there.
  bool drop_repeat_at_an_end() {
    const int last = count_of(merged_) - 1;
    for (const auto& [end, neighbour] : {std::pair(0, 1), std::pair(last, last - 1)}) {
      for (int other = 0; other <= last; ++other) {
        if (other != end && decide_alike(end, other) && !holds_forward(end) &&
            (is_doubtful(end, neighbour) || is_doubtful(neighbour, end))) {
          drop(end, neighbour);
          return true;
        }
      }
    }
    return false;
  }

  bool drop_interruption() {
    for (int k = 1; k + 1 < count_of(merged_); ++k) {
      if (decide_alike(k - 1, k + 1) && is_doubtful(k, k - 1)) {
        drop(k, k - 1);
        return true;
      }
    }
    return false;
  }

  const std::vector<DecisionRange>& ranges_;
  const std::vector<FitAtPoint>& fit_;
  std::vector<MergedRange> merged_;
  double largest_advantage_ = 0;  // The largest advantage that exceeds its noise.
};

}  // namespace

std::vector<double> points_within(const std::vector<DecisionRange>& ranges) {
  const int each = std::max(kBatch / count_of(ranges), 1);
  std::vector<double> points;
  for (const DecisionRange& range : ranges) {
    for (int k = 0; k < each; ++k) {
      points.push_back(std::lerp(range.points.low, range.points.high, (k + 0.5) / each));
    }
  }
  return points;
}

std::vector<DecisionRange> without_noise(const std::vector<DecisionRange>& ranges,
                                         const std::vector<FitAtPoint>& fit) {
  return NoiseFilter(ranges, fit).result();
}

}  // namespace pathwise
