#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text/toml_text.hpp"
#include "host/results/json.hpp"
#include "host/tables/columns.hpp"
#include "host/tables/numbers.hpp"
#include "host/tables/tables.hpp"

namespace pathwise {
namespace {

/// As few as show every number of a column, up to seven digits of the largest.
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

std::string stages_table(const Market& market) {
  std::vector<Cells> rows(market.discount.size() + 1);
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
  if (!market.dates.empty()) {
    add_column("date", [&](std::size_t stage) { return market.dates[stage]; });
  }
  for (const auto& [commodity, prices] : market.curves) {
    add_numbers(commodity, prices);
  }
  add_numbers("discount", market.discount);
  return lay_out(rows, market.dates.empty() ? 1 : 2);
}

std::string value_text(const Value& value) {
  if (value.type == Value::Type::list) {
    std::vector<std::string> items(value.items.size());
    std::ranges::transform(value.items, items.begin(), value_text);
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  return value.type == Value::Type::number ? fmt::format("{:.12g}", value.number)
         : value.type == Value::Type::text ? value.text
                                           : value_json(value);
}

std::string terms_table(const Market& market) {
  std::vector<Cells> rows{{"term", "from", "value"}};
  for (const auto& [name, changes] : market.terms) {
    for (const auto& [stage, value] : changes) {
      const std::string from =
          market.dates.empty() ? fmt::format("stage {}", stage) : market.dates[stage];
      rows.push_back({stage == changes[0].first ? name : "",
                      changes.size() == 1 && stage == 0 ? "" : from, value_text(value)});
    }
  }
  return lay_out(rows, 3);
}

std::string schemas_text(const Market& market) {
  std::string text = market.schemas.empty() ? ""
                                            : "\nHow the files were read. To fix or change a "
                                              "reading, copy its keys into the experiment.\n";
  for (const Value& keys : market.schemas) {
    const std::vector<std::string> lines = toml_items(keys);
    text += printable(fmt::format("[{}]", keys.key)).insert(0, "\n") + '\n';
    for (std::size_t key = 0; key < lines.size(); ++key) {
      text += keys.items[key].place.empty() ? fmt::format("{:<38} # inferred\n", lines[key])
                                            : lines[key] + '\n';
    }
  }
  return text;
}

}  // namespace

std::string market_table(const RunHeader& run) {
  const Market& market = *run.market;
  const Value& settings = run.settings.settings;
  std::string text = fmt::format(
      "{} under {}: {}{}, {:.6g} a year\n\n{}\n{}", settings["asset"]["plugin"].text,
      settings["prices"]["plugin"].text, counted(std::ssize(market.discount), "stage"),
      market.dates.empty()
          ? ""
          : fmt::format(" from {} to {}", market.dates.front(), market.dates.back()),
      run.settings.simulation.stages_per_year, stages_table(market), terms_table(market));
  for (const std::string& note : market.notes) {
    text += (&note == market.notes.data() ? "\n" : "") + printable(note) + '\n';
  }
  text += schemas_text(market);
  return market.fit ? text + '\n' + fit_table(*market.fit) : text;
}

}  // namespace pathwise
