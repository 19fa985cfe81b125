// Reads a FactorModel's parameters from its settings, and records them once they are complete.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/settings/keys.hpp"
#include "markets/model/complete_parameters.hpp"
#include "markets/model/correlations.hpp"
#include "markets/model/factor_engine.hpp"
#include "markets/model/market_data.hpp"
#include "markets/model/mistaken_settings.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

constexpr int kMaxCommodities = 100;
constexpr int kMaxFactorsInAll = 400;

// Gives all commodities of the market. On entry, `names` holds those that have futures.
std::vector<std::string> read_commodities(const Value& options, std::vector<std::string> names,
                                          const FactorSettings& settings) {
  const Value none{.key = options.key + '.' + settings.key, .place = options.place};
  const Value* table = options.find(settings.key);
  for (const Value* more : {options.find("spot_history"), table}) {
    for (const std::string& name :
         more != nullptr ? entry_names(*more) : std::vector<std::string>()) {
      if (std::ranges::count(names, name) == 0) {
        names.push_back(name);
      }
    }
  }
  if (table == nullptr && names.empty()) {
    throw none.error(R"(is missing; give it, or a "history" to fit it to)");
  }
  table = table != nullptr ? table : &none;
  if (const Value* curves = options.find("curves"); curves != nullptr && !refers_to_file(*curves)) {
    for (const Value& curve : curves->items) {
      if (std::ranges::count(names, curve.name) == 0) {
        throw curve.error(fmt::format(R"(has no entry in "{}"; for a fixed price add {} = {})",
                                      table->key, curve.name, settings.fixed_price));
      }
    }
  }
  if (const Value* dynamics = options.find("dynamics")) {
    for (const Value& entry : dynamics->items) {
      if (std::ranges::count(names, entry.name) == 0) {
        throw entry.error("is not a commodity of the market" +
                          unknown_name_advice(entry.name, names));
      }
    }
  }
  if (names.empty() || count_of(names) > kMaxCommodities) {
    throw table->error(fmt::format("has {} commodities; there must be between 1 and {}",
                                   names.size(), kMaxCommodities));
  }
  return names;
}

FactorParameters read_factors(const Setup& setup, const FactorSettings& settings,
                              const MarketData& data) {
  FactorParameters model;
  const Value* table = setup.options().find(settings.key);
  for (const std::string& commodity : data.commodities()) {
    const Value* entry = table != nullptr ? table->find(commodity) : nullptr;
    const bool has_only_spot_prices =
        entry == nullptr && entry_for(setup.options(), "history", commodity) == nullptr;
    for (Factor& factor :
         has_only_spot_prices ? std::vector<Factor>() : settings.read(setup, entry)) {
      factor.commodity = count_of(model.firsts) - 1;
      const Value* own = entry != nullptr ? entry->find(factor.name) : nullptr;
      model.settings.push_back(own != nullptr ? own : &setup.options());
      model.factors.push_back(std::move(factor));
    }
    model.is_normal.push_back(has_normal_dynamics(data.options(), commodity));
    const int own = count_of(model.factors) - model.firsts.back();
    model.firsts.push_back(count_of(model.factors));
    if (entry != nullptr &&
        (own > FactorEngine::kMaxFactors || model.firsts.back() > kMaxFactorsInAll)) {
      throw entry->error(fmt::format("has too many factors; the limit is {}, and {} in all",
                                     FactorEngine::kMaxFactors, kMaxFactorsInAll));
    }
  }
  return model;
}

void check_given_factors(const Setup& setup, const FactorSettings& settings, const MarketData& data,
                         const FactorParameters& model) {
  const Value& options = data.options();
  std::vector<Value> entries;  // Those that the user has left out are empty.
  for (const std::string& name : data.commodities()) {
    const Value* entry = entry_for(options, settings.key, name);
    entries.push_back(entry != nullptr
                          ? *entry
                          : Value{.key = fmt::format("{}.{}.{}", options.key, settings.key, name),
                                  .place = options.place});
  }
  std::vector<GivenFactors> all;
  for (int commodity = 0; commodity < count_of(entries); ++commodity) {
    const std::string& name = data.commodities()[commodity];
    const auto spot = data.spot_series().find(commodity);
    const GivenFactors& given =
        all.emplace_back(name, model.of(commodity), entries[commodity],
                         entry_for(options, "history", name) != nullptr,
                         spot != data.spot_series().end() ? &spot->second : nullptr);
    check_volatility_units(options, given);
    check_dynamics_are_stated(setup.options(), given);
    warn_of_tiny_volatility(setup, given, data.curves().prices[commodity][0]);
    check_factors_move(options, given);
    check_history_suffices(options, given, Horizon(setup));
  }
  check_hours_are_known(options, all, Horizon(setup));
  warn_of_unknown_correlations(setup, all);
}

// The results show the parameters of a commodity with a history under its calibration, and those of
// any other among the settings.
void record_parameters(const Setup& setup, const FactorSettings& settings,
                       const FactorParameters& model, const FactorCalibration& calibration,
                       MarketData& data) {
  const Value& options = setup.options();
  const auto* transcript = find_capability<Transcript>(setup);
  Value table = table_value(settings.key);
  for (const std::string& name : data.commodities()) {
    table.items.push_back(table_value(name, settings.write(model.of(count_of(table.items)))));
    if (transcript != nullptr && !data.has_history(name)) {
      transcript->fill_in(options[settings.key][name], table.items.back());
    }
  }
  if (data.has_history()) {
    data.record_calibration(
        setup, calibration.covariance,
        table_value(
            "", {table, correlations_value(model.correlations, model.names(data.commodities()))}),
        calibration.remarks);
  }
}

}  // namespace

FactorModel::FactorModel(const Setup& setup, const FactorSettings& settings)
    : MarketModel(setup,
                  read_commodities(setup.options(), names_in_history(setup.options()), settings)) {
  FactorParameters parameters = read_factors(setup, settings, *data_);
  check_given_factors(setup, settings, *data_, parameters);
  const FactorCalibration calibration = complete_parameters(setup, *data_, parameters);
  record_parameters(setup, settings, parameters, calibration, *data_);
  engine_ = std::make_unique<FactorEngine>(Horizon(setup), curves_, std::move(parameters));
}

FactorModel::~FactorModel() = default;

int FactorModel::shocks() const { return engine_->shocks(); }
int FactorModel::state_size() const { return engine_->state_size(); }

void FactorModel::step(int stage, Rows<const double> normals, Rows<double> state) const {
  engine_->step(stage, normals, state);
}

void FactorModel::write_curves(Rows<const double> state, const WritableCurves& curves) const {
  engine_->write_curves(state, curves);
}

const void* FactorModel::capability(std::string_view name) const {
  const void* found = engine_->capability(name);
  return found != nullptr ? found : MarketModel::capability(name);
}

}  // namespace pathwise
