// A calibrated market as settings and files that need no history.
#include <fmt/format.h>

#include <array>
#include <cstdlib>
#include <utility>

#include "base/settings/keys.hpp"
#include "base/text/formulas.hpp"
#include "markets/model/market_data.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

std::string csv_of(const Loadings& table, const std::vector<std::string>& commodities) {
  std::string text =
      fmt::format("commodity,{}factor,maturity,loading\n", table.months > 1 ? "month," : "");
  for (int index = 0; index < count_of(table.values); ++index) {
    const auto [curve, maturity] = std::div(index, table.maturities);
    const auto [block, factor] = std::div(curve, table.factors);
    text += fmt::format("{},{}{},{},{}\n", quoted_cell(commodities[block / table.months]),
                        table.months > 1 ? fmt::format("{},", block % table.months + 1) : "",
                        factor + 1, maturity + 1, table.values[index]);
  }
  return text;
}

}  // namespace

// A curve that came from a history is exported as that day's quotes, which suit any start and step.
MarketExport MarketData::exported() const {
  MarketExport market{options_};
  std::erase_if(market.prices.items,
                [](const Value& entry) { return entry.name.starts_with("history"); });
  Value curves = options_.find("curves") != nullptr ? options_["curves"] : table_value("curves");
  std::string text = "commodity,trade date,delivery,price\n";
  for (const History& history : last_quotes_) {
    for (const auto& [quote, price] : history.last_quotes) {
      text +=
          fmt::format("{},{},{}{},{}\n", quoted_cell(history.commodity), date_text(quote.traded),
                      std::array{"", "Peak ", "Off-peak "}[static_cast<int>(quote.load)],
                      period_text(quote.period.begin, quote.period.end), price);
    }
    Value& curve = curves.items.emplace_back(table_value(
        history.commodity, {text_value("file", "curves.csv"),
                            table_value("where", {text_value("commodity", history.commodity)}),
                            text_value("column", "price"), text_value("decimal", "."),
                            text_value("last_day", "included")}));
    for (const char* name : {"scale", "interpolate"}) {
      if (const Value* key = options_["history"][history.commodity].find(name)) {
        curve.items.push_back(*key);
      }
    }
  }
  if (!last_quotes_.empty()) {
    market.files.emplace_back("curves.csv", std::move(text));
    set_entry(market.prices, std::move(curves));
  }
  for (const Value& parameter : calibration_.parameters.items) {
    set_entry(market.prices, parameter);
  }
  if (!loadings_.values.empty()) {
    market.files.emplace_back("loadings.csv", csv_of(loadings_, commodities_));
    set_entry(market.prices, text_value("loadings", "loadings.csv"));
  }
  return market;
}

}  // namespace pathwise
