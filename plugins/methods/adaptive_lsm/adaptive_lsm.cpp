// Regress-later LSM on a basis of ridge functions that it builds as it goes backward. At each stage
// it gathers many candidates, keeps those that explain the value best (forward selection), adjusts
// their parameters (nonlinear least squares), and regresses on them.
#include <algorithm>
#include <iterator>
#include <optional>

#include "kinks.hpp"
#include "pathwise/inventory.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/regression.hpp"
#include "pathwise/toolkit/ridges.hpp"
#include "stage_sizes.hpp"

namespace pathwise {
namespace {

// Refinement, and selection on an inventory, use at most this many nodes as targets.
constexpr int kSampledNodes = 24;

void append(std::vector<Ridge> more, std::vector<Ridge>& ridges) {
  std::ranges::move(more, std::back_inserter(ridges));
}

/// Fills `out` with the targets of evenly spaced nodes.
void copy_targets(const SampleBlock& block, Rows<double> out) {
  for (int row = 0; row < out.rows(); ++row) {
    const int node = spread_target(row, out.rows(), block.targets.rows());
    std::ranges::copy(block.targets[node], out[row].begin());
  }
}

class AdaptiveLsm final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "LSM on functions that it learns from the decision boundaries. The tightest bounds.",
            {Option::number("effort", "Scales the number of functions: more is tighter and slower.")
                 .between(0.1, 10)
                 .or_default(1.0)}};
  }

  explicit AdaptiveLsm(const Setup& setup)
      : problem_(any_problem(setup)),
        effort_(setup.options()["effort"].number),
        state_(MarketState::of(setup, problem_)),
        levels_(levels_of_effort(*state_)) {
    require_training_paths(setup);
    if (const auto* margins = find_capability<Margins>(*problem_.asset)) {
      strips_.emplace(*state_, *margins);
    }
  }

  [[nodiscard]] double memory_bytes() const override {
    const Graph graph(problem_);
    const int dimension = state_->largest_dimension();
    const int paths = problem_.simulation.training_paths;
    const StageSizes sizes = sizes_for(dimension);
    const int functions = std::max(sizes.functions, sizes_for(1).functions);
    const int pool = most_forward_terms(problem_) + 4 * functions + 8 * sizes.grid_kinks +
                     (strips_ ? strips_->most(1) : 0);
    const double terms = 4.0 * state_->joint_parts();
    double numbers =
        1.0 * paths *
        (state_->jump_sources() + 1.5 * dimension + graph.width() + 10);  // The design's sample.
    for (int stage = 1; stage < graph.stages(); ++stage) {
      numbers += functions * (2.0 * state_->dimension(stage) + 4 + terms * problem_.longest_action +
                              count_of(graph.stage(stage).free_nodes));
    }
    return graph.memory_bytes() + numbers * sizeof(double) +
           MomentEstimator::memory_bytes(sizes.selection_paths, pool, graph.width()) +
           (sizes.passes > 0
                ? refine_memory_bytes(sizes.refinement_paths, functions, dimension, kSampledNodes)
                : 0) +
           MomentEstimator::memory_bytes(paths, functions, graph.width());
  }
  [[nodiscard]] Needs needs(int /*threads*/) const override {
    return {.policy = false, .value_functions = 1};
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == Effort::kName ? &levels_ : SizedMethod::capability(name);
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    const Graph graph(problem_);
    Design design(*state_, problem_.simulation.training_paths);
    const auto basis = std::make_shared<RidgeBasis>(state_);
    const auto values = std::make_shared<LinearValues>(graph, basis);
    const StageValues stage_values(graph, *state_, *values, context);
    MomentEstimator estimator(context);

    std::vector<Ridge> ridges;
    for (int stage = graph.stages() - 1; stage > 0; --stage) {
      design.move_to(stage);
      if (!ridges.empty()) {
        ridges = carry_back(*state_, stage + 1, ridges, design.region());
      }
      if (!graph.stage(stage).free_nodes.empty()) {
        context.progress("learning", 1 - 1.0 * stage / graph.stages());
        const StageSample sample = sample_stage(stage_values, design);
        ridges = select(candidates(stage_values, sample, std::move(ridges)), sample, estimator);
        ridges = refined(std::move(ridges), sample, context);
        basis->set(stage, ridges);
        values->weights(stage) =
            regress(moments_of(ridges, sample, sample.paths, sample.targets(), estimator));
        scale_by(values->weights(stage).all(), 1 / problem_.discount[stage]);
      }
    }
    return {.values = values,
            .penalty = values,
            .diagnostics = {{"functions", 1.0 * largest_size(problem_, *basis)}}};
  }

 private:
  [[nodiscard]] StageSizes sizes_for(int dimension) const {
    return {*state_, dimension, effort_, problem_.simulation.training_paths};
  }

  /// The functions carried back from the next stage can express the value of every action. The new
  /// ones are for the kinks where one action takes over from another.
  [[nodiscard]] std::vector<Ridge> candidates(const StageValues& values, const StageSample& sample,
                                              std::vector<Ridge> carried) const {
    std::vector<Ridge> pool = forward_terms(*state_, sample.stage);
    const int dimension = sample.dimension();
    if (dimension == 0) {
      return pool;
    }
    append(std::move(carried), pool);
    if (strips_) {
      append(strips_->at(sample.stage, 1), pool);
    }
    const StageSizes sizes = sizes_for(dimension);
    const KinkFinder finder(values, sample);
    append(finder.boundaries(sizes.boundaries), pool);
    append(finder.on_grid(sizes.grid_kinks), pool);
    append(finder.gradient_changes(sizes.gradient_changes), pool);
    return pool;
  }

  std::vector<Ridge> select(std::vector<Ridge> pool, const StageSample& sample,
                            MomentEstimator& estimator) const {
    const StageSizes sizes = sizes_for(sample.dimension());
    // Neighbouring inventories call for the same functions.
    const bool has_inventory = find_capability<Inventory>(*problem_.asset) != nullptr ||
                               find_capability<InventoryLevels>(*problem_.asset) != nullptr;
    const int targets =
        has_inventory ? std::min(sample.targets(), kSampledNodes) : sample.targets();
    std::vector<Ridge> kept;
    for (const int index :
         select_functions(moments_of(pool, sample, sizes.selection_paths, targets, estimator),
                          sizes.functions)) {
      kept.push_back(std::move(pool[index]));
    }
    return kept;
  }

  std::vector<Ridge> refined(std::vector<Ridge> ridges, const StageSample& sample,
                             Context& context) const {
    const StageSizes sizes = sizes_for(sample.dimension());
    if (sizes.passes == 0) {
      return ridges;
    }
    std::vector<KnownValues> known;
    for (const SampleBlock& block :
         std::span(sample.batches).first(batches_for(sizes.refinement_paths))) {
      known.push_back(
          {block.states, Matrix(std::min(sample.targets(), kSampledNodes), kBatch), block.weights});
      copy_targets(block, known.back().targets);
    }
    return refine(*state_, sample.stage, std::move(ridges), known, sample.design.region(),
                  sizes.passes, context);
  }

  SampleMoments moments_of(std::span<const Ridge> ridges, const StageSample& sample, int paths,
                           int targets, MomentEstimator& estimator) const {
    const RidgeSet set(*state_, sample.stage, ridges, 0);
    return estimator.estimate(paths, set.size(), targets, [&](const SampleBatch& batch) {
      const SampleBlock& block = sample.batches[batch.batch];
      set.evaluate(block.states, 0, batch.functions);
      copy_targets(block, batch.targets);
      std::ranges::transform(batch.weights, block.weights, batch.weights.begin(),
                             std::multiplies());
    });
  }

  const Problem& problem_;
  double effort_;
  std::shared_ptr<const MarketState> state_;
  Effort levels_;
  std::optional<StripOptions> strips_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, adaptive_lsm, pathwise::AdaptiveLsm)
