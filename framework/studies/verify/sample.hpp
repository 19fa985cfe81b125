// A few paths with their random numbers, for the checks that compare one call with another.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "studies/verify/checks.hpp"

namespace pathwise {

/// A matrix that starts as NaN, so that what a plugin leaves unwritten shows.
class NanMatrix {
 public:
  NanMatrix(int rows, int columns)
      : numbers_(static_cast<std::size_t>(rows) * columns,
                 std::numeric_limits<double>::quiet_NaN()),
        rows_(rows),
        columns_(columns) {}

  Rows<double> view() { return {numbers_.data(), rows_, columns_}; }
  [[nodiscard]] Rows<const double> view() const { return {numbers_.data(), rows_, columns_}; }

 private:
  std::vector<double> numbers_;
  int rows_;
  int columns_;
};

/// Draws independent standard normal numbers, a column per path.
NanMatrix draw(const TestBed& bed, int rows, int paths);
/// Draws the shocks that drive `paths` paths through all stages.
NanMatrix draw_shocks(const TestBed& bed, int paths);

/// Returns the prices of each stage, laid out as in Curves.
std::vector<NanMatrix> simulate(const Problem& problem, const NanMatrix& shocks, int maturities);

/// Returns the first kPathMultiple columns in reverse. A plugin's answer on a path must not change
/// when the path has another place in another batch.
NanMatrix reversed_batch(Rows<const double> batch);

/// The first row with a number that is not finite.
std::optional<int> row_not_finite(Rows<const double> numbers);

/// The first of their common rows in which they differ by more than single-precision rounding.
std::optional<int> row_that_differs(Rows<const double> first, Rows<const double> second);

}  // namespace pathwise
