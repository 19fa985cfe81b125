// Every backend, loaded as plugins. An optimum is proved by its duals, not by another solver.
#include <gtest/gtest.h>

#include <chrono>
#include <cmath>
#include <filesystem>
#include <random>
#include <thread>

#include "numerics/model.hpp"

namespace pathwise::test {
namespace {

std::vector<std::string> backends() {
  std::vector<std::string> names{"clp", "glpk"};
  if (std::filesystem::exists(PATHWISE_PLUGIN_DIR "/highs.so")) {
    names.emplace_back("highs");
  }
  return names;
}

// An LP whose entries are all in its columns.
struct Lp {
  std::vector<LpRow> rows;
  std::vector<LpColumn> columns;

  void load(LinearProgram& program) const {
    program.add_rows(rows);
    program.add_columns(columns);
  }

  // Feasibility, and a dual objective that equals the primal one.
  void expect_optimal(const LpSolution& solution, double tolerance = 1e-8) const {
    ASSERT_EQ(solution.status, LpStatus::optimal);
    std::vector<double> activity(rows.size());
    double primal = 0;
    double dual = 0;
    const auto account = [&](double value, double price, double lower, double upper) {
      EXPECT_TRUE(value >= lower - tolerance && value <= upper + tolerance) << value;
      dual += price * (std::abs(price) < tolerance ? value : (price > 0 ? lower : upper));
    };
    for (std::size_t j = 0; j < columns.size(); ++j) {
      const LpColumn& column = columns[j];
      double reduced_cost = column.cost;
      for (std::size_t k = 0; k < column.rows.size(); ++k) {
        activity[column.rows[k]] += column.values[k] * solution.primal[j];
        reduced_cost -= column.values[k] * solution.duals[column.rows[k]];
      }
      primal += column.cost * solution.primal[j];
      account(solution.primal[j], reduced_cost, column.lower, column.upper);
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      account(activity[i], solution.duals[i], rows[i].lower, rows[i].upper);
    }
    EXPECT_NEAR(solution.objective, primal, tolerance * (1 + std::abs(primal)));
    EXPECT_NEAR(dual, primal, tolerance * (1 + std::abs(primal)));
  }
};

std::vector<LpColumn> dense_columns(int count, int rows, std::mt19937& random) {
  std::normal_distribution<> normal;
  std::vector<LpColumn> columns(count, {.lower = 0, .upper = 1});
  for (LpColumn& column : columns) {
    column.cost = 0.05 * std::abs(normal(random));
    for (int row = 0; row < rows; ++row) {
      column.rows.push_back(row);
      column.values.push_back(normal(random));
    }
  }
  return columns;
}

// The shape of a block of pathwise optimization: two slacks per row, then dense columns.
Lp block_lp(int rows, std::mt19937& random) {
  std::normal_distribution<> normal;
  Lp lp;
  for (int row = 0; row < rows; ++row) {
    const double target = 10 * normal(random);
    lp.rows.push_back({target, target});
    lp.columns.push_back({0.004, 0, kInfinity, {row}, {1}});
    lp.columns.push_back({0.004, 0, kInfinity, {row}, {-1}});
  }
  const std::vector<LpColumn> dense = dense_columns(12 * rows, rows, random);
  lp.columns.insert(lp.columns.end(), dense.begin(), dense.end());
  return lp;
}

int small_integer(std::mt19937& random) { return static_cast<int>(random() % 7) - 3; }

template <typename Line>
void draw_bounds(Line& line, std::mt19937& random) {
  const double lower = small_integer(random);
  line.upper = random() % 2 == 0 ? kInfinity : lower + static_cast<double>(random() % 4);
  line.lower = random() % 3 == 0 ? -kInfinity : lower;
}

// Small integers make ties, empty rows and every status common.
Lp tiny_lp(std::mt19937& random) {
  Lp lp{std::vector<LpRow>(random() % 7), std::vector<LpColumn>(random() % 9)};
  for (LpRow& row : lp.rows) {
    draw_bounds(row, random);
  }
  for (LpColumn& column : lp.columns) {
    draw_bounds(column, random);
    column.cost = small_integer(random);
    for (std::size_t row = 0; row < lp.rows.size(); ++row) {
      if (random() % 3 != 0) {
        column.rows.push_back(static_cast<int>(row));
        column.values.push_back(small_integer(random));
      }
    }
  }
  return lp;
}

TEST(Backends, AgreeOnTheStatusOfTinyProblemsAsTheyChange) {
  std::mt19937 random(1);
  std::map<LpStatus, int> seen;
  for (int trial = 0; trial < 3300 && !HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    Lp lp = tiny_lp(random);
    std::map<std::string, std::unique_ptr<LinearProgram>> programs;
    for (const std::string& name : backends()) {
      lp.load(*(programs[name] = linear_program(name)));
    }
    for (std::size_t j = 0; j <= lp.columns.size(); ++j) {
      std::optional<LpStatus> status;
      for (const auto& [name, program] : programs) {
        const LpSolution solution = program->solve({});
        ASSERT_EQ(solution.status, status.value_or(solution.status))
            << name << ", after " << j << " changes";
        status = solution.status;
        if (status == LpStatus::optimal) {
          lp.expect_optimal(solution);
        }
      }
      ++seen[*status];
      if (j < lp.columns.size()) {
        LpColumn& column = lp.columns[j];
        draw_bounds(column, random);
        column.cost = small_integer(random);
        for (const auto& [name, program] : programs) {
          program->set_column_bounds(static_cast<int>(j), column.lower, column.upper);
          program->set_cost(static_cast<int>(j), column.cost);
        }
      }
    }
  }
  EXPECT_EQ(seen[LpStatus::failed], 0);
  for (const LpStatus status : {LpStatus::optimal, LpStatus::infeasible, LpStatus::unbounded}) {
    EXPECT_GT(seen[status], 200);
  }
}

class Backend : public testing::TestWithParam<std::string> {
 protected:
  std::unique_ptr<LinearProgram> program_ = linear_program(GetParam());
  std::mt19937 random_{2};
};

TEST_P(Backend, SolvesAGrowingBlockExactlyAndWarm) {
  constexpr int kRows = 40;
  Lp lp = block_lp(kRows, random_);
  lp.load(*program_);
  const LpSolution cold = program_->solve({});
  lp.expect_optimal(cold);
  EXPECT_EQ(program_->solve({}).iterations, 0);

  for (int round = 0; round < 4; ++round) {
    // Two new columns share a convexity row with an old one.
    const int shared = static_cast<int>(lp.rows.size());
    const int old = 2 * kRows + round;
    program_->add_rows(std::array{LpRow{-kInfinity, 1, {old}, {1}}});
    lp.rows.push_back({-kInfinity, 1});
    std::vector<LpColumn> added = dense_columns(2, kRows, random_);
    for (LpColumn* column : {&added[0], &added[1], &lp.columns[old]}) {
      column->rows.push_back(shared);
      column->values.push_back(1);
    }
    program_->add_columns(added);
    lp.columns.insert(lp.columns.end(), added.begin(), added.end());
    program_->set_cost(round, lp.columns[round].cost *= 4);

    const LpSolution warm = program_->solve({});
    lp.expect_optimal(warm);
    EXPECT_LT(warm.iterations, cold.iterations / 2);
  }
}

TEST_P(Backend, RescalingRowsLeavesTheOptimum) {
  Lp lp = block_lp(12, random_);
  lp.load(*program_);
  const double objective = program_->solve({}).objective;
  const auto scale = [](int row) { return std::pow(10.0, 3 * (row % 6) - 9); };
  for (int row = 0; row < 12; ++row) {
    lp.rows[row].lower = lp.rows[row].upper *= scale(row);
  }
  for (LpColumn& column : lp.columns) {
    for (std::size_t k = 0; k < column.rows.size(); ++k) {
      column.values[k] *= scale(column.rows[k]);
    }
  }
  const auto rescaled = linear_program(GetParam());
  lp.load(*rescaled);
  const LpSolution solution = rescaled->solve({});
  ASSERT_EQ(solution.status, LpStatus::optimal);
  EXPECT_NEAR(solution.objective, objective, 1e-8);
}

TEST_P(Backend, StopsWhenAskedAndCanGoOnAfterwards) {
  const Lp lp = block_lp(30, random_);
  lp.load(*program_);
  EXPECT_EQ(program_->solve({.seconds = 0}).status, LpStatus::time_limit);
  EXPECT_EQ(program_->solve({.interrupted = [] { return true; }}).status, LpStatus::interrupted);
  lp.expect_optimal(program_->solve({}));
}

TEST_P(Backend, KeepsAskingAboutInterruptsDuringASolve) {
  block_lp(60, random_).load(*program_);
  int polls = 0;
  // Each poll takes long enough for a solver that polls by the clock to be due again.
  const auto interrupted = [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(110));
    return ++polls == 5;
  };
  EXPECT_EQ(program_->solve({.interrupted = interrupted}).status, LpStatus::interrupted);
}

TEST_P(Backend, ObeysItsTimeLimitOption) {
  program_ = linear_program(GetParam(), {{.number = 1e-9, .name = "time_limit"}});
  block_lp(30, random_).load(*program_);
  EXPECT_EQ(program_->solve({}).status, LpStatus::time_limit);
}

TEST_P(Backend, CallsCrossedBoundsInfeasible) {
  Lp{{{0, 5}}, {{1, 0, 3, {0}, {1}}}}.load(*program_);
  program_->set_column_bounds(0, 2, 1);
  EXPECT_EQ(program_->solve({}).status, LpStatus::infeasible);
  program_->set_column_bounds(0, 1, 2);
  program_->set_row_bounds(0, 2, 1);
  EXPECT_EQ(program_->solve({}).status, LpStatus::infeasible);
  program_->set_row_bounds(0, 1.5, 2);
  EXPECT_DOUBLE_EQ(program_->solve({}).objective, 1.5);
}

TEST_P(Backend, TakesEveryBoundThatItAcceptsAsFinite) {
  for (const double bound : {1e10, 1e15, 9e19, 1e20}) {
    for (const Lp& lp :
         {Lp{{}, {{-1, 0, bound}}}, Lp{{{-kInfinity, bound}}, {{-1, 0, kInfinity, {0}, {1}}}},
          Lp{{{-bound, kInfinity}}, {{1, -kInfinity, kInfinity, {0}, {1}}}},
          Lp{{{0, 0}}, {{0, -bound, bound, {0}, {1}}, {1, -kInfinity, kInfinity, {0}, {1}}}}}) {
      program_ = linear_program(GetParam());
      lp.load(*program_);
      const LpSolution solution = program_->solve({});
      EXPECT_EQ(solution.status, LpStatus::optimal) << bound;
      EXPECT_NEAR(solution.objective / bound, -1, 1e-12) << bound;
    }
  }
}

TEST_P(Backend, PassesOnAnExceptionFromThePollAndCanGoOn) {
  const Lp lp = block_lp(30, random_);
  lp.load(*program_);
  EXPECT_THROW(program_->solve({.interrupted = []() -> bool { throw std::range_error("stop"); }}),
               std::range_error);
  lp.expect_optimal(program_->solve({}));
}

TEST_P(Backend, RefusesBadArgumentsAndChangesNothing) {
  const Lp lp{{{1, 5}}, {{2, 0, 3, {0}, {1}}}};
  lp.load(*program_);
  const LpColumn good{-1, 0, 1};
  const std::vector<LpColumn> bad{
      {NAN, 0, 1},         {1e26, 0, 1},         {0, NAN, 1},           {0, kInfinity, kInfinity},
      {0, 0, 1, {1}, {1}}, {0, 0, 1, {-1}, {1}}, {0, 0, 1, {0}, {NAN}}, {0, 0, 1, {0, 0}, {1, 1}},
      {0, 0, 1, {0}, {}}};
  for (const LpColumn& column : bad) {
    EXPECT_THROW(program_->add_columns(std::array{good, column}), std::invalid_argument);
  }
  EXPECT_THROW(program_->add_rows(std::array{LpRow{0, 1, {1}, {1}}}), std::invalid_argument);
  EXPECT_THROW(program_->set_cost(0, NAN), std::invalid_argument);
  EXPECT_THROW(program_->set_cost(1, 0), std::invalid_argument);
  EXPECT_THROW(program_->set_row_bounds(1, 0, 0), std::invalid_argument);
  EXPECT_THROW(program_->set_column_bounds(0, 0, NAN), std::invalid_argument);
  program_->add_rows({});
  program_->add_columns({});
  lp.expect_optimal(program_->solve({}));
}

TEST_P(Backend, GivesTheSameNumbersOnManyThreadsAtOnce) {
  const Lp lp = block_lp(30, random_);
  std::vector<LpSolution> solutions(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(solutions.size());
    for (LpSolution& solution : solutions) {
      threads.emplace_back([&lp, &solution] {
        const auto program = linear_program(GetParam());
        lp.load(*program);
        solution = program->solve({});
      });
    }
  }
  lp.expect_optimal(solutions[0]);
  for (const LpSolution& solution : solutions) {
    EXPECT_EQ(solution.duals, solutions[0].duals);
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Backend, testing::ValuesIn(backends()),
                         [](const auto& backend) { return backend.param; });

}  // namespace
}  // namespace pathwise::test
