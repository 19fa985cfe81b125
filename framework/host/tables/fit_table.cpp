#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/settings/toml_writer.hpp"
#include "host/tables/columns.hpp"
#include "host/tables/numbers.hpp"
#include "host/tables/tables.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kComponentsShown = 8;

std::string percent(double share) {
  return std::isfinite(share) ? fmt::format("{:.1f}%", 100 * share) : "-";
}

std::string coefficient(double correlation) {
  return std::isfinite(correlation) ? fmt::format("{:.3f}", correlation) : "-";
}

std::string commodity_table(const FitSummary::Commodity& commodity) {
  const auto& [name, is_normal, volatility, correlation, spread_to, spread_kept] = commodity;
  const auto in_money = [](double amount) { return fmt::format("{:#.4g}", amount); };
  const auto shown = is_normal ? +in_money : percent;
  std::vector<Cells> rows{{name + ", nearby",
                           is_normal ? "volatility in money: observed" : "volatility: observed",
                           "fitted", "with the front: observed", "fitted"}};
  for (std::size_t k = 0; k < volatility.observed.size(); ++k) {
    if (!std::isnan(volatility.observed[k])) {
      rows.push_back({std::to_string(k + 1), shown(volatility.observed[k]),
                      shown(volatility.fitted[k]), coefficient(correlation.observed[k]),
                      coefficient(correlation.fitted[k])});
    }
  }
  return '\n' + lay_out(rows, 1) +
         (spread_to == 0 ? ""
                         : fmt::format("The model has {} of the variance of the spread between the "
                                       "front and nearby {}.\n",
                                       percent(spread_kept), spread_to));
}

std::string correlations_table(const FitSummary& fit) {
  std::vector<Cells> rows{{"front contracts", "", "correlation: observed", "fitted"}};
  for (const auto& [first, second, observed, fitted] : fit.correlations) {
    rows.push_back({first, second, coefficient(observed), coefficient(fitted)});
  }
  return rows.size() > 1 ? '\n' + lay_out(rows, 2) : "";
}

std::string components_table(const FitSummary& fit) {
  std::vector<Cells> rows{{"principal components"}, {"variance explained"}};
  for (std::size_t k = 0; k < std::min(fit.explained.size(), kComponentsShown); ++k) {
    rows[0].push_back(std::to_string(k + 1));
    rows[1].push_back(percent(fit.explained[k]));
  }
  return '\n' + lay_out(rows, 1);
}

}  // namespace

std::string fit_table(const FitSummary& fit) {
  std::string text = fmt::format("The fit: {} from {} to {}, {:.0f} a year\n",
                                 counted(fit.window.returns, "return"), fit.window.first_date,
                                 fit.window.last_date, fit.window.per_year);
  for (const FitSummary::Commodity& commodity : fit.commodities) {
    text += commodity_table(commodity);
  }
  text += correlations_table(fit) + components_table(fit);
  if (fit.margin) {
    text += fmt::format(
        "\nOf the variance of the asset's margin, the model has {} for the front contracts and {} "
        "over the horizon.\n",
        percent(fit.margin->front), percent(fit.margin->horizon));
  }
  return fmt::format("{}\n{}\n{}\n", text, toml_section("prices", fit.parameters, 4), kFitCaveat);
}

}  // namespace pathwise
