#include "host/sweep/measure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/accuracy/pursuit.hpp"
#include "host/evaluation/action_map.hpp"
#include "host/evaluation/cash_triggers.hpp"
#include "host/loading/failure.hpp"
#include "host/machine/stopwatch.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "toolkit/graph/nodes.hpp"

namespace pathwise {
namespace {

Measurement named(const RunHeader& run, int method) {
  const Value& table = run.settings.settings["methods"].items[method];
  return {.name = table.name, .plugin = table["plugin"].text};
}

void name_parts(const WiredMethod& method, Measurement& result) {
  for (const Part& part : method.parts) {
    if (part.plugin->kind == Kind::basis && !result.basis) {
      result.basis = part.plugin->name;
    } else if (part.plugin->kind == Kind::lp && !result.lp) {
      result.lp = part.plugin->name;
    }
  }
}

// Penalties that have memorised the training paths look far better there than on fresh ones.
void warn_if_overfitted(int training_paths, Measurement& result) {
  constexpr double kShare = 0.05;
  constexpr double kStandardErrors = 4;
  constexpr double kRounding = 1e-12;  // Around a dual bound of zero.
  const auto entry = result.diagnostics.find("objective");
  const std::optional<Estimate>& dual = result.evaluation.dual;
  const double* objective =
      entry == result.diagnostics.end() ? nullptr : std::get_if<double>(&entry->second);
  if (objective != nullptr && dual &&
      dual->mean - *objective >
          std::max({kShare * std::abs(dual->mean), kStandardErrors * dual->se, kRounding})) {
    result.warnings.push_back(fmt::format(
        "the training objective, {:.5g}, is far below the measured dual bound, {:.5g}: the "
        "penalties overfit the sample. The bound is valid but loose; more paths are the remedy "
        "(simulation.training_paths is {})",
        *objective, dual->mean, training_paths));
  }
}

void warn_if_nodes_are_few(const Problem& problem, Measurement& result) {
  constexpr double kWideGap = 0.01;
  const auto* inventory = find_capability<InventoryNodes>(*problem.asset);
  const Evaluation& bounds = result.evaluation;
  if (inventory != nullptr && bounds.lower && bounds.dual &&
      bounds.dual->mean - bounds.lower->mean > kWideGap * std::abs(bounds.dual->mean) &&
      are_sparse(*inventory, problem.simulation.stages)) {
    result.warnings.push_back(fmt::format(
        "the inventory moves so slowly that its {} nodes lie several trades apart. The bounds are "
        "valid but may be loose; raise simulation.inventory_nodes, or use longer stages",
        inventory->wanted()));
  }
}

// The fit is asked about prices that no path may have had. A failure there leaves its bounds valid.
void add_action_map(const Problem& problem, const Fit& fit, std::uint64_t seed, Context& context,
                    Measurement& result) {
  try {
    result.cash_triggers = find_cash_triggers(problem, fit);
    result.action_map =
        map_actions(problem, fit, result.evaluation.behaviour->profile, seed, context);
  } catch (const Interrupted&) {  // If that was the user, measure() passes it on.
    result.warnings.emplace_back("it has no trigger prices: simulation.time_limit left no time");
  } catch (...) {
    result.warnings.push_back("it has no trigger prices: " + current_failure());
  }
}

// Rounding goes by the best value that the plan has weighed at any stage, since its own may be
// zero.
double error_beyond_rounding(const Plan& plan) {
  double noise = 1e-7 * std::abs(plan.value);
  for (const std::vector<double>& estimates : plan.estimates) {
    const double best = estimates.empty() ? 0 : std::ranges::max(estimates);
    noise = std::isfinite(best) ? std::max(noise, 1e-10 * std::abs(best)) : noise;
  }
  return plan.bound - plan.value > noise ? plan.bound - plan.value : 0;
}

void complete(const Attempt& attempt, std::uint64_t seed, Measurement& result) {
  const Problem& problem = *attempt.built.method->problem;
  result.error = result.evaluation.withheld;
  if (result.evaluation.inner_samples > 0) {
    result.diagnostics["inner_samples"] = 1.0 * result.evaluation.inner_samples;
    result.diagnostics["outer_paths"] = 1.0 * result.evaluation.ordinary_paths;
  }
  if (result.evaluation.behaviour && !result.error) {
    const Stopwatch stopwatch(result.evaluate_seconds);
    add_action_map(problem, attempt.fit, seed, *attempt.context, result);
    if (const std::optional<std::string>& why = result.evaluation.behaviour->deltas_withheld) {
      result.warnings.push_back("it gives no deltas or hedges: " + *why);
    }
  }
  warn_if_overfitted(problem.simulation.training_paths, result);
  // An accuracy that is met has nodes enough.
  if (!result.accuracy || result.accuracy->stop != Stop::accuracy) {
    warn_if_nodes_are_few(problem, result);
  }
}

}  // namespace

Measurement measure(const PreparedRun& run, int method, int threads, const Monitor& monitor) {
  const WiredMethod& wired = run.wired->methods[method];
  Measurement result = named(run.header, method);
  name_parts(wired, result);
  if (!wired.method) {
    result.error = wired.error;
    return result;
  }
  result.actions = wired.problem->asset->action_names();
  result.commodities = wired.problem->prices->commodities();
  Pursuit pursuit(run.header.settings, run.wired, method, threads, monitor);
  try {
    result.evaluation = pursuit.run();
    result.accuracy = pursuit.record();
  } catch (const InputError& error) {
    result.error = error.what();
    result.bad_input = true;
  } catch (...) {
    result.error = current_failure();
  }
  result.fit_seconds = pursuit.fit_seconds();
  result.evaluate_seconds = pursuit.evaluate_seconds();
  if (const Attempt* attempt = pursuit.attempt()) {
    result.warnings = attempt->warnings;
    result.diagnostics = attempt->fit.diagnostics;
    if (!result.error) {
      complete(*attempt, run.header.settings.seed, result);
    }
  }
  // Whatever an interrupt has cut short must never be saved.
  if (monitor.interrupted && monitor.interrupted()) {
    throw Interrupted();
  }
  return result;
}

void add_intrinsic_value(const Problem& problem, RunHeader& run, const StopCheck& check_stop) {
  try {
    const Plan plan = best_plan(Graph(problem), check_stop);
    run.intrinsic = {plan.value, error_beyond_rounding(plan)};
  } catch (const Interrupted&) {
    throw;
  } catch (...) {
    run.warnings.push_back("there is no intrinsic value: " + current_failure());
  }
}

Measurement failure_of(const RunHeader& run, int method, const std::string& error) {
  Measurement result = named(run, method);
  result.error = error;
  return result;
}

}  // namespace pathwise
