// The problem is convex. If the free minimum is no valid matrix, the alternating direction method
// of multipliers goes between the squares and the nearest valid matrix until they meet.
#include "markets/calibration/valid_correlations.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/linear_algebra.hpp"

namespace pathwise {
namespace {

constexpr int kMostRounds = 20'000;

/// Minimises the block's squares plus `pull` times the squared distance from `anchor`.
void solve(const CorrelationBlock& block, const Eigensystem& system, double pull,
           const Matrix& anchor, Matrix& correlations) {
  std::vector<double> right = block.moments;
  for (int k = 0; k < count_of(right); ++k) {
    right[k] += pull * anchor[block.entries[k].first][block.entries[k].second];
  }
  std::vector<double> solution(right.size());
  for (int k = 0; k < count_of(right); ++k) {
    add_scaled(solution, dot(system.vectors[k], right) / (system.values[k] + pull),
               system.vectors[k]);
  }
  for (int k = 0; k < count_of(right); ++k) {
    const auto [i, j] = block.entries[k];
    correlations[i][j] = correlations[j][i] = solution[k];
  }
}

/// What must be taken from a symmetric matrix so that no eigenvalue is below `least`.
Matrix shortfall(const Matrix& matrix, double least) {
  const Eigensystem system = symmetric_eigensystem(matrix);
  Matrix part(matrix.rows(), matrix.rows());
  for (int k = matrix.rows() - 1; k >= 0 && system.values[k] < least; --k) {
    for (int row = 0; row < part.rows(); ++row) {
      add_scaled(part[row], (system.values[k] - least) * system.vectors[k][row], system.vectors[k]);
    }
  }
  return part;
}

// Two motions whose correlation is fixed at 1 or -1 are one, and must agree on all others. The
// rounds would come to that only very slowly.
Matrix with_twins_equal(Matrix matrix, const std::vector<CorrelationBlock>& blocks) {
  Matrix is_open(matrix.rows(), matrix.rows());
  for (const CorrelationBlock& block : blocks) {
    for (const auto& [i, j] : block.entries) {
      is_open[i][j] = is_open[j][i] = 1;
    }
  }
  for (int pair = 0; pair < matrix.rows() * matrix.rows(); ++pair) {
    const auto [i, twin] = std::div(pair, matrix.rows());
    const double sign = matrix[i][twin];
    for (int k = 0; k < matrix.rows() && is_open[i][twin] == 0 && std::abs(sign) == 1; ++k) {
      if (is_open[twin][k] == 1) {
        matrix[twin][k] = matrix[k][twin] = sign * matrix[i][k];
      }
    }
  }
  return matrix;
}

}  // namespace

void fit_correlations(const std::vector<CorrelationBlock>& blocks, Matrix& correlations) {
  constexpr double kMargin = 1e-8;  // Keeps the result valid when it is off by less.
  constexpr double kGrowth = 1.02;
  std::vector<Eigensystem> systems(blocks.size());
  std::ranges::transform(blocks, systems.begin(),
                         [](const auto& block) { return symmetric_eigensystem(block.gram); });
  Matrix anchor(correlations.rows(), correlations.rows());
  Matrix multipliers = anchor;
  double pull = 0;
  for (int round = 0; round < kMostRounds && !blocks.empty(); ++round) {
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      solve(blocks[block], systems[block], pull, anchor, correlations);
    }
    if (round == 0 || pull >= 1) {
      Matrix result = round == 0 ? correlations : with_twins_equal(correlations, blocks);
      if (symmetric_eigensystem(result).values.back() > -1e-11) {
        correlations = std::move(result);
        break;
      }
    }
    anchor = correlations;
    add_scaled(anchor.all(), 1, multipliers.all());
    multipliers = shortfall(anchor, kMargin);
    add_scaled(anchor.all(), -1, multipliers.all());
    if (pull < 1e3) {
      pull = std::max(kGrowth * pull, 1e-8);
      scale_by(multipliers.all(), 1 / kGrowth);
    }
    add_scaled(anchor.all(), -1, multipliers.all());
  }
  for (double& correlation : correlations.all()) {
    correlation = std::clamp(correlation, -1.0, 1.0);
  }
}

}  // namespace pathwise
