#include "toolkit/markets/jumps/reduction.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <stdexcept>
#include <utility>

#include "toolkit/algebra/nonnegative.hpp"

namespace pathwise {
namespace {

constexpr int kMostStrikes = 160;
constexpr double kNegligible = 1e-14;  // As a probability.
constexpr double kMomentError = 1e-10;

std::pair<double, double> range_of(const Mixture& law, const Likeness& likeness) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const NormalPart& part : law) {
    for (const double tilt : {0.0, likeness.tilt}) {
      const double surprise = std::log(part.probability / kNegligible) + log_mean_exp(part, tilt);
      if (surprise > 0) {
        const double reach = std::sqrt(2 * std::min(surprise, 32.0) * part.variance);
        low = std::min(low, part.mean + tilt * part.variance - reach);
        high = std::max(high, part.mean + tilt * part.variance + reach);
      }
    }
  }
  return {low - 3 * likeness.smoothing, high + 3 * likeness.smoothing};
}

// They lie closest where the narrowest parts are. If that takes too many, the smoothing is raised.
std::vector<double> strikes_for(const Mixture& law, Likeness& likeness) {
  const auto [low, high] = range_of(law, likeness);
  for (;; likeness.smoothing *= 1.5) {
    std::vector<double> strikes = {low};
    while (strikes.back() < high && count_of(strikes) <= kMostStrikes) {
      double least = HUGE_VAL;
      for (const NormalPart& part : law) {
        const double distance = (strikes.back() - part.mean) / 3;
        least = std::min(least, std::max(part.variance, distance * distance));
      }
      strikes.push_back(strikes.back() + 0.6 * std::hypot(std::sqrt(least), likeness.smoothing));
    }
    if (strikes.back() >= high) {
      return strikes;
    }
  }
}

/// Expectations that the two mixtures must share, each over the error that it may have.
class Tests {
 public:
  Tests(const Mixture& law, const Likeness& likeness)
      : likeness_(likeness), whole_(merged(law)), strikes_(strikes_for(law, likeness_)) {
    std::vector<double> row(size());
    scales_.assign(size(), 1);
    std::vector<double> sums(size());
    for (const NormalPart& part : law) {
      write(part, row);
      add_scaled(sums, part.probability, row);
    }
    for (int k = 0; k < kMoments; ++k) {
      scales_[k] = 1 / (kMomentError * std::max(std::abs(sums[k]), 1.0));
    }
    // An option far out of the money keeps its price to a hundredth, unless that is all but
    // nothing.
    for (int k = kMoments; k < size(); ++k) {
      const double growth = std::exp(std::max(likeness_.tilt * strikes_[k - kMoments], 0.0));
      const double error = likeness_.error * std::max(1 / growth, 1e-6);
      scales_[k] = 1 / std::clamp(0.01 * sums[k], 1e-3 * error, error);
    }
    std::ranges::transform(sums, scales_, std::back_inserter(target_), std::multiplies());
  }

  [[nodiscard]] int size() const { return kMoments + count_of(strikes_); }
  /// Rounding leaves the moments less room than the options.
  [[nodiscard]] bool are_passed_by(const Mixture& law) const {
    std::vector<double> errors = target_;
    std::vector<double> row(size());
    for (const NormalPart& part : law) {
      write(part, row);
      add_scaled(errors, -part.probability, row);
    }
    scale_by(std::span(errors).first(kMoments), 1e-2);
    return std::ranges::all_of(errors, [](double error) { return std::abs(error) < 10; });
  }

  [[nodiscard]] const std::vector<double>& target() const { return target_; }

  void write(const NormalPart& part, std::span<double> row) const {
    const double unit = whole_.variance + likeness_.smoothing * likeness_.smoothing;
    const double m = (part.mean - whole_.mean) / std::sqrt(unit);
    const double v = part.variance / unit;
    const std::array<double, kMoments> moments = {1,
                                                  m,
                                                  m * m + v,
                                                  m * (m * m + 3 * v),
                                                  m * m * (m * m + 6 * v) + 3 * v * v,
                                                  std::exp(log_mean_exp(part, likeness_.tilt))};
    const double width = std::hypot(std::sqrt(part.variance), likeness_.smoothing);
    std::ranges::transform(strikes_, std::ranges::copy(moments, row.begin()).out, [&](double k) {
      return mean_hinge(k > whole_.mean ? part.mean - k : k - part.mean, width);
    });
    std::ranges::transform(row, scales_, row.begin(), std::multiplies());
  }

 private:
  static constexpr int kMoments = 6;

  Likeness likeness_;
  NormalPart whole_;
  std::vector<double> strikes_;
  std::vector<double> scales_;
  std::vector<double> target_;
};

// Where the law is smooth, one wide part can stand for many narrow ones.
void add_merged_neighbours(Mixture& parts) {
  std::ranges::sort(parts, {},
                    [](const NormalPart& part) { return std::pair(part.mean, part.variance); });
  const int count = count_of(parts);
  for (int run = 4; run < 2 * count; run *= 2) {
    for (int first = 0; first < count; first += run / 2) {
      parts.push_back(merged(std::span(parts).subspan(first, std::min(run, count - first))));
    }
  }
}

}  // namespace

double smoothing_for(const Mixture& law, Likeness likeness) {
  strikes_for(law, likeness);
  return likeness.smoothing;
}

Mixture reduced(Mixture law, const Likeness& likeness) {
  const Tests tests(law, likeness);
  add_merged_neighbours(law);
  Matrix candidates(count_of(law), tests.size());
  for (int part = 0; part < count_of(law); ++part) {
    tests.write(law[part], candidates[part]);
  }
  const std::vector<double> weights = nonnegative_weights(std::move(candidates), tests.target(), 1);
  Mixture few;
  for (int part = 0; part < count_of(law); ++part) {
    if (weights[part] > 0) {
      few.push_back({weights[part], law[part].mean, law[part].variance});
    }
  }
  if (!tests.are_passed_by(few)) {
    throw std::domain_error("their law is too wide to compute");
  }
  const double total = merged(few).probability;
  for (NormalPart& part : few) {
    part.probability /= total;
  }
  return few;
}

}  // namespace pathwise
