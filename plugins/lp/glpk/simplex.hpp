// One run of GLPK's simplex method.
//
// GLPK keeps its state per thread, and its only ways out of an error or a long solve discard all
// of that state. So the LP lives here, and GLPK holds a copy only during a solve. If other code
// has state on the calling thread, the solve moves to another.
#pragma once

#include <glpk.h>

#include <vector>

#include "pathwise/lp.hpp"

namespace pathwise {

/// A row or a column.
struct GlpkVariable {
  double lower = 0;
  double upper = 0;
  double cost = 0;
  int basis_status = GLP_BS;
};

struct GlpkModel {
  std::vector<GlpkVariable> rows;
  std::vector<GlpkVariable> columns;
  /// The matrix. As in GLPK, indices count from 1 and element 0 is not used.
  std::vector<int> entry_rows{0};
  std::vector<int> entry_columns{0};
  std::vector<double> entry_values{0};
};

/// Starts from the model's basis, and leaves the last one there.
LpSolution solve_with_glpk(GlpkModel& model, const LpLimits& limits);

}  // namespace pathwise
