#include "studies/valuation/valuation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/machine/stopwatch.hpp"
#include "base/text/failure.hpp"
#include "bounds/accuracy/controller.hpp"
#include "bounds/simulation/stepper.hpp"
#include "bounds/triggers/action_map.hpp"
#include "bounds/triggers/cash_triggers.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {
namespace {

// Penalties that have memorised the training paths look far better there than on fresh ones.
void warn_if_overfitted(int training_paths, MethodValuation& result) {
  constexpr double kShare = 0.05;
  constexpr double kStandardErrors = 4;
  constexpr double kRounding = 1e-12;  // An absolute tolerance, for a dual bound of zero.
  const std::optional<Estimate>& dual = result.evaluation.dual;
  const std::optional<double> objective = objective_in(result.diagnostics);
  if (objective && dual &&
      dual->mean - *objective >
          std::max({kShare * std::abs(dual->mean), kStandardErrors * dual->se, kRounding})) {
    result.warnings.push_back(fmt::format(
        "the training objective, {:.5g}, is far below the measured dual bound, {:.5g}: the "
        "penalties overfit the sample. The bound is valid but loose; more paths are the remedy "
        "(simulation.training_paths is {})",
        *objective, dual->mean, training_paths));
  }
}

void warn_if_nodes_are_few(const Problem& problem, MethodValuation& result) {
  constexpr double kWideGap = 0.01;
  const std::optional<NodeDensity> nodes = problem.state->node_density();
  const Evaluation& bounds = result.evaluation;
  if (nodes && nodes->is_sparse && bounds.lower && bounds.dual &&
      bounds.dual->mean - bounds.lower->mean > kWideGap * std::abs(bounds.dual->mean)) {
    result.warnings.push_back(fmt::format(
        "the inventory moves so slowly that its {} nodes lie several trades apart. The bounds are "
        "valid but may be loose; raise simulation.inventory_nodes, or use longer stages",
        nodes->per_stage));
  }
}

// The fit is asked about prices that no path may have had. A failure there leaves its bounds valid.
void add_action_map(const Problem& problem, const Fit& fit, std::uint64_t seed, Context& context,
                    MethodValuation& result) {
  try {
    result.cash_triggers = find_cash_triggers(problem, fit);
    result.action_map =
        map_actions(problem, fit, result.evaluation.behaviour->profile, seed, context);
  } catch (const Interrupted&) {  // If the user interrupted, value_method() throws it again.
    result.warnings.emplace_back("it has no trigger prices: simulation.time_limit left no time");
  } catch (...) {
    result.warnings.push_back("it has no trigger prices: " + current_failure());
  }
}

// How much too low a plan's value may be, or 0 if that is within rounding. The tolerance also
// scales with the best estimate at any stage, since the plan's own value may be zero.
double error_beyond_rounding(const Plan& plan) {
  double noise = 1e-7 * std::abs(plan.value);
  for (const std::vector<double>& estimates : plan.estimates) {
    const double best = estimates.empty() ? 0 : std::ranges::max(estimates);
    noise = std::isfinite(best) ? std::max(noise, 1e-10 * std::abs(best)) : noise;
  }
  return plan.bound - plan.value > noise ? plan.bound - plan.value : 0;
}

void add_triggers_and_warnings(const FittedMethod& fitted, std::uint64_t seed,
                               MethodValuation& result) {
  const Problem& problem = fitted.built->problem();
  result.error = result.evaluation.withheld;
  if (result.evaluation.inner_samples > 0) {
    result.diagnostics["inner_samples"] = 1.0 * result.evaluation.inner_samples;
    result.diagnostics["outer_paths"] = 1.0 * result.evaluation.ordinary_paths;
  }
  if (result.evaluation.behaviour && !result.error) {
    const Stopwatch stopwatch(result.evaluate_seconds);
    add_action_map(problem, fitted.fit, seed, *fitted.context, result);
    if (const std::optional<std::string>& why = result.evaluation.behaviour->deltas_withheld) {
      result.warnings.push_back("it gives no deltas or hedges: " + *why);
    }
  }
  warn_if_overfitted(problem.simulation.training_paths, result);
  // If the accuracy was reached, the nodes were enough.
  if (!result.accuracy || result.accuracy->stop != Stop::accuracy) {
    warn_if_nodes_are_few(problem, result);
  }
}

}  // namespace

MethodValuation value_method(const MethodBuilder& builder, const ValuationSettings& settings,
                             const Monitor& monitor) {
  MethodValuation result;
  std::optional<AccuracyController> controller;
  const double cpu_at_start = cpu_seconds();
  try {
    const std::shared_ptr<const BuiltMethod> configured = builder.as_configured();
    result.actions = configured->problem().asset->action_names();
    result.commodities = configured->problem().prices->commodities();
    check_state_size(configured->problem());
    result.evaluation = controller.emplace(builder, settings, monitor).run();
    result.accuracy = controller->record();
    result.cuts = controller->cuts();
  } catch (const InputError& error) {
    result.error = error.what();
    result.bad_input = true;
  } catch (...) {
    result.error = current_failure();
  }
  if (const FittedMethod* fitted = controller ? controller->fitter().current() : nullptr) {
    result.fit_seconds = controller->fitter().fit_seconds();
    result.evaluate_seconds = controller->fitter().evaluate_seconds();
    result.warnings = fitted->warnings;
    result.diagnostics = fitted->fit.diagnostics;
    if (!result.error) {
      add_triggers_and_warnings(*fitted, settings.plan.evaluation_seed, result);
    }
    if (!result.error && result.evaluation.lower) {
      result.policy = {fitted->built, fitted->fit,
                       controller->sizes().settings(fitted->size, fitted->caps)};
    }
    const Trace& trace = controller->fitter().trace();
    result.trace = trace.ending_with({result.fit_seconds, result.evaluation, result.diagnostics});
    result.cpu_seconds = cpu_seconds() - cpu_at_start - trace.cpu_seconds();
  }
  // Throw if interrupted, so that a result which was cut short is never saved.
  StopCheck{monitor.interrupted}();
  return result;
}

Estimate intrinsic_value(const Problem& problem, const StopCheck& check_stop) {
  const Plan plan = best_plan(Graph(problem), check_stop);
  return {plan.value, error_beyond_rounding(plan)};
}

}  // namespace pathwise
