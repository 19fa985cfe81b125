#include "markets/jumps/jump_law.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <iterator>
#include <utility>

#include "markets/jumps/reduction.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr double kRelativePriceError = 1e-6;
constexpr double kFullDecay = 20;  // After this many times 1 / mean reversion, a jump is gone.
constexpr double kNegligibleChance = 1e-15;

// The sum of a Poisson number of jumps that do not decay, with a part for each number. Upward jumps
// put the price's mean on more jumps than `count`, so the series runs on past that peak.
Mixture poisson_mixture(const NormalPart& jump, double count, double tilt) {
  const double growth = std::max(log_mean_exp(jump, tilt), 0.0);
  const double peak = std::min(count * std::exp(growth), 10 * count + 100);
  Mixture law;
  for (int n = 0;; ++n) {
    const double log_chance = n * std::log(count) - count - std::lgamma(n + 1.0);
    if (n > std::max(peak, 1.0) &&
        (log_chance + n * growth < std::log(kNegligibleChance) || n > 2 * peak + 50)) {
      return law;
    }
    if (n <= 1 || n > count || log_chance > std::log(kNegligibleChance)) {
      law.push_back({std::exp(log_chance), n * jump.mean, n * jump.variance});
    }
  }
}

/// The law of one jump times exp(-x), for x uniform up to `decay`, by Gauss-Legendre quadrature.
Mixture decayed_jump(const NormalPart& jump, double decay) {
  using Rule = boost::math::quadrature::gauss<double, 20>;
  // The nodes' normal parts must overlap, or lie so close that option prices are smooth in them.
  const double overlapping = decay * (2 + std::abs(jump.mean) / (8 * std::sqrt(jump.variance)));
  const int panels = static_cast<int>(std::ceil(std::min(overlapping, 150 * std::sqrt(decay))));
  Mixture law;
  for (int panel = 0; panel < panels; ++panel) {
    for (int node = 0; node < count_of(Rule::abscissa()); ++node) {
      for (const double side : {-0.5, 0.5}) {
        const double left =
            std::exp(-decay * (panel + 0.5 + side * Rule::abscissa()[node]) / panels);
        law.push_back(
            {Rule::weights()[node] / (2 * panels), left * jump.mean, left * left * jump.variance});
      }
    }
  }
  return law;
}

/// The law of one draw from `law` with probability `once`, and else of the sum of two.
Mixture one_or_two_draws(const Mixture& law, double once) {
  Mixture sums;
  for (int i = 0; i < count_of(law); ++i) {
    const NormalPart& a = law[i];
    sums.push_back({once * a.probability, a.mean, a.variance});
    for (int j = 0; j <= i; ++j) {
      const NormalPart& b = law[j];
      sums.push_back({(1 - once) * (i == j ? 1 : 2) * a.probability * b.probability,
                      a.mean + b.mean, a.variance + b.variance});
    }
  }
  std::erase_if(sums, [](const NormalPart& part) { return part.probability < 1e-100; });
  return sums;
}

// The law of the sum, given at least one jump. Larger numbers of jumps are rarer, so their laws may
// be reduced more coarsely.
Mixture law_at_low_rate(const Mixture& one, double rate, const ReductionAccuracy& accuracy) {
  const double growth = std::exp(std::max(log_mean_exp(one, accuracy.tilt), 0.0));
  Mixture all;
  Mixture single = one;
  Mixture sum = {{.probability = 1}};
  double chance = rate / std::expm1(rate);
  for (int n = 1; chance * std::pow(growth, n - 1) > 1e-13 && n < 40; chance *= rate / ++n) {
    const ReductionAccuracy coarse{accuracy.error / (chance * n * n * n), accuracy.size,
                                   accuracy.tilt, accuracy.share};
    single = reduced(std::move(single), coarse);
    sum = n == 1 ? single : reduced(convolved(sum, single), coarse);
    std::ranges::copy(convolved(sum, Mixture{{.probability = chance}}), std::back_inserter(all));
  }
  return all;
}

// Builds the law of `count` expected jumps by starting from a low rate and doubling it. `some` is
// the law given at least one jump. Its error recurs in every copy that is added, but the other
// copies smooth it, so it grows about as the square root of their number.
Mixture compound_poisson(const Mixture& one, double count, ReductionAccuracy accuracy) {
  const int doublings = std::max(static_cast<int>(std::ceil(std::log2(count))) + 3, 0);
  const double allowed = accuracy.error;
  double rate = std::ldexp(count, -doublings);
  const auto within = [&](double share) {
    const double times = -std::expm1(-rate) * count / rate;
    accuracy.share = share;
    accuracy.error = allowed / std::min(times, std::sqrt(times));
    return accuracy;
  };
  constexpr double kEarlyErrorShare = 0.3;  // Leaves most of the tolerance to the last reduction.
  Mixture some = law_at_low_rate(one, rate, within(kEarlyErrorShare));
  for (int doubling = 0; doubling < doublings; ++doubling) {
    const double none = std::exp(-rate);
    some =
        one_or_two_draws(reduced(std::move(some), within(kEarlyErrorShare)), 2 * none / (1 + none));
    rate *= 2;
  }
  some = reduced(std::move(some), within(1));
  for (NormalPart& part : some) {
    part.probability *= -std::expm1(-count);
  }
  std::ranges::sort(some, {}, [](const NormalPart& part) {
    return std::pair(part.mean * part.mean + part.variance, part.mean);
  });
  some.insert(some.begin(), {std::exp(-count), 0, 0});
  return some;
}

}  // namespace

double jumps_felt(const Factor& factor, double years) {
  return factor.jumps.per_year * std::min(years, kFullDecay / factor.mean_reversion);
}

Mixture jump_law(const Factor& factor, double years, double tilt) {
  const NormalPart jump{1, factor.jumps.mean, factor.jumps.deviation * factor.jumps.deviation};
  const double count = jumps_felt(factor, years);
  const double decay = std::min(factor.mean_reversion * years, kFullDecay);
  Mixture law;
  if (decay < 1e-9) {
    law = poisson_mixture(jump, count, tilt);
  } else {
    const double size = std::hypot(factor.jumps.mean, factor.jumps.deviation);
    const double deviation = size * std::sqrt(count * -std::expm1(-2 * decay) / (2 * decay));
    law = compound_poisson(decayed_jump(jump, decay), count,
                           {kRelativePriceError * deviation, size, tilt});
  }
  std::erase_if(law, [](const NormalPart& part) { return part.probability == 0; });
  const NormalPart whole = merged(law);
  for (NormalPart& part : law) {
    part.probability /= whole.probability;
    part.mean -= whole.mean;
  }
  return law;
}

}  // namespace pathwise
