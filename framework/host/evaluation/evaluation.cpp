#include "host/evaluation/evaluation.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <stdexcept>

#include "host/evaluation/expectation_check.hpp"
#include "host/evaluation/fit_check.hpp"
#include "host/evaluation/judgement.hpp"
#include "host/policies/policy_run.hpp"
#include "host/simulation/enclosure.hpp"
#include "host/simulation/evaluation_sample.hpp"
#include "host/simulation/inner_means.hpp"
#include "host/simulation/sensitivities.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "toolkit/kernels/kernels.hpp"
#include "toolkit/programs/fixed_plan.hpp"

namespace pathwise {
namespace {

// One batch in so many is asked about one of its stages twice more.
constexpr int kBatchesPerRepeat = 8;

/// Measures one batch at a time. Use one object per thread.
class BatchEvaluator {
 public:
  BatchEvaluator(const Graph& graph, const Fit& fit, const EvaluationSample& sample,
                 const DualBound* dual, const Context& context)
      : context_(context),
        graph_(graph),
        fit_(fit),
        sample_(sample),
        dual_(dual),
        normals_(shock_rows(graph.problem()), kBatch),
        stream_(graph.problem(), maturities_of(fit)),
        enclosure_(graph.problem()),
        spots_(graph.problem().commodities, kBatch),
        program_(PathwiseDp::make(graph)),
        control_(fit.values ? std::make_unique<Penalties>(graph) : nullptr),
        penalty_(has_own_penalty(fit) ? std::make_unique<Penalties>(graph) : nullptr),
        policy_(PolicyRun::make(graph, fit.policy.get(), control_.get())),
        inner_(graph, sample.seed(), Stream::evaluation_steps),
        stepper_(inner_samples(fit) > 0 ? std::make_unique<Stepper>(graph.problem()) : nullptr) {}

  static double memory_bytes(const Graph& graph, const MemoryUse::Needs& fit) {
    const Problem& problem = graph.problem();
    return 1.5 * shock_rows(problem) * kRowBytes + CurveStream::memory_bytes(problem) +
           PolicyRun::memory_bytes(graph, fit.policy) + Enclosure::memory_bytes(problem) +
           PathwiseDp::memory_bytes(graph) + fit.value_functions * Penalties::memory_bytes(graph);
  }

  void add(int batch, Tally& tally) {
    weights_ = sample_.draw(batch, normals_);
    stream_.start(normals_);
    add_paths(batch, std::bind_front(&CurveStream::at, &stream_), tally);
  }

  /// Adds one pair of paths on which no forward price ever moves.
  void add_forwards(Tally& tally) {
    const Problem& problem = graph_.problem();
    weights_ = {.paths = 2, .of_pair = {1}};
    Matrix prices;
    const auto forwards = [&](int stage) {
      return unmoved_curves(problem, stage, maturities_of(fit_), prices);
    };
    add_paths(0, forwards, tally);
  }

 private:
  void add_paths(int batch, const std::function<Curves(int stage)>& curves_of, Tally& tally) {
    std::ranges::fill(spots_.all(), 0.0);
    for (int stage = 0; stage < graph_.stages(); ++stage) {
      stop_if_interrupted(context_);
      const Curves curves = enclosure_.show(curves_of(stage));
      if (batch % kBatchesPerRepeat == 0 && stage == batch / kBatchesPerRepeat % graph_.stages()) {
        check_repeats(graph_, fit_, curves);
      }
      add_stage(batch, curves, tally);
      if (batch == 0 && stage == 0 && has_policy(fit_)) {
        tally.first_decision = policy_->first_decision(program_->payoffs());
        tally.policy_is_certain = policy_->is_certain();
      }
      if (stepper_) {
        sample_expectations(batch, stage);
      }
    }
    for (int commodity = 0; commodity < spots_.rows(); ++commodity) {
      tally.spots[commodity].add(spots_[commodity], weights_);
    }
    std::array<double, kBatch> lower{};
    if (has_policy(fit_)) {
      add_lower_bound(lower, tally);
    }
    if (fit_.penalty) {
      add_dual_bound(lower, tally);
    }
  }

