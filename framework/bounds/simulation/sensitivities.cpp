#include "bounds/simulation/sensitivities.hpp"

#include <fmt/core.h>

#include <cmath>
#include <optional>
#include <stdexcept>

#include "base/kernels/unwritten.hpp"
#include "bounds/simulation/simulator.hpp"
#include "pathwise/dynamics.hpp"

namespace pathwise {
namespace {

std::optional<double> known_sensitivity(const PriceModel& prices, int commodity, int stage,
                                        double spot) {
  const auto* factors = find_capability<FactorDynamics>(prices);
  if (stage == 0 || (factors != nullptr && factors->is_normal(commodity))) {
    return 1;
  }
  if (factors != nullptr || find_capability<GaussianLogPrices>(prices) != nullptr) {
    return spot / prices.initial_forward(commodity, stage);
  }
  return std::nullopt;
}

}  // namespace

void check_sensitivities(const Problem& problem, std::uint64_t seed) {
  constexpr double kSinglePrecision = 1e-5;
  const auto* model = find_capability<SpotSensitivity>(*problem.prices);
  if (model == nullptr) {
    return;
  }
  Matrix normals(shock_rows(problem), kBatch);
  draw_normals(seed, Stream::verification, 0, normals);
  CurveStream stream(problem, 1);
  stream.start(normals);
  Matrix given(problem.commodities, kBatch);
  for (int stage = 0; stage < problem.simulation.stages; ++stage) {
    const Curves curves = stream.at(stage);
    model->spot_sensitivity(curves, mark_unwritten(given));
    for (int entry = 0; entry < count_of(given.all()); ++entry) {
      const double number = given.all()[entry];
      const std::optional<double> known =
          known_sensitivity(*problem.prices, entry / kBatch, stage, curves.spots().all()[entry]);
      if (!(std::abs(number - known.value_or(number)) <= kSinglePrecision * std::abs(number))) {
        throw std::runtime_error(fmt::format(
            "the price model's spot_sensitivity() for {} at stage {} {}",
            problem.prices->commodities()[entry / kBatch], stage,
            std::isfinite(number)
                ? fmt::format("is {:.5g}, where the derivative is {:.5g}", number, *known)
                : "is not finite, or not written"));
      }
    }
  }
}

}  // namespace pathwise
