#include "studies/verify/sample.hpp"

#include <algorithm>
#include <cmath>

#include "bounds/simulation/simulator.hpp"

namespace pathwise {

NanMatrix draw(const TestBed& bed, int rows, int paths) {
  // Keep one path of each antithetic pair, since pairs could hide a fault that mixes up neighbours.
  NanMatrix pairs(rows, 2 * paths);
  draw_normals(bed.seed, Stream::verification, 0, pairs.view());
  NanMatrix normals(rows, paths);
  for (std::size_t k = 0; k < normals.view().all().size(); ++k) {
    normals.view().all()[k] = pairs.view().all()[2 * k];
  }
  return normals;
}

NanMatrix draw_shocks(const TestBed& bed, int paths) {
  return draw(bed, (bed.problem.simulation.stages - 1) * bed.problem.prices->shocks(), paths);
}

std::vector<NanMatrix> simulate(const Problem& problem, const NanMatrix& shocks, int maturities) {
  const int stages = problem.simulation.stages;
  std::vector<NanMatrix> prices;
  prices.reserve(stages);
  std::vector<WritableCurves> views;
  for (int stage = 0; stage < stages; ++stage) {
    prices.emplace_back(problem.commodities * std::min(maturities, stages - stage),
                        shocks.view().columns());
    views.emplace_back(stage, problem.commodities, prices.back().view());
  }
  problem.prices->simulate(shocks.view(), views);
  return prices;
}

NanMatrix reversed_batch(Rows<const double> batch) {
  NanMatrix result(batch.rows(), kPathMultiple);
  for (int row = 0; row < batch.rows(); ++row) {
    std::ranges::reverse_copy(batch[row].first(kPathMultiple), result.view()[row].begin());
  }
  return result;
}

std::optional<int> row_not_finite(Rows<const double> numbers) {
  for (int row = 0; row < numbers.rows(); ++row) {
    if (!std::ranges::all_of(numbers[row], [](double number) { return std::isfinite(number); })) {
      return row;
    }
  }
  return std::nullopt;
}

std::optional<int> row_that_differs(Rows<const double> first, Rows<const double> second) {
  for (int row = 0; row < std::min(first.rows(), second.rows()); ++row) {
    double size = 0;
    for (const double number : first[row]) {
      size = std::max(size, std::abs(number));
    }
    const auto close = [size](double a, double b) { return std::abs(a - b) <= 1e-5 * size; };
    if (!std::ranges::equal(first[row], second[row], close)) {
      return row;
    }
  }
  return std::nullopt;
}

}  // namespace pathwise
