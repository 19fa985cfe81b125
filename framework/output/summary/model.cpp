// How far the price model itself can be trusted: its check against real prices, and model risk.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "output/results/run_document.hpp"
#include "output/summary/number_text.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

/// Three or four digits of `size` are shown.
std::string roughly(double amount, double size) {
  return size != 0 ? format_to_precision(amount, std::abs(size) / 30) : format_digits(amount, 4);
}

}  // namespace

std::string spot_history_line(const std::string& commodity, const Json& history) {
  const int minutes = history["minutes"];
  return fmt::format("The spot history of {}: {} from {} to {}, each for {}", commodity,
                     counted(history["prices"], "price"), text_in(history["first_date"]),
                     text_in(history["last_date"]),
                     minutes > 60    ? "a day"
                     : minutes == 60 ? "an hour"
                                     : counted(minutes, "minute"));
}

std::optional<KeyFigure> foresight_figure(const Json& check) {
  if (check.is_null()) {
    return std::nullopt;
  }
  const double real = check["real"];
  const double simulated = check["simulated"];
  return KeyFigure{
      "Check of the model",
      check["ratio"].is_null() ? "-"
                               : fmt::format("{:+.1f}%", 100 * (check["ratio"].get<double>() - 1)),
      "",
      fmt::format("foresight earns {} on simulated past prices, and {} on the real ones",
                  roughly(simulated, real), roughly(real, real))};
}

std::optional<Remark> foresight_remark(const Json& check) {
  if (check.is_null() ||
      std::abs(number_in(check["ratio"]).value_or(HUGE_VAL) - 1) <= check["tolerance"] ||
      check["real"] == check["simulated"]) {
    return std::nullopt;
  }
  const bool passed = check["passed"];
  return Remark{
      fmt::format(
          "The model misses what the real prices allowed by more than {:g}%. Its simulated "
          "histories allow {} to {}, so {}.",
          100 * check["tolerance"].get<double>(), roughly(check["lowest"], check["real"]),
          roughly(check["highest"], check["real"]),
          passed ? "that may be chance" : "that is no chance, and the value may be as far off"),
      !passed};
}

std::optional<KeyFigure> model_risk_figure(const Json& run) {
  const std::optional<double> low = number_in(entry_at(run, "answer.model_low"));
  const std::optional<double> high = number_in(entry_at(run, "answer.model_high"));
  if (!low || !high) {
    return std::nullopt;
  }
  const double size = std::min(std::max(std::abs(*low), std::abs(*high)), 30 * (*high - *low));
  const Json& variants = run["model_risk"];
  const auto valued = std::count_if(variants.begin(), variants.end(),
                                    [](const Json& each) { return !each["value"].is_null(); });
  return KeyFigure{
      "Model risk", roughly(*low, size) + " to " + roughly(*high, size), "",
      fmt::format("the value under {} of the history", counted(valued, "other calibration"))};
}

// The resamples share one row.
TextTable model_risk_table(const Json& run) {
  TextTable table{.title = "Model risk: the value under other calibrations",
                  .headers = {"calibration", "value", "change"}};
  const double own = number_in(entry_at(revalued_method(run), "lower.mean")).value_or(NAN);
  const auto change = [&](double value) {
    return std::isnormal(own) ? fmt::format("{:+.1f}%", 100 * (value - own) / std::abs(own)) : "-";
  };
  std::vector<double> resampled;
  for (const Json& variant : entry_of(run, "model_risk")) {
    const std::string name = text_in(variant["name"]);
    const std::optional<double> value = number_in(variant["value"]);
    if (value && name.starts_with("resample")) {
      resampled.push_back(*value);
    } else {
      table.rows.push_back(
          {name, value ? roughly(*value, own) : "-", value ? change(*value) : "-"});
    }
  }
  if (!resampled.empty()) {
    const auto [low, high] = std::ranges::minmax(resampled);
    table.rows.push_back({counted(std::ssize(resampled), "resample"),
                          roughly(low, own) + " to " + roughly(high, own),
                          change(low) + " to " + change(high)});
  }
  return table;
}

std::vector<Remark> model_risk_remarks(const Json& run) {
  std::vector<Remark> remarks;
  if (const Json& method = revalued_method(run); !entry_of(run, "model_risk").is_null()) {
    if (method.is_null()) {
      remarks.push_back({"There is no model risk, since none of its methods has a policy.", true});
    } else if (method["name"] != run["answer"]["method"]) {
      remarks.push_back({fmt::format("Model risk is that of the method {}, which is not the best.",
                                     text_in(method["name"])),
                         true});
    }
  }
  for (const Json& variant : entry_of(run, "model_risk")) {
    if (!variant["note"].is_null()) {
      const bool is_left_out = variant["value"].is_null();
      remarks.push_back({fmt::format("Model risk, {}{}: {}.", text_in(variant["name"]),
                                     is_left_out ? ", is left out" : "", text_in(variant["note"])),
                         is_left_out});
    }
  }
  return remarks;
}

}  // namespace pathwise
