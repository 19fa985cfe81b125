// A decision is clearly better than another on a stretch if its largest advantage there exceeds
// what the fit's errors could have made. A trigger is noise if neither side is clearly better on
// its own stretch. So is a stretch that is not clearly better, and interrupts one decision or
// repeats one.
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

class NoiseFilter {
 public:
  NoiseFilter(const std::vector<Stretch>& stretches, const std::vector<FitAtPoint>& fit)
      : stretches_(stretches), fit_(fit) {
    for (int k = 0; k < count_of(stretches); ++k) {
      groups_.push_back({stretches[k].points, k});
    }
  }

  std::vector<Stretch> result() {
    while (drop_repeat_at_an_end() || drop_interruption() || drop_tie()) {
    }
    std::vector<Stretch> kept;
    for (const Group& group : groups_) {
      kept.emplace_back(stretches_[group.label]).points = group.points;
    }
    return kept;
  }

 private:
  // A residual shows one stage's error, and a decision rests on those of later stages too.
  [[nodiscard]] bool is_clearly_better(int group, int other) const {
    constexpr double kErrorsAllowed = 2;
    constexpr double kTie = 1e-10;
    const auto [points, own] = groups_[group];
    const int rival = groups_[other].label;
    double advantage = 0;
    double noise = 0;
    for (const auto& [point, values, errors] : fit_) {
      if (point >= points.low && point <= points.high) {
        advantage = std::max(advantage, values[own] - values[rival]);
        noise = std::max(noise, kErrorsAllowed * std::abs(errors[own] - errors[rival]) +
                                    kTie * std::abs(values[own]));
      }
    }
    return advantage > noise;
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
  bool drop_repeat_at_an_end() {
    const int last = count_of(groups_) - 1;
    for (const auto& [end, neighbour] : {std::pair(0, 1), std::pair(last, last - 1)}) {
      for (int other = 0; other <= last; ++other) {
        if (other != end && are_alike(end, other) && !is_clearly_better(end, neighbour)) {
          absorb(end, neighbour);
          return true;
        }
      }
    }
    return false;
  }

  bool drop_interruption() {
    for (int k = 1; k + 1 < count_of(groups_); ++k) {
      if (are_alike(k - 1, k + 1) && !is_clearly_better(k, k - 1)) {
        absorb(k, k - 1);
        return true;
      }
    }
    return false;
  }

  bool drop_tie() {
    const auto width = [&](int k) { return groups_[k].points.high - groups_[k].points.low; };
    for (int k = 1; k < count_of(groups_); ++k) {
      if (!is_clearly_better(k - 1, k) && !is_clearly_better(k, k - 1)) {
        width(k) > width(k - 1) ? absorb(k - 1, k) : absorb(k, k - 1);
        return true;
      }
    }
    return false;
  }

  const std::vector<Stretch>& stretches_;
  const std::vector<FitAtPoint>& fit_;
  std::vector<Group> groups_;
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
