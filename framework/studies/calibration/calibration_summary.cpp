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

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
constexpr double kLeastVarianceRatio = 0.9;
constexpr double kMaxVarianceRatio = 1.25;

/// Pairs of a contract's index and the weight of its return.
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

/// The index of the commodity's contract that is nearest to `months` ahead, or -1 if it has none.
int contract_at(const Calibration& calibration, const std::string& commodity, double months) {
  const auto nearest =
      std::ranges::min_element(calibration.contracts, {}, [&](const auto& contract) {
        return std::pair(contract.commodity != commodity, std::abs(contract.months - months));
      });
  return nearest->commodity == commodity ? static_cast<int>(nearest - calibration.contracts.begin())
                                         : -1;
}

CalibrationSummary::Commodity summarise(const Calibration& calibration, const std::string& name,
                                        int front) {
  CalibrationSummary::Commodity commodity{.name = name,
                                          .is_normal = calibration.contracts[front].is_normal,
                                          .spread_variance_ratio = kMissing};
  for (int k = front;
       k < count_of(calibration.contracts) && calibration.contracts[k].commodity == name; ++k) {
    const auto add = [&](std::vector<double>& series, double number) {
      series.resize(calibration.contracts[k].nearby - 1, kMissing);
      series.push_back(number);
    };
    add(commodity.volatility.observed, std::sqrt(calibration.observed[k][k]));
    add(commodity.volatility.fitted, std::sqrt(std::max(calibration.fitted[k][k], 0.0)));
    add(commodity.correlation.observed, correlation(calibration.observed, front, k));
    add(commodity.correlation.fitted, correlation(calibration.fitted, front, k));
  }
  const int later = contract_at(calibration, name, calibration.contracts[front].months + 6);
  if (const Portfolio spread{{front, 1}, {later, -1}};
      variance(calibration.observed, spread) > 1e-12) {
    commodity.spread_nearby = calibration.contracts[later].nearby;
    commodity.spread_variance_ratio =
        variance(calibration.fitted, spread) / variance(calibration.observed, spread);
  }
  return commodity;
}

using Exposures = std::vector<double>;  // A margin's exposure to the return of each commodity.

/// Each margin's exposures, summed over a sample of the stages from 1 to `last`.
std::vector<Exposures> margin_exposures(const Margins& asset, const Problem& problem, int last) {
  const auto* dynamics = find_capability<FactorDynamics>(*problem.prices);
  std::vector<Exposures> exposures;
  for (int stage = std::min(1, last); stage <= last; stage += last / 100 + 1) {
    const std::vector<Margin> margins = asset.margins(stage);
    exposures.resize(margins.size(), Exposures(problem.commodities));
    for (std::size_t k = 0; k < margins.size(); ++k) {
      for (int commodity = 0; commodity < problem.commodities; ++commodity) {
        const bool is_normal = dynamics != nullptr && dynamics->is_normal(commodity);
        exposures[k][commodity] +=
            margins[k].quantities.at(commodity) *
            (is_normal ? 1 : problem.prices->initial_forward(commodity, stage));
      }
    }
  }
  return exposures;
}

// The model's variance of a margin over the history's, summed over deliveries up to `months` ahead.
// Every delivery at least m months ahead spends one month as the m-month contract, so that contract
// has the weight months + 1 - m.
double variance_ratio(const Exposures& exposures, int months, const Calibration& calibration,
                      const std::vector<std::string>& commodities) {
  double observed = 0;
  double fitted = 0;
  for (int ahead = 1; ahead <= months; ++ahead) {
    Portfolio portfolio;
    for (std::size_t k = 0; k < exposures.size(); ++k) {
      if (const int contract =
              exposures[k] != 0 ? contract_at(calibration, commodities[k], ahead) : -1;
          contract >= 0) {
        portfolio.emplace_back(contract, exposures[k]);
      }
    }
    observed += (months + 1 - ahead) * variance(calibration.observed, portfolio);
    fitted += (months + 1 - ahead) * variance(calibration.fitted, portfolio);
  }
  return observed > 0 ? fitted / observed : kMissing;
}