  void add_stage(int batch, const Curves& curves, Tally& tally) {
    const int stage = curves.stage();
    add_scaled(spots_.all(), 1, curves.spots().all());
    program_->set_payoffs(stage, curves.spots());
    if (control_) {
      control_->observe(*fit_.values, curves);
      tally.control->add_expectations(stage, *control_, weights_);
    }
    if (penalty_) {
      penalty_->observe(*fit_.penalty, curves);
      tally.penalty->add_expectations(stage, *penalty_, weights_);
    }
    if (has_policy(fit_)) {
      const std::span<const Decision> taken = policy_->step(curves, program_->payoffs());
      tally.behaviour.add(curves, taken, weights_);
      tally.profile.add(batch, stage, taken, policy_->cash_flows(), weights_);
      tally.cash.add(batch, curves, policy_->cash_flows(), weights_);
    }
  }

  // Only now, after the policy has acted on the fit's own estimates: had it seen these samples, the
  // penalties that it pays would not average zero.
  void sample_expectations(int batch, int stage) {
    const int shocks = graph_.problem().prices->shocks();
    stage == 0 ? stepper_->restart()
               : stepper_->advance(normals_.view().slice((stage - 1) * shocks, shocks));
    for (const auto& [values, penalties] : {std::pair(fit_.values.get(), control_.get()),
                                            std::pair(fit_.penalty.get(), penalty_.get())}) {
      if (const int count = inner_samples(values); count > 0 && penalties != nullptr) {
        inner_.estimate(*stepper_, batch, *values, count, penalties->expected_from(stage));
      }
    }
  }

  void add_lower_bound(std::span<double> controlled, Tally& tally) const {
    const std::span<const double> plain = policy_->cash_flows();
    std::array<double, kBatch> paid{};
    policy_->paid_penalties(paid);
    kernels::subtract(plain, paid, controlled);
    tally.lower_plain.add(plain, weights_);
    tally.lower.add(controlled, weights_);
    if (control_) {
      tally.control->add(*control_, paid, weights_);
    }
  }

  void add_dual_bound(std::span<const double> lower, Tally& tally) {
    std::array<double, kBatch> values{};
    dual_->solve(*program_, (penalty_ ? penalty_ : control_)->rows(), values);
    tally.dual.add(values, weights_);
    add_scaled(values, -1, lower);
    tally.gap.add(values, weights_);
    if (penalty_) {
      tally.penalty->add(*penalty_, {}, weights_);
    }
  }

