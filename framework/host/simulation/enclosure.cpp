#include "host/simulation/enclosure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <functional>
#include <stdexcept>

#include "host/simulation/simulator.hpp"

namespace pathwise {
namespace {

// The whole horizon, and some more for a plugin that forgets where it ends.
int margin_of(const Problem& problem) {
  return (problem.simulation.stages + 32) * problem.commodities;
}

using Answer = std::function<void(const Curves& curves, Rows<double> out)>;

/// One stage's curves, between two different fillers.
struct Twins {
  Curves among_nan;
  Curves among_numbers;
  Matrix first;
  Matrix second;

  [[nodiscard]] bool are_told_apart(int rows, const Answer& answer) {
    const auto answer_to = [&](const Curves& curves, Matrix& out) {
      std::ranges::fill(out.reshape(rows, kBatch).all(), 0.0);
      answer(curves, out);
    };
    const auto repeats = [&](const Curves& curves) {
      answer_to(curves, second);
      return std::memcmp(first.all().data(), second.all().data(), first.all().size_bytes()) == 0;
    };
    answer_to(among_numbers, first);
    // One that draws random numbers of its own differs in any case, which shows nothing.
    return !repeats(among_nan) && repeats(among_numbers);
  }
};

void check_policy(const Graph& graph, const Policy& policy, Twins& twins) {
  const int stage = twins.among_nan.stage();
  const int actions = graph.estimates(stage);
  if (actions > 0 &&
      twins.are_told_apart(actions, std::bind_front(&Policy::action_values, &policy))) {
    throw std::runtime_error(fmt::format(
        "its policy reads prices outside the curves that it asked for, at stage {}: maturities() "
        "is {}, and must count every delivery that action_values() reads, from the present one on",
        stage, policy.maturities()));
  }
}

void check_values(const Graph& graph, const ValueFunction& values, Twins& twins) {
  const int from = twins.among_nan.stage();
  const auto check = [&](int stage, std::span<const int> modes) {
    if (!modes.empty() &&
        twins.are_told_apart(count_of(modes),
                             std::bind_front(&ValueFunction::expected, &values, stage, modes))) {
      throw std::runtime_error(fmt::format(
          "its value function of stage {}, seen from stage {}, reads prices outside the curves "
          "that it asked for: maturities() is {}, and must be the deliveries that the function "
          "uses, or its basis does, plus the longest action's {}",
          stage, from, values.maturities(), graph.problem().longest_action));
    }
  };
  check(from, graph.stage(from).free_modes);
  for (const Hop& hop : graph.stage(from).hops) {
    check(hop.to, hop.modes);
  }
}

}  // namespace

Enclosure::Enclosure(const Problem& problem, double filler)
    : filler_(filler), margin_(margin_of(problem)), rows_(2 * margin_, kBatch) {
  std::ranges::fill(rows_.all(), filler);
}

double Enclosure::memory_bytes(const Problem& problem) {
  return 2.0 * margin_of(problem) * kBatch * sizeof(double);
}

Curves Enclosure::show(const Curves& curves) {
  const int count = curves.prices().rows();
  const Rows<double> window = rows_.view().slice(margin_, count);
  std::ranges::copy(curves.prices().all(), window.data());
  std::ranges::fill(rows_.view().slice(margin_ + count, std::max(shown_ - count, 0)).all(),
                    filler_);
  shown_ = count;
  return {curves.stage(), curves.commodities(), window};
}

int maturities_of(const Fit& fit) {
  return std::max({fit.policy ? fit.policy->maturities() : 1,
                   fit.values ? fit.values->maturities() : 1,
                   fit.penalty ? fit.penalty->maturities() : 1});
}

double maturity_check_bytes(const Graph& graph, bool has_policy) {
  const Problem& problem = graph.problem();
  return Enclosure::memory_bytes(problem) + CurveStream::memory_bytes(problem) +
         2.0 * (has_policy ? graph.most_estimates() : graph.width()) * kRowBytes;
}

// On paths of its own: a plugin that remembers what it is shown must not see an evaluation path
// twice.
void check_maturities(const Graph& graph, const Fit& fit, std::uint64_t seed) {
  const Problem& problem = graph.problem();
  Matrix normals(shock_rows(problem), kBatch);
  draw_normals(seed, Stream::verification, 0, normals);
  CurveStream stream(problem, maturities_of(fit));
  stream.start(normals);
  Enclosure nan(problem);
  Enclosure numbers(problem, problem.prices->initial_forward(0, 0));
  const int rows = fit.policy ? graph.most_estimates() : graph.width();
  Twins twins{.first = Matrix(rows, kBatch), .second = Matrix(rows, kBatch)};
  for (int stage = 0; stage < graph.stages(); ++stage) {
    twins.among_nan = nan.show(stream.at(stage));
    twins.among_numbers = numbers.show(stream.at(stage));
    if (fit.policy) {
      check_policy(graph, *fit.policy, twins);
    }
    if (fit.values) {
      check_values(graph, *fit.values, twins);
    }
    if (has_own_penalty(fit)) {
      check_values(graph, *fit.penalty, twins);
    }
  }
}

}  // namespace pathwise
