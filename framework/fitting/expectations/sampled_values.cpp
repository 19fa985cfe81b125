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
  /// Regresses each expected value on the functions of the stage that it is seen from.
  SampledValues(std::shared_ptr<const LinearValues> values, const Graph& graph, const Paths& paths,
                Context& context)
      : values_(std::move(values)), basis_(values_->basis()) {
    MomentEstimator estimator(context);
    for (int stage = 0; stage < graph.stages(); ++stage) {
      for (const Hop& hop : graph.stage(stage).hops) {
        const std::vector<int>& modes = graph.stage(hop.to).free_modes;
        const auto fill = [&](const SampleBatch& batch) {
          const Curves curves = paths.curves(batch.batch, stage);
          write_regressors(curves, batch.functions);
          values_->expected(hop.to, modes, curves, batch.targets);
        };
        ahead_[{stage, hop.to}] =
            regress(estimator.estimate(paths.count(), regressors(stage), count_of(modes), fill));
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
    if (curves.stage() > 0) {
      basis_.combine(curves.stage(), curves, weights, out);
      return;
    }
    for (int row = 0; row < out.rows(); ++row) {
      std::ranges::fill(out[row], weights[row][0]);
    }
  }

 private:
  // Today's prices are known, so a constant serves at stage 0, where a basis has no functions.
  [[nodiscard]] int regressors(int stage) const { return stage > 0 ? basis_.size(stage) : 1; }

  void write_regressors(const Curves& curves, Rows<double> out) const {
    if (curves.stage() > 0) {
      basis_.evaluate(curves.stage(), curves, out);
    } else {
      std::ranges::fill(out.all(), 1.0);
    }
  }

  std::shared_ptr<const LinearValues> values_;
  const Basis& basis_;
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