double distance_outside_limits(const CalibrationSummary::Margin& ratios) {
  const auto [least, most] = std::minmax(ratios.front, ratios.horizon);
  return std::max(kLeastVarianceRatio - least, most - kMaxVarianceRatio);
}

std::optional<CalibrationSummary::Margin> worst_margin(const Margins& asset,
                                                       const Calibration& calibration,
                                                       const Problem& problem) {
  const std::vector<std::string> names = problem.prices->commodities();
  const int last = problem.simulation.stages - 1;
  const int months =
      static_cast<int>(std::clamp(12 * last / problem.simulation.stages_per_year, 1.0, 120.0));
  const std::vector<Exposures> front = margin_exposures(asset, problem, std::min(1, last));
  const std::vector<Exposures> all = margin_exposures(asset, problem, last);
  std::optional<CalibrationSummary::Margin> worst;
  for (std::size_t k = 0; k < front.size(); ++k) {
    const double horizon = variance_ratio(all.at(k), months, calibration, names);
    const double first = variance_ratio(front[k], 1, calibration, names);
    const CalibrationSummary::Margin ratios{std::isnan(first) ? horizon : first, horizon};
    if (!std::isnan(horizon) &&
        (!worst || distance_outside_limits(ratios) > distance_outside_limits(*worst))) {
      worst = ratios;
    }
  }
  return worst;
}

std::string warning_on_margin(const CalibrationSummary::Margin& margin) {
  const bool is_short = std::min(margin.front, margin.horizon) < kLeastVarianceRatio;
  return fmt::format(
      "prices: the model {} {:.0f}% of the variance that the asset's margin has in the history for "
      "the front contracts, and {:.0f}% over the horizon, so the value may be too {}; give it more "
      "factors, or fix fewer parameters",
      is_short ? "keeps" : "has", std::floor(100 * margin.front), std::floor(100 * margin.horizon),
      is_short ? "low" : "high");
}

}  // namespace

CalibrationSummary summarise_calibration(const Calibration& calibration, const Problem& problem) {
  CalibrationSummary summary{.window = calibration.window,
                             .explained = calibration.explained,
                             .parameters = calibration.parameters,
                             .spot_windows = calibration.spot_windows};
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
  if (const auto* margins = find_capability<Margins>(*problem.asset);
      margins != nullptr && !fronts.empty()) {
    summary.margin = worst_margin(*margins, calibration, problem);
  }
  return summary;
}

void compare_with_spot_prices(const Calibrated& model, const Problem& problem,
                              const Horizon& horizon, CalibrationSummary& summary) {
  const SpotComparison comparison = model.spot_comparison();
  for (const SpotComparison::Commodity& commodity : comparison.commodities) {
    summary.spot_charts.push_back(spot_charts(comparison, commodity));
  }
  if (!comparison.commodities.empty()) {
    summary.foresight = check_foresight(comparison, problem, horizon);
  }
}

std::vector<std::string> warnings_on(const CalibrationSummary& calibration) {
  std::vector<std::string> warnings;
  if (calibration.margin && distance_outside_limits(*calibration.margin) > 0) {
    warnings.push_back(warning_on_margin(*calibration.margin));
  }
  if (const std::optional<ForesightCheck>& check = calibration.foresight;
      check && !check->passed()) {
    warnings.push_back(fmt::format(
        "prices: with perfect foresight the asset earns {:.6g} on the model's simulated past, but "
        "{:.6g} on "
        "the real spot prices, so the value may be too {}; fix fewer parameters, or try another "
        "window or other dynamics",
        check->simulated, check->real, check->simulated < check->real ? "low" : "high"));
  }
  return warnings;
}

}  // namespace pathwise
