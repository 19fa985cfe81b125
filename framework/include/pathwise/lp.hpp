// LP backends: solve a linear program, change it, and solve it again from where it stopped.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "pathwise/component.hpp"

namespace pathwise {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// A constraint: lower <= sum of values[k] * x[columns[k]] <= upper. No index is repeated.
struct LpRow {
  double lower = -kInfinity;
  double upper = kInfinity;
  std::vector<int> columns;
  std::vector<double> values;
};

/// A variable, with its entries in rows that exist already. No index is repeated.
struct LpColumn {
  double cost = 0;
  double lower = -kInfinity;
  double upper = kInfinity;
  std::vector<int> rows;
  std::vector<double> values;
};

enum class LpStatus { optimal, infeasible, unbounded, time_limit, interrupted, failed };

struct LpLimits {
  double seconds = kInfinity;  ///< Wall-clock time for this solve.
  /// Polled at least about once a second, on the solving thread. May be empty.
  std::function<bool()> interrupted;
};

struct LpSolution {
  LpStatus status = LpStatus::failed;
  /// The fields below hold only when the status is `optimal`.
  double objective = 0;
  std::vector<double> primal;  ///< The value of each column.
  std::vector<double> duals;   ///< For each row, the objective's derivative in its active bound.
  long iterations = 0;
};

/// A minimisation that starts empty. Rows and columns are numbered in the order they are added.
/// Create, use and destroy it on one thread. A bad index or a NaN throws std::invalid_argument.
class PATHWISE_API LinearProgram : public Component {
 public:
  virtual void add_rows(std::span<const LpRow> rows) = 0;
  virtual void add_columns(std::span<const LpColumn> columns) = 0;
  virtual void set_cost(int column, double cost) = 0;
  virtual void set_column_bounds(int column, double lower, double upper) = 0;
  virtual void set_row_bounds(int row, double lower, double upper) = 0;

  /// Starts from the previous solve's basis, if there was one.
  virtual LpSolution solve(const LpLimits& limits) = 0;
};

class PATHWISE_API LpBackend : public Component {
 public:
  [[nodiscard]] virtual std::unique_ptr<LinearProgram> create() const = 0;
};

}  // namespace pathwise
