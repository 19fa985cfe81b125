// Reads a FactorModel's parameters from its settings, and calibrates those that are left out.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "markets/calibration/factor_calibration.hpp"
#include "markets/model/correlations.hpp"
#include "markets/model/factor_engine.hpp"
#include "markets/model/market_data.hpp"
#include "markets/model/mistaken_settings.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

constexpr int kMaxCommodities = 100;
constexpr int kMaxFactorsInAll = 400;

// Gives all commodities of the market. On entry, `names` holds those that have a history.
std::vector<std::string> read_commodities(const Value& options, std::vector<std::string> names,
                                          const FactorSettings& settings) {
  const Value none{.key = options.key + '.' + settings.key, .place = options.place};
  const Value* table = options.find(settings.key);
  if (table == nullptr && names.empty()) {
    throw none.error(R"(is missing; give it, or a "history" to fit it to)");
  }
  table = table != nullptr ? table : &none;
  for (const Value& entry : table->items) {
    if (std::ranges::count(names, entry.name) == 0) {
      names.push_back(entry.name);
    }
  }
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
                              const std::vector<std::string>& names) {
  FactorParameters model;
  const Value* table = setup.options().find(settings.key);
  for (const std::string& commodity : names) {
    const Value* entry = table != nullptr ? table->find(commodity) : nullptr;
    for (Factor& factor : settings.read(setup, entry)) {
      factor.commodity = count_of(model.firsts) - 1;
      const Value* own = entry != nullptr ? entry->find(factor.name) : nullptr;
      model.settings.push_back(own != nullptr ? own : &setup.options());
      model.factors.push_back(std::move(factor));
    }
    model.is_normal.push_back(has_normal_dynamics(setup.options(), commodity));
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

// A parameter that is left out is calibrated if there is a history, and is otherwise zero.
void complete_parameters(const Setup& setup, const FactorSettings& settings,
                         const std::vector<std::string>& with_history, MarketData& data,
                         FactorParameters& model) {
  const Value& options = setup.options();
  const std::vector<std::string>& names = data.commodities();
  const auto or_zero = [](double& parameter) {
    parameter = is_left_out(parameter) ? 0 : parameter;
  };
  std::vector<std::string> factor_names;
  factor_names.reserve(model.factors.size());
  for (Factor& factor : model.factors) {
    factor_names.push_back(names[factor.commodity] + '.' + factor.name);
    if (std::ranges::count(with_history, names[factor.commodity]) == 0) {
      or_zero(factor.volatility);
      or_zero(factor.mean_reversion);
    }
  }
  const Value* given = options.find("correlations");
  model.correlations = read_correlations(given, factor_names);
  FactorCalibration calibration;
  if (data.returns() != nullptr) {
    calibration = calibrate_factors(options["history"], *data.returns(), Horizon(setup),
                                    factor_names, model.factors, model.correlations);
  }
  std::ranges::for_each(model.correlations.all(), or_zero);
  check_semidefinite(
      given != nullptr ? *given : options, model.correlations, factor_names,
      data.returns() != nullptr ? "whatever the pairs left out are" : "pairs left out are 0");
  Value table = table_value(settings.key);
  for (int commodity = 0; commodity < count_of(names); ++commodity) {
    table.items.push_back(table_value(names[commodity], settings.write(model.of(commodity))));
    if (const auto* transcript = find_capability<Transcript>(setup);
        transcript != nullptr && std::ranges::count(with_history, names[commodity]) == 0) {
      transcript->fill_in(options[settings.key][names[commodity]], table.items.back());
    }
  }
  if (data.returns() != nullptr) {
    data.record_calibration(
        setup, calibration.covariance,
        table_value("", {table, correlations_value(model.correlations, factor_names)}),
        calibration.remarks);
  }
}

void check_given_factors(const Setup& setup, const FactorSettings& settings,
                         const std::vector<std::string>& with_history, const MarketData& data,
                         const FactorParameters& model) {
  const Value& options = setup.options();
  const Value* table = options.find(settings.key);
  for (int commodity = 0; commodity < count_of(data.commodities()); ++commodity) {
    const std::string& name = data.commodities()[commodity];
    const Value* entry = table != nullptr ? table->find(name) : nullptr;
    const Value none{.key = fmt::format("{}.{}.{}", options.key, settings.key, name),
                     .place = options.place};
    const GivenFactors given{name, model.of(commodity), entry != nullptr ? *entry : none,
                             std::ranges::count(with_history, name) > 0};
    check_volatility_units(options, given);
    warn_of_tiny_volatility(setup, given, data.curves().prices[commodity][0]);
    check_factors_move(options, given);
    check_history_suffices(options, given, Horizon(setup));
  }
}

}  // namespace

FactorModel::FactorModel(const Setup& setup, const FactorSettings& settings)
    : MarketModel(setup,
                  read_commodities(setup.options(), names_in_history(setup.options()), settings)) {
  const std::vector<std::string> with_history = names_in_history(setup.options());
  FactorParameters parameters = read_factors(setup, settings, commodities());
  check_given_factors(setup, settings, with_history, *data_, parameters);
  complete_parameters(setup, settings, with_history, *data_, parameters);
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
