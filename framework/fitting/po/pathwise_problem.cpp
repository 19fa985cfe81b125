#include "pathwise/toolkit/po.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "fitting/po/gradient_sums.hpp"
#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {
namespace {

std::vector<double> total_gradient(std::span<GradientSums> by_shard, const Coordinates& coordinates,
                                   Context& context) {
  for (const GradientSums& later : by_shard.subspan(1)) {
    by_shard[0].merge(later);
  }
  return by_shard[0].in_coordinates(coordinates, context);
}

}  // namespace

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / count_of(values);
}

PathwiseProblem::PathwiseProblem(const PathwiseSettings& settings, Context& context)
    : settings_(settings),
      context_(context),
      graph_(settings.problem),
      paths_(simulate_for(*settings.basis, settings.problem, Sample::training,
                          settings.problem.simulation.training_paths, context)),
      coordinates_(std::make_unique<Coordinates>(graph_, *settings.basis, *paths_,
                                                 settings.precondition, context)),
      origin_(std::make_shared<LinearValues>(graph_, settings.basis)),
      batches_([this] { return std::make_unique<Batch>(graph_); }) {
  for (int node = 0; node < count_of(graph_.nodes()); ++node) {
    if (coordinates_->rank(node) > 0) {
      movable_.push_back(node);
    }
  }
  for (const int index : pinned_nodes(graph_)) {
    const Node& node = graph_.nodes()[index];
    const int row = origin_->row(node.stage, node.mode);
    std::ranges::copy(lsm().weights(node.stage)[row], origin_->weights(node.stage)[row].begin());
  }
}

PathwiseProblem::~PathwiseProblem() = default;

int PathwiseProblem::size() const { return coordinates_->size(); }
int PathwiseProblem::offset(int node) const { return coordinates_->offset(node); }
int PathwiseProblem::rank(int node) const { return coordinates_->rank(node); }

void PathwiseProblem::add_weights(int node, std::span<const double> coordinates,
                                  std::span<double> weights) const {
  coordinates_->add_weights(node, coordinates, weights);
}

void PathwiseProblem::unit_penalties(int node, const Curves& started, const Curves& landed,
                                     Rows<double> out) const {
  if (rank(node) == 0) {
    return;
  }
  thread_local Matrix raw;
  martingale_increments(basis(), started, landed,
                        raw.reshape(basis().size(landed.stage()), landed.paths()));
  kernels::multiply(coordinates_->directions(node), raw, out);
  scale_by(out.all(), graph_.problem().discount[landed.stage()]);
}

const LinearValues& PathwiseProblem::lsm() {
  if (!lsm_) {
    lsm_ = fit_lsm(graph_, settings_.basis, *paths_, context_);
  }
  return *lsm_;
}

Point PathwiseProblem::lsm_point() { return coordinates_->project(lsm()); }

// Only differences between the modes of a stage affect the best plan. So giving every mode the
// pinned node's weights acts like no penalty.
Point PathwiseProblem::zero_point() {
  LinearValues level(graph_, settings_.basis);
  for (const int index : pinned_nodes(graph_)) {
    const Node& node = graph_.nodes()[index];
    const auto pinned = origin_->weights(node.stage)[origin_->row(node.stage, node.mode)];
    for (int row = 0; row < level.weights(node.stage).rows(); ++row) {
      std::ranges::copy(pinned, level.weights(node.stage)[row].begin());
    }
  }
  return coordinates_->project(level);
}

std::shared_ptr<LinearValues> PathwiseProblem::values(const Point& point) const {
  if (count_of(point) != size()) {
    throw std::logic_error("a point needs PathwiseProblem::size() coordinates");
  }
  auto values = std::make_shared<LinearValues>(graph_, settings_.basis);
  for (int stage = 0; stage < graph_.stages(); ++stage) {
    values->weights(stage) = origin_->weights(stage);
  }
  for_each_batch(context_, Shards(count_of(movable_)), [&](int /*shard*/, int k) {
    const int index = movable_[k];
    const Node& node = graph_.nodes()[index];
    coordinates_->add_weights(index, std::span(point).subspan(coordinates_->offset(index)),
                              values->weights(node.stage)[values->row(node.stage, node.mode)]);
  });
  return values;
}

void PathwiseProblem::for_each_batch_of(const Paths& paths, const Point& point,
                                        const std::function<void(Batch&)>& work) {
  for_each_batch_from(0, Shards(paths.batches(), kShards), paths, point, work);
}

void PathwiseProblem::for_each_batch_from(int first, const Shards& shards, const Paths& paths,
                                          const Point& point,
                                          const std::function<void(Batch&)>& work) {
  const auto penalty = values(point);
  for_each_batch(context_, shards, [&](int shard, int offset) {
    const int index = first + offset;
    const auto batch = batches_.borrow();
    batch->index = index;
    batch->shard = shard;
    for (int stage = 0; stage < graph_.stages(); ++stage) {
      const Curves curves = paths.curves(index, stage);
      batch->program->set_payoffs(stage, curves.spots());
      batch->penalties.observe(*penalty, curves);
    }
    work(*batch);
  });
}

