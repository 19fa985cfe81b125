#include "markets/factor_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "markets/calibration/factor_fit.hpp"
#include "markets/correlations.hpp"
#include "markets/values.hpp"
#include "numerics/kernels.hpp"
#include "numerics/linear_algebra.hpp"

namespace pathwise {
namespace {

constexpr int kMostCommodities = 100;
constexpr int kMostFactorsInAll = 400;

// A year has twelve equal months under steps of months, and else 365 days.
double seasonal_weight(const Factor& factor, const Horizon& horizon, int stage) {
  const Seconds begin = horizon.clock().civil(horizon.delivery(stage));
  const int month = month_of(begin);
  if (horizon.months_per_stage() > 0) {
    return factor.mean_weight(month, horizon.months_per_stage(), 0);
  }
  const int nearest_peak = month + 6 - (month + 6 + 1 - factor.peak_month) % 12;
  return factor.weight(month, (begin - begin_of_month(nearest_peak)) / (365.0 * kDay));
}

}  // namespace

std::vector<std::string> FactorModel::read_commodities(const Value& options,
                                                       const FactorSettings& settings) {
  std::vector<std::string> names = names_in_history(options);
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
  if (const Value* curves = options.find("curves"); curves != nullptr && !is_source(*curves)) {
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
  if (names.empty() || count_of(names) > kMostCommodities) {
    throw table->error(fmt::format("has {} commodities; there must be between 1 and {}",
                                   names.size(), kMostCommodities));
  }
  return names;
}

FactorModel::FactorModel(const Setup& setup, const FactorSettings& settings)
    : MarketModel(setup, read_commodities(setup.options(), settings)),
      step_(1 / setup.simulation().stages_per_year) {
  read_factors(setup, settings);
  complete_parameters(setup, settings);
  tabulate(Horizon(setup));
  warn_of_slips(setup);
  add_jumps(setup.options(), settings, setup.simulation().stages);
  factorise_step();
}

void FactorModel::read_factors(const Setup& setup, const FactorSettings& settings) {
  const Value* table = setup.options().find(settings.key);
  for (const std::string& commodity : commodities()) {
    const Value* entry = table != nullptr ? table->find(commodity) : nullptr;
    for (Factor& factor : settings.read(setup, entry)) {
      factor.commodity = count_of(firsts_) - 1;
      factors_.push_back(std::move(factor));
    }
    is_normal_.push_back(has_normal_dynamics(setup.options(), commodity));
    const int own = count_of(factors_) - firsts_.back();
    firsts_.push_back(count_of(factors_));
    if (entry != nullptr && (own > kMostFactors || firsts_.back() > kMostFactorsInAll)) {
      throw entry->error(fmt::format("has too many factors; the limit is {}, and {} in all",
                                     kMostFactors, kMostFactorsInAll));
    }
  }
}

// What is left out is fitted where there is a history, and is otherwise zero.
void FactorModel::complete_parameters(const Setup& setup, const FactorSettings& settings) {
  const Value& options = setup.options();
  const std::vector<std::string> names = commodities();
  const std::vector<std::string> fitted = names_in_history(options);
  const auto or_zero = [](double& parameter) {
    parameter = is_left_out(parameter) ? 0 : parameter;
  };
  std::vector<std::string> motions;
  motions.reserve(factors_.size());
  for (Factor& factor : factors_) {
    motions.push_back(names[factor.commodity] + '.' + factor.name);
    if (std::ranges::count(fitted, names[factor.commodity]) == 0) {
      or_zero(factor.volatility);
      or_zero(factor.mean_reversion);
    }
  }
  const Value* given = options.find("correlations");
  correlations_ = read_correlations(given, motions);
  FactorFit fit;
  if (returns() != nullptr) {
    fit = fit_factors(*returns(), Horizon(setup), motions, factors_, correlations_);
  }
  std::ranges::for_each(correlations_.all(), or_zero);
  check_semidefinite(
      given != nullptr ? *given : options, correlations_, motions,
      returns() != nullptr ? "whatever the pairs left out are" : "pairs left out are 0");
  Value table = table_value(settings.key);
  for (int commodity = 0; commodity < count_of(names); ++commodity) {
    table.items.push_back(table_value(names[commodity], settings.write(factors_of(commodity))));
    if (const auto* transcript = find_capability<Transcript>(setup);
        transcript != nullptr && std::ranges::count(fitted, names[commodity]) == 0) {
      transcript->fill_in(options[settings.key][names[commodity]], table.items.back());
    }
  }
  if (returns() != nullptr) {
    record_fit(setup, std::move(fit.covariance),
               table_value("", {table, correlations_value(correlations_, motions)}), fit.remarks);
  }
}

void FactorModel::tabulate(const Horizon& horizon) {
  const int stages = horizon.stages();
  decays_ = Matrix(stages + 1, count_of(factors_));
  for (int k = 0; k < count_of(factors_); ++k) {
    for (int ahead = 0; ahead <= stages; ++ahead) {
      decays_[ahead][k] = std::exp(-factors_[k].mean_reversion * step_ * ahead);
    }
    step_decays_.push_back(decays_[1][k]);
    std::vector<double>& weights = weights_.emplace_back();
    for (int stage = 0; stage < stages && factors_[k].is_seasonal(); ++stage) {
      weights.push_back(seasonal_weight(factors_[k], horizon, stage));
    }
  }
  for (int commodity = 0; commodity + 1 < count_of(firsts_); ++commodity) {
    const int count = count_of(factors_of(commodity));
    double* entry = spreads_.emplace_back(stages, count * (count + 1) / 2).all().data();
    for (int stage = 0; stage < stages; ++stage) {
      for (int j = firsts_[commodity]; j < firsts_[commodity + 1]; ++j) {
        for (int i = firsts_[commodity]; i <= j; ++i) {
          *entry++ = covariance(i, j, stage);
        }
      }
    }
  }
}

void FactorModel::warn_of_slips(const Setup& setup) const {
  const std::vector<std::string> names = commodities();
  for (int k = 0; k < count_of(factors_); ++k) {
    const Factor& factor = factors_[k];
    const std::string name = in_quotes(names[factor.commodity] + '.' + factor.name);
    if (factor.jumps.per_year > 0 && factor.volatility == 0 &&
        std::ranges::count(correlations_[k], 0.0) + 1 < count_of(factors_)) {
      setup.warn(fmt::format(
          "the correlations of {} have no effect: it has no volatility, and jumps are independent",
          name));
    }
    const double price = std::abs(initial_forward(factor.commodity, 0));
    const auto is_like_a_share = [&](const Factor& other) {
      return other.jumps.per_year == 0 && other.volatility < std::min(1.5, price / 50);
    };
    if (is_normal_[factor.commodity] && k == firsts_[factor.commodity] && factor.volatility > 0 &&
        std::ranges::count(names_in_history(setup.options()), names[factor.commodity]) == 0 &&
        std::ranges::all_of(factors_of(factor.commodity), is_like_a_share)) {
      setup.warn(
          fmt::format("{} has normal dynamics, so its volatility of {} is in money; {:g}% of its "
                      "price would be {:.3g}",
                      name, factor.volatility, 100 * factor.volatility, price * factor.volatility));
    }
  }
}

void FactorModel::add_jumps(const Value& options, const FactorSettings& settings, int stages) {
  for (int k = 0; k < count_of(factors_); ++k) {
    if (factors_[k].jumps.variance() > 0) {
      std::vector<double> in_logs = weights_[k];
      in_logs.resize(is_normal_[factors_[k].commodity] ? 0 : stages, 1);
      try {
        jumps_.try_emplace(k, factors_[k], step_, in_logs);
      } catch (const std::domain_error& cause) {
        throw options[settings.key][commodities()[factors_[k].commodity]][factors_[k].name].error(
            fmt::format("has jumps that are too extreme: {}", cause.what()));
      }
    }
  }
}

// A square root of one step's covariance, with no more shocks than its rank. It is taken on the
// correlations, so that a small volatility is not mistaken for rounding.
void FactorModel::factorise_step() {
  const int size = count_of(factors_);
  std::vector<double> deviations(size);
  Matrix scaled(size, size);
  for (int i = 0; i < size; ++i) {
    deviations[i] = std::sqrt(covariance(i, i, 1));
    for (int j = 0; j <= i; ++j) {
      const double both = deviations[i] * deviations[j];
      scaled[i][j] = both > 0 ? covariance(i, j, 1) / both : 0;
      scaled[j][i] = scaled[i][j];
    }
  }
  const Eigensystem system = symmetric_eigensystem(scaled);
  const auto rank = std::ranges::count_if(system.values, [](double x) { return x > 1e-13; });
  mixing_ = Matrix(size, static_cast<int>(rank) + JumpProcess::kShocks * count_of(jumps_));
  for (int i = 0; i < size; ++i) {
    for (int shock = 0; shock < rank; ++shock) {
      mixing_[i][shock] =
          deviations[i] * system.vectors[shock][i] * std::sqrt(system.values[shock]);
    }
    auto& [first, count] = used_shocks_.emplace_back();
    for (int shock = 0; shock < rank; ++shock) {
      if (mixing_[i][shock] != 0) {
        first = count == 0 ? shock : first;
        count = shock + 1 - first;
      }
    }
  }
}

std::span<const Factor> FactorModel::factors_of(int commodity) const {
  return std::span(factors_).subspan(firsts_[commodity],
                                     firsts_[commodity + 1] - firsts_[commodity]);
}

double FactorModel::covariance(int i, int j, int stages) const {
  const double years = stages * step_;
  const double rate = factors_[i].mean_reversion + factors_[j].mean_reversion;
  const double integral = rate * years < 1e-14 ? years : -std::expm1(-rate * years) / rate;
  return correlations_[i][j] * factors_[i].volatility * factors_[j].volatility * integral;
}

void FactorModel::loadings(int stage, int commodity, int delivery, std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  for (int k = firsts_[commodity]; k < firsts_[commodity + 1]; ++k) {
    add_scaled(out, weight(k, delivery) * decays_[delivery - stage - 1][k], mixing_[k]);
  }
}

void FactorModel::weights(int commodity, int delivery, std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  for (int k = firsts_[commodity]; k < firsts_[commodity + 1]; ++k) {
    out[k] = weight(k, delivery);
  }
}

Mixture FactorModel::jumps(int factor, int steps) const {
  const auto found = jumps_.find(factor);
  return found != jumps_.end() ? found->second.law(steps) : Mixture();
}

void FactorModel::spot_sensitivity(const Curves& curves, Rows<double> out) const {
  for (int commodity = 0; commodity < out.rows(); ++commodity) {
    const double today = initial_forward(commodity, curves.stage());
    std::ranges::transform(curves.spots()[commodity], out[commodity].begin(),
                           [&](double spot) { return is_normal_[commodity] ? 1 : spot / today; });
  }
}

const void* FactorModel::capability(std::string_view name) const {
  const bool is_gaussian = jumps_.empty() && std::ranges::count(is_normal_, true) == 0;
  if (name == GaussianLogPrices::kName && is_gaussian) {
    return static_cast<const GaussianLogPrices*>(this);
  }
  if (name == SpotSensitivity::kName && !is_gaussian) {
    return static_cast<const SpotSensitivity*>(this);
  }
  return name == FactorDynamics::kName ? static_cast<const FactorDynamics*>(this)
                                       : MarketModel::capability(name);
}

void FactorModel::step(int /*stage*/, Rows<const double> normals, Rows<double> state) const {
  for (int k = 0; k < state.rows(); ++k) {
    if (step_decays_[k] != 1) {
      scale_by(state[k], step_decays_[k]);
    }
    if (const auto [first, count] = used_shocks_[k]; count > 0) {
      kernels::multiply(as_row(mixing_[k].subspan(first, count)), normals.slice(first, count),
                        state.slice(k, 1), kernels::Update::add);
    }
  }
  int first = shocks() - JumpProcess::kShocks * count_of(jumps_);
  for (const auto& [factor, jumps] : jumps_) {
    jumps.add(normals.slice(first, JumpProcess::kShocks), state[factor]);
    first += JumpProcess::kShocks;
  }
}

double FactorModel::effects_on(int stage, int commodity, int delivery, Effects& effects) const {
  const int first = firsts_[commodity];
  const int end = firsts_[commodity + 1];
  const double* spread = spreads_[commodity][stage].data();
  double variance = 0;
  for (int j = 0; j < end - first; ++j) {
    effects[j] = weight(first + j, delivery) * decays_[delivery - stage][first + j];
    double earlier = 0;
    for (int i = 0; i < j; ++i) {
      earlier += effects[i] * *spread++;
    }
    variance += effects[j] * (2 * earlier + effects[j] * *spread++);
  }
  double drift = -variance / 2;
  for (auto jumps = jumps_.lower_bound(first);
       !is_normal_[commodity] && jumps != jumps_.end() && jumps->first < end; ++jumps) {
    drift -= jumps->second.log_growth(stage, delivery, weight(jumps->first, delivery));
  }
  return drift;
}

double FactorModel::mean_level(int stage, int commodity, int delivery) const {
  const double today = initial_forward(commodity, delivery);
  Effects effects;
  return is_normal_[commodity] ? today
                               : std::log(today) + effects_on(stage, commodity, delivery, effects);
}

void FactorModel::write_curves(Rows<const double> state, const WritableCurves& curves) const {
  const int stage = curves.stage();
  Effects effects;
  for (int delivery = stage; delivery < stage + curves.maturities(); ++delivery) {
    for (int commodity = 0; commodity < curves.commodities(); ++commodity) {
      const Rows<const double> own =
          state.slice(firsts_[commodity], count_of(factors_of(commodity)));
      const double drift = effects_on(stage, commodity, delivery, effects);
      const double today = initial_forward(commodity, delivery);
      const std::span<double> prices = curves.forward(commodity, delivery);
      if (is_normal_[commodity]) {
        std::ranges::fill(prices, today);
        kernels::multiply({effects.data(), 1, own.rows()}, own, as_row(prices),
                          kernels::Update::add);
      } else {
        kernels::lognormal(today, drift, effects.data(), own, prices);
      }
    }
  }
}

}  // namespace pathwise
