#include "studies/decision/linear_levels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pathwise/value.hpp"

namespace pathwise {
namespace {

class FactorLevels final : public LinearLevels {
 public:
  FactorLevels(const Problem& problem, const FactorDynamics& model)
      : model_(model), last_(problem.simulation.stages - 1) {
    step_.decays.assign(model.decays().begin(), model.decays().end());
    step_.drift.resize(step_.decays.size());
    std::ranges::copy(model.mixing().all(),
                      step_.mixing.reshape(model.mixing().rows(), model.mixing().columns()).data());
    step_.jumps.resize(step_.decays.size());
    for (int factor = 0; factor < count_of(step_.decays); ++factor) {
      step_.jumps[factor] = model.jumps(factor, 1);
    }
  }

  [[nodiscard]] int size() const override { return count_of(step_.decays); }
  [[nodiscard]] bool is_normal(int commodity) const override { return model_.is_normal(commodity); }
  [[nodiscard]] Step step(int /*stage*/) const override { return step_; }

  [[nodiscard]] double base(int stage, int commodity, int delivery) const override {
    return delivery <= last_ ? model_.mean_level(stage, commodity, delivery)
           : is_normal(commodity)
               ? 0
               : -variance_so_far(stage, exposure(stage, commodity, delivery)) / 2;
  }
  [[nodiscard]] std::vector<double> exposure(int stage, int commodity,
                                             int delivery) const override {
    std::vector<double> weights(size());
    model_.weights(commodity, std::min(delivery, last_), weights);
    for (int factor = 0; factor < size(); ++factor) {
      weights[factor] *=
          weights[factor] != 0 ? std::pow(step_.decays[factor], delivery - stage) : 0;
    }
    return weights;
  }

  [[nodiscard]] bool reaches_beyond_horizon() const override { return true; }

 private:
  [[nodiscard]] double variance_so_far(int steps, std::span<const double> weights) const {
    double variance = 0;
    for (int i = 0; i < size(); ++i) {
      for (int j = 0; j < size() && weights[i] != 0; ++j) {
        const double kept = step_.decays[i] * step_.decays[j];
        const double jumps =
            i == j && !step_.jumps[i].empty() ? merged(step_.jumps[i]).variance : 0;
        variance += weights[i] * weights[j] * (dot(step_.mixing[i], step_.mixing[j]) + jumps) *
                    (kept < 1 ? (1 - std::pow(kept, steps)) / (1 - kept) : steps);
      }
    }
    return variance;
  }

  const FactorDynamics& model_;
  int last_;
  Step step_;
};

/// The state has an entry for each stage and commodity: the change in that contract's log price.
class ContractLevels final : public LinearLevels {
 public:
  ContractLevels(const Problem& problem, const GaussianLogPrices& model)
      : problem_(problem), model_(model) {}

  [[nodiscard]] int size() const override {
    return problem_.simulation.stages * problem_.commodities;
  }
  [[nodiscard]] bool is_normal(int /*commodity*/) const override { return false; }
  [[nodiscard]] bool reaches_beyond_horizon() const override { return false; }

  [[nodiscard]] Step step(int stage) const override {
    Step step{std::vector<double>(size(), 1), std::vector<double>(size()),
              Matrix(size(), problem_.prices->shocks()), std::vector<Mixture>(size())};
    for (int entry = (stage + 1) * problem_.commodities; entry < size(); ++entry) {
      const std::span<double> loadings = step.mixing[entry];
      model_.loadings(stage, entry % problem_.commodities, entry / problem_.commodities, loadings);
      step.drift[entry] = -dot(loadings, loadings) / 2;
    }
    return step;
  }

  [[nodiscard]] double base(int /*stage*/, int commodity, int delivery) const override {
    return std::log(problem_.prices->initial_forward(commodity, delivery));
  }
  [[nodiscard]] std::vector<double> exposure(int /*stage*/, int commodity,
                                             int delivery) const override {
    std::vector<double> weights(size());
    weights[std::min(delivery, problem_.simulation.stages - 1) * problem_.commodities + commodity] =
        1;
    return weights;
  }

 private:
  const Problem& problem_;
  const GaussianLogPrices& model_;
};

}  // namespace

double LinearLevels::Step::covariance(std::span<const double> a, std::span<const double> b) const {
  double sum = 0;
  std::vector<double> shocks_of_a(mixing.columns());
  std::vector<double> shocks_of_b(mixing.columns());
  for (int entry = 0; entry < mixing.rows(); ++entry) {
    add_scaled(shocks_of_a, a[entry], mixing[entry]);
    add_scaled(shocks_of_b, b[entry], mixing[entry]);
    sum += jumps[entry].empty() ? 0 : a[entry] * b[entry] * merged(jumps[entry]).variance;
  }
  return sum + dot(shocks_of_a, shocks_of_b);
}

std::unique_ptr<const LinearLevels> LinearLevels::of(const Problem& problem) {
  constexpr int kMaxContracts = 3000;  // The filter holds the covariance of every pair.
  if (const auto* factors = find_capability<FactorDynamics>(*problem.prices)) {
    return std::make_unique<FactorLevels>(problem, *factors);
  }
  const auto* loadings = find_capability<GaussianLogPrices>(*problem.prices);
  if (loadings == nullptr) {
    throw InputError(
        "real prices cannot be matched to this price model, which offers neither FactorDynamics "
        "nor GaussianLogPrices");
  }
  if (problem.simulation.stages * problem.commodities > kMaxContracts) {
    throw InputError(fmt::format(
        "real prices can be matched to a price model with loadings for at most {} stages times "
        "commodities; use fewer stages, or a model with factors",
        kMaxContracts));
  }
  return std::make_unique<ContractLevels>(problem, *loadings);
}

}  // namespace pathwise
