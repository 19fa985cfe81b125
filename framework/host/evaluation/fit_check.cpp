#include "host/evaluation/fit_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "host/simulation/enclosure.hpp"
#include "host/simulation/simulator.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "toolkit/programs/unwritten.hpp"

namespace pathwise {
namespace {

/// One call that the host makes at a stage: of the policy, or else of a value function.
struct Question {
  const Policy* policy = nullptr;
  const ValueFunction* values = nullptr;
  int stage = 0;
  std::span<const int> modes;
  int rows = 0;

  void ask(const Curves& curves, Matrix& out) const {
    mark_unwritten(out.reshape(rows, kBatch));
    policy != nullptr ? policy->action_values(curves, out)
                      : values->expected(stage, modes, curves, out);
  }
};

std::vector<Question> questions_at(const Graph& graph, const Fit& fit, int stage) {
  std::vector<Question> questions;
  if (fit.policy) {
    questions.push_back({fit.policy.get(), nullptr, stage, {}, graph.estimates(stage)});
  }
  for (const ValueFunction* values :
       {fit.values.get(), has_own_penalty(fit) ? fit.penalty.get() : nullptr}) {
    if (values != nullptr) {
      const GraphStage& layer = graph.stage(stage);
      questions.push_back({nullptr, values, stage, layer.free_modes, count_of(layer.free_modes)});
      for (const Hop& hop : layer.hops) {
        questions.push_back({nullptr, values, hop.to, hop.modes, count_of(hop.modes)});
      }
    }
  }
  std::erase_if(questions, [](const Question& question) { return question.rows == 0; });
  return questions;
}

// To single precision. What is not written agrees with itself: the run names that fault.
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

std::runtime_error keeps_state(const Question& question, int from) {
  return std::runtime_error(fmt::format(
      "its {} gives different answers to the same prices of a path, at stage {}, so it keeps "
      "mutable state or mixes up paths. {}() is called from many threads at once, on paths in any "
      "order: keep caches and random numbers out of it{}, and give each call its own scratch space",
      question.policy != nullptr ? "policy" : "value function", from,
      question.policy != nullptr ? "action_values" : "expected",
      question.policy != nullptr ? "" : " and its basis"));
}

std::runtime_error reads_beyond(const Question& question, int from, const Problem& problem) {
  if (question.policy != nullptr) {
    return std::runtime_error(fmt::format(
        "its policy reads prices outside the curves that it asked for, at stage {}: maturities() "
        "is {}, and must count every delivery that action_values() reads, from the present one on",
        from, question.policy->maturities()));
  }
  return std::runtime_error(fmt::format(
      "its value function of stage {}, seen from stage {}, reads prices outside the curves that it "
      "asked for: maturities() is {}, and must be the deliveries that the function uses, or its "
      "basis does, plus the longest action's {}",
      question.stage, from, question.values->maturities(), problem.longest_action));
}

/// Shows one stage's curves between two different fillers.
class TwoFillers {
 public:
  explicit TwoFillers(const Problem& problem)
      : problem_(problem),
        nan_(problem),
        numbers_(problem, problem.prices->initial_forward(0, 0)) {}

  // It is the filler that matters only if the answers amid each one always agree.
  void check(const Question& question, const Curves& curves) {
    ask(question, curves, numbers_, false, first_);
    ask(question, curves, nan_, true, second_);
    if (agree(first_, second_)) {
      return;
    }
    Matrix again;
    for (const bool in_reverse : {true, false}) {
      for (Enclosure* enclosure : {&nan_, &numbers_}) {
        ask(question, curves, *enclosure, in_reverse, again);
        if (!agree(enclosure == &nan_ ? second_ : first_, again)) {
          throw keeps_state(question, curves.stage());
        }
      }
    }
    throw reads_beyond(question, curves.stage(), problem_);
  }

 private:
  void ask(const Question& question, const Curves& curves, Enclosure& enclosure, bool in_reverse,
           Matrix& out) {
    std::ranges::copy(curves.prices().all(),
                      prices_.reshape(curves.prices().rows(), kBatch).data());
    if (in_reverse) {
      reverse_paths(prices_);
    }
    question.ask(enclosure.show({curves.stage(), curves.commodities(), prices_}), out);
    if (in_reverse) {
      reverse_paths(out);
    }
  }

  const Problem& problem_;
  Enclosure nan_;
  Enclosure numbers_;
  Matrix prices_;
  Matrix first_;
  Matrix second_;
};

}  // namespace

// On paths of its own: a plugin that remembers what it is shown must not see an evaluation path
// twice.
void check_fit(const Graph& graph, const Fit& fit, std::uint64_t seed, Context& context) {
  const Problem& problem = graph.problem();
  Matrix normals(shock_rows(problem), kBatch);
  draw_normals(seed, Stream::verification, 0, normals);
  CurveStream stream(problem, maturities_of(fit));
  stream.start(normals);
  TwoFillers fillers(problem);
  for (int stage = 0; stage < graph.stages(); ++stage) {
    stop_if_interrupted(context);
    context.progress("checking the fit", 1.0 * stage / graph.stages());
    for (const Question& question : questions_at(graph, fit, stage)) {
      fillers.check(question, stream.at(stage));
    }
  }
}

double fit_check_bytes(const Graph& graph, bool has_policy) {
  const Problem& problem = graph.problem();
  return Enclosure::memory_bytes(problem) + CurveStream::memory_bytes(problem) +
         2.0 * (has_policy ? graph.most_estimates() : graph.width()) * kRowBytes;
}

void check_repeats(const Graph& graph, const Fit& fit, const Curves& curves) {
  Matrix first;
  Matrix second;
  for (const Question& question : questions_at(graph, fit, curves.stage())) {
    question.ask(curves, first);
    question.ask(curves, second);
    if (!agree(first, second)) {
      throw keeps_state(question, curves.stage());
    }
  }
}

}  // namespace pathwise
