// Small LPs whose answers can be worked out by hand.
#include <fmt/core.h>

#include <array>
#include <cmath>
#include <utility>

#include "studies/verify/checks.hpp"

namespace pathwise {
namespace {

struct Answer {
  LpStatus status = LpStatus::optimal;
  double objective = 0;
  std::vector<double> primal;  // Empty if the primal solution is not unique.
  std::vector<double> duals;   // Empty if the dual solution is not unique.
};

std::string_view status_name(LpStatus status) {
  constexpr std::array kNames{"optimal",    "infeasible",  "unbounded",
                              "time_limit", "interrupted", "failed"};
  return kNames.at(static_cast<std::size_t>(status));
}

void compare(std::string_view problem, std::string_view what, const std::vector<double>& given,
             const std::vector<double>& right) {
  if (!right.empty() && given.size() != right.size()) {
    throw std::runtime_error(fmt::format("{}: there are {} numbers for the {}, not {}", problem,
                                         given.size(), what, right.size()));
  }
  for (std::size_t k = 0; k < right.size(); ++k) {
    if (!(std::abs(given[k] - right[k]) <= 1e-6 * (1 + std::abs(right[k])))) {
      throw std::runtime_error(fmt::format("{}: the {}{} is {:.9g}, not {:.9g}", problem, what,
                                           right.size() > 1 ? fmt::format(" {}", k) : "", given[k],
                                           right[k]));
    }
  }
}

void expect(std::string_view problem, LinearProgram& program, const Answer& answer) {
  const LpSolution solution = program.solve({.seconds = 10});
  if (solution.status != answer.status) {
    throw std::runtime_error(fmt::format("{}: the status is {}, not {}", problem,
                                         status_name(solution.status), status_name(answer.status)));
  }
  if (answer.status == LpStatus::optimal) {
    compare(problem, "objective", {solution.objective}, {answer.objective});
    compare(problem, "value of column", solution.primal, answer.primal);
    compare(problem, "dual of row", solution.duals, answer.duals);
  }
}

std::unique_ptr<LinearProgram> load(const LpBackend& backend, const std::vector<LpColumn>& columns,
                                    const std::vector<LpRow>& rows) {
  std::unique_ptr<LinearProgram> program = backend.create();
  if (!program) {
    throw std::runtime_error("create() gives null");
  }
  program->add_columns(columns);
  program->add_rows(rows);
  return program;
}

// Minimise -3x - 5y with x <= 4, 2y <= 12, 3x + 2y <= 18.
std::unique_ptr<LinearProgram> product_mix(const LpBackend& backend) {
  return load(
      backend, {{-3, 0}, {-5, 0}},
      {{-kInfinity, 4, {0}, {1}}, {-kInfinity, 12, {1}, {2}}, {-kInfinity, 18, {0, 1}, {3, 2}}});
}

void check_optimal(const LpBackend& backend) {
  expect("upper limits", *product_mix(backend),
         {.objective = -36, .primal = {2, 6}, .duals = {0, -1.5, -1}});
  expect("free variables",
         *load(backend, {{1}, {0}},
               {{-1, kInfinity, {0, 1}, {1, -1}}, {-5, kInfinity, {0, 1}, {1, 1}}}),
         {.objective = -3, .primal = {-3, -2}, .duals = {0.5, 0.5}});
  expect("an equation, a range and a fixed variable",
         *load(backend, {{1, 0, 10}, {2, 0, 10}, {1, 1, 1}},
               {{5, 5, {0, 1, 2}, {1, 1, 1}}, {-2, 2, {0, 1}, {1, -1}}}),
         {.objective = 6, .primal = {3, 1, 1}, .duals = {1.5, -0.5}});
  expect("no rows", *load(backend, {{1, -2, 3}, {-1, -2, 3}}, {}),
         {.objective = -5, .primal = {-2, 3}});
}

void check_infeasible(const LpBackend& backend) {
  const Answer none{LpStatus::infeasible};
  expect("a row against the bounds",
         *load(backend, {{1, 0, 1}, {1, 0, 1}}, {{3, 4, {0, 1}, {1, 1}}}), none);
  expect("clashing rows, with a direction of falling cost",
         *load(backend, {{-1, 0}, {-1, 0}},
               {{1, kInfinity, {0, 1}, {1, -1}}, {1, kInfinity, {0, 1}, {-1, 1}}}),
         none);
  expect("an empty row that must be positive", *load(backend, {{1, 0, 1}}, {{1, 2}}), none);
}

void check_unbounded(const LpBackend& backend) {
  const Answer none{LpStatus::unbounded};
  expect("a ray between two rows", *load(backend, {{-1, 0}, {-1, 0}}, {{-1, 1, {0, 1}, {1, -1}}}),
         none);
  expect("a free variable in no row", *load(backend, {{1, 0, 1}, {1}}, {{0, 1, {0}, {1}}}), none);
}

void check_degenerate(const LpBackend& backend) {
  expect("Beale's example, on which the textbook simplex cycles",
         *load(backend, {{-0.75, 0}, {150, 0}, {-0.02, 0}, {6, 0}},
               {{-kInfinity, 0, {0, 1, 2, 3}, {0.25, -60, -0.04, 9}},
                {-kInfinity, 0, {0, 1, 2, 3}, {0.5, -90, -0.02, 3}},
                {-kInfinity, 1, {2}, {1}}}),
         {.objective = -0.05, .primal = {0.04, 0, 1, 0}});
  expect("repeated rows and repeated free columns",
         *load(backend, {{1}, {1}}, {{2, 2, {0, 1}, {1, 1}}, {4, 4, {0, 1}, {2, 2}}}),
         {.objective = 2});

  // An assignment problem, which is highly degenerate. Pairing i with j costs -i * j, so the
  // optimum pairs each i with itself.
  constexpr int kSide = 12;
  const auto assignment = load(backend, {}, std::vector<LpRow>(2 * kSide, {1, 1}));
  std::vector<LpColumn> pairings;
  Answer diagonal;
  for (int i = 0; i < kSide; ++i) {
    diagonal.objective -= i * i;
    for (int j = 0; j < kSide; ++j) {
      pairings.push_back({-1.0 * i * j, 0, 1, {i, kSide + j}, {1, 1}});
      diagonal.primal.push_back(i == j ? 1 : 0);
    }
  }
  assignment->add_columns(pairings);
  expect("an assignment", *assignment, diagonal);
}

void check_changes(const LpBackend& backend) {
  const auto program = product_mix(backend);
  expect("before any change", *program, {.objective = -36});
  program->set_cost(0, -9);
  expect("after set_cost", *program,
         {.objective = -51, .primal = {4, 3}, .duals = {-1.5, 0, -2.5}});
  program->set_row_bounds(0, -kInfinity, 3);
  expect("after set_row_bounds", *program, {.objective = -49.5, .primal = {3, 4.5}});
  program->set_column_bounds(1, 0, 4);
  expect("after set_column_bounds", *program, {.objective = -47, .primal = {3, 4}});
  program->add_rows(std::array{LpRow{8, kInfinity, {0, 1}, {1, 1}}});
  expect("after add_rows", *program, {LpStatus::infeasible});
  program->add_columns(std::array{LpColumn{2, 0, kInfinity, {3}, {1}}});
  expect("after add_columns", *program,
         {.objective = -45, .primal = {3, 4, 1}, .duals = {-11, 0, 0, 2}});
}

}  // namespace

std::vector<Check> lp_checks(const LpBackend& backend) {
  const auto check = [&backend](std::string promise, void (*body)(const LpBackend&)) {
    return Check{std::move(promise), [&backend, body] {
                   body(backend);
                   return std::string();
                 }};
  };
  return {check("it finds optima and their duals", check_optimal),
          check("it recognises infeasible problems", check_infeasible),
          check("it recognises unbounded problems", check_unbounded),
          check("it solves degenerate problems", check_degenerate),
          check("it solves again after changes", check_changes)};
}

}  // namespace pathwise
