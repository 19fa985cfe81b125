// A model's loadings: from a file, or the principal components of its history.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "data/tables/source.hpp"
#include "markets/calibration/principal_components.hpp"
#include "markets/model/market_data.hpp"
#include "markets/model/mistaken_settings.hpp"
#include "markets/model/variant.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

constexpr double kMonthsPerYear = 12;

int factors_wanted(const Value& options, const Loadings& table) {
  const Value* factors = options.find("factors");
  if (factors != nullptr && factors->integer > table.factors) {
    throw factors->error(fmt::format("is {}, but {} has only {} factors", factors->integer,
                                     Source(options["loadings"]).file(), table.factors));
  }
  return factors == nullptr ? table.factors : factors->as_int();
}

Loadings first_factors(const Loadings& table, int factors) {
  Loadings kept{table.commodities, table.months, factors, table.maturities};
  for (int block = 0; block < table.commodities * table.months; ++block) {
    const auto first = table.values.begin() + block * table.factors * table.maturities;
    kept.values.insert(kept.values.end(), first, first + factors * table.maturities);
  }
  return kept;
}

void record_loadings_calibration(const Setup& setup, const Loadings& by_months,
                                 const Remarks& remarks, MarketData& data) {
  Value names = list_value("commodities");
  for (const std::string& name : data.commodities()) {
    names.items.push_back(text_value("", name));
  }
  data.record_calibration(setup, covariance_under(by_months, *data.returns()),
                          table_value("", {names, integer_value("factors", by_months.factors)}),
                          remarks);
}

Loadings from_file(const Setup& setup, const Value& file, MarketData& data) {
  const int stages = setup.simulation().stages;
  Remarks remarks;
  const Loadings whole = read_loadings(file, data.commodities(), remarks);
  report_remarks(setup, remarks);
  if (whole.maturities < stages - 1) {
    throw file.error(fmt::format("is {}, which has {} maturities, but {} stages need {}",
                                 Source(file).file(), whole.maturities, stages, stages - 1));
  }
  Loadings table = first_factors(whole, factors_wanted(setup.options(), whole));
  check_loading_units(setup.options(), table, setup.simulation().stages_per_year);
  if (data.returns() != nullptr) {
    const double steps_per_month = setup.simulation().stages_per_year / kMonthsPerYear;
    const int months = static_cast<int>(std::ceil(table.maturities / steps_per_month));
    record_loadings_calibration(setup, for_other_steps(table, steps_per_month, months), {}, data);
  }
  return table;
}

Loadings from_history(const Setup& setup, MarketData& data) {
  if (Horizon(setup).is_finer_than_days()) {
    throw too_fine_for(setup.options()["history"],
                       fmt::format(R"(give "{}.loadings" of your own)", setup.options().key));
  }
  const PrincipalLoadings components =
      principal_components(*data.returns(), data.commodities(), setup.options().find("factors"),
                           variant_of(setup).extra_factors, Horizon(setup));
  record_loadings_calibration(setup, components.loadings, components.remarks, data);
  Loadings table =
      for_other_steps(components.loadings, kMonthsPerYear / setup.simulation().stages_per_year,
                      std::max(setup.simulation().stages - 1, 1));
  data.record_loadings(table);
  return table;
}

}  // namespace

Option MarketModel::loadings_option() {
  return Option::one_of("loadings",
                        "Annualised loadings: a table with a row for each, or the authors' "
                        "format. If left out: the principal components of `history`.",
                        table_forms(Purpose::loadings))
      .optional();
}

Option MarketModel::factors_option() {
  return Option::integer("factors",
                         "How many of the first factors to use. If left out: all of a "
                         "file, or those that hold 99.5% of a history's variance.")
      .between(1, 1e6)
      .optional();
}

Loadings MarketModel::take_loadings(const Setup& setup) {
  const Value& options = setup.options();
  if (const Value* file = options.find("loadings")) {
    return from_file(setup, *file, *data_);
  }
  if (data_->returns() == nullptr) {
    throw InputError(fmt::format(R"({}: missing key "{}.loadings"; give it, or a "history")",
                                 options.place, options.key));
  }
  return from_history(setup, *data_);
}

}  // namespace pathwise
