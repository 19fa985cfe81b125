#include "host/evaluation/evaluation.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <stdexcept>

#include "host/evaluation/behaviour.hpp"
#include "host/evaluation/penalty_check.hpp"
#include "host/evaluation/policy_run.hpp"
#include "host/evaluation/simulator.hpp"
#include "numerics/parallel.hpp"
#include "numerics/pathwise_dp.hpp"

namespace pathwise {
namespace {

// The histogram of cash flows uses no more paths than this, so that memory stays bounded.
constexpr int kHistogramPaths = 1 << 19;

bool has_policy(const Fit& fit) { return fit.policy || fit.values; }
bool has_own_penalty(const Fit& fit) { return fit.penalty && fit.penalty != fit.values; }

int maturities_of(const Fit& fit) {
  return std::max({fit.policy ? fit.policy->maturities() : 1,
                   fit.values ? fit.values->maturities() : 1,
                   fit.penalty ? fit.penalty->maturities() : 1});
}

/// The sums of one shard.
struct Tally {
  explicit Tally(const Graph& graph) : control(graph), penalty(graph), behaviour(graph.problem()) {}

  void merge(const Tally& other) {
    lower.merge(other.lower);
    lower_plain.merge(other.lower_plain);
    dual.merge(other.dual);
    control.merge(other.control);
    penalty.merge(other.penalty);
    behaviour.merge(other.behaviour);
    cash_flows.insert(cash_flows.end(), other.cash_flows.begin(), other.cash_flows.end());
  }

  Moments lower;
  Moments lower_plain;
  Moments dual;
  PenaltyTally control;
  PenaltyTally penalty;
  BehaviourTally behaviour;
  std::vector<double> cash_flows;
  // From the first batch alone:
  std::vector<Alternative> first_decision;
  double reward_scale = 0;
};

/// Measures one batch at a time. Use one object per thread.
class BatchEvaluator {
 public:
  BatchEvaluator(const Graph& graph, const Fit& fit, std::uint64_t seed)
      : graph_(graph),
        fit_(fit),
        simulator_(graph.problem(), seed, Stream::evaluation, maturities_of(fit)),
        prices_(static_cast<int>(simulator_.batch_size() / kBatch), kBatch),
        program_(graph),
        control_(graph),
        penalty_(graph),
        policy_(graph, fit.policy.get(), fit.values ? &control_ : nullptr) {}

  void add(int batch, int paths, Tally& tally) {
    simulator_.simulate(batch, prices_.all());
    policy_.start();
    for (int stage = 0; stage < graph_.stages(); ++stage) {
      const Curves curves = simulator_.curves(prices_.all(), stage);
      program_.set_payoffs(stage, curves.spots());
      if (fit_.values) {
        control_.observe(*fit_.values, curves);
      }
      if (has_own_penalty(fit_)) {
        penalty_.observe(*fit_.penalty, curves);
      }
      if (has_policy(fit_)) {
        policy_.step(curves, program_.payoffs());
        tally.behaviour.add(curves, policy_.taken(stage).first(paths));
        if (batch == 0 && stage == 0) {
          tally.first_decision = first_decision();
        }
      }
    }
    if (has_policy(fit_)) {
      add_lower_bound(batch, paths, tally);
    }
    if (fit_.penalty) {
      add_dual_bound(paths, tally);
    }
    if (batch == 0) {
      tally.reward_scale = largest_reward();
    }
  }

 private:
  void add_lower_bound(int batch, int paths, Tally& tally) const {
    const std::span<const double> plain = policy_.cash_flows().first(paths);
    std::array<double, kBatch> controlled{};
    policy_.controlled_cash_flows(controlled);
    tally.lower_plain.add_pairs(plain);
    tally.lower.add_pairs(std::span(controlled).first(paths));
    if (batch < kHistogramPaths / kBatch) {
      tally.cash_flows.insert(tally.cash_flows.end(), plain.begin(), plain.end());
    }
    if (fit_.values) {
      tally.control.add(control_, paths);
    }
  }

  void add_dual_bound(int paths, Tally& tally) {
    program_.solve((has_own_penalty(fit_) ? penalty_ : control_).rows());
    tally.dual.add_pairs(program_.value(0).first(paths));
    if (has_own_penalty(fit_)) {
      tally.penalty.add(penalty_, paths);
    }
  }

