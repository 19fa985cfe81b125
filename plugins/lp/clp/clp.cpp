// The LP backend on COIN-OR CLP's dual simplex.
#include <ClpDualRowSteepest.hpp>
#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <CoinError.hpp>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>

#include "dense_matrix.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/lp.hpp"

namespace pathwise {
namespace {

// CLP would drop a smaller entry in the middle of a solve, and DenseMatrix would not know.
constexpr double kSmallestEntry = 1e-20;

// CLP takes the largest finite bound itself for infinity, so that one moves by a rounding error.
double to_clp(double bound) {
  const double largest = std::isinf(bound) ? COIN_DBL_MAX : kLargestLpNumber * (1 - 1e-15);
  return std::clamp(bound, -largest, largest);
}

template <typename Line>
PackedLines pack(std::span<const Line> lines) {
  PackedLines packed(lines, kSmallestEntry);
  std::ranges::transform(packed.lower, packed.lower.begin(), to_clp);
  std::ranges::transform(packed.upper, packed.upper.begin(), to_clp);
  return packed;
}

// Stops the simplex between two iterations. CLP's own limit counts the CPU time of all threads.
class Watchdog final : public ClpEventHandler {
 public:
  Watchdog(const LpLimits& limits, std::optional<LpStatus>& stop)
      : limits_(&limits), stop_(&stop) {}

  [[nodiscard]] ClpEventHandler* clone() const override { return new Watchdog(*this); }

  int event(Event what) override {
    constexpr int kGoOn = -1;
    if (what != endOfIteration) {
      return kGoOn;
    }
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    if (limits_->interrupted && limits_->interrupted()) {
      *stop_ = LpStatus::interrupted;
    } else if (elapsed.count() >= limits_->seconds) {
      *stop_ = LpStatus::time_limit;
    }
    return stop_->has_value() ? 0 : kGoOn;
  }

