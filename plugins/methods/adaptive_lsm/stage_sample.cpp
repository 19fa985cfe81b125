#include "stage_sample.hpp"

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

void value_block(const Graph& graph, const PathwiseDp& program, int stage, int batch,
                 SampleBlock& block) {
  const std::vector<int>& nodes = graph.stage(stage).free_nodes;
  program.best_values(stage, block.targets.reshape(count_of(nodes), kBatch));
  block.contests.resize(kBatch);
  block.gaps.resize(kBatch);
  for (int lane = 0; lane < kBatch; ++lane) {
    const auto contest = [&](int turn) {
      return program.contest(nodes[(batch * kBatch + lane + turn) % count_of(nodes)], lane);
    };
    block.contests[lane] = contest(0);
    block.gaps[lane] = block.contests[lane].gap;
    if (nodes.size() > 1) {
      block.gaps[lane] = std::min(block.gaps[lane], contest(1).gap);
    }
  }
}

// An error in the value costs most where two actions are nearly tied.
void upweight_near_ties(StageSample& sample) {
  Vector gaps;
  for (int path = 0; path < std::min(sample.paths, 2048); ++path) {
    if (sample.design.is_typical(path)) {
      gaps.push_back(sample.batches[path / kBatch].gaps[path % kBatch]);
    }
  }
  const auto middle = gaps.begin() + count_of(gaps) / 2;
  std::ranges::nth_element(gaps, middle);
  if (!std::isfinite(*middle) || *middle <= 0) {
    return;
  }
  for (SampleBlock& block : sample.batches) {
    for (int lane = 0; lane < kBatch; ++lane) {
      block.weights[lane] /= 1 + std::min(block.gaps[lane] / *middle, 100.0);
    }
  }
}

}  // namespace

StageValues::StageValues(const Graph& graph, const MarketState& state, const ValueFunction& later,
                         Context& context)
    : graph_(graph), state_(state), later_(later), context_(context), programs_([&graph] {
        return PathwiseDp::make(graph);
      }) {}

void StageValues::at(int stage, Rows<const double> states,
                     const std::function<void(const PathwiseDp&)>& use) const {
  thread_local Matrix prices;
  const int commodities = graph_.problem().commodities;
  const int maturities = std::min(later_.maturities(), graph_.stages() - stage);
  const WritableCurves curves(stage, commodities, prices.reshape(maturities * commodities, kBatch));
  state_.imply(states, curves);
  const auto program = programs_.borrow();
  program->set_continuation_values(later_, curves);
  use(*program);
}

Vector StageSample::state(int path) const {
  Vector point(dimension());
  for (int k = 0; k < dimension(); ++k) {
    point[k] = batches[path / kBatch].states[k][path % kBatch];
  }
  return point;
}

StageSample sample_stage(const StageValues& values, const Design& design) {
  const int stage = design.stage();
  const Graph& graph = values.graph();
  const int batches = batches_for(design.count());
  StageSample sample{design, stage, design.count(), std::vector<SampleBlock>(batches)};
  for_each_batch(values.context(), Shards(batches), [&](int /*shard*/, int batch) {
    SampleBlock& block = sample.batches[batch];
    block.weights.resize(kBatch);
    design.write(batch, block.states.reshape(values.state().dimension(stage), kBatch),
                 block.weights);
    values.at(stage, block.states,
              [&](const PathwiseDp& program) { value_block(graph, program, stage, batch, block); });
  });
  upweight_near_ties(sample);
  return sample;
}

}  // namespace pathwise
