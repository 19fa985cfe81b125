#include "toolkit/markets/market_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <mutex>
#include <utility>

#include "base/text/toml_text.hpp"
#include "data/files/delimited.hpp"
#include "data/history/history.hpp"
#include "pathwise/schemas.hpp"
#include "pathwise/toolkit/settings.hpp"
#include "toolkit/markets/calibration/plausibility.hpp"
#include "toolkit/markets/calibration/principal_components.hpp"

namespace pathwise {
namespace {

constexpr double kUsualYears = 5;
constexpr int kUsualMonths = 24;
constexpr int kMostMonths = 120;
constexpr int kMostHistories = 20;

// The runs of a sweep mostly differ in other things than their files, so the last market's stay
// loaded. A file's path is that of the host's copy, which never changes.
std::shared_ptr<const LoadedHistory> loaded_history(const Value& setting, const Horizon& horizon,
                                                    const Value& all) {
  struct Loaded {
    std::string setting;
    std::vector<Seconds> calendar;
    std::shared_ptr<const LoadedHistory> history;
  };
  static std::mutex mutex;
  static std::map<std::string, Loaded> by_commodity;
  const std::scoped_lock lock(mutex);
  std::erase_if(by_commodity, [&](const auto& each) { return all.find(each.first) == nullptr; });
  Loaded wanted{setting.place + toml_value(setting), calendar_traits(horizon)};
  Loaded& known = by_commodity[setting.name];
  if (known.setting != wanted.setting || known.calendar != wanted.calendar) {
    known = {};
    wanted.history = std::make_shared<LoadedHistory>(load_history(setting, horizon));
    known = std::move(wanted);
  }
  return known.history;
}

/// None without the setting.
std::vector<History> read_histories(const Value& options, const Horizon& horizon) {
  const Value* setting = options.find("history");
  if (setting == nullptr || setting->items.empty()) {
    for (const char* name : {"history_years", "history_months"}) {
      if (const Value* key = options.find(name)) {
        throw key->error(fmt::format(R"(has no effect without "{}.history")", options.key));
      }
    }
    return {};
  }
  if (!horizon.has_dates()) {
    throw setting->error(R"(needs "simulation.start", the day on which its window ends)");
  }
  if (count_of(setting->items) > kMostHistories) {
    throw setting->error(
        fmt::format("has {} commodities; the limit is {}", setting->items.size(), kMostHistories));
  }
  const Value* years = options.find("history_years");
  std::vector<History> histories;
  Mistakes mistakes;
  for (const Value& source : setting->items) {
    HistoryRequest request{.horizon = horizon,
                           .years = years != nullptr ? years->number : kUsualYears,
                           .is_normal = has_normal_dynamics(options, source.name)};
    if (!gives_curve(options, source.name)) {
      request.curve.emplace(curve_request(options, horizon, source.name));
    }
    try {
      histories.push_back(cut_history(*loaded_history(source, horizon, *setting), request));
      check_units(histories.back(), source);
      check_last_prices(histories.back(), horizon, source);
    } catch (const InputError& error) {
      mistakes.add_lines(error);
    }
  }
  mistakes.throw_if_any();
  return histories;
}

int months_to_fit(const Value& options, const Horizon& horizon) {
  const Value* given = options.find("history_months");
  return given != nullptr ? given->as_int()
                          : std::clamp(horizon.months_ahead(), kUsualMonths, kMostMonths);
}

Calibration::Covariances rows_of(const Matrix& matrix) {
  Calibration::Covariances rows(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) {
    rows[row].assign(matrix[row].begin(), matrix[row].end());
  }
  return rows;
}

/// It takes the place of an entry with its name, if there is one.
void set_entry(Value& table, Value entry) {
  std::erase_if(table.items, [&](const Value& each) { return each.name == entry.name; });
  table.items.push_back(std::move(entry));
}

Value options_for(const Setup& setup, Signs signs) {
  Value options = setup.options();
  if (signs == Signs::any) {
    set_entry(options, text_value("dynamics", "normal"));
  }
  return options;
}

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

void tell(const Setup& setup, const Remarks& remarks) {
  for (const std::string& warning : remarks.warnings) {
    setup.warn(warning);
  }
  if (const auto* transcript = find_capability<Transcript>(setup)) {
    std::ranges::for_each(remarks.notes, std::bind_front(&Transcript::note, transcript));
  }
  if (const auto* transcript = find_capability<SchemaTranscript>(setup)) {
    std::ranges::for_each(remarks.schemas, std::bind_front(&SchemaTranscript::schema, transcript));
  }
}

std::vector<Option> history_options() {
  std::vector<Option> own;
  own.push_back(
      Option::map("history", "Past futures prices by commodity, which give whatever is left out.",
                  Option::one_of("", "One commodity's prices.", table_forms(Purpose::history)))
          .optional());
  own.push_back(Option::number("history_years",
                               "The window that is fitted, which ends at the start; 5 if left out.")
                    .above(0)
                    .at_most(100)
                    .optional());
  own.push_back(
      Option::integer("history_months",
                      "How many months of deliveries are fitted; if left out, 24 or the horizon's.")
          .between(1, kMostMonths)
          .optional());
  return own;
}

ForwardCurves read_curves(const Setup& setup, const std::vector<std::string>& commodities,
                          Signs signs) {
  InitialCurves curves = read_curves(options_for(setup, signs), commodities, Horizon(setup));
  tell(setup, curves.remarks);
  return {std::move(curves.prices), std::move(curves.discount), curves.first_month};
}

MarketData::MarketData(const Setup& setup, std::vector<std::string> commodities, Signs signs)
    : commodities_(std::move(commodities)) {
  const Value options = options_for(setup, signs);
  const Horizon horizon(setup);
  std::vector<History> histories = read_histories(options, horizon);
  std::map<std::string, Curve> known;
  for (const History& history : histories) {
    tell(setup, {{fmt::format("{}: history from {}", history.commodity,
                              fmt::join(history.remarks.notes, "; "))},
                 history.remarks.warnings,
                 history.remarks.schemas});
    if (history.curve) {
      known.emplace(history.commodity, *history.curve);
    }
  }
  curves_ = read_curves(options, commodities_, horizon, read_data_file, known);
  tell(setup, curves_.remarks);
  if (histories.empty()) {
    return;
  }
  const Returns& returns = returns_.emplace(
      take_returns(histories, commodities_, months_to_fit(options, horizon), options));
  tell(setup, returns.remarks);
  options_ = setup.options();
  for (History& history : histories) {
    if (history.curve) {
      history.days.clear();
      last_quotes_.push_back(std::move(history));
    }
  }
}

void MarketData::record_fit(const Setup& setup, const Matrix& fitted, Value parameters,
                            const Remarks& remarks) {
  const Returns returns = std::exchange(returns_, std::nullopt).value_or(Returns());
  tell(setup, remarks);
  for (int commodity = 0; commodity < count_of(commodities_); ++commodity) {
    if (returns.columns_of(commodity).second > 0) {
      tell(setup, warning_on_reach(returns, commodity, commodities_[commodity], Horizon(setup)));
    }
  }
  calibration_ = {.observed = rows_of(returns.covariance.values),
                  .fitted = rows_of(fitted),
                  .explained = explained_shares(returns.relative_covariance()),
                  .window = {date_text(returns.first_date), date_text(returns.last_date),
                             returns.values.rows(), returns.per_year},
                  .parameters = std::move(parameters)};
  for (const Returns::Column& column : returns.columns) {
    calibration_.contracts.push_back(
        {commodities_[column.commodity], column.nearby, column.months, column.unit > 0});
  }
}

// A curve that came from a history goes as that day's quotes, so it holds for any start and step.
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
