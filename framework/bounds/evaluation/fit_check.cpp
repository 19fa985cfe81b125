#include "bounds/evaluation/fit_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/kernels/unwritten.hpp"
#include "bounds/evaluation/fit_parts.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

/// One call that an evaluation makes at a stage, to either the policy or a value function.
struct FitCall {
  const Policy* policy = nullptr;
  const ValueFunction* values = nullptr;
  int stage = 0;
  std::span<const int> modes;
  int rows = 0;

  [[nodiscard]] const char* part() const { return policy != nullptr ? "policy" : "value function"; }
  [[nodiscard]] const char* function() const {
    return policy != nullptr ? "action_values()" : "expected()";
  }
  [[nodiscard]] int maturities() const {
    return policy != nullptr ? policy->maturities() : values->maturities();
  }

  void ask(const Curves& curves, Matrix& out) const {
    mark_unwritten(out.reshape(rows, kBatch));
    policy != nullptr ? policy->action_values(curves, out)
                      : values->expected(stage, modes, curves, out);
  }
};

std::vector<FitCall> calls_at(const Graph& graph, const Fit& fit, int stage) {
  std::vector<FitCall> calls;
  if (fit.policy) {
    calls.push_back({fit.policy.get(), nullptr, stage, {}, graph.estimates(stage)});
  }
  for (const ValueFunction* values :
       {fit.values.get(), has_own_penalty(fit) ? fit.penalty.get() : nullptr}) {
    if (values != nullptr) {
      const GraphStage& layer = graph.stage(stage);
      calls.push_back({nullptr, values, stage, layer.free_modes, count_of(layer.free_modes)});
      for (const Hop& hop : layer.hops) {
        calls.push_back({nullptr, values, hop.to, hop.modes, count_of(hop.modes)});
      }
    }
  }
  std::erase_if(calls, [](const FitCall& call) { return call.rows == 0; });
  return calls;
}

// Whether two answers agree to single precision. NaN agrees with NaN here, since the evaluation has
// a better message for an unwritten number.
bool agree(Rows<const double> first, Rows<const double> second) {
  for (int row = 0; row < first.rows(); ++row) {
    if (std::ranges::equal(first[row], second[row])) {
      continue;
    }
    double size = 0;
    for (const double number : first[row]) {
      size = std::isfinite(number) ? std::max(size, std::abs(number)) : size;
    }
    const auto are_close = [size](double a, double b) {
      return a == b || std::abs(a - b) <= 1e-5 * size || (std::isnan(a) && std::isnan(b));
    };
    if (!std::ranges::equal(first[row], second[row], are_close)) {
      return false;
    }
  }
  return true;
}

void reverse_paths(Rows<double> rows) {
  for (int row = 0; row < rows.rows(); ++row) {
    std::ranges::reverse(rows[row]);
  }
}

std::runtime_error keeps_state(const FitCall& call, int from) {
  return std::runtime_error(fmt::format(
      "its {} gives different answers to the same prices of a path, at stage {}, so it keeps "
      "mutable state or mixes up paths. {} is called from many threads at once, on paths in any "
      "order: keep caches and random numbers out of it{}, and give each call its own scratch space",
      call.part(), from, call.function(), call.policy != nullptr ? "" : " and its basis"));
}

std::string why_outside(const FitCall& call, int from, int delivery, const Problem& problem) {
  if (delivery < from) {
    return "That has passed, and curves start at the present stage";
  }
  if (delivery >= problem.simulation.stages) {
    return fmt::format(
        "That is past the horizon, whose last stage is {}, so the curves are shorter "
        "than maturities() near the end",
        problem.simulation.stages - 1);
  }
  return fmt::format(
      "Its maturities() is {}, and must {}", call.maturities(),
      call.policy != nullptr
          ? "count every delivery that action_values() reads, from the present one on"
          : fmt::format("be the deliveries that the function uses, or its basis does, plus the "
                        "longest action's {}",
                        problem.longest_action));
}

// Shows the call only the maturities that its own part declares. An evaluation shows the most that
// any part does, which could hide a wrong declaration.
void ask_within_declaration(const FitCall& call, const Problem& problem, int stage,
                            Rows<const double> prices, Matrix& out) {
  const int maturities =
      std::min(prices.rows() / problem.commodities, std::max(call.maturities(), 1));
  try {
    call.ask({stage, problem.commodities, prices.slice(0, maturities * problem.commodities)}, out);
  } catch (const OutsideCurves& error) {
    throw std::runtime_error(fmt::format(
        "its {} reads prices outside the curves that it asked for: at stage {}, {} reads the "
        "delivery at stage {}. {}",
        call.part(), stage, call.function(), error.delivery(),
        why_outside(call, stage, error.delivery(), problem)));
  } catch (const std::out_of_range& error) {
    throw std::runtime_error(fmt::format(
        "its {} has an index out of range in {} at stage {}: {}. Its output has {} rows there, and "
        "its curves have {} commodities of {} maturities",
        call.part(), call.function(), stage, error.what(), call.rows, problem.commodities,
        maturities));
  }
}

}  // namespace

void check_fit(const Graph& graph, const Fit& fit, PathReader& paths, Context& context) {
  Matrix prices;
  Matrix first;
  Matrix second;
  paths.start(0);
  for (int stage = 0; stage < graph.stages(); ++stage) {
    stop_if_interrupted(context);
    context.progress("checking the fit", 1.0 * stage / graph.stages());
    const Rows<const double> original = paths.at(stage).prices();
    std::ranges::copy(original.all(), prices.reshape(original.rows(), kBatch).data());
    for (const FitCall& call : calls_at(graph, fit, stage)) {
      ask_within_declaration(call, graph.problem(), stage, prices, first);
      reverse_paths(prices);
      ask_within_declaration(call, graph.problem(), stage, prices, second);
      reverse_paths(second);
      if (!agree(first, second)) {
        throw keeps_state(call, stage);
      }
    }
  }
}

double fit_check_bytes(const Graph& graph, bool has_policy) {
  return 2.0 * (has_policy ? graph.most_estimates() : graph.width()) * kRowBytes;
}

void check_repeats(const Graph& graph, const Fit& fit, const Curves& curves) {
  Matrix first;
  Matrix second;
  for (const FitCall& call : calls_at(graph, fit, curves.stage())) {
    call.ask(curves, first);
    call.ask(curves, second);
    if (!agree(first, second)) {
      throw keeps_state(call, curves.stage());
    }
  }
}

}  // namespace pathwise
