#include "markets/model/market_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "base/settings/keys.hpp"
#include "data/history/history.hpp"
#include "markets/calibration/plausibility.hpp"
#include "markets/calibration/principal_components.hpp"
#include "markets/model/histories.hpp"
#include "markets/model/later_start.hpp"
#include "markets/model/spot_histories.hpp"
#include "markets/model/variant.hpp"
#include "markets/spot/plausibility.hpp"
#include "markets/spot/todays_curve.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

Calibration::Covariances rows_of(const Matrix& matrix) {
  Calibration::Covariances rows(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) {
    rows[row].assign(matrix[row].begin(), matrix[row].end());
  }
  return rows;
}

Value options_for(Value options, Signs signs) {
  if (signs == Signs::any) {
    set_entry(options, text_value("dynamics", "normal"));
  }
  return options;
}

SpotWindow window_of(const SpotHistory& history) {
  const PastSteps& steps = history.steps;
  return {history.commodity, date_text(steps.civil(0)), date_text(steps.civil(steps.count() - 1)),
          history.price_count(), static_cast<int>(steps.step() / kMinute)};
}

Remarks in_one_note(const std::string& beginning, Remarks remarks) {
  remarks.notes = {fmt::format("{} {}", beginning, fmt::join(remarks.notes, "; "))};
  return remarks;
}

}  // namespace

void report_remarks(const Setup& setup, const Remarks& remarks) {
  for (const std::string& warning : remarks.warnings) {
    setup.warn(warning);
  }
  if (const auto* transcript = find_capability<Transcript>(setup)) {
    std::ranges::for_each(remarks.notes, std::bind_front(&Transcript::note, transcript));

    std::ranges::for_each(remarks.schemas, std::bind_front(&Transcript::schema, transcript));
  }
}

ForwardCurves read_curves(const Setup& setup, const std::vector<std::string>& commodities,
                          Signs signs) {
  InitialCurves curves =
      read_curves(options_for(setup.options(), signs), commodities, Horizon(setup));
  report_remarks(setup, curves.remarks);
  return {std::move(curves.prices), std::move(curves.discount), curves.first_month};
}

MarketData::MarketData(const Setup& setup, std::vector<std::string> commodities, Signs signs)
    : commodities_(std::move(commodities)), options_(setup.options()), horizon_(setup) {
  const auto* later = find_capability<LaterStart>(setup);
  if (later != nullptr) {
    options_ = options_on_later_day(std::move(options_), commodities_, *later);
  }
  std::vector<SpotHistory> spot_histories = spot_histories_up_to_start(setup, options_);
  const Value options = options_for(options_, signs);
  std::vector<History> histories = histories_up_to_start(setup, options);
  std::map<std::string, Curve> known;
  for (const History& history : histories) {
    report_remarks(setup, in_one_note(history.commodity + ": history from", history.remarks));
    if (history.curve) {
      known.emplace(history.commodity, *history.curve);
    }
  }
  read_spot_series(setup, std::move(spot_histories), histories);
  curves_ = read_curves(options, commodities_, horizon_, read_data_file, known);
  report_remarks(setup, curves_.remarks);
  if (later != nullptr) {
    curves_.discount = later->discount;
  } else {
    check_spreads();
  }
  if (histories.empty()) {
    return;
  }
  const Returns& returns = returns_.emplace(compute_returns(
      histories, commodities_, months_to_calibrate(options, horizon_), options, variant_of(setup)));
  report_remarks(setup, returns.remarks);
  for (History& history : histories) {
    if (history.curve && entry_for(options_, "spot_history", history.commodity) == nullptr) {
      history.days.clear();
      last_quotes_.push_back(std::move(history));
    }
  }
}

double MarketData::spread(int commodity) const {
  const Value* spread = entry_for(options_, "bid_ask", commodities_[commodity]);
  return spread != nullptr ? spread->number : 0;
}

void MarketData::check_spreads() const {
  if (const Value* spreads = options_.find("bid_ask")) {
    for (const Value& spread : spreads->items) {
      find_name(spread, spread.name, commodities_, "commodity of the market");
    }
  }
}

bool MarketData::has_history(const std::string& commodity) const {
  return entry_for(options_, "history", commodity) != nullptr ||
         entry_for(options_, "spot_history", commodity) != nullptr;
}

bool MarketData::has_history() const {
  return std::ranges::any_of(commodities_,
                             [&](const std::string& name) { return has_history(name); });
}

void MarketData::read_spot_series(const Setup& setup, std::vector<SpotHistory> histories,
                                  std::span<const History> futures) {
  for (SpotHistory& history : histories) {
    report_remarks(setup, in_one_note(history.commodity + ": spot history from", history.remarks));
    const int commodity = std::ranges::find(commodities_, history.commodity) - commodities_.begin();
    const auto own = std::ranges::find(futures, history.commodity, &History::commodity);
    spot_series_.emplace(commodity, pathwise::spot_series(setup, options_, std::move(history),
                                                          own != futures.end() ? &*own : nullptr));
  }
}

void MarketData::adopt(const Setup& setup, SpotMarket spot) {
  spot_ = std::move(spot);
  for (const auto& [commodity, model] : spot_.models()) {
    const std::string& name = commodities_[commodity];
    const Value& source = options_["spot_history"][name];
    Curve& curve = curves_.curves[commodity];
    report_remarks(setup, remarks_on_use(model.series, curve, horizon_, source));
    report_remarks(setup,
                   shape_curve(curve, model, horizon_, entry_for(options_, "spot", name), source));
    curves_.prices[commodity] = curve.prices;
  }
}

SpotComparison MarketData::spot_comparison() const {
  return spot_.models().empty() ? SpotComparison() : spot_.comparison(horizon_, options_);
}

void MarketData::record_calibration(const Setup& setup, const Matrix& fitted, Value parameters,
                                    const Remarks& remarks) {
  report_remarks(setup, remarks);
  calibration_.parameters = std::move(parameters);
  for (const auto& [commodity, model] : spot_.models()) {
    calibration_.spot_windows.push_back(window_of(model.series));
  }
  if (!returns_) {
    const SpotWindow& spot = calibration_.spot_windows[0];
    calibration_.window = {spot.first_date, spot.last_date};
    return;
  }
  const Returns returns = *std::exchange(returns_, std::nullopt);
  for (int commodity = 0; commodity < count_of(commodities_); ++commodity) {
    if (returns.columns_of(commodity).second > 0) {
      report_remarks(setup, warning_on_extrapolation(returns, commodity, commodities_[commodity],
                                                     Horizon(setup)));
    }
  }
  calibration_.observed = rows_of(returns.covariance.values);
  calibration_.fitted = rows_of(fitted);
  calibration_.explained = explained_shares(returns.relative_covariance());
  calibration_.window = {date_text(returns.first_date), date_text(returns.last_date),
                         returns.values.rows(), returns.per_year};
  for (const Returns::Column& column : returns.columns) {
    calibration_.contracts.push_back(
        {commodities_[column.commodity], column.nearby, column.months, column.unit > 0});
  }
}

}  // namespace pathwise
