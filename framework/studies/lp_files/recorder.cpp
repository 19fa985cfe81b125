#include "studies/lp_files/recorder.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <functional>
#include <utility>

#include "base/machine/files.hpp"
#include "studies/lp_files/mps.hpp"

namespace pathwise {
namespace {

/// Keeps a copy of the LP. Each change goes to the backend first, which refuses a bad one.
class RecordingProgram final : public LinearProgram {
 public:
  RecordingProgram(std::unique_ptr<LinearProgram> program, std::shared_ptr<LpFiles> files)
      : program_(std::move(program)), files_(std::move(files)) {}

  void add_rows(std::span<const LpRow> rows) override {
    program_->add_rows(rows);
    for (const LpRow& row : rows) {
      for (std::size_t k = 0; k < row.columns.size(); ++k) {
        LpColumn& column = columns_.at(row.columns[k]);
        column.rows.push_back(static_cast<int>(rows_.size()));
        column.values.push_back(row.values.at(k));
      }
      rows_.push_back({row.lower, row.upper});
    }
  }

  void add_columns(std::span<const LpColumn> columns) override {
    program_->add_columns(columns);
    columns_.insert(columns_.end(), columns.begin(), columns.end());
  }

  void set_cost(int column, double cost) override {
    program_->set_cost(column, cost);
    columns_.at(column).cost = cost;
  }

  void set_column_bounds(int column, double lower, double upper) override {
    program_->set_column_bounds(column, lower, upper);
    columns_.at(column).lower = lower;
    columns_.at(column).upper = upper;
  }

  void set_row_bounds(int row, double lower, double upper) override {
    program_->set_row_bounds(row, lower, upper);
    rows_.at(row) = {lower, upper};
  }

  LpSolution solve(const LpLimits& limits) override {
    LpSolution solution = program_->solve(limits);
    const std::filesystem::path name = fmt::format("{}{:06}.mps", files_->prefix, ++files_->count);
    std::filesystem::create_directories(name.parent_path());
    PendingFile file(name);
    file.write(solution.status == LpStatus::optimal
                   ? fmt::format("* The backend found the optimum {}\n", solution.objective)
                   : "* The backend found no optimum\n");
    write_mps(rows_, columns_, std::bind_front(&PendingFile::write, &file));
    file.commit();
    return solution;
  }

 private:
  std::unique_ptr<LinearProgram> program_;
  std::shared_ptr<LpFiles> files_;
  std::vector<LpRow> rows_;
  std::vector<LpColumn> columns_;
};

class RecordingBackend final : public LpBackend {
 public:
  RecordingBackend(std::shared_ptr<const LpBackend> backend, std::shared_ptr<LpFiles> files)
      : backend_(std::move(backend)), files_(std::move(files)) {}

  [[nodiscard]] std::unique_ptr<LinearProgram> create() const override {
    return files_->prefix.empty() ? backend_->create()
                                  : std::make_unique<RecordingProgram>(backend_->create(), files_);
  }
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return backend_->capability(name);
  }

 private:
  std::shared_ptr<const LpBackend> backend_;
  std::shared_ptr<LpFiles> files_;
};

}  // namespace

std::shared_ptr<const LpBackend> recording_backend(std::shared_ptr<const LpBackend> backend,
                                                   std::shared_ptr<LpFiles> files) {
  return std::make_shared<RecordingBackend>(std::move(backend), std::move(files));
}

}  // namespace pathwise