  const Context& context_;
  const Graph& graph_;
  const Fit& fit_;
  const EvaluationSample& sample_;
  const DualBound* dual_;  // If the fit has a penalty.
  BatchWeights weights_;
  Matrix normals_;
  CurveStream stream_;
  Enclosure enclosure_;
  Matrix spots_;  // By commodity, summed over the stages.
  std::unique_ptr<PathwiseDp> program_;
  std::unique_ptr<Penalties> control_;
  std::unique_ptr<Penalties> penalty_;
  std::unique_ptr<PolicyRun> policy_;
  InnerMeans inner_;
  std::unique_ptr<Stepper> stepper_;  // If the fit takes inner samples.
};

bool may_hide_more(const WeightedMean& mean) { return hidden_error(mean) > mean.estimate().se; }

// Prices average to today's forward prices, so a linear reward averages to its value at those.
bool has_exact_value(const Problem& problem, const Fit& fit) {
  return fit.policy && find_capability<FixedPlan>(*fit.policy) != nullptr && !fit.values &&
         find_capability<LinearPayoffs>(*problem.asset) != nullptr;
}

// A path with inner samples costs hundreds of others.
constexpr int kPathsPerNestedPath = 16;
constexpr int kUsualNestedPaths = 4096;
// What outside expectations are tested with, as a share of a sample's work. A good fit needs few
// paths for a narrow interval, so the test has a least size too, in paths times stages.
constexpr double kShareOfTest = 0.5;
constexpr double kLeastTest = 2e5;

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

Evaluator::Evaluator(const Problem& problem, const Fit& fit, std::uint64_t seed, Context& context,
                     const Calendar* calendar, Expectations expectations)
    : fit_(fit),
      context_(context),
      graph_(problem),
      instruments_(problem, calendar),
      doubts_expectations_(expectations == Expectations::outside && claims_expectations(fit)) {
  if (!has_policy(fit) && !fit.penalty) {
    throw std::runtime_error("the method gave neither a policy nor a penalty");
  }
  check_fit(graph_, fit, seed, context);
  if (has_policy(fit)) {
    check_sensitivities(problem, seed);
  }
  if (inner_samples(fit) > 0 || doubts_expectations_) {
    check_single_steps(problem, seed, maturities_of(fit));
  }
  if (fit.penalty) {
    dual_.emplace(graph_);
  }
  pattern_ = std::make_shared<EvaluationSample>(problem, seed, kBatch, &context);
}

// Paths that are all alike, or that give a histogram and no bound, need not be many.
int Evaluator::paths_for(int setting) const {
  constexpr int kHistogramWork = 3'000'000;  // In paths times stages.
  int paths = setting;
  if (shock_rows(graph_.problem()) == 0) {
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
    return std::make_unique<BatchEvaluator>(graph_, fit_, sample, dual_ ? &*dual_ : nullptr,
                                            context_);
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
    Tally tally(graph_, fit_, instruments_);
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

Evaluation Evaluator::judged(const Tally& tally, const EvaluationSample& sample) const {
  Evaluation evaluation = judge(graph_, fit_, tally, sample.seed());
  evaluation.gap_error = tally.gap.estimate().se;
  evaluation.tail_paths = sample.tail_paths();
  evaluation.inner_samples = inner_samples(fit_);
  evaluation.ordinary_paths = sample.ordinary_paths();
  if (!doubts_expectations_) {
    evaluation.possible_error.reset();
  }
  return evaluation;
}

Evaluation Evaluator::pilot(std::uint64_t seed, int paths) const {
  const EvaluationSample sample = pattern_->redrawn(seed, paths, true);
  return judged(tally(sample), sample);
}

Evaluation Evaluator::measure(std::uint64_t seed, int paths, double most_paths) const {
  const double tested = doubts_expectations_ ? kShareOfTest : 0;
  EvaluationSample sample = pattern_->redrawn(
      seed, paths, false, std::max(most_paths / (1 + tested), 1.0 * kSmallestSample));
  paths = sample.ordinary_paths();
  double spare_paths = most_paths - (1 + tested) * paths - sample.tail_paths();
  std::optional<Tally> sums(tally(sample));
  const bool are_costly = inner_samples(fit_) > 0;
  if (const int deep = sample.deep_tail_paths(are_costly);
      deep > 0 && (may_hide_more(sums->lower) || may_hide_more(sums->dual))) {
    if (paths + deep <= spare_paths) {
      spare_paths -= paths + deep;
      sample.deepen(are_costly);
      sums.reset();
      sums.emplace(tally(sample));
    } else {
      sums->lacks_tail_paths = true;
    }
  }
  std::optional<Behaviour> planned;
  if (has_exact_value(graph_.problem(), fit_)) {
    const Fit plan{.policy = fit_.policy};
    Tally exact(graph_, plan, instruments_, true);
    BatchEvaluator(graph_, plan, sample, nullptr, context_).add_forwards(exact);
    sums->lower = exact.lower;
    sums->lower_is_exact = true;
    planned = exact.behaviour.result(2);
  }

  Evaluation evaluation = judged(*sums, sample);
  if (evaluation.possible_error) {
    const double more =
        std::max(std::min(kLeastTest / graph_.stages() - tested * paths, spare_paths), 0.0);
    withhold_if_failed(
        check_expectations(graph_, fit_, seed, context_, tested * paths + more, spare_paths - more),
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

int busy_threads(int threads, int paths) {
  return std::min(threads, Shards(EvaluationSample::most_batches(paths)).count());
}

double evaluation_memory_bytes(const Graph& graph, const MemoryUse::Needs& fit, int threads,
                               int paths) {
  const Problem& problem = graph.problem();
  const Instruments instruments(problem, nullptr);
  const ProfileTally profile(graph);
  const double tally = BehaviourTally::memory_bytes(problem, instruments) + profile.sum_bytes() +
                       fit.value_functions * PenaltyTally::memory_bytes(graph);
  const double kept = profile.kept_bytes(paths) + CashTally(problem, instruments).kept_bytes(paths);
  const double judging = PathwiseDp::memory_bytes(graph);
  const double dual = fit.value_functions > 0 ? DualBound::memory_bytes(graph, threads) : 0;
  return graph.memory_bytes() + 2 * tail_directions_bytes(problem) + kept + judging + dual +
         fit_check_bytes(graph, fit.policy) + (2 * threads + 1) * tally +
         threads * BatchEvaluator::memory_bytes(graph, fit);
}

}  // namespace pathwise
