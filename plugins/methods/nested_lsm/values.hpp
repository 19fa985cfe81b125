// The value function of regress-now LSM: the best action's reward plus its continuation value.
#pragma once

#include <memory>
#include <vector>

#include "pathwise/basis.hpp"
#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

class NestedValues final : public ValueFunction {
 public:
  NestedValues(const Problem& problem, std::shared_ptr<const Basis> features, int inner_samples);

  [[nodiscard]] const Graph& graph() const { return graph_; }

  /// A row for each landing that starts at the stage, in today's money, and a column per feature.
  /// Stage 0 has the constant alone.
  Matrix& weights(int stage) { return weights_[stage]; }

  [[nodiscard]] int maturities() const override { return features_->maturities(); }
  void expected(int stage, std::span<const int> modes, const Curves& curves,
                Rows<double> out) const override;
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == InnerSamples::kName ? &inner_ : nullptr;
  }

 private:
  Graph graph_;
  std::shared_ptr<const Basis> features_;
  InnerSamples inner_;
  std::vector<Matrix> weights_;
  mutable Pool<PathwiseDp> programs_;
};

}  // namespace pathwise