 private:
  const LpLimits* limits_;
  std::optional<LpStatus>* stop_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class ClpProgram final : public LinearProgram {
 public:
  explicit ClpProgram(double time_limit) : time_limit_(time_limit) {
    const CoinBigIndex start = 0;
    model_.setLogLevel(0);
    model_.loadProblem(0, 0, &start, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr);
    model_.replaceMatrix(new DenseMatrix(*model_.matrix()), true);
    model_.setPrimalTolerance(1e-9);
    model_.setDualTolerance(1e-9);
    // Exact edge weights from the first iteration halve the iterations of a warm solve.
    ClpDualRowSteepest exact_weights(1);
    model_.setDualRowPivotAlgorithm(exact_weights);
  }

  void add_rows(std::span<const LpRow> rows) override {
    check_lp_lines(rows, model_.numberColumns());
    if (!rows.empty()) {
      const PackedLines packed = pack(rows);
      model_.addRows(static_cast<int>(rows.size()), packed.lower.data(), packed.upper.data(),
                     packed.starts.data(), packed.indices.data(), packed.values.data());
    }
  }

  void add_columns(std::span<const LpColumn> columns) override {
    check_lp_lines(columns, model_.numberRows());
    if (!columns.empty()) {
      const PackedLines packed = pack(columns);
      model_.addColumns(static_cast<int>(columns.size()), packed.lower.data(), packed.upper.data(),
                        packed.costs.data(), packed.starts.data(), packed.indices.data(),
                        packed.values.data());
    }
  }

  void set_cost(int column, double cost) override {
    check_lp_index(column, model_.numberColumns());
    check_lp_number(cost);
    model_.setObjectiveCoefficient(column, cost);
  }

  void set_column_bounds(int column, double lower, double upper) override {
    check_lp_index(column, model_.numberColumns());
    check_lp_bounds(lower, upper);
    model_.setColumnBounds(column, to_clp(lower), to_clp(upper));
  }

  void set_row_bounds(int row, double lower, double upper) override {
    check_lp_index(row, model_.numberRows());
    check_lp_bounds(lower, upper);
    model_.setRowBounds(row, to_clp(lower), to_clp(upper));
  }

  LpSolution solve(const LpLimits& limits) override {
    const OneBlasThread one_thread;  // CLP factorises dense bases with LAPACK.
    limits_ = {std::min(limits.seconds, time_limit_), limits.interrupted};
    stop_.reset();
    iterations_ = 0;
    const Watchdog watchdog(limits_, stop_);
    model_.passInEventHandler(&watchdog);
    auto& matrix = static_cast<DenseMatrix&>(*model_.clpMatrix());
    matrix.find_dense_parts();
    use_scaling(!matrix.uses_blas());

    LpSolution solution;
    try {
      solution.status =
          run(&ClpSimplex::dual) && !rests_on_artificial_bound() ? LpStatus::optimal : diagnose();
    } catch (const CoinError&) {
      solution.status = LpStatus::failed;
    }
    solution.iterations = iterations_;
    if (solution.status == LpStatus::optimal) {
      solution.objective = model_.objectiveValue();
      solution.primal.assign(model_.getColSolution(),
                             model_.getColSolution() + model_.numberColumns());
      solution.duals.assign(model_.getRowPrice(), model_.getRowPrice() + model_.numberRows());
    }
    return solution;
  }

 private:
  void use_scaling(bool scaled) { model_.scaling(scaled ? 3 : 0); }

  // True for an optimum of the LP itself: secondary statuses 2 to 4 mean only of its scaled form.
  bool run(int (ClpSimplex::*algorithm)(int, int)) {
    (model_.*algorithm)(0, 0);
    iterations_ += model_.numberIterations();
    const int secondary = model_.secondaryStatus();
    return model_.isProvenOptimal() && (secondary < 2 || secondary > 4);
  }

  // The dual simplex gives bounds near 1e10 to variables that have none. An "optimum" that is left
  // on one has lost six digits, or belongs to an unbounded LP.
  [[nodiscard]] bool rests_on_artificial_bound() const {
    const auto is_artificial = [](ClpSimplex::Status status, double value, double lower,
                                  double upper) {
      return status != ClpSimplex::basic && std::abs(value) > 1e6 && value != lower &&
             value != upper;
    };
    for (int j = 0; j < model_.numberColumns(); ++j) {
      if (is_artificial(model_.getColumnStatus(j), model_.getColSolution()[j],
                        model_.getColLower()[j], model_.getColUpper()[j])) {
        return true;
      }
    }
    for (int i = 0; i < model_.numberRows(); ++i) {
      if (is_artificial(model_.getRowStatus(i), model_.getRowActivity()[i], model_.getRowLower()[i],
                        model_.getRowUpper()[i])) {
        return true;
      }
    }
    return false;
  }

  // The dual simplex does not tell infeasible from unbounded reliably. So first look for any
  // feasible point, and then let the primal simplex go on from there.
  LpStatus diagnose() {
    if (stop_) {
      return *stop_;
    }
    use_scaling(false);
    model_.allSlackBasis(true);
    const std::vector<double> costs(model_.objective(),
                                    model_.objective() + model_.numberColumns());
    model_.chgObjCoefficients(nullptr);
    const bool feasible = run(&ClpSimplex::primal);
    model_.chgObjCoefficients(costs.data());
    if (!feasible) {
      return stop_.value_or(model_.isProvenPrimalInfeasible() ? LpStatus::infeasible
                                                              : LpStatus::failed);
    }
    if (run(&ClpSimplex::primal)) {
      return LpStatus::optimal;
    }
    return stop_.value_or(model_.isProvenDualInfeasible() ? LpStatus::unbounded : LpStatus::failed);
  }

  ClpSimplex model_;
  double time_limit_;
  LpLimits limits_;
  std::optional<LpStatus> stop_;
  long iterations_ = 0;
};

class Clp final : public LpBackend {
 public:
  static Description describe() {
    return {.version = PATHWISE_VERSION,
            .summary = "The dual simplex of COIN-OR CLP.",
            .options = {lp_time_limit_option()}};
  }

  explicit Clp(const Setup& setup) : time_limit_(lp_time_limit(setup.options())) {}

  [[nodiscard]] std::unique_ptr<LinearProgram> create() const override {
    return std::make_unique<ClpProgram>(time_limit_);
  }

 private:
  double time_limit_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(lp, clp, pathwise::Clp)
