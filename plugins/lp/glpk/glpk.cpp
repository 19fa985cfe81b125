// The LP backend on the GNU Linear Programming Kit.
#include <algorithm>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/lp.hpp"
#include "simplex.hpp"

namespace pathwise {
namespace {

class GlpkProgram final : public LinearProgram {
 public:
  explicit GlpkProgram(double time_limit) : time_limit_(time_limit) {}

  void add_rows(std::span<const LpRow> rows) override {
    check_lp_lines(rows, model_.columns.size());
    for (const LpRow& row : rows) {
      for (std::size_t k = 0; k < row.values.size(); ++k) {
        add_entry(model_.rows.size(), row.columns[k], row.values[k]);
      }
      model_.rows.push_back({.lower = row.lower, .upper = row.upper, .basis_status = GLP_BS});
    }
  }

  void add_columns(std::span<const LpColumn> columns) override {
    check_lp_lines(columns, model_.rows.size());
    for (const LpColumn& column : columns) {
      for (std::size_t k = 0; k < column.values.size(); ++k) {
        add_entry(column.rows[k], model_.columns.size(), column.values[k]);
      }
      // GLPK turns GLP_NL into whichever status outside the basis suits the bounds.
      model_.columns.push_back({column.lower, column.upper, column.cost, GLP_NL});
    }
  }

  void set_cost(int column, double cost) override {
    check_lp_index(column, model_.columns.size());
    check_lp_number(cost);
    model_.columns[column].cost = cost;
  }

  void set_column_bounds(int column, double lower, double upper) override {
    set_bounds(model_.columns, column, lower, upper);
  }

  void set_row_bounds(int row, double lower, double upper) override {
    set_bounds(model_.rows, row, lower, upper);
  }

  LpSolution solve(const LpLimits& limits) override {
    return solve_with_glpk(model_, {std::min(limits.seconds, time_limit_), limits.interrupted});
  }

 private:
  static void set_bounds(std::vector<GlpkVariable>& variables, int index, double lower,
                         double upper) {
    check_lp_index(index, variables.size());
    check_lp_bounds(lower, upper);
    variables[index].lower = lower;
    variables[index].upper = upper;
  }

  void add_entry(std::size_t row, std::size_t column, double value) {
    model_.entry_rows.push_back(static_cast<int>(row) + 1);
    model_.entry_columns.push_back(static_cast<int>(column) + 1);
    model_.entry_values.push_back(value);
  }

  GlpkModel model_;
  double time_limit_;
};

class Glpk final : public LpBackend {
 public:
  static Description describe() {
    return {.version = PATHWISE_VERSION,
            .summary = "The dual simplex of GLPK, which is under the GPL, version 3.",
            .options = {lp_time_limit_option()}};
  }

  explicit Glpk(const Setup& setup) : time_limit_(lp_time_limit(setup.options())) {}

  [[nodiscard]] std::unique_ptr<LinearProgram> create() const override {
    return std::make_unique<GlpkProgram>(time_limit_);
  }

 private:
  double time_limit_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(lp, glpk, pathwise::Glpk)
