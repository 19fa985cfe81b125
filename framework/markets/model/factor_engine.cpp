#include "markets/model/factor_engine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/time/civil.hpp"
#include "pathwise/toolkit/kernels.hpp"

namespace pathwise {
namespace {

// Under steps of months, a year has twelve equal ones.
double weight_of_stage(const Factor& factor, const Horizon& horizon, int stage) {
  const Seconds begin = horizon.clock().civil(horizon.delivery(stage));
  return horizon.months_per_stage() > 0
             ? mean_weight_of(factor, month_of(begin), horizon.months_per_stage(), 0)
             : weight_at(factor, begin, !horizon.is_finer_than_days());
}

}  // namespace

FactorEngine::FactorEngine(const Horizon& horizon, const ForwardCurves& curves,
                           FactorParameters parameters)
    : curves_(curves), step_(1 / horizon.stages_per_year()), model_(std::move(parameters)) {
  tabulate(horizon);
  add_jumps(horizon.stages());
  factorise_step();
}

void FactorEngine::tabulate(const Horizon& horizon) {
  const int stages = horizon.stages();
  decays_ = Matrix(stages + 1, count_of(model_.factors));
  for (int k = 0; k < count_of(model_.factors); ++k) {
    for (int ahead = 0; ahead <= stages; ++ahead) {
      decays_[ahead][k] = std::exp(-model_.factors[k].mean_reversion * step_ * ahead);
    }
    step_decays_.push_back(decays_[1][k]);
    std::vector<double>& weights = weights_.emplace_back();
    for (int stage = 0; stage < stages && model_.factors[k].has_weights(); ++stage) {
      weights.push_back(weight_of_stage(model_.factors[k], horizon, stage));
    }
  }
  for (int commodity = 0; commodity + 1 < count_of(model_.firsts); ++commodity) {
    const int count = count_of(model_.of(commodity));
    double* entry = covariances_.emplace_back(stages, count * (count + 1) / 2).all().data();
    for (int stage = 0; stage < stages; ++stage) {
      for (int j = model_.firsts[commodity]; j < model_.firsts[commodity + 1]; ++j) {
        for (int i = model_.firsts[commodity]; i <= j; ++i) {
          *entry++ = covariance(i, j, stage);
        }
      }
    }
  }
}

void FactorEngine::add_jumps(int stages) {
  for (int k = 0; k < count_of(model_.factors); ++k) {
    if (model_.factors[k].jumps.variance() > 0) {
      std::vector<double> in_logs = weights_[k];
      in_logs.resize(model_.is_normal[model_.factors[k].commodity] ? 0 : stages, 1);
      try {
        jumps_.try_emplace(k, model_.factors[k], step_, in_logs);
      } catch (const std::domain_error& cause) {
        throw model_.settings[k]->error(fmt::format(
            R"(has jumps that are too extreme: {}. Change "jumps_per_year", "jump_mean" or )"
            R"("jump_deviation")",
            cause.what()));
      }
    }
  }
}

// A square root of one step's covariance, with no more shocks than its rank. It is taken on the
// correlations, so that a small volatility is not mistaken for rounding.
void FactorEngine::factorise_step() {
  const int size = count_of(model_.factors);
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

double FactorEngine::covariance(int i, int j, int stages) const {
  const double years = stages * step_;
  const double rate = model_.factors[i].mean_reversion + model_.factors[j].mean_reversion;
  const double integral = rate * years < 1e-14 ? years : -std::expm1(-rate * years) / rate;
  return model_.correlations[i][j] * model_.factors[i].volatility * model_.factors[j].volatility *
         integral;
}

void FactorEngine::loadings(int stage, int commodity, int delivery, std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  for (int k = model_.firsts[commodity]; k < model_.firsts[commodity + 1]; ++k) {
    add_scaled(out, weight(k, delivery) * decays_[delivery - stage - 1][k], mixing_[k]);
  }
}

void FactorEngine::weights(int commodity, int delivery, std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  for (int k = model_.firsts[commodity]; k < model_.firsts[commodity + 1]; ++k) {
    out[k] = weight(k, delivery);
  }
}

Mixture FactorEngine::jumps(int factor, int steps) const {
  const auto found = jumps_.find(factor);
  return found != jumps_.end() ? found->second.law(steps) : Mixture();
}

void FactorEngine::spot_sensitivity(const Curves& curves, Rows<double> out) const {
  for (int commodity = 0; commodity < out.rows(); ++commodity) {
    const double today = curves_.prices[commodity][curves.stage()];
    std::ranges::transform(curves.spots()[commodity], out[commodity].begin(), [&](double spot) {
      return model_.is_normal[commodity] ? 1 : spot / today;
    });
  }
}

const void* FactorEngine::capability(std::string_view name) const {
  const bool is_gaussian = jumps_.empty() && std::ranges::count(model_.is_normal, true) == 0;
  if (name == GaussianLogPrices::kName && is_gaussian) {
    return static_cast<const GaussianLogPrices*>(this);
  }
  if (name == SpotSensitivity::kName && !is_gaussian) {
    return static_cast<const SpotSensitivity*>(this);
  }
  return name == FactorDynamics::kName ? static_cast<const FactorDynamics*>(this) : nullptr;
}

void FactorEngine::step(int /*stage*/, Rows<const double> normals, Rows<double> state) const {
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

double FactorEngine::effects_on(int stage, int commodity, int delivery, Effects& effects) const {
  const int first = model_.firsts[commodity];
  const int end = model_.firsts[commodity + 1];
  const double* entry = covariances_[commodity][stage].data();
  double variance = 0;
  for (int j = 0; j < end - first; ++j) {
    effects[j] = weight(first + j, delivery) * decays_[delivery - stage][first + j];
    double earlier = 0;
    for (int i = 0; i < j; ++i) {
      earlier += effects[i] * *entry++;
    }
    variance += effects[j] * (2 * earlier + effects[j] * *entry++);
  }
  double drift = -variance / 2;
  for (auto jumps = jumps_.lower_bound(first);
       !model_.is_normal[commodity] && jumps != jumps_.end() && jumps->first < end; ++jumps) {
    drift -= jumps->second.log_growth(stage, delivery, weight(jumps->first, delivery));
  }
  return drift;
}

double FactorEngine::mean_level(int stage, int commodity, int delivery) const {
  const double today = curves_.prices[commodity][delivery];
  Effects effects;
  return model_.is_normal[commodity]
             ? today
             : std::log(today) + effects_on(stage, commodity, delivery, effects);
}

void FactorEngine::write_curves(Rows<const double> state, const WritableCurves& curves) const {
  const int stage = curves.stage();
  Effects effects;
  for (int delivery = stage; delivery < stage + curves.maturities(); ++delivery) {
    for (int commodity = 0; commodity < curves.commodities(); ++commodity) {
      const Rows<const double> own =
          state.slice(model_.firsts[commodity], count_of(model_.of(commodity)));
      const double drift = effects_on(stage, commodity, delivery, effects);
      const double today = curves_.prices[commodity][delivery];
      const std::span<double> prices = curves.forward(commodity, delivery);
      if (model_.is_normal[commodity]) {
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
