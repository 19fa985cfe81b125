#include "stage_sample.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

namespace pathwise {
namespace {

// One batch in four is spread out, so that the fit also holds on paths rarer than any in training.
constexpr double kSpread = 1.5;
constexpr double kSpreadWeight = 0.3;
bool is_spread(int batch) { return batch % 4 == 3; }

Contest contest_at(const Graph& graph, const PathwiseDp& program, const Node& node, int lane) {
  Contest contest{node.first_arc, node.first_arc};
  double best = -std::numeric_limits<double>::infinity();
  double second = best;
  for (int arc = node.first_arc; arc < node.first_arc + node.arc_count; ++arc) {
    const double value = program.arc_value(graph.arcs()[arc], lane);
    if (value > best) {
      second = std::exchange(best, value);
      contest.second = std::exchange(contest.best, arc);
    } else if (value > second) {
      second = value;
      contest.second = arc;
    }
  }
  contest.gap = best - second;
  return contest;
}

// Writes the targets and contests, and leaves in each weight how clear the choice is there.
void value_block(const Graph& graph, const PathwiseDp& program, std::span<const int> nodes,
                 int batch, SampleBlock& block) {
  block.targets.reshape(count_of(nodes), kBatch);
  for (int row = 0; row < count_of(nodes); ++row) {
    program.best_value(graph.nodes()[nodes[row]], block.targets[row]);
  }
  block.contests.resize(kBatch);
  block.weights.resize(kBatch);
  for (int lane = 0; lane < kBatch; ++lane) {
    const auto contest = [&](int turn) {
      const int node = nodes[(batch * kBatch + lane + turn) % count_of(nodes)];
      return contest_at(graph, program, graph.nodes()[node], lane);
    };
    block.contests[lane] = contest(0);
    block.weights[lane] = block.contests[lane].gap;
    if (nodes.size() > 1) {
      block.weights[lane] = std::min(block.weights[lane], contest(1).gap);
    }
  }
}

// An error in the value costs most where two actions are nearly tied.
void weigh_by_closeness(StageSample& sample) {
  Vector gaps;
  for (int batch = 0; batch < std::min(count_of(sample.batches), 32); ++batch) {
    const Vector& block = sample.batches[batch].weights;
    gaps.insert(gaps.end(), block.begin(), block.end());
  }
  const auto middle = gaps.begin() + count_of(gaps) / 2;
  std::ranges::nth_element(gaps, middle);
  const bool informative = *middle > 0 && std::isfinite(*middle);
  for (int batch = 0; batch < count_of(sample.batches); ++batch) {
    const double base = is_spread(batch) ? kSpreadWeight : 1;
    for (double& weight : sample.batches[batch].weights) {
      weight = informative ? base / (1 + std::min(weight / *middle, 100.0)) : base;
    }
  }
}

}  // namespace

StageValues::StageValues(const Graph& graph, const MarketState& state, const ValueFunction& later,
                         Context& context)
    : graph_(graph), state_(state), later_(later), context_(context), programs_([&graph] {
        return std::make_unique<PathwiseDp>(graph);
      }) {}

void StageValues::at(int stage, Rows<const double> states,
                     const std::function<void(const PathwiseDp&)>& use) const {
  thread_local Matrix prices;
  const int commodities = graph_.problem().commodities;
  const int maturities = std::min(later_.maturities(), graph_.stages() - stage);
  const WritableCurves curves(stage, commodities, prices.reshape(maturities * commodities, kBatch));
  state_.imply(states, curves);
  const auto program = programs_.borrow();
  program->look_ahead(later_, curves);
  use(*program);
}

Vector StageSample::state(int path) const {
  Vector point(dimension());
  for (int k = 0; k < dimension(); ++k) {
    point[k] = batches[path / kBatch].states[k][path % kBatch];
  }
  return point;
}

StageSample sample_stage(const StageValues& values, const Paths& paths, int stage) {
  const Graph& graph = values.graph();
  const std::vector<int>& nodes = graph.stage(stage).free_nodes;
  StageSample sample{stage, paths.count(), std::vector<SampleBlock>(paths.batches())};
  for_each_batch(values.context(), Shards(paths.batches()), [&](int /*shard*/, int batch) {
    SampleBlock& block = sample.batches[batch];
    values.state().observe(stage, paths.curves(batch, stage),
                           block.states.reshape(values.state().dimension(stage), kBatch));
    scale_by(block.states.all(), is_spread(batch) ? kSpread : 1);
    values.at(stage, block.states,
              [&](const PathwiseDp& program) { value_block(graph, program, nodes, batch, block); });
  });
  weigh_by_closeness(sample);
  return sample;
}

}  // namespace pathwise
