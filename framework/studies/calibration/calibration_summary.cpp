#include "studies/calibration/calibration_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "pathwise/asset.hpp"
#include "pathwise/dynamics.hpp"
#include "pathwise/prices.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
constexpr double kLeastKept = 0.9;
constexpr double kMostKept = 1.25;

/// Contracts, and how much of each one's return.
using Portfolio = std::vector<std::pair<int, double>>;

double variance(const Calibration::Covariances& covariance, const Portfolio& portfolio) {
  double sum = 0;
  for (const auto& [a, amount] : portfolio) {
    for (const auto& [b, other] : portfolio) {
      sum += amount * other * covariance[a][b];
    }
  }
  return sum;
}

double correlation(const Calibration::Covariances& covariance, int a, int b) {
  return covariance[a][b] / std::sqrt(covariance[a][a] * covariance[b][b]);
}

/// The commodity's contract that is nearest to so many months ahead; -1 if it has none.
int contract_at(const Calibration& fit, const std::string& commodity, double months) {
  const auto nearest = std::ranges::min_element(fit.contracts, {}, [&](const auto& contract) {
    return std::pair(contract.commodity != commodity, std::abs(contract.months - months));
  });
  return nearest->commodity == commodity ? static_cast<int>(nearest - fit.contracts.begin()) : -1;
}

CalibrationSummary::Commodity summarise(const Calibration& fit, const std::string& name,
                                        int front) {
  CalibrationSummary::Commodity commodity{
      .name = name, .is_normal = fit.contracts[front].is_normal, .spread_kept = kNone};
  for (int k = front; k < count_of(fit.contracts) && fit.contracts[k].commodity == name; ++k) {
    const auto add = [&](std::vector<double>& series, double number) {
      series.resize(fit.contracts[k].nearby - 1, kNone);
      series.push_back(number);
    };
    add(commodity.volatility.observed, std::sqrt(fit.observed[k][k]));
    add(commodity.volatility.fitted, std::sqrt(std::max(fit.fitted[k][k], 0.0)));
    add(commodity.correlation.observed, correlation(fit.observed, front, k));
    add(commodity.correlation.fitted, correlation(fit.fitted, front, k));
  }
  const int later = contract_at(fit, name, fit.contracts[front].months + 6);
  if (const Portfolio spread{{front, 1}, {later, -1}}; variance(fit.observed, spread) > 1e-12) {
    commodity.spread_to = fit.contracts[later].nearby;
    commodity.spread_kept = variance(fit.fitted, spread) / variance(fit.observed, spread);
  }
  return commodity;
}

using Amounts = std::vector<double>;  // By commodity: what a unit of its return earns.

/// By margin, summed over a sample of the stages from 1 to `last`.
std::vector<Amounts> margin_amounts(const Margins& asset, const Problem& problem, int last) {
  const auto* dynamics = find_capability<FactorDynamics>(*problem.prices);
  std::vector<Amounts> amounts;
  for (int stage = std::min(1, last); stage <= last; stage += last / 100 + 1) {
    const std::vector<Margin> margins = asset.margins(stage);
    amounts.resize(margins.size(), Amounts(problem.commodities));
    for (std::size_t k = 0; k < margins.size(); ++k) {
      for (int commodity = 0; commodity < problem.commodities; ++commodity) {
        const bool is_normal = dynamics != nullptr && dynamics->is_normal(commodity);
        amounts[k][commodity] +=
            margins[k].quantities.at(commodity) *
            (is_normal ? 1 : problem.prices->initial_forward(commodity, stage));
      }
    }
  }
  return amounts;
}

// Each delivery up to so many months ahead is m months away for one month, if it lies that far.
double share_kept(const Amounts& amounts, int months, const Calibration& fit,
                  const std::vector<std::string>& commodities) {
  double observed = 0;
  double fitted = 0;
  for (int ahead = 1; ahead <= months; ++ahead) {
    Portfolio portfolio;
    for (std::size_t k = 0; k < amounts.size(); ++k) {
      if (const int contract = amounts[k] != 0 ? contract_at(fit, commodities[k], ahead) : -1;
          contract >= 0) {
        portfolio.emplace_back(contract, amounts[k]);
      }
    }
    observed += (months + 1 - ahead) * variance(fit.observed, portfolio);
    fitted += (months + 1 - ahead) * variance(fit.fitted, portfolio);
  }
  return observed > 0 ? fitted / observed : kNone;
}

double miss(const CalibrationSummary::Margin& kept) {
  const auto [least, most] = std::minmax(kept.front, kept.horizon);
  return std::max(kLeastKept - least, most - kMostKept);
}

std::optional<CalibrationSummary::Margin> worst_margin(const Margins& asset, const Calibration& fit,
                                                       const Problem& problem) {
  const std::vector<std::string> names = problem.prices->commodities();
  const int last = problem.simulation.stages - 1;
  const int months =
      static_cast<int>(std::clamp(12 * last / problem.simulation.stages_per_year, 1.0, 120.0));
  const std::vector<Amounts> front = margin_amounts(asset, problem, std::min(1, last));
  const std::vector<Amounts> all = margin_amounts(asset, problem, last);
  std::optional<CalibrationSummary::Margin> worst;
  for (std::size_t k = 0; k < front.size(); ++k) {
    const double horizon = share_kept(all.at(k), months, fit, names);
    const double first = share_kept(front[k], 1, fit, names);
    const CalibrationSummary::Margin kept{std::isnan(first) ? horizon : first, horizon};
    if (!std::isnan(horizon) && (!worst || miss(kept) > miss(*worst))) {
      worst = kept;
    }
  }
  return worst;
}

}  // namespace

CalibrationSummary summarise_calibration(const Calibration& calibration, const Problem& problem) {
  CalibrationSummary summary{.window = calibration.window,
                             .explained = calibration.explained,
                             .parameters = calibration.parameters};
  std::vector<int> fronts;
  for (int k = 0; k < count_of(calibration.contracts); ++k) {
    const std::string& name = calibration.contracts[k].commodity;
    if (k > 0 && name == calibration.contracts[k - 1].commodity) {
      continue;
    }
    summary.commodities.push_back(summarise(calibration, name, k));
    for (const int other : fronts) {
      summary.correlations.push_back({calibration.contracts[other].commodity, name,
                                      correlation(calibration.observed, other, k),
                                      correlation(calibration.fitted, other, k)});
    }
    fronts.push_back(k);
  }
  if (const auto* margins = find_capability<Margins>(*problem.asset)) {
    summary.margin = worst_margin(*margins, calibration, problem);
  }
  return summary;
}

std::string warning_on_margin(const CalibrationSummary& fit) {
  if (!fit.margin || miss(*fit.margin) <= 0) {
    return "";
  }
  const bool is_short = std::min(fit.margin->front, fit.margin->horizon) < kLeastKept;
  return fmt::format(
      "prices: the model {} {:.0f}% of the variance that the asset's margin has in the history for "
      "the front contracts, and {:.0f}% over the horizon, so the value may be too {}; give it more "
      "factors, or fix fewer parameters",
      is_short ? "keeps" : "has", std::floor(100 * fit.margin->front),
      std::floor(100 * fit.margin->horizon), is_short ? "low" : "high");
}

}  // namespace pathwise
