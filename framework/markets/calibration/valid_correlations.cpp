// The problem is convex. If the unconstrained minimum is not positive semidefinite, the alternating
// direction method of multipliers (ADMM) alternates least squares with projection on such matrices.
#include "markets/calibration/valid_correlations.hpp"

#include <algorithm>
#include <cmath>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr int kMaxRounds = 20'000;

/// Minimises the block's squares plus ADMM's `rho` times the squared distance from `anchor`.
void solve(const CorrelationBlock& block, const Eigensystem& system, double rho,
           const Matrix& anchor, Matrix& correlations) {
  std::vector<double> right = block.moments;
  for (int k = 0; k < count_of(right); ++k) {
    right[k] += rho * anchor[block.entries[k].first][block.entries[k].second];
  }
  std::vector<double> solution(right.size());
  for (int k = 0; k < count_of(right); ++k) {
    add_scaled(solution, dot(system.vectors[k], right) / (system.values[k] + rho),
               system.vectors[k]);
  }
  for (int k = 0; k < count_of(right); ++k) {
    const auto [i, j] = block.entries[k];
    correlations[i][j] = correlations[j][i] = solution[k];
  }
}

// If a correlation is fixed at 1 or -1, the difference or sum of its two factors has no variance,
// which ADMM would find only slowly. This gives the projection on all other directions.
Matrix free_directions(const Matrix& fixed) {
  const int size = fixed.rows();
  Matrix differences(size, size);
  for (int pair = 0; pair < size * size; ++pair) {
    if (const auto [i, j] = std::div(pair, size); i != j && std::abs(fixed[i][j]) == 1) {
      differences[i][i] += 1;
      differences[i][j] -= fixed[i][j];
    }
  }
  Eigensystem system = symmetric_eigensystem(differences);
  for (int k = 0; k < size; ++k) {
    scale_by(system.vectors[k], system.values[k] < 1e-6 ? 1 : 0);
  }
  return product(transposed(system.vectors), system.vectors);
}

/// The nearest matrix within those directions that has no eigenvalue there below `least`.
Matrix nearest_valid(const Matrix& matrix, const Matrix& directions, double least) {
  const auto within = [&](const Matrix& of) {
    return product(directions, product(of, directions));
  };
  const Eigensystem system = symmetric_eigensystem(within(matrix));
  Matrix scaled = system.vectors;
  for (int k = 0; k < scaled.rows(); ++k) {
    scale_by(scaled[k], std::max(system.values[k], least));
  }
  return within(product(transposed(system.vectors), scaled));
}

}  // namespace

void calibrate_correlations(const std::vector<CorrelationBlock>& blocks, Matrix& correlations) {
  constexpr double kMargin = 1e-8;  // The least eigenvalue aimed at, so that rounding does no harm.
  constexpr double kGrowth = 1.02;
  std::vector<Eigensystem> systems(blocks.size());
  std::ranges::transform(blocks, systems.begin(),
                         [](const auto& block) { return symmetric_eigensystem(block.gram); });
  const Matrix directions = free_directions(correlations);
  Matrix anchor(correlations.rows(), correlations.rows());
  Matrix multipliers = anchor;
  double rho = 0;
  for (int round = 0; round < kMaxRounds && !blocks.empty(); ++round) {
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      solve(blocks[block], systems[block], rho, anchor, correlations);
    }
    const bool has_settled = round == 0 || rho >= 1;
    if (has_settled && symmetric_eigensystem(correlations).values.back() > -1e-11) {
      break;
    }
    add_scaled(multipliers.all(), 1, correlations.all());
    anchor = nearest_valid(multipliers, directions, kMargin);
    add_scaled(multipliers.all(), -1, anchor.all());
    if (rho < 1e3) {
      rho = std::max(kGrowth * rho, 1e-8);
      scale_by(multipliers.all(), 1 / kGrowth);
    }
    add_scaled(anchor.all(), -1, multipliers.all());
  }
  for (double& correlation : correlations.all()) {
    correlation = std::clamp(correlation, -1.0, 1.0);
  }
}

}  // namespace pathwise
