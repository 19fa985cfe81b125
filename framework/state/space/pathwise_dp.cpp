#include "pathwise/toolkit/programs.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "base/kernels/kernels.hpp"
#include "base/kernels/unwritten.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

void require_rows(Rows<const double> given, int rows, const char* need) {
  if (given.rows() != rows || (rows > 0 && given.columns() != kBatch)) {
    throw std::logic_error(fmt::format("a dynamic program needs {}: {} by {}, and not {} by {}",
                                       need, rows, kBatch, given.rows(), given.columns()));
  }
}

void require_rows_if_any(Rows<const double> given, int rows, const char* need) {
  if (given.rows() > 0) {
    require_rows(given, rows, need);
  }
}

}  // namespace

std::unique_ptr<PathwiseDp> PathwiseDp::make(const Graph& graph) {
  return state_of(graph).make_program(graph);
}

double PathwiseDp::memory_bytes(const Graph& graph) {
  return 1.0 * graph.stages() * graph.payoff_rows() * kRowBytes +
         state_of(graph).memory(graph).program;
}

double PathwiseDp::smoothing_bytes(const Graph& graph) {
  return state_of(graph).memory(graph).smoothing;
}

PathwiseDp::PathwiseDp(const Graph& graph)
    : graph_(graph), payoffs_(graph.stages() * graph.payoff_rows(), kBatch) {}

void PathwiseDp::set_payoffs(int stage, Rows<const double> prices) {
  require_rows(prices, graph_.problem().commodities, "a row of prices per commodity");
  const Asset& asset = *graph_.problem().asset;
  const Rows<double> out =
      payoffs_.view().slice(stage * graph_.payoff_rows(), asset.payoff_count());
  asset.payoffs(stage, prices, mark_unwritten(out));
  if (!kernels::all_finite(out.all())) {
    throw std::runtime_error(fmt::format(
        "the asset gave a payoff that is not finite at stage {}, or left one unwritten", stage));
  }
}

std::span<const double> PathwiseDp::solve(Rows<const double> penalties, Rows<double> by_node) {
  require_rows_if_any(penalties, graph_.landing_count(), "a row of penalties per landing");
  require_rows_if_any(by_node, count_of(graph_.nodes()), "a row per node");
  return do_solve(penalties, by_node);
}

std::span<const double> PathwiseDp::solve_smoothed(Rows<const double> penalties, double tau,
                                                   Matrix& flows) {
  require_rows_if_any(penalties, graph_.landing_count(), "a row of penalties per landing");
  if (!std::isnormal(tau) || tau < 0) {
    throw std::logic_error("the temperature of a smoothed maximum must be positive");
  }
  return do_solve_smoothed(penalties, tau, flows.reshape(graph_.landing_count(), kBatch));
}

void PathwiseDp::plan(int stage, Rows<double> out) {
  require_rows(out, graph_.estimates(stage), "a row per estimate of the stage");
  do_plan(stage, out);
}

void PathwiseDp::best_values(int stage, Rows<double> out) const {
  require_rows(out, count_of(graph_.stage(stage).free_nodes), "a row per free node of the stage");
  do_best_values(stage, out);
}

void PathwiseDp::set_continuation_values(const ValueFunction& values, const Curves& curves) {
  set_payoffs(curves.stage(), curves.spots());
  for (const Hop& hop : graph_.stage(curves.stage()).hops) {
    const Rows<double> out = ahead_of(hop);
    values.expected(hop.to, hop.modes, curves, out);
    scale_by(out.all(), graph_.problem().discount[hop.to]);
  }
}

Contest PathwiseDp::contest(int node, int path) const {
  const auto [first, count] = choices_at(node);
  Contest contest{first, first};
  double best = -std::numeric_limits<double>::infinity();
  double second = best;
  for (int choice = first; choice < first + count; ++choice) {
    const double value = choice_value(choice, path);
    if (value > best) {
      second = std::exchange(best, value);
      contest.second = std::exchange(contest.best, choice);
    } else if (value > second) {
      second = value;
      contest.second = choice;
    }
  }
  contest.gap = best - second;
  return contest;
}

}  // namespace pathwise
