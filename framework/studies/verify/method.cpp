// The checks of a method's own policy and value functions.
#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "bounds/evaluation/evaluator.hpp"
#include "bounds/evaluation/expectation_check.hpp"
#include "bounds/evaluation/fit_check.hpp"
#include "bounds/evaluation/fit_parts.hpp"
#include "bounds/simulation/simulated_paths.hpp"
#include "studies/verify/checks.hpp"

namespace pathwise {
namespace {

std::string check_parts(const TestBed& bed, const Fit& fit) {
  const auto source = simulated_paths(bed.problem, bed.seed);
  check_fit(Graph(bed.problem), fit, *source->trial_paths(bed.seed, maturities_of(fit)),
            bed.context);
  std::vector<std::string> declarations;
  if (fit.policy) {
    declarations.push_back(fmt::format("its policy declares {}", fit.policy->maturities()));
  }
  if (fit.values) {
    declarations.push_back(fmt::format("its value function declares {}", fit.values->maturities()));
  }
  if (has_own_penalty(fit)) {
    declarations.push_back(fmt::format("its penalty declares {}", fit.penalty->maturities()));
  }
  return fmt::to_string(fmt::join(declarations, "; "));
}

std::string check_threads(const TestBed& bed, const Fit& fit) {
  constexpr int kTasks = 32;
  constexpr int kCalls = 16;  // The calls of each task, spread over the stages.
  const Graph graph(bed.problem);
  const auto source = simulated_paths(bed.problem, bed.seed);
  bed.context.parallel_for(kTasks, [&](int batch) {
    const auto paths = source->trial_paths(bed.seed, maturities_of(fit));
    paths->start(batch);
    for (int call = 0; call < kCalls; ++call) {
      check_repeats(graph, fit, paths->at(call * graph.stages() / kCalls));
    }
  });
  return {};
}

// An evaluation throws at the first unwritten number. On so few paths its bounds are ignored.
std::string check_outputs(const TestBed& bed, const Fit& fit) {
  const auto source = simulated_paths(bed.problem, bed.seed);
  const Evaluation run = Evaluator(*source, fit, bed.seed, bed.context).pilot(bed.seed, 256);
  return fmt::format("on {} paths", run.ordinary_paths + run.tail_paths);
}

// An error that all stages share adds up, so a long horizon needs fewer inner samples per stage.
std::string check_own_expectations(const TestBed& bed, const Fit& fit) {
  constexpr double kWork = 1e6;  // In paths times stages.
  if (!claims_expectations(fit)) {
    return "it claims none";
  }
  const PenaltyCheck check =
      check_expectations(Graph(bed.problem), fit, bed.seed, bed.context,
                         std::max(kWork / bed.problem.simulation.stages, 1024.0));
  if (!check.passed) {
    throw std::runtime_error(check.worst);
  }
  return {};
}

}  // namespace

std::vector<Check> method_checks(const TestBed& bed, const Method& method) {
  const auto fit = std::make_shared<Fit>();
  const auto make_fit = [bed, fit, &method] {
    *fit = method.fit(bed.context);
    return std::string();
  };
  return {{"it can be fitted", make_fit, true},
          {"its fit keeps no state, and stays within its rows and the maturities that it declares",
           [bed, fit] { return check_parts(bed, *fit); }, true},
          {"its fit gives the same answers on many threads at once",
           [bed, fit] { return check_threads(bed, *fit); }, true},
          {"its fit writes every output, and each is a number",
           [bed, fit] { return check_outputs(bed, *fit); }, true},
          {"its fit's expectations agree with simulation",
           [bed, fit] { return check_own_expectations(bed, *fit); }}};
}

}  // namespace pathwise
