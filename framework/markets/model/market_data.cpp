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

Value options_for(const Setup& setup, Signs signs) {
  Value options = setup.options();
  if (signs == Signs::any) {
    set_entry(options, text_value("dynamics", "normal"));
  }
  return options;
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
  InitialCurves curves = read_curves(options_for(setup, signs), commodities, Horizon(setup));
  report_remarks(setup, curves.remarks);
  return {std::move(curves.prices), std::move(curves.discount), curves.first_month};
}

MarketData::MarketData(const Setup& setup, std::vector<std::string> commodities, Signs signs)
    : commodities_(std::move(commodities)) {
  const Value options = options_for(setup, signs);
  const Horizon horizon(setup);
  std::vector<History> histories = histories_up_to_start(setup, options);
  std::map<std::string, Curve> known;
  for (const History& history : histories) {
    report_remarks(setup, {{fmt::format("{}: history from {}", history.commodity,
                                        fmt::join(history.remarks.notes, "; "))},
                           history.remarks.warnings,
                           history.remarks.schemas});
    if (history.curve) {
      known.emplace(history.commodity, *history.curve);
    }
  }
  curves_ = read_curves(options, commodities_, horizon, read_data_file, known);
  report_remarks(setup, curves_.remarks);
  if (histories.empty()) {
    return;
  }
  const Returns& returns = returns_.emplace(
      compute_returns(histories, commodities_, months_to_calibrate(options, horizon), options));
  report_remarks(setup, returns.remarks);
  options_ = setup.options();
  for (History& history : histories) {
    if (history.curve) {
      history.days.clear();
      last_quotes_.push_back(std::move(history));
    }
  }
}

void MarketData::record_calibration(const Setup& setup, const Matrix& fitted, Value parameters,
                                    const Remarks& remarks) {
  const Returns returns = std::exchange(returns_, std::nullopt).value_or(Returns());
  report_remarks(setup, remarks);
  for (int commodity = 0; commodity < count_of(commodities_); ++commodity) {
    if (returns.columns_of(commodity).second > 0) {
      report_remarks(setup, warning_on_extrapolation(returns, commodity, commodities_[commodity],
                                                     Horizon(setup)));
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

}  // namespace pathwise
