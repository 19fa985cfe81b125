// What --show prints: the market and the contract as they were read.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text/printable.hpp"
#include "base/text/toml_text.hpp"
#include "output/terminal/columns.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {
namespace {

/// The fewest decimals that show every number of a column exactly, up to seven digits of the
/// largest.
int decimals_for(const std::vector<double>& numbers) {
  const double largest =
      std::abs(std::ranges::max(numbers, {}, [](double x) { return std::abs(x); }));
  const int most = largest > 0 ? std::clamp(6 - static_cast<int>(std::log10(largest)), 2, 12) : 0;
  for (int decimals = 0; decimals < most; ++decimals) {
    const auto fits = [scale = std::pow(10, decimals)](double x) {
      return std::abs(x * scale - std::round(x * scale)) < 1e-7;
    };
    if (std::ranges::all_of(numbers, fits)) {
      return decimals;
    }
  }
  return most;
}

std::string stages_table(const Json& market) {
  const Json& dates = market["dates"];
  std::vector<Cells> rows(market["discount"].size() + 1);
  const auto add_column = [&](const std::string& header, const auto& text_at) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row].push_back(row == 0 ? header : text_at(row - 1));
    }
  };
  const auto add_numbers = [&](const std::string& header, const std::vector<double>& numbers) {
    add_column(header, [&, decimals = decimals_for(numbers)](std::size_t stage) {
      return fmt::format("{:.{}f}", numbers[stage], decimals);
    });
  };
  add_column("stage", [](std::size_t stage) { return std::to_string(stage); });
  if (!dates.is_null()) {
    add_column("date", [&](std::size_t stage) { return text_in(dates[stage]); });
  }
  for (const auto& curve : market["curves"].items()) {
    add_numbers(curve.key(), curve.value());
  }
  add_numbers("discount", market["discount"]);
  return lay_out(rows, dates.is_null() ? 1 : 2);
}

std::string term_text(const Json& value) {
  if (value.is_array()) {
    std::vector<std::string> items(value.size());
    std::transform(value.begin(), value.end(), items.begin(), term_text);
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  return value.is_number_float() ? fmt::format("{:.12g}", value.get<double>()) : grid_text(value);
}

std::string terms_table(const Json& market) {
  std::vector<Cells> rows{{"term", "from", "value"}};
  for (const auto& term : market["terms"].items()) {
    const Json& changes = term.value();
    for (const Json& change : changes) {
      const int stage = change["stage"];
      const std::string from =
          change["date"].is_null() ? fmt::format("stage {}", stage) : text_in(change["date"]);
      rows.push_back({stage == changes[0]["stage"] ? term.key() : "",
                      changes.size() == 1 && stage == 0 ? "" : from, term_text(change["value"])});
    }
  }
  return lay_out(rows, 3);
}

std::string schemas_text(const Json& schemas) {
  std::string text = schemas.empty() ? ""
                                     : "\nHow the files were read. To fix or change a reading, "
                                       "copy its keys into the experiment.\n";
  for (const auto& schema : schemas.items()) {
    const Value keys = value_in(schema.value()["keys"]);
    const std::vector<std::string> inferred = schema.value()["inferred"];
    const std::vector<std::string> lines = toml_items(keys);
    text += fmt::format("\n[{}]\n", printable(schema.key()));
    for (std::size_t key = 0; key < lines.size(); ++key) {
      text += std::ranges::count(inferred, keys.items[key].name) > 0
                  ? fmt::format("{:<38} # inferred\n", lines[key])
                  : lines[key] + '\n';
    }
  }
  return text;
}

}  // namespace

std::string market_table(const Json& run) {
  const Json& market = run["market"];
  std::string text =
      fmt::format("{}, {:.6g} a year\n\n{}\n{}{}", subject_line(run),
                  run["settings"]["simulation"]["stages_per_year"].get<double>(),
                  stages_table(market), terms_table(market), market["notes"].empty() ? "" : "\n");
  for (const Json& note : market["notes"]) {
    text += printable(text_in(note)) + '\n';
  }
  text += schemas_text(run["schemas"]);
  return market["calibration"].is_null() ? text
                                         : text + '\n' + calibration_table(market["calibration"]);
}

}  // namespace pathwise
