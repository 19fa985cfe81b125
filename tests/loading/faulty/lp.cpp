#include "fault.hpp"

namespace pathwise::test {

class FaultyProgram final : public LinearProgram {
 public:
  FaultyProgram(std::unique_ptr<LinearProgram> inner, std::string fault)
      : inner_(std::move(inner)), fault_(std::move(fault)) {}

  void add_rows(std::span<const LpRow> rows) override { inner_->add_rows(rows); }
  void add_columns(std::span<const LpColumn> columns) override { inner_->add_columns(columns); }
  void set_cost(int column, double cost) override {
    if (fault_ != "stale") {
      inner_->set_cost(column, cost);
    }
  }
  void set_column_bounds(int column, double lower, double upper) override {
    inner_->set_column_bounds(column, lower, upper);
  }
  void set_row_bounds(int row, double lower, double upper) override {
    inner_->set_row_bounds(row, lower, upper);
  }

  LpSolution solve(const LpLimits& limits) override {
    if (fault_ == "throw") {
      throw std::runtime_error("no licence");
    }
    LpSolution solution = inner_->solve(limits);
    for (double& dual : solution.duals) {
      dual *= fault_ == "dual_sign" ? -1 : 1;
    }
    if ((fault_ == "unbounded" && solution.status == LpStatus::unbounded) ||
        (fault_ == "infeasible" && solution.status == LpStatus::infeasible)) {
      solution.status = LpStatus::optimal;
    }
    return solution;
  }

 private:
  std::unique_ptr<LinearProgram> inner_;
  std::string fault_;
};

class FaultyLp final : public LpBackend {
 public:
  static Description describe() {
    return faulty({Option::lp("inner", "The sound backend.").or_default("glpk")});
  }
  explicit FaultyLp(const Setup& setup) : fault_(fault_of(setup)), inner_(setup.lp("inner")) {}

  [[nodiscard]] std::unique_ptr<LinearProgram> create() const override {
    return std::make_unique<FaultyProgram>(inner_->create(), fault_);
  }

 private:
  std::string fault_;
  std::shared_ptr<const LpBackend> inner_;
};

}  // namespace pathwise::test

PATHWISE_PLUGIN(lp, faulty_lp, pathwise::test::FaultyLp)
