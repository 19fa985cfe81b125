#include "block_program.hpp"

#include <algorithm>
#include <numeric>

namespace pathwise {

BlockProgram::BlockProgram(const LpBackend& backend, std::span<const double> slope, double unit,
                           double box)
    : program_(backend.create()),
      size_(count_of(slope)),
      unit_(unit),
      box_(box),
      rows_(size_),
      columns_(2 * size_) {
  std::vector<LpRow> rows;
  std::vector<LpColumn> slacks;
  for (int k = 0; k < size_; ++k) {
    rows.push_back({.lower = -slope[k], .upper = -slope[k]});
    for (const double sign : {-1.0, 1.0}) {
      slacks.push_back({.cost = box_ / unit_, .lower = 0, .rows = {k}, .values = {sign}});
    }
  }
  program_->add_rows(rows);
  program_->add_columns(slacks);
}

bool BlockProgram::has(int path, std::span<const int> landings) const {
  const auto found = paths_.find(path);
  return found != paths_.end() &&
         std::ranges::any_of(found->second.plans, [&](const std::vector<int>& plan) {
           return std::ranges::equal(plan, landings);
         });
}

void BlockProgram::add(std::span<const LinearPiece> pieces, std::vector<LpColumn> columns) {
  std::vector<LpRow> limits;
  for (int k = 0; k < count_of(pieces); ++k) {
    PathPieces& path = paths_[pieces[k].path];
    path.plans.push_back(pieces[k].landings);
    columns[k].cost = pieces[k].gap / unit_;
    columns[k].lower = 0;
    columns[k].upper = 1;
    if (path.plans.size() == 1) {
      path.first_column = columns_ + k;
      continue;
    }
    if (path.row < 0) {
      path.row = rows_ + count_of(limits);
      limits.push_back({.upper = 1, .columns = {path.first_column}, .values = {1}});
    }
    if (path.row < rows_) {
      columns[k].rows.push_back(path.row);
      columns[k].values.push_back(1);
    } else {
      limits[path.row - rows_].columns.push_back(columns_ + k);
      limits[path.row - rows_].values.push_back(1);
    }
  }
  program_->add_columns(columns);
  program_->add_rows(limits);
  columns_ += count_of(columns);
  rows_ += count_of(limits);
}

void BlockProgram::widen(double factor) {
  box_ *= factor;
  for (int column = 0; column < 2 * size_; ++column) {
    program_->set_cost(column, box_ / unit_);
  }
}

BlockProgram::Result BlockProgram::solve(LpSolver& solver) {
  const LpSolution solution = solver.solve(*program_);
  if (solution.status != LpStatus::optimal) {
    return {.status = solution.status};
  }
  Result result{
      .status = solution.status,
      .step = {solution.duals.begin(), solution.duals.begin() + size_},
      .gain = unit_ * solution.objective,
      .gain_of_widening = box_ * std::accumulate(solution.primal.begin(),
                                                 solution.primal.begin() + 2 * size_, 0.0)};
  scale_by(result.step, unit_);
  return result;
}

}  // namespace pathwise
