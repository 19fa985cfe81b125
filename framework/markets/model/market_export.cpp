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

Value curve_in(const char* file, const std::string& commodity) {
  return table_value(commodity, {text_value("file", file),
                                 table_value("where", {text_value("commodity", commodity)}),
                                 text_value("column", "price"), text_value("decimal", ".")});
}

}  // namespace

// A curve that a spot history has shaped is exported stage by stage, with today's cash price in it.
void MarketData::export_shaped_curves(MarketExport& market) const {
  if (spot_.models().empty()) {
    return;
  }
  Value curves = table_value("curves");
  const Value* given = market.prices.find("curves");
  // Factors that stood beside the quotes would be lost with those.
  const bool has_discount =
      options_.find("interest_rate") == nullptr && curves_.discount.back() != 1;
  std::string text =
      fmt::format("commodity,delivery,end,price{}\n", has_discount ? ",discount" : "");
  const auto time_of = [&](int stage) {
    const Seconds moment = horizon_.delivery(stage);
    return time_text(
        horizon_.clock().civil(moment),
        horizon_.has_zone() ? std::optional(horizon_.clock().offset(moment)) : std::nullopt);
  };
  bool has_peak_quotes = false;
  for (int commodity = 0; commodity < count_of(commodities_); ++commodity) {
    const std::string& name = commodities_[commodity];
    if (!spot_.models().contains(commodity) && !refers_to_file(*given)) {
      curves.items.push_back((*given)[name]);
      has_peak_quotes |= curves_.curves[commodity].has_peak_quotes;
      continue;
    }
    for (int stage = 0; stage < horizon_.stages(); ++stage) {
      text += fmt::format("{},{},{},{}{}\n", quoted_cell(name), time_of(stage), time_of(stage + 1),
                          curves_.prices[commodity][stage],
                          has_discount ? fmt::format(",{}", curves_.discount[stage]) : "");
    }
    curves.items.push_back(curve_in("shaped_curves.csv", name));
  }
  Value cash = table_value("spot");
  for (const Value& curve : curves.items) {
    if (const Value* price = entry_for(options_, "spot", curve.name);
        price != nullptr && entry_for(options_, "spot_history", curve.name) == nullptr) {
      cash.items.push_back(*price);
    }
  }
  std::erase_if(market.prices.items, [&](const Value& entry) {
    return entry.name == "spot" || (entry.name == "peak_hours" && !has_peak_quotes);
  });
  if (!cash.items.empty()) {
    set_entry(market.prices, std::move(cash));
  }
  set_entry(market.prices, std::move(curves));
  market.files.emplace_back("shaped_curves.csv", std::move(text));
}

// A curve that came from a history is exported as that day's quotes, which suit any start and step.
MarketExport MarketData::exported() const {
  MarketExport market{options_};
  std::erase_if(market.prices.items, [](const Value& entry) {
    return entry.name.starts_with("history") || entry.name.starts_with("spot_history");
  });
  Value curves = options_.find("curves") != nullptr ? options_["curves"] : table_value("curves");
  std::string text = "commodity,trade date,delivery,price\n";
  for (const History& history : last_quotes_) {
    for (const auto& [quote, price] : history.last_quotes) {
      text +=
          fmt::format("{},{},{}{},{}\n", quoted_cell(history.commodity), date_text(quote.traded),
                      std::array{"", "Peak ", "Off-peak "}[static_cast<int>(quote.load)],
                      period_text(quote.period.begin, quote.period.end), price);
    }
    Value& curve = curves.items.emplace_back(curve_in("curves.csv", history.commodity));
    curve.items.push_back(text_value("last_day", "included"));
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
  export_shaped_curves(market);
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
