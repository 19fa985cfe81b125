// Linear values whose penalties come from inner samples.
#include <algorithm>
#include <map>
#include <utility>

#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/expectations.hpp"

namespace pathwise {
namespace {

class SampledValues final : public ValueFunction {
 public:
  /// Regresses each expected value on the later stage's functions of the present forward prices.
  /// For a polynomial of lognormal prices, the expectation is exactly such a sum.
  SampledValues(std::shared_ptr<const LinearValues> values, const Graph& graph, const Paths& paths,
                Context& context)
      : values_(std::move(values)), basis_(values_->basis()), stages_(graph.stages()) {
    MomentEstimator estimator(context);
    for (int stage = 0; stage < graph.stages(); ++stage) {
      for (const Hop& hop : graph.stage(stage).hops) {
        const std::vector<int>& modes = graph.stage(hop.to).free_modes;
        const auto fill = [&](const SampleBatch& batch) {
          const Curves curves = paths.curves(batch.batch, stage);
          basis_.evaluate(hop.to, unmoved_until(hop.to, curves), batch.functions);
          values_->expected(hop.to, modes, curves, batch.targets);
        };
        ahead_[{stage, hop.to}] =
            regress(estimator.estimate(paths.count(), basis_.size(hop.to), count_of(modes), fill));
      }
    }
  }

  [[nodiscard]] int maturities() const override { return values_->maturities(); }
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == InnerSamples::kName ? basis_.capability(name) : nullptr;
  }

  void expected(int stage, std::span<const int> modes, const Curves& curves,
                Rows<double> out) const override {
    if (stage == curves.stage()) {
      values_->expected(stage, modes, curves, out);
      return;
    }
    const Matrix& all = ahead_.at({curves.stage(), stage});
    thread_local Matrix weights;
    weights.reshape(count_of(modes), all.columns());
    for (int row = 0; row < count_of(modes); ++row) {
      std::ranges::copy(all[values_->row(stage, modes[row])], weights[row].begin());
    }
    basis_.combine(stage, unmoved_until(stage, curves), weights, out);
  }

 private:
  /// The curves of a later stage, if no forward price moves until then.
  [[nodiscard]] Curves unmoved_until(int stage, const Curves& curves) const {
    const int commodities = curves.commodities();
    return {
        stage, commodities,
        curves.prices().slice((stage - curves.stage()) * commodities,
                              std::clamp(basis_.maturities(), 1, stages_ - stage) * commodities)};
  }

  std::shared_ptr<const LinearValues> values_;
  const Basis& basis_;
  int stages_;
  // The regressions' weights, by a hop's two stages: a row per free node of the later one.
  std::map<std::pair<int, int>, Matrix> ahead_;
};

}  // namespace

std::shared_ptr<const ValueFunction> for_evaluation(std::shared_ptr<const LinearValues> values,
                                                    const Graph& graph, const Paths& paths,
                                                    Context& context) {
  if (find_capability<InnerSamples>(values->basis()) == nullptr) {
    return values;
  }
  return std::make_shared<SampledValues>(std::move(values), graph, paths, context);
}

}  // namespace pathwise
