#include "bounds/evaluation/evaluator.hpp"

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "bounds/evaluation/batch_evaluator.hpp"
#include "bounds/evaluation/expectation_check.hpp"
#include "bounds/evaluation/fit_check.hpp"
#include "bounds/evaluation/judgement.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "state/space/fixed_plan.hpp"

namespace pathwise {
namespace {

/// One pair of paths on which no forward price ever moves.
class UnmovedCurves final : public PathReader {
 public:
  UnmovedCurves(const Problem& problem, int maturities)
      : problem_(problem), maturities_(maturities) {}

  BatchWeights start(int /*batch*/) override { return {.paths = 2, .of_pair = {1}}; }
  Curves at(int stage) override { return unmoved_curves(problem_, stage, maturities_, prices_); }

 private:
  const Problem& problem_;
  int maturities_;
  Matrix prices_;
};

bool needs_more_tail_paths(const WeightedMean& mean) {
  return unsampled_tail_error(mean) > mean.estimate().se;
}

// A fixed plan with linear payoffs is worth its cash flow on today's forward prices, since those
// are the expected spot prices.
bool has_exact_value(const Problem& problem, const Fit& fit) {
  return fit.policy && find_capability<FixedPlan>(*fit.policy) != nullptr && !fit.values &&
         find_capability<LinearPayoffs>(*problem.asset) != nullptr;
}

// A path with inner samples costs as much as hundreds of ordinary ones, so fewer are simulated.
constexpr int kPathsPerNestedPath = 16;
constexpr int kUsualNestedPaths = 4096;
// check_expectations() gets this share of a sample's work. A good fit needs few paths for a narrow
// interval, so the test also has a minimum size, in paths times stages.
constexpr double kExpectationTestShare = 0.5;
constexpr double kLeastExpectationTestWork = 2e5;

void withhold_if_failed(const PenaltyCheck& expectations, Evaluation& evaluation) {
  if (!expectations.passed) {
    evaluation.withheld =
        "its expectations are wrong, so it gives no bounds: " + expectations.worst +
        ". --verify tests each plugin that they come from";
    evaluation.penalty_check = expectations;
    evaluation.lower = evaluation.dual = std::nullopt;
    evaluation.possible_error.reset();
  }
}

}  // namespace

Evaluator::Evaluator(PathSource& source, const Fit& fit, std::uint64_t seed, Context& context,
                     const Calendar* calendar, Expectations expectations)
    : source_(source),
      fit_(fit),
      context_(context),
      graph_(source.problem()),
      instruments_(source.problem(), calendar),
      tests_expectations_(expectations == Expectations::outside && claims_expectations(fit)) {
  if (!has_policy(fit) && !fit.penalty) {
    throw std::runtime_error("the method gave neither a policy nor a penalty");
  }
  check_fit(graph_, fit, *source.trial_paths(seed, maturities_of(fit)), context);
  source.prepare_evaluation({.maturities = maturities_of(fit),
                             .inner_samples = inner_samples(fit) > 0 || tests_expectations_,
                             .deltas = has_policy(fit)},
                            context);
  if (fit.penalty) {
    dual_ = state_of(graph_).make_dual_solver(graph_);
  }
}

// Few paths suffice if prices are certain, or if the value is exact and they only give a histogram.
int Evaluator::paths_for(int setting) const {
  constexpr int kHistogramWork = 3'000'000;  // In paths times stages.
  int paths = setting;
  if (graph_.problem().is_certain) {
    paths = std::min(paths, kBatch);
  } else if (inner_samples(fit_) > 0) {
    paths = std::min(paths, std::max(paths / kPathsPerNestedPath, kUsualNestedPaths));
  } else if (has_exact_value(graph_.problem(), fit_) && !fit_.penalty) {
    paths = std::min(paths, std::max(kHistogramWork / graph_.stages(), 1024));
  }
  return paths + paths % 2;
}

int Evaluator::setting_for(int paths) const {
  return inner_samples(fit_) > 0 && paths > kUsualNestedPaths ? paths * kPathsPerNestedPath : paths;
}

// Shards start in order, and each is merged as soon as those before it are. So the sum does not
// depend on the threads, and only about one tally per thread is held.
Tally Evaluator::tally(const EvaluationSample& sample) const {
  Pool<BatchEvaluator> evaluators([&] {
    return std::make_unique<BatchEvaluator>(graph_, fit_, sample.read(graph_, maturities_of(fit_)),
                                            dual_.get(), context_);
  });
  const Shards shards(sample.batches());
  std::atomic<int> started = 0;
  std::atomic<int> done = 0;
  std::mutex mutex;
  std::map<int, Tally> waiting;
  std::optional<Tally> total;
  int merged = 0;
  context_.parallel_for(shards.count(), [&](int /*task*/) {
    const int shard = started++;
    Tally tally(graph_, source_, fit_, instruments_);
    for (int batch = shards.begin(shard); batch < shards.end(shard); ++batch) {
      evaluators.borrow()->add(batch, tally);
      if (const int count = ++done; count % 16 == 1) {
        context_.progress("evaluating", 1.0 * count / sample.batches());
      }
    }
    const std::lock_guard lock(mutex);
    waiting.emplace(shard, std::move(tally));
    for (; waiting.contains(merged); ++merged) {
      Tally next = std::move(waiting.extract(merged).mapped());
      if (total) {
        total->merge(std::move(next));
      } else {
        total.emplace(std::move(next));
      }
    }
  });
  return std::move(*total);
}

Evaluation Evaluator::evaluation_from(const Tally& tally, const EvaluationSample& sample,
                                      std::uint64_t seed) const {
  Evaluation evaluation = judge(graph_, source_, fit_, tally, seed);
  evaluation.gap_error = tally.gap.estimate().se;
  evaluation.tail_paths = sample.tail_paths();
  evaluation.inner_samples = inner_samples(fit_);
  evaluation.ordinary_paths = sample.ordinary_paths();
  if (!tests_expectations_) {
    evaluation.possible_error.reset();
  }
  return evaluation;
}

Evaluation Evaluator::pilot(std::uint64_t seed, int paths) const {
  const auto sample = source_.evaluation_sample({.seed = seed, .paths = paths, .is_pilot = true});
  return evaluation_from(tally(*sample), *sample, seed);
}

Evaluation Evaluator::measure(std::uint64_t seed, int paths, double most_paths) const {
  const double test_share = tests_expectations_ ? kExpectationTestShare : 0;
  std::unique_ptr<const EvaluationSample> sample = source_.evaluation_sample(
      {.seed = seed,
       .paths = paths,
       .are_costly = inner_samples(fit_) > 0,
       .most_paths = std::max(most_paths / (1 + test_share), 1.0 * kSmallestSample)});
  paths = sample->ordinary_paths();
  double spare_paths = most_paths - (1 + test_share) * paths - sample->tail_paths();
  std::optional<Tally> sums(tally(*sample));
  auto enlarged = needs_more_tail_paths(sums->lower) || needs_more_tail_paths(sums->dual)
                      ? sample->with_more_tail_paths()
                      : nullptr;
  if (enlarged && paths + enlarged->tail_paths() <= spare_paths) {
    spare_paths -= paths + enlarged->tail_paths();
    sample = std::move(enlarged);
    sums.reset();
    sums.emplace(tally(*sample));
  } else if (enlarged) {
    sums->lacks_tail_paths = true;
  }
  std::optional<Behaviour> planned;
  if (has_exact_value(graph_.problem(), fit_)) {
    const Fit plan{.policy = fit_.policy};
    Tally exact(graph_, source_, plan, instruments_, true);
    auto forwards = std::make_unique<UnmovedCurves>(graph_.problem(), maturities_of(plan));
    BatchEvaluator(graph_, plan, std::move(forwards), nullptr, context_).add(0, exact);
    sums->lower = exact.lower;
    sums->lower_is_exact = true;
    planned = exact.behaviour.result(2);
  }
  Evaluation evaluation = evaluation_from(*sums, *sample, seed);
  if (evaluation.possible_error && source_.features().inner_samples) {
    const double more = std::max(
        std::min(kLeastExpectationTestWork / graph_.stages() - test_share * paths, spare_paths),
        0.0);
    withhold_if_failed(check_expectations(graph_, fit_, seed, context_, test_share * paths + more,
                                          spare_paths - more),
                       evaluation);
  }
  if (has_policy(fit_)) {
    Behaviour& behaviour =
        evaluation.behaviour.emplace(planned ? std::move(*planned) : sums->behaviour.result(paths));
    behaviour.first_decision = std::move(sums->first_decision);
    behaviour.profile = sums->profile.result(paths, behaviour.end_shares);
    sums->cash.complete(behaviour);
  }
  return evaluation;
}

int busy_threads(const PathSource& source, int threads, int paths) {
  return std::min(threads, Shards(source.most_batches(paths)).count());
}

double evaluation_memory_bytes(const Graph& graph, const PathSource& source,
                               const MemoryUse::Needs& fit, int threads, int paths) {
  const Problem& problem = graph.problem();
  const Instruments instruments(problem, nullptr);
  const ProfileTally profile(graph);
  const double tally = BehaviourTally::memory_bytes(problem, instruments) + profile.sum_bytes() +
                       fit.value_functions * PenaltyTally::memory_bytes(graph);
  const double kept = profile.kept_bytes(paths) + CashTally(problem, instruments).kept_bytes(paths);
  const double judging = PathwiseDp::memory_bytes(graph);
  const StateMemory state = state_of(graph).memory(graph);
  const double dual = fit.value_functions > 0 ? state.dual + threads * state.dual_per_thread : 0;
  const auto [shared, per_reader] = source.memory();
  return graph.memory_bytes() + shared + kept + judging + dual +
         fit_check_bytes(graph, fit.policy) + (2 * threads + 1) * tally +
         (threads + 1) * per_reader + threads * BatchEvaluator::memory_bytes(graph, fit);
}

}  // namespace pathwise
