// Toolkit: for methods that solve linear programs, and for the backends that they call.
//
// - A backend checks its arguments with these functions, since solvers abort or answer wrongly on
//   bad ones. Each throws std::invalid_argument.
// - Whoever calls BLAS or LAPACK, also through a solver, holds a OneBlasThread.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "pathwise/lp.hpp"
#include "pathwise/method.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

/// The memory that a solver needs per nonzero and per line (a row or a column), with its factors.
inline constexpr double kBytesPerNonzero = 90;
inline constexpr double kBytesPerLine = 700;

/// Solves a method's LPs, and counts their time and iterations for its diagnostics.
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
    diagnostics[kLpSeconds] = seconds_;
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

/// The declaration of a backend's option `time_limit`, and its value: infinite if it is left out.
inline Option lp_time_limit_option() {
  return Option::number("time_limit", "Seconds after which one solve gives up.")
      .above(0)
      .optional();
}
inline double lp_time_limit(const Value& options) {
  const Value* limit = options.find("time_limit");
  return limit != nullptr ? limit->number : kInfinity;
}

/// Solvers treat larger numbers as infinite.
inline constexpr double kLargestLpNumber = 1e20;

inline void check_lp_number(double number) {
  if (!(std::abs(number) <= kLargestLpNumber)) {
    throw std::invalid_argument("an LP's cost, coefficient or bound is NaN or beyond 1e20");
  }
}

inline void check_lp_bounds(double lower, double upper) {
  if (lower != -kInfinity) {
    check_lp_number(lower);
  }
  if (upper != kInfinity) {
    check_lp_number(upper);
  }
}

inline void check_lp_index(int index, std::size_t count) {
  if (index < 0 || static_cast<std::size_t>(index) >= count) {
    throw std::invalid_argument("the LP has no row or column " + std::to_string(index));
  }
}

inline const std::vector<int>& lp_indices(const LpRow& row) { return row.columns; }
inline const std::vector<int>& lp_indices(const LpColumn& column) { return column.rows; }

/// Checks new rows against the number of columns, or new columns against the number of rows.
template <typename Line>
void check_lp_lines(std::span<const Line> lines, std::size_t count) {
  std::vector<const Line*> last_use(count);
  for (const Line& line : lines) {
    check_lp_bounds(line.lower, line.upper);
    if constexpr (requires { line.cost; }) {
      check_lp_number(line.cost);
    }
    const std::vector<int>& indices = lp_indices(line);
    if (indices.size() != line.values.size()) {
      throw std::invalid_argument("an LP's row or column needs one value per index");
    }
    for (std::size_t k = 0; k < indices.size(); ++k) {
      check_lp_index(indices[k], count);
      check_lp_number(line.values[k]);
      if (last_use[indices[k]] == &line) {
        throw std::invalid_argument("an LP's row or column repeats the index " +
                                    std::to_string(indices[k]));
      }
      last_use[indices[k]] = &line;
    }
  }
}

/// Rows or columns in the compressed arrays that solvers take.
struct PackedLines {
  /// Entries of at most `negligible` in size are left out.
  template <typename Line>
  PackedLines(std::span<const Line> lines, double negligible) {
    for (const Line& line : lines) {
      lower.push_back(line.lower);
      upper.push_back(line.upper);
      if constexpr (requires { line.cost; }) {
        costs.push_back(line.cost);
      }
      for (std::size_t k = 0; k < line.values.size(); ++k) {
        if (std::abs(line.values[k]) > negligible) {
          indices.push_back(lp_indices(line)[k]);
          values.push_back(line.values[k]);
        }
      }
      starts.push_back(static_cast<int>(indices.size()));
    }
  }

  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> costs;   ///< Empty for rows.
  std::vector<int> starts{0};  ///< Where each line's entries begin, and then their number.
  std::vector<int> indices;
  std::vector<double> values;
};

/// Whether a solver's absolute tolerances suit an LP as it is, given each row's largest entry in
/// size. Scaling such an LP only costs time, and spoils warm starts.
inline bool is_well_scaled(std::span<const double> largest_by_row) {
  return std::ranges::all_of(largest_by_row, [](double largest) {
    return largest == 0 || (largest >= 1e-2 && largest <= 1e3);
  });
}

/// Limits OpenBLAS to one thread while it lives, since its results depend on the thread count. The
/// destructor restores the previous setting.
class OneBlasThread {
 public:
  OneBlasThread();
  OneBlasThread(const OneBlasThread&) = delete;
  OneBlasThread& operator=(const OneBlasThread&) = delete;
  ~OneBlasThread();

 private:
  int variant_;
  int own_count_ = 1;
};

}  // namespace pathwise
