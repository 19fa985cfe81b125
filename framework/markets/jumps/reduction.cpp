// The new parts are picked from many candidates by nonnegative least squares, so that they give the
// moments of the old ones, and the prices of options at strikes that resolve all their detail.
#include "markets/jumps/reduction.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "base/algebra/nonnegative.hpp"
#include "markets/jumps/strike_grid.hpp"

namespace pathwise {
namespace {

// The time of a least-squares problem grows with the cube of its strikes.
constexpr int kMaxStrikes = 400;
constexpr const char* kTooWide = "their law is too wide to compute";

/// The expectations that must be kept: the moments, and the prices of options at some strikes.
class MatchedExpectations {
 public:
  MatchedExpectations(Parts parts, const MixtureTolerance& tolerance,
                      const std::vector<double>& strikes)
      : tolerance_(tolerance),
        mean_(merged(parts).mean),
        strikes_(strikes),
        target_(MixtureTolerance::kMoments + strikes.size()) {
    std::ranges::transform(strikes, std::back_inserter(errors_),
                           [&](double strike) { return tolerance.at(strike); });
    write(parts, target_);
  }

  /// Gives the candidates the probabilities that match best. Most get none, and are dropped.
  [[nodiscard]] Mixture best_mixture_of(const Mixture& candidates) const {
    Matrix rows(count_of(candidates), count_of(target_));
    for (int k = 0; k < rows.rows(); ++k) {
      write(std::array{NormalPart{1, candidates[k].mean, candidates[k].variance}}, rows[k]);
    }
    const std::vector<double> weights = nonnegative_weights(std::move(rows), target_, 1);
    Mixture few;
    for (int k = 0; k < count_of(weights); ++k) {
      if (weights[k] > 0) {
        few.push_back({weights[k], candidates[k].mean, candidates[k].variance});
      }
    }
    return few;
  }

  /// Whether every error is less than `times` its tolerance.
  [[nodiscard]] bool are_kept_by(Parts parts, double times) const {
    std::vector<double> errors(target_.size());
    write(parts, errors);
    add_scaled(errors, -1, target_);
    // Rounding leaves the moments less room than the options.
    scale_by(std::span(errors).first(MixtureTolerance::kMoments), 1e-2);
    return std::ranges::all_of(errors, [&](double error) { return std::abs(error) < times; });
  }

 private:
  /// Writes each expectation under `parts`, divided by its tolerance.
  void write(Parts parts, std::span<double> row) const {
    const auto prices = std::ranges::copy(tolerance_.moments_of(parts), row.begin()).out;
    std::ranges::transform(strikes_, errors_, prices, [&](double strike, double error) {
      return option_price(parts, strike > mean_ ? 1 : -1, strike) / error;
    });
  }

