// A decision is clearly better than another on a stretch if its advantage there exceeds what the
// fit's errors could have made. A stretch whose decision is not is dropped, if its advantage is
// slight or it makes a decision come twice. Any other stays, since a poor fit has true triggers
// too, if in the wrong place.
#include "bounds/triggers/trigger_noise.hpp"

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

/// Neighbouring stretches, which all take the decision of one of them.
struct Group {
  Interval points;
  int label = 0;  ///< That stretch.
};

/// How far one decision is ahead of another on its own points.
struct Lead {
  double advantage = 0;
  double noise = 0;

  [[nodiscard]] bool is_clear() const { return advantage > noise; }
};

class NoiseFilter {
 public:
  NoiseFilter(const std::vector<DecisionRange>& stretches, const std::vector<FitAtPoint>& fit)
      : stretches_(stretches), fit_(fit) {
    for (int k = 0; k < count_of(stretches); ++k) {
      groups_.push_back({stretches[k].points, k});
    }
  }

  std::vector<DecisionRange> result() {
    for (int k = 1; k < count_of(groups_); ++k) {
      for (const Lead& lead : {lead_of(k - 1, k), lead_of(k, k - 1)}) {
        largest_ = lead.is_clear() ? std::max(largest_, lead.advantage) : largest_;
      }
    }
    if (largest_ == 0) {
      return {};
    }
    while (drop_slight() || drop_repeat_at_an_end() || drop_interruption()) {
    }
    std::vector<DecisionRange> kept;
    for (const Group& group : groups_) {
      kept.emplace_back(stretches_[group.label]).points = group.points;
    }
    return kept;
  }

 private:
  /// Against the median error on the group's own points, or the largest anywhere.
  [[nodiscard]] Lead lead_of(int group, int other, bool against_largest = false) const {
    constexpr double kErrorsAllowed = 2;
    constexpr double kTie = 1e-10;
    const auto [points, own] = groups_[group];
    const int rival = groups_[other].label;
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
  [[nodiscard]] bool holds_forward(int group) const {
    return groups_[group].points.low <= 0 && groups_[group].points.high >= 0;
  }

  // The price moves on before a decision lands, so an error elsewhere can have made a stretch.
  [[nodiscard]] bool is_doubtful(int group, int neighbour) const {
    return !lead_of(group, neighbour, !holds_forward(group)).is_clear();
  }

  [[nodiscard]] bool are_alike(int group, int other) const {
    return stretches_[groups_[group].label].decides_like(stretches_[groups_[other].label]);
  }

  /// An end is cut off. Any other group's points go to a neighbour, which may then meet its like.
  void drop(int group, int neighbour) {
    if (group == 0 || group + 1 == count_of(groups_)) {
      groups_.erase(groups_.begin() + group);
      return;
    }
    const int first = std::min(group, neighbour);
    groups_[first] = {{groups_[first].points.low, groups_[first + 1].points.high},
                      groups_[neighbour].label};
    groups_.erase(groups_.begin() + first + 1);
    for (int k = count_of(groups_) - 1; k > 0; --k) {
      if (are_alike(k - 1, k)) {
        groups_[k - 1].points.high = groups_[k].points.high;
        groups_.erase(groups_.begin() + k);
      }
    }
  }

  bool drop_slight() {
    constexpr double kSlight = 1e-4;
    for (int k = 1; k < count_of(groups_); ++k) {
      for (const auto& [group, neighbour] : {std::pair(k - 1, k), std::pair(k, k - 1)}) {
        if (const Lead lead = lead_of(group, neighbour);
            !lead.is_clear() && lead.advantage < kSlight * largest_) {
          drop(group, neighbour);
          return true;
        }
      }
    }
    return false;
  }

  // If an end or the stretch beside it is false, it is taken to be the end, where a fit
  // extrapolates.
  bool drop_repeat_at_an_end() {
    const int last = count_of(groups_) - 1;
    for (const auto& [end, neighbour] : {std::pair(0, 1), std::pair(last, last - 1)}) {
      for (int other = 0; other <= last; ++other) {
        if (other != end && are_alike(end, other) && !holds_forward(end) &&
            (is_doubtful(end, neighbour) || is_doubtful(neighbour, end))) {
          drop(end, neighbour);
          return true;
        }
      }
    }
    return false;
  }

  bool drop_interruption() {
    for (int k = 1; k + 1 < count_of(groups_); ++k) {
      if (are_alike(k - 1, k + 1) && is_doubtful(k, k - 1)) {
        drop(k, k - 1);
        return true;
      }
    }
    return false;
  }

  const std::vector<DecisionRange>& stretches_;
  const std::vector<FitAtPoint>& fit_;
  std::vector<Group> groups_;
  double largest_ = 0;  // Of the clear advantages.
};

}  // namespace

std::vector<double> points_within(const std::vector<DecisionRange>& stretches) {
  const int each = std::max(kBatch / count_of(stretches), 1);
  std::vector<double> points;
  for (const DecisionRange& stretch : stretches) {
    for (int k = 0; k < each; ++k) {
      points.push_back(std::lerp(stretch.points.low, stretch.points.high, (k + 0.5) / each));
    }
  }
  return points;
}

std::vector<DecisionRange> without_noise(const std::vector<DecisionRange>& stretches,
                                         const std::vector<FitAtPoint>& fit) {
  return NoiseFilter(stretches, fit).result();
}

}  // namespace pathwise
