// The LP backend on the dual simplex of HiGHS. It uses the C interface, which does not depend on
// the compiler that built the library.
#include <interfaces/highs_c_api.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <optional>
#include <stdexcept>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/lp.hpp"

namespace pathwise {
namespace {

constexpr double kSmallestEntry = 1e-12;  // HiGHS drops any that is smaller.
// Values of the option simplex_strategy.
constexpr HighsInt kDualSimplex = 1;
constexpr HighsInt kPrimalSimplex = 4;

void require_success(HighsInt status) {
  if (status == kHighsStatusError) {
    throw std::runtime_error("HiGHS refused a change to the LP or to its options");
  }
}

/// Decides when a solve must stop. HiGHS's own time limit counts all of an LP's solves together.
class Watchdog {
 public:
  explicit Watchdog(LpLimits limits) : limits_(std::move(limits)) {}

  /// An exception must not pass through HiGHS, so it is kept for verdict().
  bool must_stop() {
    try {
      const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
      if (limits_.interrupted && limits_.interrupted()) {
        stop_ = LpStatus::interrupted;
      } else if (elapsed.count() >= limits_.seconds) {
        stop_ = LpStatus::time_limit;
      }
    } catch (...) {
      exception_ = std::current_exception();
    }
    return stop_ || exception_;
  }

  /// Why the solve was stopped, if it was.
  [[nodiscard]] std::optional<LpStatus> verdict() const {
    if (exception_) {
      std::rethrow_exception(exception_);
    }
    return stop_;
  }

  static void poll(int /*event*/, const char* /*message*/, const HighsCallbackDataOut* /*state*/,
                   HighsCallbackDataIn* answer, void* watchdog) {
    answer->user_interrupt = static_cast<Watchdog*>(watchdog)->must_stop() ? 1 : 0;
  }

 private:
  LpLimits limits_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::optional<LpStatus> stop_;
  std::exception_ptr exception_;
};

class HighsProgram final : public LinearProgram {
 public:
  explicit HighsProgram(double time_limit) : time_limit_(time_limit) {
    require_success(Highs_setBoolOptionValue(highs(), "output_flag", 0));
    require_success(Highs_setIntOptionValue(highs(), "threads", 1));
    // Presolve would only serve the first solve, since the others start from a basis.
    require_success(Highs_setStringOptionValue(highs(), "presolve", "off"));
    for (const auto& [name, value] : {std::pair("primal_feasibility_tolerance", 1e-9),
                                      {"dual_feasibility_tolerance", 1e-9},
                                      {"small_matrix_value", kSmallestEntry},
                                      {"large_matrix_value", 10 * kLargestLpNumber},
                                      {"infinite_bound", 10 * kLargestLpNumber},
                                      {"infinite_cost", 10 * kLargestLpNumber}}) {
      require_success(Highs_setDoubleOptionValue(highs(), name, value));
    }
  }

  void add_rows(std::span<const LpRow> rows) override {
    check_lp_lines(rows, Highs_getNumCol(highs()));
    const PackedLines packed(rows, kSmallestEntry);
    require_success(Highs_addRows(highs(), static_cast<int>(rows.size()), packed.lower.data(),
                                  packed.upper.data(), packed.starts.back(), packed.starts.data(),
                                  packed.indices.data(), packed.values.data()));
  }

  void add_columns(std::span<const LpColumn> columns) override {
    check_lp_lines(columns, Highs_getNumRow(highs()));
    const PackedLines packed(columns, kSmallestEntry);
    require_success(Highs_addCols(highs(), static_cast<int>(columns.size()), packed.costs.data(),
                                  packed.lower.data(), packed.upper.data(), packed.starts.back(),
                                  packed.starts.data(), packed.indices.data(),
                                  packed.values.data()));
  }

  void set_cost(int column, double cost) override {
    check_lp_index(column, Highs_getNumCol(highs()));
    check_lp_number(cost);
    require_success(Highs_changeColCost(highs(), column, cost));
  }

  void set_column_bounds(int column, double lower, double upper) override {
    check_lp_index(column, Highs_getNumCol(highs()));
    check_lp_bounds(lower, upper);
    require_success(Highs_changeColBounds(highs(), column, lower, upper));
  }

  void set_row_bounds(int row, double lower, double upper) override {
    check_lp_index(row, Highs_getNumRow(highs()));
    check_lp_bounds(lower, upper);
    require_success(Highs_changeRowBounds(highs(), row, lower, upper));
  }

  LpSolution solve(const LpLimits& limits) override {
    if (Highs_getNumCol(highs()) == 0) {
      return solve_without_columns(limits);
    }
    Watchdog watchdog({std::min(limits.seconds, time_limit_), limits.interrupted});
    require_success(Highs_setCallback(highs(), Watchdog::poll, &watchdog));
    require_success(Highs_startCallback(highs(), kHighsCallbackSimplexInterrupt));
    LpSolution solution;
    run(kDualSimplex, solution);
    if (solution.status == LpStatus::failed && !watchdog.verdict()) {
      Highs_clearSolver(highs());
      run(kPrimalSimplex, solution);
    }
    solution.status = watchdog.verdict().value_or(solution.status);
    if (solution.status == LpStatus::optimal) {
      solution.objective = Highs_getObjectiveValue(highs());
      solution.primal.resize(Highs_getNumCol(highs()));
      solution.duals.resize(Highs_getNumRow(highs()));
      Highs_getSolution(highs(), solution.primal.data(), nullptr, nullptr, solution.duals.data());
    }
    return solution;
  }

 private:
  [[nodiscard]] void* highs() const { return highs_.get(); }

  void run(HighsInt strategy, LpSolution& solution) {
    require_success(Highs_setIntOptionValue(highs(), "simplex_strategy", strategy));
    Highs_run(highs());
    HighsInt iterations = 0;
    Highs_getIntInfoValue(highs(), "simplex_iteration_count", &iterations);
    solution.iterations += std::max(iterations, 0);
    const HighsInt status = Highs_getModelStatus(highs());
    solution.status = status == kHighsModelStatusOptimal      ? LpStatus::optimal
                      : status == kHighsModelStatusInfeasible ? LpStatus::infeasible
                      : status == kHighsModelStatusUnbounded  ? LpStatus::unbounded
                                                              : LpStatus::failed;
  }

  // HiGHS would only call such an LP empty, although its rows may be infeasible.
  LpSolution solve_without_columns(const LpLimits& limits) {
    require_success(Highs_addCol(highs(), 0, 0, 0, 0, nullptr, nullptr));
    LpSolution solution = solve(limits);
    require_success(Highs_deleteColsByRange(highs(), 0, 0));
    solution.primal.clear();
    return solution;
  }

  std::unique_ptr<void, void (*)(void*)> highs_{Highs_create(), Highs_destroy};
  double time_limit_;
};

class HighsBackend final : public LpBackend {
 public:
  static Description describe() {
    return {.version = PATHWISE_VERSION,
            .summary = "The dual simplex of HiGHS. It is built only where HiGHS is found.",
            .options = {lp_time_limit_option()}};
  }

  explicit HighsBackend(const Setup& setup) : time_limit_(lp_time_limit(setup.options())) {}

  [[nodiscard]] std::unique_ptr<LinearProgram> create() const override {
    return std::make_unique<HighsProgram>(time_limit_);
  }

 private:
  double time_limit_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(lp, highs, pathwise::HighsBackend)