  [[nodiscard]] std::vector<Alternative> first_decision() const {
    const Problem& problem = graph_.problem();
    const std::vector<std::string> names = problem.asset->action_names();
    const std::vector<std::string> modes = problem.asset->mode_names();
    std::vector<Alternative> alternatives;
    for (int index = 0; index < count_of(problem.actions[0]); ++index) {
      const Action& action = problem.actions[0][index];
      alternatives.push_back({.action = names[action.name],
                              .next_mode = action.to == kEnd ? "" : modes[action.to],
                              .value = policy_.estimate(0, index, program_.payoffs(), 0),
                              .chosen = index == policy_.taken(0)[0]});
    }
    return alternatives;
  }

  [[nodiscard]] double largest_reward() const {
    double largest = 0;
    for (const Arc& arc : graph_.arcs()) {
      largest = std::max(largest, std::abs(arc.amount * program_.payoffs()[arc.payoff][0]));
    }
    return largest;
  }

  const Graph& graph_;
  const Fit& fit_;
  Simulator simulator_;
  Matrix prices_;
  PathwiseDp program_;
  Penalties control_;
  Penalties penalty_;
  PolicyRun policy_;
};

Estimate estimate_of(const Moments& moments) {
  const Estimate estimate{moments.mean(), moments.standard_error()};
  if (!std::isfinite(estimate.mean) || !std::isfinite(estimate.se)) {
    throw std::runtime_error("a bound overflowed: rewards or penalties are too large");
  }
  return estimate;
}

Evaluation summarise(const Fit& fit, int paths, Tally& total) {
  Evaluation evaluation;
  PenaltyCheck check;
  if (fit.values) {
    total.control.test(total.reward_scale, check);
  }
  if (has_own_penalty(fit)) {
    total.penalty.test(total.reward_scale, check);
  }
  if (fit.values || fit.penalty) {
    evaluation.penalty_check = check;
  }
  if (has_policy(fit)) {
    evaluation.lower_plain = estimate_of(total.lower_plain);
    if (check.passed) {
      evaluation.lower = estimate_of(total.lower);
    }
    Behaviour& behaviour = evaluation.behaviour.emplace(total.behaviour.result(paths));
    behaviour.first_decision = std::move(total.first_decision);
    behaviour.cash_flow = make_histogram(std::move(total.cash_flows));
  }
  if (fit.penalty && check.passed) {
    evaluation.dual = estimate_of(total.dual);
  }
  return evaluation;
}

}  // namespace

Evaluation evaluate(const Problem& problem, const Fit& fit, std::uint64_t seed, int paths,
                    Context& context) {
  if (!has_policy(fit) && !fit.penalty) {
    throw std::runtime_error("the method gave neither a policy nor a penalty");
  }
  paths += paths % 2;
  const Graph graph(problem);
  const int batches = batches_for(paths);
  const Shards shards(batches);
  std::vector<Tally> tallies(shards.count(), Tally(graph));
  Pool<BatchEvaluator> evaluators(
      [&] { return std::make_unique<BatchEvaluator>(graph, fit, seed); });
  std::atomic<int> done = 0;
  for_each_batch(context, shards, [&](int shard, int batch) {
    evaluators.borrow()->add(batch, paths_in_batch(paths, batch), tallies[shard]);
    if (const int count = ++done; count % 16 == 1) {
      context.progress("evaluating", 1.0 * count / batches);
    }
  });
  for (int shard = 1; shard < shards.count(); ++shard) {
    tallies[0].merge(tallies[shard]);
  }
  return summarise(fit, paths, tallies[0]);
}

double evaluation_memory_bytes(const Problem& problem, int threads) {
  const double stages = problem.simulation.stages;
  double actions = 0;
  for (const std::vector<Action>& stage : problem.actions) {
    actions += count_of(stage);
  }
  // A method may ask for whole curves. Nodes and landings are counted generously.
  const double contracts = problem.commodities * stages * (stages + 1) / 2;
  const double landings = std::min(actions, stages * problem.modes * problem.longest_action);
  const double rows = contracts + stages * problem.prices->shocks() + 6 * landings;
  const double tally = 96 * landings + 48 * stages * problem.commodities;
  return threads * rows * kBatch * sizeof(double) + Shards::kMost * tally + actions * sizeof(Arc) +
         3.0 * kHistogramPaths * sizeof(double);
}

}  // namespace pathwise
