#include "markets/spot/simulated_history.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "base/kernels/kernels.hpp"

namespace pathwise {

void simulate_history(const PastSteps& steps, const ForwardCurves& expected,
                      FactorParameters parameters,
                      const std::function<void(int step, Rows<const double> prices)>& visit) {
  const int commodities = count_of(expected.prices);
  const FactorEngine engine(steps.as_horizon(), expected, std::move(parameters));
  std::mt19937_64
      random;  // NOLINT(cert-msc32-c, cert-msc51-cpp): one history gives one calibration.
  const int pairs = (engine.shocks() + 1) / 2;
  Matrix normals(2 * pairs, kBatch);
  Matrix state(engine.state_size(), kBatch);
  Matrix prices(commodities, kBatch);
  for (int step = 0; step < steps.count(); ++step) {
    for (std::size_t k = 0; k < normals.all().size(); k += 2) {
      const std::uint64_t bits = random();
      normals.all()[k] = (static_cast<std::uint32_t>(bits) + 0.5) * 0x1p-32;
      normals.all()[k + 1] = (static_cast<std::uint32_t>(bits >> 32) + 0.5) * 0x1p-32;
    }
    kernels::box_muller(normals.view().slice(0, pairs).all(),
                        normals.view().slice(pairs, pairs).all());
    if (step > 0) {
      engine.step(step - 1, normals.view().slice(0, engine.shocks()), state);
    }
    engine.write_curves(state, WritableCurves(step, commodities, prices));
    visit(step, prices);
  }
}

}  // namespace pathwise
