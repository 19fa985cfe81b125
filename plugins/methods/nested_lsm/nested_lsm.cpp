// Regress-now LSM (Longstaff and Schwartz) with nested simulation, so no expectation is needed in
// closed form. Going backward, it averages the later values over inner samples of one step, and
// regresses that on features of the current prices. The host estimates the penalties from further
// inner samples.
#include <algorithm>
#include <bit>
#include <cmath>

#include "pathwise/dynamics.hpp"
#include "pathwise/effort.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/regression.hpp"
#include "ridge_search.hpp"
#include "values.hpp"

namespace pathwise {
namespace {

constexpr int kLearningPaths = 8192;
constexpr int kMaxRidges = 64;
constexpr int kRounds = 100;  // The rounds of search_ridges(), shared among all stages.
constexpr int kLongHorizon = 100;

bool has_single_step(const Problem& problem) {
  return find_capability<SingleStep>(*problem.prices) != nullptr;
}

// Fewer Sobol points are enough with few shocks, or with the small steps of a long horizon.
int default_inner_samples(const Problem& problem) {
  constexpr double kPerPath = 16'384;
  const double stages = problem.simulation.stages;
  const double steps = stages * (has_single_step(problem) ? 1 : 1 + stages / 8);
  const double wanted =
      std::min(kPerPath / steps, 128.0 * problem.longest_action * problem.prices->shocks());
  return static_cast<int>(std::bit_floor(static_cast<unsigned>(std::clamp(wanted, 32.0, 512.0))));
}

Effort levels_of_effort(const Problem& problem) {
  constexpr int kUsualPaths = 20'000;
  constexpr double kFitCostPerPath = 128;  // In units of one inner sample.
  const double usual = default_inner_samples(problem);
  Effort effort{.option = "inner_samples"};
  for (const int factor : {1, 2, 4, 8}) {
    effort.levels.push_back(
        {factor * usual, factor * kUsualPaths, kUsualPaths * kFitCostPerPath / usual});
  }
  return effort;
}

// Gives less weight to paths with an extreme price, which would otherwise dominate the regression.
void set_path_weights(std::span<TrainingBatch> batches, int paths, int commodities) {
  constexpr double kSpreadWeight = 0.3;
  constexpr double kDeviations = 3;
  for (int path = 0; path < count_of(batches) * kBatch; ++path) {
    batches[path / kBatch].weights.push_back(path >= paths                     ? 0
                                             : BranchingPaths::is_spread(path) ? kSpreadWeight
                                                                               : 1);
  }
  const auto size = [&](int path) {
    double largest = 0;
    for (int commodity = 0; commodity < commodities; ++commodity) {
      largest =
          std::max(largest, std::abs(batches[path / kBatch].prices[commodity][path % kBatch]));
    }
    return largest;
  };
  std::vector<double> sizes(std::min(paths, 1024));
  std::ranges::generate(sizes, [&, path = 0]() mutable { return size(path++); });
  std::ranges::sort(sizes);
  const double high = kDeviations * sizes[sizes.size() * 3 / 4];
  for (int path = 0; path < paths && high > 0; ++path) {
    batches[path / kBatch].weights[path % kBatch] /= 1 + std::pow(size(path) / high, 2);
  }
}

class NestedLsm final : public SizedMethod {
 public:
  static Description describe() {
    return {
        PATHWISE_VERSION,
        "Regress-now LSM with penalties from inner samples: both bounds under any price model.",
        {Option::basis("basis",
                       "Functions to regress on, whose values alone are used. If left out, it "
                       "learns its own.")
             .optional(),
         Option::integer(
             "inner_samples",
             "Fresh steps per path and stage: more is tighter and slower. If left out, 32 to 512.")
             .between(2, 65'536)
             .optional()}};
  }

  explicit NestedLsm(const Setup& setup)
      : problem_(any_problem(setup)), levels_(levels_of_effort(problem_)) {
    const Value& options = setup.options();
    inner_ = options.find("inner_samples") != nullptr ? options["inner_samples"].as_int()
                                                      : default_inner_samples(problem_);
    if (options.find("basis") != nullptr) {
      basis_ = basis_for_values(setup);
    } else {
      require_training_paths(setup);
    }
    if (problem_.simulation.stages > kLongHorizon && !has_single_step(problem_)) {
      setup.warn(
          "the price model offers no single step, so each inner sample simulates the whole "
          "horizon, "
          "and the time grows with the square of the stages");
    }
  }

  [[nodiscard]] double memory_bytes() const override {
    const Graph graph(problem_);
    const int paths = problem_.simulation.training_paths;
    const int features =
        basis_ ? largest_size(problem_, *basis_) : 1 + Inputs::kMaxCount + kMaxRidges;
    const double prices =
        1.0 * problem_.commodities *
        (basis_ ? std::min(basis_->maturities(), graph.stages()) : Inputs::kMaxMaturities);
    const int landings = graph.width() * std::min(problem_.longest_action, 4);
    const double numbers = paths * (prices + landings + 1) +
                           1.0 * graph.landing_count() * features +
                           (basis_ ? 0
                                   : 1.0 * graph.stages() * kMaxRidges *
                                         std::min<double>(prices + 16, Inputs::kMaxCount));
    return graph.memory_bytes() + branching_memory_bytes(graph, paths) + numbers * sizeof(double) +
           MomentEstimator::memory_bytes(paths, basis_ ? features : 3 * features, landings);
  }
  [[nodiscard]] Needs needs(int threads) const override {
    const Graph graph(problem_);
    return {
        .thread_bytes = threads * (PathwiseDp::memory_bytes(graph) + branching_thread_bytes(graph)),
        .policy = false,
        .value_functions = 1};
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == Effort::kName ? &levels_ : SizedMethod::capability(name);
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    const Branching& host = *find_capability<Branching>(context);
    std::shared_ptr<Features> features;
    if (!basis_) {
      features = std::make_shared<Features>(
          Inputs(problem_, *host.branching_paths(problem_, Inputs::kPilotPaths, context)),
          problem_.simulation.stages);
    }
    const std::shared_ptr<const Basis> basis = basis_ ? basis_ : features;
    const auto values = std::make_shared<NestedValues>(problem_, basis, inner_);
    const Graph& graph = values->graph();
    const auto paths = host.branching_paths(problem_, problem_.simulation.training_paths, context);
    MomentEstimator estimator(context);
    std::vector<InputRidge> ridges;
    for (int stage = graph.stages() - 1; stage >= 0; --stage) {
      if (graph.stage(stage).hops.empty()) {
        continue;
      }
      context.progress("learning", 1 - 1.0 * stage / graph.stages());
      const std::vector<TrainingBatch> sample = sample_stage(*paths, *values, stage, context);
      const bool learns = features && stage > 0;
      if (learns) {
        ridges = learn(features->inputs(), sample, stage, std::move(ridges), estimator);
        features->set(stage, ridges);
      }
      SampleMoments moments = moments_of(*basis, sample, stage, estimator);
      if (learns) {
        features->at(stage).regularise(moments, problem_.simulation.training_paths);
      }
      values->weights(stage) = regress(moments);
    }
    return {.values = values,
            .penalty = values,
            .diagnostics = {{"functions", 1.0 * largest_size(problem_, *basis)}}};
  }

 private:
  std::vector<TrainingBatch> sample_stage(const BranchingPaths& paths, const NestedValues& values,
                                          int stage, Context& context) const {
    const int count = problem_.simulation.training_paths;
    const int maturities = std::clamp(values.maturities(), 1, problem_.simulation.stages - stage);
    // With few paths each gets more inner samples, since less of their noise averages out.
    const double wanted = inner_ * std::max(8 / std::sqrt(count), 1.0 / 16);
    const int steps =
        static_cast<int>(std::bit_floor(static_cast<unsigned>(std::clamp(wanted, 8.0, 256.0))));
    std::vector<TrainingBatch> batches(batches_for(count));
    for_each_batch(context, Shards(count_of(batches)), [&](int /*shard*/, int batch) {
      TrainingBatch& seen = batches[batch];
      seen.prices.reshape(maturities * problem_.commodities, kBatch);
      paths.branch(batch, {stage, problem_.commodities, seen.prices}, values, steps,
                   seen.targets.reshape(values.graph().landings_from(stage), kBatch));
    });
    set_path_weights(batches, count, problem_.commodities);
    return batches;
  }

  // Each search starts from the later stage's result, so a long horizon needs few rounds per stage.
  std::vector<InputRidge> learn(const Inputs& inputs, std::span<const TrainingBatch> sample,
                                int stage, std::vector<InputRidge> known,
                                MomentEstimator& estimator) const {
    const int paths = std::min(problem_.simulation.training_paths, kLearningPaths);
    std::vector<Matrix> rows(batches_for(paths), Matrix(inputs.size(), kBatch));
    for (int batch = 0; batch < count_of(rows); ++batch) {
      inputs.write({stage, problem_.commodities, sample[batch].prices}, rows[batch]);
    }
    const int variables = inputs.maturities() * problem_.commodities;
    const int rounds =
        std::clamp(kRounds / problem_.simulation.stages, 1, 8) + (known.empty() ? 3 : 0);
    return search_ridges(
        {sample, rows, std::min({16 * variables, kMaxRidges, paths / 25}), rounds, stage},
        std::move(known), estimator);
  }

  SampleMoments moments_of(const Basis& basis, std::span<const TrainingBatch> sample, int stage,
                           MomentEstimator& estimator) const {
    return estimator.estimate(
        problem_.simulation.training_paths, stage > 0 ? basis.size(stage) : 1,
        sample[0].targets.rows(), [&](const SampleBatch& batch) {
          const TrainingBatch& seen = sample[batch.batch];
          if (stage > 0) {
            basis.evaluate(stage, {stage, problem_.commodities, seen.prices}, batch.functions);
          } else {
            std::ranges::fill(batch.functions[0], 1.0);
          }
          std::ranges::copy(seen.targets.all(), batch.targets.data());
          std::ranges::copy(seen.weights, batch.weights.begin());
        });
  }

  const Problem& problem_;
  Effort levels_;
  int inner_ = 0;
  std::shared_ptr<const Basis> basis_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, nested_lsm, pathwise::NestedLsm)
