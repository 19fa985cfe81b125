// A block's LP, with only the pieces that may matter, in its dual form.
//
//   primal:  min  slope.d + sum over paths of max(0, max over pieces of (h.d - gap)),  |d| <= box
//   dual:    min  sum of gap * share + box * sum of (over + under)
//            s.t. slope + sum of h * share = over - under,  shares of a path add up to at most 1
//
// The dual has a row per coordinate, whose multiplier is the step d, and a column per piece.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "pathwise/toolkit/lp.hpp"
#include "pieces.hpp"

namespace pathwise {

class BlockProgram {
 public:
  /// Money is counted in `unit`, since a backend's tolerances are absolute. `box` is a trust
  /// region: the most that any coordinate may move.
  BlockProgram(const LpBackend& backend, std::span<const double> slope, double unit, double box);

  [[nodiscard]] bool has(int path, std::span<const int> landings) const;
  /// `columns` holds the pieces' slopes.
  void add(std::span<const LinearPiece> pieces, std::vector<LpColumn> columns);
  void widen(double factor);

  struct Result {
    LpStatus status = LpStatus::failed;
    std::vector<double> step;
    /// No step inside the box lowers the sum of path values by more than `gain`. Doubling the box
    /// adds at most `gain_of_widening` to that.
    double gain = 0;
    double gain_of_widening = 0;
  };
  Result solve(LpSolver& solver);

 private:
  struct PathPieces {
    std::vector<std::vector<int>> plans;
    int first_column = 0;
    int row = -1;  // The row that limits its shares to 1, once it has several pieces.
  };

  std::unique_ptr<LinearProgram> program_;
  int size_;
  double unit_;
  double box_;
  int rows_;
  int columns_;
  std::map<int, PathPieces> paths_;
};

}  // namespace pathwise
