#include "markets/jumps/jump_law.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <iterator>
#include <utility>

#include "markets/jumps/reduction.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr double kError = 1e-6;
constexpr double kFaded = 20;  // After this times 1 / mean reversion, a jump is gone.
constexpr double kNever = 1e-15;

// The log price has its mass at more jumps than there are on average, if they raise it.
Mixture counted(const NormalPart& jump, double count, double tilt) {
  const double growth = std::max(log_mean_exp(jump, tilt), 0.0);
  const double peak = std::min(count * std::exp(growth), 10 * count + 100);
  Mixture law;
  for (int n = 0;; ++n) {
    const double log_chance = n * std::log(count) - count - std::lgamma(n + 1.0);
    if (n > std::max(peak, 1.0) &&
        (log_chance + n * growth < std::log(kNever) || n > 2 * peak + 50)) {
      return law;
    }
    if (n <= 1 || n > count || log_chance > std::log(kNever)) {
      law.push_back({std::exp(log_chance), n * jump.mean, n * jump.variance});
    }
  }
}

/// One jump, at a time such that it fades by exp(-x) for x uniform up to `fading`.
Mixture faded(const NormalPart& jump, double fading) {
  using Rule = boost::math::quadrature::gauss<double, 20>;
  // The rule's points must overlap, or else lie so close that no option can tell them from a line.
  const double overlapping = fading * (2 + std::abs(jump.mean) / (8 * std::sqrt(jump.variance)));
  const int panels = static_cast<int>(std::ceil(std::min(overlapping, 150 * std::sqrt(fading))));
  Mixture law;
  for (int panel = 0; panel < panels; ++panel) {
    for (int node = 0; node < count_of(Rule::abscissa()); ++node) {
      for (const double side : {-0.5, 0.5}) {
        const double left =
            std::exp(-fading * (panel + 0.5 + side * Rule::abscissa()[node]) / panels);
        law.push_back(
            {Rule::weights()[node] / (2 * panels), left * jump.mean, left * left * jump.variance});
      }
    }
  }
  return law;
}

/// The sum of two independent numbers of one law, and with weight `once` also one alone.
Mixture once_or_twice(const Mixture& law, double once) {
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

// Given at least one jump, at a low rate. The more jumps, the rarer they are, and the coarser their
// law may be.
Mixture few_jumps(const Mixture& one, double rate, const Likeness& likeness) {
  const double growth = std::exp(std::max(log_mean_exp(one, likeness.tilt), 0.0));
  Mixture all;
  Mixture single = one;
  Mixture sum = {{.probability = 1}};
  double chance = rate / std::expm1(rate);
  for (int n = 1; chance * std::pow(growth, n - 1) > 1e-13 && n < 40; chance *= rate / ++n) {
    const Likeness coarse{likeness.error / (chance * n * n * n), likeness.size, likeness.tilt,
                          likeness.share};
    single = reduced(std::move(single), coarse);
    sum = n == 1 ? single : reduced(convolved(sum, single), coarse);
    std::ranges::copy(convolved(sum, Mixture{{.probability = chance}}), std::back_inserter(all));
  }
  return all;
}

// It starts from a low rate, and doubles that. `some` is the law given at least one jump. An error
// in it counts once for each time that it is added, but what else is added then blurs it.
Mixture compounded(const Mixture& one, double count, Likeness likeness) {
  const int doublings = std::max(static_cast<int>(std::ceil(std::log2(count))) + 3, 0);
  const double allowed = likeness.error;
  double rate = std::ldexp(count, -doublings);
  const auto within = [&](double share) {
    const double times = -std::expm1(-rate) * count / rate;
    likeness.share = share;
    likeness.error = allowed / std::min(times, std::sqrt(times));
    return likeness;
  };
  constexpr double kEarly = 0.3;  // The last reduction must not spend parts on these ones' errors.
  Mixture some = few_jumps(one, rate, within(kEarly));
  for (int doubling = 0; doubling < doublings; ++doubling) {
    const double none = std::exp(-rate);
    some = once_or_twice(reduced(std::move(some), within(kEarly)), 2 * none / (1 + none));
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
  return factor.jumps.per_year * std::min(years, kFaded / factor.mean_reversion);
}

Mixture jump_law(const Factor& factor, double years, double tilt) {
  const NormalPart jump{1, factor.jumps.mean, factor.jumps.deviation * factor.jumps.deviation};
  const double count = jumps_felt(factor, years);
  const double fading = std::min(factor.mean_reversion * years, kFaded);
  Mixture law;
  if (fading < 1e-9) {
    law = counted(jump, count, tilt);
  } else {
    const double size = std::hypot(factor.jumps.mean, factor.jumps.deviation);
    const double deviation = size * std::sqrt(count * -std::expm1(-2 * fading) / (2 * fading));
    law = compounded(faded(jump, fading), count, {kError * deviation, size, tilt});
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
