// Values an asset with one method: fits it, measures its bounds, and finds its trigger prices.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bounds/accuracy/method_builder.hpp"
#include "bounds/accuracy/record.hpp"
#include "bounds/accuracy/trace.hpp"
#include "bounds/evaluation/evaluation.hpp"
#include "bounds/paths/context.hpp"

namespace pathwise {

/// A fit that has a policy, with all that it depends on.
struct FittedPolicy {
  std::shared_ptr<const BuiltMethod> built;
  Fit fit;
  FitSettings sizes;
};

struct MethodValuation {
  std::optional<std::string> error;
  bool bad_input = false;  ///< Whether the error is a mistake in the user's input.
  Evaluation evaluation;
  std::optional<AccuracyRecord> accuracy;
  Value cuts;  ///< See AccuracyController::cuts().
  std::vector<ActionBands> cash_triggers;
  std::vector<ActionBands> action_map;
  Diagnostics diagnostics;
  double fit_seconds = 0;
  double evaluate_seconds = 0;
  double cpu_seconds = 0;  ///< Of both, over all threads.
  std::vector<TracePoint> trace;
  std::vector<std::string> warnings;
  std::vector<std::string> actions;      ///< The action names that Behaviour's indices refer to.
  std::vector<std::string> commodities;  ///< The commodity names that they refer to.
  std::optional<FittedPolicy> policy;    ///< The one that gave the lower bound.
};

/// Throws only Interrupted: any other exception becomes the result's error. Warnings are kept in
/// the result too, so `monitor.warn` is not called.
MethodValuation value_method(const MethodBuilder& builder, const ValuationSettings& settings,
                             const Monitor& monitor);

/// The value of the best plan on today's curves. Estimate::se holds how much too low it may be,
/// which is zero unless the plan's value function had to be approximated.
Estimate intrinsic_value(const Problem& problem, const StopCheck& check_stop = {});

}  // namespace pathwise