  const MixtureTolerance& tolerance_;
  double mean_;
  const std::vector<double>& strikes_;
  std::vector<double> errors_;  // By strike.
  std::vector<double> target_;
};

/// Candidates: each part, and merged runs of neighbours. With very many parts, only long runs.
Mixture merged_runs(Parts parts) {
  constexpr int kMany = 1200;
  const int count = count_of(parts);
  Mixture runs;
  for (int run = count <= kMany ? 1 : count / 32; run < 8 * count; run *= 8) {
    for (int first = 0; first < count; first += (run + 1) / 2) {
      runs.push_back(merged(parts.subspan(first, std::min(run, count - first))));
    }
  }
  return runs;
}

/// Candidates at every strike, of every width that the grid resolves. They can match any law.
Mixture parts_on_grid(const std::vector<double>& strikes) {
  Mixture parts;
  for (int k = 1; k < count_of(strikes); ++k) {
    for (double distance = strikes[k] - strikes[k - 1];
         std::fmod(strikes[k], distance) == 0 && 4 * distance < strikes.back() - strikes[0];
         distance *= 2) {
      const double variance = std::pow(0.8 * distance, 2);
      parts.insert(parts.end(), {{1, strikes[k], variance},
                                 {1, strikes[k], 2 * variance},
                                 {1, strikes[k] - distance / 2, 2 * variance}});
    }
  }
  return parts;
}

/// Drops the parts that could hide between strikes: those whose standard deviation is below `share`
/// of the distance between any two neighbouring strikes that they cover.
Mixture without_narrow_parts(Mixture parts, const std::vector<double>& strikes, double share) {
  std::erase_if(parts, [&](const NormalPart& part) {
    const double deviation = std::sqrt(part.variance);
    for (auto next =
             std::lower_bound(strikes.begin() + 1, strikes.end(), part.mean - 2 * deviation);
         next != strikes.end() && next[-1] <= part.mean + 2 * deviation; ++next) {
      if (deviation < share * (next[0] - next[-1])) {
        return true;
      }
    }
    return false;
  });
  return parts;
}

// A smooth law is matched by a few of its own parts; one with an edge needs parts_on_grid() too.
// Each result is also tested midway between the strikes, and if it fails those points are added.
Mixture matching_mixture(Parts parts, const MixtureTolerance& tolerance,
                         std::vector<double> strikes) {
  while (count_of(strikes) < 3 * kMaxStrikes) {
    std::vector<double> closer = {strikes[0]};
    for (int k = 1; k < count_of(strikes); ++k) {
      closer.insert(closer.end(), {(strikes[k - 1] + strikes[k]) / 2, strikes[k]});
    }
    const MatchedExpectations seen(parts, tolerance, strikes);
    const MatchedExpectations all(parts, tolerance, closer);
    Mixture few = seen.best_mixture_of(without_narrow_parts(merged_runs(parts), strikes, 0.45));
    if (all.are_kept_by(few, 2)) {
      return few;
    }
    std::ranges::copy(parts_on_grid(strikes), std::back_inserter(few));
    few = seen.best_mixture_of(without_narrow_parts(std::move(few), strikes, 0.6));
    if (all.are_kept_by(few, 4)) {
      return few;
    }
    strikes = std::move(closer);
  }
  throw std::domain_error(kTooWide);
}

// Parts that need more than kMaxStrikes strikes are split at their mean, and reduced in halves.
void add_reduced(Parts parts, const MixtureTolerance& tolerance, Mixture& few) {
  const NormalPart whole = merged(parts);
  if (parts.size() == 1 || std::sqrt(whole.variance) < 1e-8 * tolerance.accuracy().size) {
    few.push_back(whole);
    return;
  }
  if (std::vector<double> strikes = resolving_strikes(parts, tolerance, kMaxStrikes);
      !strikes.empty()) {
    std::ranges::copy(matching_mixture(parts, tolerance, std::move(strikes)),
                      std::back_inserter(few));
    return;
  }
  const auto upper = std::ranges::lower_bound(parts, whole.mean, {}, &NormalPart::mean);
  if (upper == parts.begin() || upper == parts.end()) {
    throw std::domain_error(kTooWide);
  }
  add_reduced({parts.begin(), upper}, tolerance, few);
  add_reduced({upper, parts.end()}, tolerance, few);
}

/// How many of the first parts lie well apart from all others, as each number of jumps does if
/// they are alike and hardly fade.
int first_cluster_size(Parts parts, double size) {
  double end = -HUGE_VAL;
  for (int k = 0; k < count_of(parts); ++k) {
    const double reach = 3 * std::sqrt(parts[k].variance);
    if (k > 0 && parts[k].mean - reach > end + size / 4) {
      return k;
    }
    end = std::max(end, parts[k].mean + reach);
  }
  return count_of(parts);
}

}  // namespace

Mixture reduced(Mixture law, const ReductionAccuracy& accuracy) {
  constexpr double kRarest = 1e-20;
  const double mean = merged(law).mean;
  for (NormalPart& part : law) {
    part.mean -= mean;
  }
  std::erase_if(law, [&](const NormalPart& part) {
    return part.probability < kRarest * std::exp(-std::max(log_mean_exp(part, accuracy.tilt), 0.0));
  });
  std::ranges::sort(law, {},
                    [](const NormalPart& part) { return std::pair(part.mean, part.variance); });
  const MixtureTolerance tolerance(law, accuracy);
  Mixture few;
  for (Parts rest = law; !rest.empty();) {
    const int count = first_cluster_size(rest, accuracy.size);
    add_reduced(rest.first(count), tolerance, few);
    rest = rest.subspan(count);
  }
  const double total = merged(few).probability;
  for (NormalPart& part : few) {
    part.probability /= total;
    part.mean += mean;
  }
  return few;
}

}  // namespace pathwise
