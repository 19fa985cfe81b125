// An LP backend that gives every problem to two others, and fails the method if they disagree. It
// tries a new solver on the very LPs that a method makes.
#include <cmath>
#include <pathwise/plugin.hpp>
#include <sstream>

namespace {

using namespace pathwise;

class Twins final : public LinearProgram {
 public:
  Twins(const LpBackend& first, const LpBackend& second, double tolerance)
      : first_(first.create()), second_(second.create()), tolerance_(tolerance) {}

  void add_rows(std::span<const LpRow> rows) override {
    first_->add_rows(rows);
    second_->add_rows(rows);
  }
  void add_columns(std::span<const LpColumn> columns) override {
    first_->add_columns(columns);
    second_->add_columns(columns);
  }
  void set_cost(int column, double cost) override {
    first_->set_cost(column, cost);
    second_->set_cost(column, cost);
  }
  void set_column_bounds(int column, double lower, double upper) override {
    first_->set_column_bounds(column, lower, upper);
    second_->set_column_bounds(column, lower, upper);
  }
  void set_row_bounds(int row, double lower, double upper) override {
    first_->set_row_bounds(row, lower, upper);
    second_->set_row_bounds(row, lower, upper);
  }

  LpSolution solve(const LpLimits& limits) override {
    const LpLimits half{limits.seconds / 2, limits.interrupted};
    LpSolution first = first_->solve(half);
    LpSolution second = second_->solve(half);
    if (was_stopped(first) || was_stopped(second)) {
      return was_stopped(first) ? first : second;
    }
    if (first.status != second.status) {
      throw std::runtime_error("the two LP backends disagree on whether an LP has an optimum");
    }
    if (first.status == LpStatus::optimal && !(std::abs(first.objective - second.objective) <=
                                               tolerance_ * (1 + std::abs(first.objective)))) {
      std::ostringstream message;
      message.precision(12);
      message << "the two LP backends disagree: " << first.objective << ", " << second.objective;
      throw std::runtime_error(message.str());
    }
    return first;
  }

 private:
  static bool was_stopped(const LpSolution& solution) {
    return solution.status == LpStatus::time_limit || solution.status == LpStatus::interrupted;
  }

  std::unique_ptr<LinearProgram> first_;
  std::unique_ptr<LinearProgram> second_;
  double tolerance_;
};

class CrossCheck final : public LpBackend {
 public:
  static Description describe() {
    return {
        .version = "1.0",
        .summary = "Solves each LP with two backends, which must agree.",
        .options = {Option::lp("first", "The backend whose solution is used.").or_default("clp"),
                    Option::lp("second", "The backend that checks it.").or_default("glpk"),
                    Option::number("tolerance", "On the objective, relative to 1 + its size.")
                        .above(0)
                        .or_default(1e-7)}};
  }

  explicit CrossCheck(const Setup& setup)
      : first_(setup.lp("first")),
        second_(setup.lp("second")),
        tolerance_(setup.options()["tolerance"].number) {}

  std::unique_ptr<LinearProgram> create() const override {
    return std::make_unique<Twins>(*first_, *second_, tolerance_);
  }

 private:
  std::shared_ptr<const LpBackend> first_;
  std::shared_ptr<const LpBackend> second_;
  double tolerance_;
};

}  // namespace

PATHWISE_PLUGIN(lp, cross_check, CrossCheck)