std::vector<double> PathwiseProblem::path_values(const Paths& paths, const Point& point) {
  std::vector<double> values(static_cast<std::size_t>(paths.batches()) * kBatch);
  for_each_batch_of(paths, point, [&](Batch& batch) {
    std::ranges::copy(batch.program->solve(batch.penalties.rows()), &values[batch.index * kBatch]);
  });
  values.resize(paths.count());
  return values;
}

double PathwiseProblem::objective(const Point& point) {
  return mean_of(path_values(*paths_, point));
}

PathwiseProblem::Smoothed PathwiseProblem::smoothed(const Point& point, double tau, int part,
                                                    int parts) {
  if (part < 0 || part >= parts || parts > paths_->batches()) {
    throw std::logic_error("there is no such part of the training paths");
  }
  const Shards runs(paths_->batches(), parts);
  const int first = runs.begin(part);
  const int batches = runs.end(part) - first;
  const int count = std::min(batches * kBatch, paths_->count() - first * kBatch);
  std::vector<double> exact(static_cast<std::size_t>(batches) * kBatch);
  std::vector<double> soft(exact.size());
  // Each shard's sums cost about as much as a batch, so a minibatch gets fewer shards.
  const Shards shards(batches, parts == 1 ? kShards : kShards / 4);
  std::vector<GradientSums> slopes(shards.count(), GradientSums(graph_, basis(), movable_));
  for_each_batch_from(first, shards, *paths_, point, [&](Batch& batch) {
    const int at = (batch.index - first) * kBatch;
    std::ranges::copy(batch.program->solve(batch.penalties.rows()), &exact[at]);
    std::ranges::copy(batch.program->solve_smoothed(batch.penalties.rows(), tau, batch.flows),
                      &soft[at]);
    slopes[batch.shard].add(*paths_, batch.index, batch.flows);
  });
  Smoothed result{.value = mean_of(std::span(soft).first(count)),
                  .objective = mean_of(std::span(exact).first(count)),
                  .gradient = total_gradient(slopes, *coordinates_, context_)};
  scale_by(result.gradient, 1.0 / count);
  return result;
}

std::vector<double> PathwiseProblem::slope(
    std::span<const int> nodes, const std::function<Rows<const double>(int batch)>& flows) const {
  const Shards shards(paths_->batches());
  std::vector<GradientSums> slopes(shards.count(), GradientSums(graph_, basis(), nodes));
  for_each_batch(context_, shards,
                 [&](int shard, int batch) { slopes[shard].add(*paths_, batch, flows(batch)); });
  return total_gradient(slopes, *coordinates_, context_);
}

double PathwiseProblem::spread(const Point& point) {
  std::vector<double> values = path_values(*paths_, point);
  const double mean = mean_of(values);
  for (double& value : values) {
    value = std::abs(value - mean);
  }
  return mean_of(values);
}

Fit PathwiseProblem::finish(const Point& point, Diagnostics diagnostics) {
  std::vector<Matrix> node_values(paths_->batches());
  std::vector<double> starts(node_values.size() * kBatch);
  for_each_batch_of(*paths_, point, [&](Batch& batch) {
    const Rows<double> rows = node_values[batch.index].reshape(count_of(graph_.nodes()), kBatch);
    std::ranges::copy(batch.program->solve(batch.penalties.rows(), rows),
                      &starts[batch.index * kBatch]);
  });

  const auto policy = std::make_shared<LinearValues>(graph_, settings_.basis);
  MomentEstimator estimator(context_);
  for (int stage = 1; stage < graph_.stages(); ++stage) {
    const std::vector<int>& nodes = graph_.stage(stage).free_nodes;
    const auto fill = [&](const SampleBatch& batch) {
      basis().evaluate(stage, paths_->curves(batch.batch, stage), batch.functions);
      for (int row = 0; row < count_of(nodes); ++row) {
        std::ranges::copy(node_values[batch.batch][nodes[row]], batch.targets[row].begin());
      }
      scale_by(batch.targets.all(), 1 / graph_.problem().discount[stage]);
    };
    if (!nodes.empty()) {
      context_.progress("regressing for the policy", 1.0 * stage / graph_.stages());
      policy->weights(stage) =
          regress(estimator.estimate(paths_->count(), basis().size(stage), count_of(nodes), fill));
    }
  }
  diagnostics[kObjective] = mean_of(std::span(starts).first(paths_->count()));
  diagnostics["variables"] = 1.0 * coordinates_->size();
  return {.values = for_evaluation(policy, graph_, *paths_, context_),
          .penalty = for_evaluation(values(point), graph_, *paths_, context_),
          .diagnostics = std::move(diagnostics)};
}

}  // namespace pathwise
