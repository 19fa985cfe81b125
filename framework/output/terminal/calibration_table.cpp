// What --show prints about a price model that was calibrated to a history.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text/toml_writer.hpp"
#include "output/summary/number_text.hpp"
#include "output/terminal/columns.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kComponentsShown = 8;

bool is_known(const Json& number) { return std::isfinite(number_in(number).value_or(NAN)); }

std::string percent(const Json& share) {
  return is_known(share) ? fmt::format("{:.1f}%", 100 * share.get<double>()) : "-";
}

std::string coefficient(const Json& correlation) {
  return is_known(correlation) ? fmt::format("{:.3f}", correlation.get<double>()) : "-";
}

std::string commodity_table(const Json& calibration, const std::string& name) {
  const bool is_normal = calibration["dynamics"][name] == "normal";
  const Json& volatility = calibration["volatility"][name];
  const Json& correlation = calibration["correlation_with_front"][name];
  const auto in_money = [](const Json& amount) {
    return fmt::format("{:#.4g}", amount.get<double>());
  };
  const auto shown = is_normal ? +in_money : percent;
  std::vector<Cells> rows{{name + ", nearby",
                           is_normal ? "volatility in money: observed" : "volatility: observed",
                           "fitted", "with the front: observed", "fitted"}};
  for (std::size_t k = 0; k < volatility["observed"].size(); ++k) {
    if (is_known(volatility["observed"][k])) {
      rows.push_back({std::to_string(k + 1), shown(volatility["observed"][k]),
                      shown(volatility["fitted"][k]), coefficient(correlation["observed"][k]),
                      coefficient(correlation["fitted"][k])});
    }
  }
  const Json& spread = entry_of(calibration["spreads"], name);
  return '\n' + lay_out(rows, 1) +
         (spread.is_null() ? ""
                           : fmt::format("The model has {} of the variance of the spread between "
                                         "the front and nearby {}.\n",
                                         percent(spread["kept"]), spread["nearby"].get<int>()));
}

std::string correlations_table(const Json& pairs) {
  std::vector<Cells> rows{{"front contracts", "", "correlation: observed", "fitted"}};
  for (const Json& pair : pairs) {
    rows.push_back({text_in(pair["first"]), text_in(pair["second"]), coefficient(pair["observed"]),
                    coefficient(pair["fitted"])});
  }
  return rows.size() > 1 ? '\n' + lay_out(rows, 2) : "";
}

std::string components_table(const Json& explained) {
  std::vector<Cells> rows{{"principal components"}, {"variance explained"}};
  for (std::size_t k = 0; k < std::min(explained.size(), kComponentsShown); ++k) {
    rows[0].push_back(std::to_string(k + 1));
    rows[1].push_back(percent(explained[k]));
  }
  return '\n' + lay_out(rows, 1);
}

std::string futures_text(const Json& calibration) {
  const Json& window = calibration["window"];
  std::string text =
      fmt::format("The calibration: {} from {} to {}, {:.0f} a year\n",
                  counted(window["returns"], "return"), text_in(window["first_date"]),
                  text_in(window["last_date"]), window["dates_per_year"].get<double>());
  for (const auto& commodity : calibration["dynamics"].items()) {
    text += commodity_table(calibration, commodity.key());
  }
  text +=
      correlations_table(calibration["correlations"]) + components_table(calibration["explained"]);
  if (const Json& margin = calibration["margin"]; !margin.is_null()) {
    text += fmt::format(
        "\nOf the variance of the asset's margin, the model has {} for the front contracts and {} "
        "over the horizon.\n",
        percent(margin["front"]), percent(margin["horizon"]));
  }
  return text + '\n';
}

std::string spot_text(const Json& calibration) {
  std::string text;
  for (const auto& history : calibration["spot"].items()) {
    text += spot_charts(history.key(), history.value()) + '\n';
  }
  if (const std::optional<KeyFigure> check = foresight_figure(calibration["foresight"])) {
    const std::optional<Remark> miss = foresight_remark(calibration["foresight"]);
    text += fmt::format("{}: {}; {}.\n{}\n", check->name, check->amount, check->explanation,
                        miss ? miss->text + '\n' : "");
  }
  return text;
}

}  // namespace

std::string calibration_table(const Json& calibration) {
  return fmt::format(
      "{}{}{}\n{}\n", calibration["volatility"].empty() ? "" : futures_text(calibration),
      spot_text(calibration), toml_section("prices", value_in(calibration["parameters"]), 4),
      text_in(calibration["caveat"]));
}

}  // namespace pathwise
