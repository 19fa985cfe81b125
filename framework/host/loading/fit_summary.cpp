#include "host/loading/fit_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "pathwise/asset.hpp"
#include "pathwise/prices.hpp"

namespace pathwise {
namespace {

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
constexpr double kLeastKept = 0.9;
constexpr double kMostKept = 1.25;

/// Contracts, and how much of each one's log return.
using Position = std::vector<std::pair<int, double>>;

double variance(const Matrix& covariance, const Position& position) {
  double sum = 0;
  for (const auto& [a, amount] : position) {
    for (const auto& [b, other] : position) {
      sum += amount * other * covariance[a][b];
    }
  }
  return sum;
}

double correlation(const Matrix& covariance, int a, int b) {
  return covariance[a][b] / std::sqrt(covariance[a][a] * covariance[b][b]);
}

/// The commodity's contract that is nearest to so many months ahead; -1 if it has none.
int contract_at(const Calibration& fit, const std::string& commodity, double months) {
  const auto nearest = std::ranges::min_element(fit.contracts, {}, [&](const auto& contract) {
    return std::pair(contract.commodity != commodity, std::abs(contract.months - months));
  });
  return nearest->commodity == commodity ? static_cast<int>(nearest - fit.contracts.begin()) : -1;
}

FitSummary::Commodity summarise(const Calibration& fit, const std::string& name, int front) {
  FitSummary::Commodity commodity{.name = name, .spread_kept = kNone};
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
  if (const Position spread{{front, 1}, {later, -1}}; variance(fit.observed, spread) > 1e-12) {
    commodity.spread_to = fit.contracts[later].nearby;
    commodity.spread_kept = variance(fit.fitted, spread) / variance(fit.observed, spread);
  }
  return commodity;
}

/// By margin and commodity: quantity times today's forward price, summed over a sample of stages.
std::vector<std::vector<double>> margin_amounts(const Margins& asset, const Problem& problem) {
  const int stages = problem.simulation.stages;
  std::vector<std::vector<double>> amounts;
  for (int stage = std::min(1, stages - 1); stage < stages; stage += stages / 100 + 1) {
    const std::vector<Margin> margins = asset.margins(stage);
    amounts.resize(margins.size(), std::vector<double>(problem.commodities));
    for (std::size_t k = 0; k < margins.size(); ++k) {
      for (int commodity = 0; commodity < problem.commodities; ++commodity) {
        amounts[k][commodity] +=
            margins[k].quantities.at(commodity) * problem.prices->initial_forward(commodity, stage);
      }
    }
  }
  return amounts;
}

// A delivery is m months away for one month, if it lies at least that far ahead.
std::optional<FitSummary::Margin> kept_of(const std::vector<double>& amounts,
                                          const Calibration& fit, const Problem& problem) {
  const std::vector<std::string> names = problem.prices->commodities();
  const int months = static_cast<int>(std::clamp(
      12 * (problem.simulation.stages - 1) / problem.simulation.stages_per_year, 1., 120.));
  FitSummary::Margin kept;
  double observed = 0;
  double fitted = 0;
  for (int ahead = 1; ahead <= months; ++ahead) {
    Position position;
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      if (const int contract =
              amounts[commodity] != 0 ? contract_at(fit, names[commodity], ahead) : -1;
          contract >= 0) {
        position.emplace_back(contract, amounts[commodity]);
      }
    }
    observed += (months + 1 - ahead) * variance(fit.observed, position);
    fitted += (months + 1 - ahead) * variance(fit.fitted, position);
    if (observed <= 0) {
      return std::nullopt;
    }
    kept.horizon = fitted / observed;
    kept.front = ahead == 1 ? kept.horizon : kept.front;
  }
  return kept;
}

double miss(const FitSummary::Margin& kept) {
  const auto [least, most] = std::minmax(kept.front, kept.horizon);
  return std::max(kLeastKept - least, most - kMostKept);
}

}  // namespace

FitSummary summarise_fit(const Calibration& calibration, const Problem& problem) {
  FitSummary summary{.window = calibration.window,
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
    for (const std::vector<double>& amounts : margin_amounts(*margins, problem)) {
      const std::optional<FitSummary::Margin> kept = kept_of(amounts, calibration, problem);
      if (kept && (!summary.margin || miss(*kept) > miss(*summary.margin))) {
        summary.margin = kept;
      }
    }
  }
  return summary;
}

std::string warning_on_margin(const FitSummary& fit) {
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
