// A decision is clearly better than another on a stretch if its largest advantage there exceeds
// what the fit's errors could have made. A stretch whose decision is not goes to its neighbour, if
// that decision comes again elsewhere or its advantage is slight. Any other stays, since a poor fit
// has true triggers too, if in the wrong place.
#include "host/evaluation/trigger_noise.hpp"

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
  NoiseFilter(const std::vector<Stretch>& stretches, const std::vector<FitAtPoint>& fit)
      : stretches_(stretches), fit_(fit) {
    for (int k = 0; k < count_of(stretches); ++k) {
      groups_.push_back({stretches[k].points, k});
    }
  }

  std::vector<Stretch> result() {
    for (int k = 1; k < count_of(groups_); ++k) {
      for (const Lead& lead : {lead_of(k - 1, k), lead_of(k, k - 1)}) {
        largest_ = lead.is_clear() ? std::max(largest_, lead.advantage) : largest_;
      }
    }
    if (largest_ == 0) {
      return {};
    }
    while (drop_an_end() || drop_an_inner_group()) {
    }
    std::vector<Stretch> kept;
    for (const Group& group : groups_) {
      kept.emplace_back(stretches_[group.label]).points = group.points;
    }
    return kept;
  }

 private:
  /// The errors count on the group's own points, or on all.
  [[nodiscard]] Lead lead_of(int group, int other, bool with_all_errors = false) const {
    constexpr double kErrorsAllowed = 2;
    constexpr double kTie = 1e-10;
    const auto [points, own] = groups_[group];
    const int rival = groups_[other].label;
    Lead lead;
    for (const auto& [point, values, errors] : fit_) {
      const bool is_own = point >= points.low && point <= points.high;
      if (is_own) {
        lead.advantage = std::max(lead.advantage, values[own] - values[rival]);
      }
      if (is_own || with_all_errors) {
        lead.noise = std::max(lead.noise, kErrorsAllowed * std::abs(errors[own] - errors[rival]) +
                                              kTie * std::abs(values[own]));
      }
    }
    return lead;
  }

  // The price moves on before a decision lands, so an error elsewhere can have made a repeat. Not
  // so around the forward price, the point 0, where the fit has seen the most states.
  [[nodiscard]] bool is_noise(int group, int neighbour, bool is_repeat) const {
    constexpr double kSlight = 0.01;
    const Interval points = groups_[group].points;
    const Lead lead = lead_of(group, neighbour, is_repeat && (points.low > 0 || points.high < 0));
    return !lead.is_clear() && (is_repeat || lead.advantage < kSlight * largest_);
  }

  [[nodiscard]] bool are_alike(int group, int other) const {
    return stretches_[groups_[group].label].decides_like(stretches_[groups_[other].label]);
  }

  /// Gives a group's points to a neighbour, which may then meet its like.
  void absorb(int group, int neighbour) {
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

  // The ends come first, since a fit has seen the fewest states there.
  bool drop_an_end() {
    const int last = count_of(groups_) - 1;
    for (const auto& [end, neighbour] : {std::pair(0, 1), std::pair(last, last - 1)}) {
      bool is_repeat = false;
      for (int other = 0; other <= last; ++other) {
        is_repeat = is_repeat || (other != end && are_alike(end, other));
      }
      if (last > 0 && is_noise(end, neighbour, is_repeat)) {
        absorb(end, neighbour);
        return true;
      }
    }
    return false;
  }

  bool drop_an_inner_group() {
    for (int k = 1; k + 1 < count_of(groups_); ++k) {
      for (const int neighbour : {k - 1, k + 1}) {
        if (is_noise(k, neighbour, are_alike(k - 1, k + 1))) {
          absorb(k, neighbour);
          return true;
        }
      }
    }
    return false;
  }

  const std::vector<Stretch>& stretches_;
  const std::vector<FitAtPoint>& fit_;
  std::vector<Group> groups_;
  double largest_ = 0;  // Of the clear advantages.
};

}  // namespace

std::vector<double> points_within(const std::vector<Stretch>& stretches) {
  const int each = std::max(kBatch / count_of(stretches), 1);
  std::vector<double> points;
  for (const Stretch& stretch : stretches) {
    for (int k = 0; k < each; ++k) {
      points.push_back(std::lerp(stretch.points.low, stretch.points.high, (k + 0.5) / each));
    }
  }
  return points;
}

std::vector<Stretch> without_noise(const std::vector<Stretch>& stretches,
                                   const std::vector<FitAtPoint>& fit) {
  return NoiseFilter(stretches, fit).result();
}

}  // namespace pathwise
