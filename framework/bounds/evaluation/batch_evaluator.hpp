// Takes one batch of paths through all the stages, and adds each path's bounds to a tally.
#pragma once

#include <memory>
#include <span>

#include "bounds/evaluation/tally.hpp"
#include "bounds/paths/lookahead_guard.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {

/// Use one object per thread.
class BatchEvaluator {
 public:
  /// `dual` is null unless the fit has a penalty. The arguments must outlive this object.
  BatchEvaluator(const Graph& graph, const Fit& fit, std::unique_ptr<PathReader> paths,
                 const DualSolver* dual, const Context& context);

  /// The memory of one evaluator, without its PathReader.
  static double memory_bytes(const Graph& graph, const MemoryUse::Needs& fit);

  void add(int batch, Tally& tally);

 private:
  void add_stage(int batch, const Curves& curves, Tally& tally);
  void take_inner_samples(int stage);
  /// Also writes to `controlled` each path's cash flow less the penalties that its policy paid.
  void add_lower_bound(std::span<double> controlled, Tally& tally) const;
  void add_dual_bound(std::span<const double> lower, Tally& tally);

  const Context& context_;
  const Graph& graph_;
  const Fit& fit_;
  std::unique_ptr<PathReader> paths_;
  const DualSolver* dual_;
  BatchWeights weights_;
  LookaheadGuard guard_;
  Matrix spots_;  // Each commodity's spot price, summed over the stages.
  std::unique_ptr<PathwiseDp> program_;
  // The penalties of Fit::values: the lower bound's control variate.
  std::unique_ptr<Penalties> control_;
  std::unique_ptr<Penalties> penalty_;  // Those of Fit::penalty, if that is another function.
  std::unique_ptr<PolicyRun> policy_;
};

}  // namespace pathwise
