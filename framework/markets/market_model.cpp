#include "markets/market_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

#include "markets/calibration/plausibility.hpp"
#include "markets/calibration/principal_components.hpp"
#include "markets/values.hpp"
#include "readers/history/history.hpp"
#include "readers/tables/delimited.hpp"

namespace pathwise {
namespace {

constexpr double kUsualYears = 5;
constexpr int kUsualMonths = 24;
constexpr int kMostMonths = 120;
constexpr int kMostHistories = 20;

void tell(const Setup& setup, const Remarks& remarks) {
  for (const std::string& warning : remarks.warnings) {
    setup.warn(warning);
  }
  if (const auto* transcript = find_capability<Transcript>(setup)) {
    for (const std::string& note : remarks.notes) {
      transcript->note(note);
    }
  }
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
      histories.push_back(read_history(source, request));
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

}  // namespace

std::vector<Option> MarketModel::with_market_options(std::vector<Option> own) {
  const std::vector<Option> curves = curve_options();
  own.insert(own.begin(), curves.begin(), curves.end());
  own.push_back(Option::map("history",
                            "Past futures prices by commodity, which give whatever is left out.",
                            Option::one_of("", "One commodity's prices.", history_forms()))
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

std::vector<std::string> MarketModel::names_in_history(const Value& options) {
  std::vector<std::string> names;
  if (const Value* history = options.find("history")) {
    std::ranges::transform(history->items, std::back_inserter(names), &Value::name);
  }
  return names;
}

MarketModel::MarketModel(const Setup& setup, std::vector<std::string> commodities)
    : commodities_(std::move(commodities)) {
  const Value& options = setup.options();
  const Horizon horizon(setup);
  const std::vector<History> histories = read_histories(options, horizon);
  std::map<std::string, Curve> known;
  for (const History& history : histories) {
    tell(setup, {{fmt::format("{}: history from {}", history.commodity,
                              fmt::join(history.remarks.notes, "; "))},
                 history.remarks.warnings});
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
  options_ = options;
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    dates_.push_back(horizon.name(stage));
  }
}

void MarketModel::simulate(Rows<const double> normals,
                           std::span<const WritableCurves> curves) const {
  thread_local Matrix state;
  std::ranges::fill(state.reshape(state_size(), curves[0].paths()).all(), 0.0);
  for (const WritableCurves& now : curves) {
    if (const int from = now.stage() - 1; from >= 0) {
      step(from, normals.slice(from * shocks(), shocks()), state);
    }
    write_curves(state, now);
  }
}

void MarketModel::record_fit(const Setup& setup, Matrix fitted, Value parameters,
                             const Remarks& remarks) {
  const Returns returns = std::exchange(returns_, std::nullopt).value_or(Returns());
  tell(setup, remarks);
  for (int commodity = 0; commodity < count_of(commodities_); ++commodity) {
    if (returns.columns_of(commodity).second > 0) {
      tell(setup, warning_on_reach(returns, commodity, commodities_[commodity], Horizon(setup)));
    }
  }
  calibration_ = {.observed = returns.covariance.values,
                  .fitted = std::move(fitted),
                  .explained = explained_shares(returns.relative_covariance()),
                  .window = {date_text(returns.first_date), date_text(returns.last_date),
                             returns.values.rows(), returns.per_year},
                  .parameters = std::move(parameters)};
  for (const Returns::Column& column : returns.columns) {
    calibration_.contracts.push_back(
        {commodities_[column.commodity], column.nearby, column.months, column.unit > 0});
  }
}

// The file is read by stage, which gives back every digit whatever the calendar.
MarketExport MarketModel::exported() const {
  MarketExport market{options_};
  std::erase_if(market.prices.items, [](const Value& entry) {
    return entry.name.starts_with("history") || entry.name == "curve_shape";
  });
  const bool has_factors = options_.find("interest_rate") == nullptr &&
                           std::ranges::any_of(curves_.discount, [](double x) { return x != 1; });
  std::string text = "stage number,stage date";
  for (const std::string& commodity : commodities_) {
    text += ',' + quoted_cell(commodity);
  }
  text += has_factors ? ",discount factor\n" : "\n";
  for (int stage = 0; stage < count_of(dates_); ++stage) {
    text += fmt::format("{},{}", stage, dates_[stage]);
    for (const std::vector<double>& prices : curves_.prices) {
      text += fmt::format(",{}", prices[stage]);
    }
    text += has_factors ? fmt::format(",{}\n", curves_.discount[stage]) : "\n";
  }
  market.files.emplace_back("curves.csv", std::move(text));
  set_entry(market.prices, table_value("curves", {text_value("file", "curves.csv"),
                                                  text_value("delivery", "stage number")}));
  for (const Value& parameter : calibration_.parameters.items) {
    set_entry(market.prices, parameter);
  }
  return market;
}

const void* MarketModel::capability(std::string_view name) const {
  if (name == Calibrated::kName) {
    return calibration_.contracts.empty() ? nullptr : static_cast<const Calibrated*>(this);
  }
  if (name == QuotedContracts::kName) {
    return static_cast<const QuotedContracts*>(this);
  }
  return name == SingleStep::kName ? static_cast<const SingleStep*>(this) : nullptr;
}

}  // namespace pathwise
