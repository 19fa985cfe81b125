#include "markets/factor_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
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
  if (names.empty() || count_of(names) > kMostCommodities) {
    throw table->error(fmt::format("has {} commodities; there must be between 1 and {}",
                                   names.size(), kMostCommodities));
  }
  return names;
}

FactorModel::FactorModel(const Setup& setup, const FactorSettings& settings)
    : LognormalModel(setup, read_commodities(setup.options(), settings)),
      step_(1 / setup.simulation().stages_per_year) {
  read_factors(setup, settings);
  complete_parameters(setup, settings);
  tabulate(Horizon(setup));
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
  mixing_ = Matrix(size, static_cast<int>(rank));
  for (int i = 0; i < size; ++i) {
    for (int shock = 0; shock < rank; ++shock) {
      mixing_[i][shock] =
          deviations[i] * system.vectors[shock][i] * std::sqrt(system.values[shock]);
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

const void* FactorModel::capability(std::string_view name) const {
  return name == FadingFactors::kName ? static_cast<const FadingFactors*>(this)
                                      : LognormalModel::capability(name);
}

void FactorModel::simulate(Rows<const double> normals,
                           std::span<const WritableCurves> curves) const {
  thread_local Matrix state;
  std::ranges::fill(state.reshape(count_of(factors_), curves[0].paths()).all(), 0.0);
  std::array<double, kMostFactors> effects{};
  for (const WritableCurves& now : curves) {
    const int stage = now.stage();
    if (stage > 0) {
      for (int k = 0; k < state.rows(); ++k) {
        if (step_decays_[k] != 1) {
          scale_by(state[k], step_decays_[k]);
        }
      }
      kernels::multiply(mixing_, normals.slice((stage - 1) * shocks(), shocks()), state,
                        kernels::Update::add);
    }
    for (int ahead = 0; ahead < now.maturities(); ++ahead) {
      for (int commodity = 0; commodity < now.commodities(); ++commodity) {
        const int first = firsts_[commodity];
        const int count = firsts_[commodity + 1] - first;
        const double* spread = spreads_[commodity][stage].data();
        double variance = 0;
        for (int j = 0; j < count; ++j) {
          effects[j] = weight(first + j, stage + ahead) * decays_[ahead][first + j];
          double earlier = 0;
          for (int i = 0; i < j; ++i) {
            earlier += effects[i] * *spread++;
          }
          variance += effects[j] * (2 * earlier + effects[j] * *spread++);
        }
        kernels::lognormal(initial_forward(commodity, stage + ahead), -variance / 2, effects.data(),
                           state.view().slice(first, count), now.forward(commodity, stage + ahead));
      }
    }
  }
}

}  // namespace pathwise
