#include "host/sweep/measure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "host/evaluation/action_map.hpp"
#include "host/loading/failure.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "toolkit/graph/nodes.hpp"

namespace pathwise {
namespace {

// Records the time until it is destroyed, so also that of work which throws.
class Stopwatch {
 public:
  explicit Stopwatch(double& seconds) : seconds_(seconds) {}
  ~Stopwatch() { seconds_ = std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  double& seconds_;
  Clock::time_point start_ = Clock::now();
};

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

void add_warning(Measurement& result, std::string_view message) {
  constexpr std::size_t kMostWarnings = 20;
  std::vector<std::string>& warnings = result.warnings;
  if (warnings.size() < kMostWarnings && std::ranges::find(warnings, message) == warnings.end()) {
    warnings.emplace_back(message);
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
    result.action_map =
        map_actions(problem, fit, result.evaluation.behaviour->profile, seed, context);
  } catch (const Interrupted&) {
    throw;
  } catch (...) {
    result.warnings.push_back("it has no trigger prices: " + current_failure());
  }
}

// Rounding goes by the largest value that the plan has weighed, since its own may be zero.
double error_beyond_rounding(const Plan& plan) {
  double noise = 1e-7 * std::abs(plan.value);
  for (const std::vector<double>& estimates : plan.estimates) {
    for (const double estimate : estimates) {
      noise = std::isfinite(estimate) ? std::max(noise, 1e-10 * std::abs(estimate)) : noise;
    }
  }
  return plan.bound - plan.value > noise ? plan.bound - plan.value : 0;
}

void fit_and_evaluate(const PreparedRun& run, const WiredMethod& wired, Context& context,
                      Measurement& result) {
  const Problem& problem = *wired.problem;
  const RunSettings& settings = run.header.settings;
  result.actions = problem.asset->action_names();
  result.commodities = problem.prices->commodities();
  Fit fit;
  {
    const Stopwatch stopwatch(result.fit_seconds);
    context.progress("fitting", 0);
    fit = wired.method->fit(context);
  }
  result.diagnostics = fit.diagnostics;
  const Stopwatch stopwatch(result.evaluate_seconds);
  result.evaluation = evaluate(problem, fit, settings.seed, settings.evaluation_paths, context,
                               settings.calendar.get());
  result.error = result.evaluation.withheld;
  if (result.evaluation.inner_samples > 0) {
    result.diagnostics["inner_samples"] = 1.0 * result.evaluation.inner_samples;
    result.diagnostics["outer_paths"] = 1.0 * result.evaluation.ordinary_paths;
  }
  if (result.evaluation.behaviour && !result.error) {
    add_action_map(problem, fit, settings.seed, context, result);
  }
  warn_if_overfitted(settings.simulation.training_paths, result);
  warn_if_nodes_are_few(problem, result);
}

}  // namespace

Measurement measure(const PreparedRun& run, int method, int threads, Monitor monitor) {
  const WiredMethod& wired = run.wired->methods[method];
  Measurement result = named(run.header, method);
  name_parts(wired, result);
  if (!wired.method) {
    result.error = wired.error;
    return result;
  }
  monitor.warn = [&](std::string_view message) { add_warning(result, message); };
  try {
    const std::unique_ptr<Context> context =
        make_context(*wired.problem, run.header.settings.seed, threads, monitor);
    fit_and_evaluate(run, wired, *context, result);
  } catch (const InputError& error) {
    result.error = error.what();
    result.bad_input = true;
  } catch (...) {
    result.error = current_failure();
  }
  // A method may answer an interrupt by stopping early. Such a result must never be saved.
  if (monitor.interrupted && monitor.interrupted()) {
    throw Interrupted();
  }
  return result;
}

void add_intrinsic_value(const Problem& problem, RunHeader& run) {
  try {
    const Plan plan = best_plan(Graph(problem));
    run.intrinsic = {plan.value, error_beyond_rounding(plan)};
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
