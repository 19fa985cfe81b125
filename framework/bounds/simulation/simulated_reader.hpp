// Reads simulated paths, given a way to draw the shocks of a batch.
#pragma once

#include <functional>
#include <optional>

#include "bounds/simulation/inner_means.hpp"
#include "bounds/simulation/simulator.hpp"
#include "bounds/simulation/stepper.hpp"

namespace pathwise {

class SimulatedReader final : public PathReader {
 public:
  /// Writes a batch's shocks, a row for each of shock_rows().
  using DrawShocks = std::function<BatchWeights(int batch, Rows<double> normals)>;

  /// Without `inner`, it gives no inner samples.
  SimulatedReader(const Problem& problem, int maturities, DrawShocks draw,
                  std::optional<InnerMeans> inner = std::nullopt);

  BatchWeights start(int batch) override;
  Curves at(int stage) override;
  void inner_means(const ValueFunction& values, int count, Rows<double> out) override;

 private:
  const Problem& problem_;
  DrawShocks draw_;
  Matrix normals_;
  CurveStream stream_;
  std::optional<InnerMeans> inner_;
  std::optional<Stepper> stepper_;  // It is advanced only when inner samples are asked for.
  int batch_ = 0;
  int stage_ = 0;
};

}  // namespace pathwise
