// A value function that is a weighted sum of basis functions (the paper's VFA).
#pragma once

#include <memory>
#include <vector>

#include "numerics/graph.hpp"
#include "numerics/matrix.hpp"
#include "pathwise/basis.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

class LinearValues final : public ValueFunction {
 public:
  /// All weights start at zero.
  LinearValues(const Graph& graph, std::shared_ptr<const Basis> basis);

  static double memory_bytes(const Graph& graph, const Basis& basis);

  /// The paper's beta: a row per free node of the stage, a column per function.
  Matrix& weights(int stage) { return weights_[stage]; }
  [[nodiscard]] const Matrix& weights(int stage) const { return weights_[stage]; }

  /// The row of weights() that belongs to a mode.
  [[nodiscard]] int row(int stage, int mode) const;

  [[nodiscard]] int maturities() const override { return maturities_; }
  void expected(int stage, std::span<const int> modes, const Curves& curves,
                Rows<double> out) const override;

 private:
  std::shared_ptr<const Basis> basis_;
  int maturities_;
  std::vector<std::vector<int>> modes_;
  std::vector<Matrix> weights_;
};

/// How many maturities must be simulated to take the expectations of a basis.
int maturities_for(const Problem& problem, const Basis& basis);

}  // namespace pathwise
