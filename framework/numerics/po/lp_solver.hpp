// Solves LPs that must have an optimum, and keeps the time.
#pragma once

#include <chrono>
#include <stdexcept>
#include <string>

#include "pathwise/lp.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

/// What an LP takes during a solve, with its factors. A line is a row or a column.
inline constexpr double kBytesPerNonzero = 90;
inline constexpr double kBytesPerLine = 700;

class LpSolver {
 public:
  explicit LpSolver(const Context& context) : context_(context) {}

  /// Throws Interrupted if the user asks. Any other status is the caller's to handle.
  LpSolution solve(LinearProgram& program) {
    const auto start = std::chrono::steady_clock::now();
    LpSolution solution = program.solve({.interrupted = [&] { return context_.interrupted(); }});
    seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    solves_ += 1;
    iterations_ += static_cast<double>(solution.iterations);
    if (solution.status == LpStatus::interrupted) {
      throw Interrupted();
    }
    return solution;
  }

  void report(Diagnostics& diagnostics) const {
    diagnostics["lp_seconds"] = seconds_;
    diagnostics["lp_solves"] = solves_;
    diagnostics["lp_iterations"] = iterations_;
  }

  static std::string explain(LpStatus status) {
    switch (status) {
      case LpStatus::infeasible:
        return "the LP backend called a feasible LP infeasible";
      case LpStatus::unbounded:
        return "the LP backend called a bounded LP unbounded";
      case LpStatus::time_limit:
        return "the LP backend reached its time limit";
      default:
        return "the LP backend found no optimum";
    }
  }

 private:
  const Context& context_;
  double seconds_ = 0;
  double solves_ = 0;
  double iterations_ = 0;
};

}  // namespace pathwise
