// Regress-later LSM on a basis that it builds as it goes backward. At each stage it gathers more
// candidate functions than it can afford, keeps those that explain the value best, and fits them.
#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>

#include "kinks.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/regression.hpp"
#include "pathwise/toolkit/ridges.hpp"

namespace pathwise {
namespace {

constexpr int kSelectionPathsPerFunction = 50;
constexpr int kSelectionNodes = 24;
constexpr double kLongHorizon = 1000;

void append(std::vector<Ridge> more, std::vector<Ridge>& ridges) {
  std::ranges::move(more, std::back_inserter(ridges));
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
        state_(MarketState::of(setup, problem_)) {
    require_training_paths(setup);
    if (const auto* margins = find_capability<Margins>(*problem_.asset)) {
      strips_.emplace(*state_, *margins);
    }
  }

  [[nodiscard]] double memory_bytes() const override {
    const Graph graph(problem_);
    const int dimension = state_->largest_dimension();
    const int paths = problem_.simulation.training_paths;
    const int functions = budget(dimension);
    const int pool = most_forward_terms(problem_) + 3 * functions + 8 * rungs() +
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
           MomentEstimator::memory_bytes(selection_paths(dimension), pool, graph.width()) +
           MomentEstimator::memory_bytes(paths, functions, graph.width());
  }
  [[nodiscard]] Needs needs(int /*threads*/) const override {
    return {.policy = false, .value_functions = 1};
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
  /// Values are interpolated between nodes. That sets the gap long before the functions do, and
  /// neighbouring nodes call for the same functions.
  [[nodiscard]] bool interpolates() const { return has_continuous_inventory(*problem_.asset); }

  /// The most functions to keep at a stage.
  [[nodiscard]] int budget(int dimension) const {
    const int share = interpolates() ? 2 : 1;
    // The time of a stage grows with the square of this, so a long horizon makes do with fewer.
    const double thinning = std::min(std::sqrt(kLongHorizon / problem_.simulation.stages), 1.0);
    const auto wanted = static_cast<int>(
        effort_ * std::max(thinning * std::min(60 * dimension / share, 250 / share), 60.0));
    return std::min(wanted, problem_.simulation.training_paths / 10);
  }

  [[nodiscard]] int selection_paths(int dimension) const {
    return std::min(problem_.simulation.training_paths,
                    std::max(kSelectionPathsPerFunction * budget(dimension), 4096));
  }

  [[nodiscard]] int rungs() const { return static_cast<int>(16 * std::sqrt(effort_)); }

  /// The carried functions alone can express the value of every action; the new ones are for the
  /// kinks where one action takes over from another.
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
    const int functions = budget(dimension);
    const KinkFinder finder(values, sample);
    append(finder.boundaries(1 + functions / 5), pool);
    append(finder.ladder(rungs()), pool);
    // With one variable the ladder covers all bends, and with many a random pair rarely finds one.
    if (dimension > 1) {
      append(finder.bends(dimension <= 10 ? functions * 7 / 5 : functions / 2), pool);
    }
    return pool;
  }

  std::vector<Ridge> select(std::vector<Ridge> pool, const StageSample& sample,
                            MomentEstimator& estimator) const {
    const int functions = budget(sample.dimension());
    const int paths = selection_paths(sample.dimension());
    const int targets =
        std::min(sample.targets(), interpolates() ? kSelectionNodes : sample.targets());
    std::vector<Ridge> kept;
    for (const int index :
         select_functions(moments_of(pool, sample, paths, targets, estimator), functions)) {
      kept.push_back(std::move(pool[index]));
    }
    return kept;
  }

  /// With so many of the targets, evenly spread.
  SampleMoments moments_of(std::span<const Ridge> ridges, const StageSample& sample, int paths,
                           int targets, MomentEstimator& estimator) const {
    const RidgeSet set(*state_, sample.stage, ridges, 0);
    return estimator.estimate(paths, set.size(), targets, [&](const SampleBatch& batch) {
      const SampleBlock& block = sample.batches[batch.batch];
      set.evaluate(block.states, 0, batch.functions);
      for (int row = 0; row < targets; ++row) {
        const int node = spread_target(row, targets, sample.targets());
        std::ranges::copy(block.targets[node], batch.targets[row].begin());
      }
      std::ranges::transform(batch.weights, block.weights, batch.weights.begin(),
                             std::multiplies());
    });
  }

  const Problem& problem_;
  double effort_;
  std::shared_ptr<const MarketState> state_;
  std::optional<StripOptions> strips_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, adaptive_lsm, pathwise::AdaptiveLsm)
