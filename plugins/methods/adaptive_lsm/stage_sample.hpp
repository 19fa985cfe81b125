// The regression sample of one stage: the design's states, with their values and weights.
#pragma once

#include <functional>
#include <vector>

#include "design.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "pathwise/toolkit/ridges.hpp"

namespace pathwise {

/// One stage of the dynamic program, as a function of the market's state.
class StageValues {
 public:
  StageValues(const Graph& graph, const MarketState& state, const ValueFunction& later,
              Context& context);

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const MarketState& state() const { return state_; }
  [[nodiscard]] Context& context() const { return context_; }

  /// Calls `use` with the stage's action values on a batch of states. Safe from many threads.
  void at(int stage, Rows<const double> states,
          const std::function<void(const PathwiseDp&)>& use) const;

 private:
  const Graph& graph_;
  const MarketState& state_;
  const ValueFunction& later_;
  Context& context_;
  mutable Pool<PathwiseDp> programs_;
};

struct SampleBlock {
  Matrix states;   ///< A row per variable.
  Matrix targets;  ///< A row per free node: its value, in today's money.
  Vector weights;
  Vector gaps;                    ///< By path: the best action's lead over the second best.
  std::vector<Contest> contests;  ///< By path. The paths take the free nodes in turn.
};

struct StageSample {
  const Design& design;
  int stage = 0;
  int paths = 0;
  std::vector<SampleBlock> batches;

  [[nodiscard]] int dimension() const { return batches[0].states.rows(); }
  [[nodiscard]] int targets() const { return batches[0].targets.rows(); }
  [[nodiscard]] Vector state(int path) const;
};

/// Values the design's states at its current stage.
StageSample sample_stage(const StageValues& values, const Design& design);

}  // namespace pathwise
