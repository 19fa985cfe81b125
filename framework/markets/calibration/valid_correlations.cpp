// The problem is convex. If the free minimum is no valid matrix, the alternating direction method
// of multipliers goes between the squares and the nearest valid matrix until they meet.
#include "markets/calibration/valid_correlations.hpp"

#include <algorithm>
#include <cmath>

#include "pathwise/toolkit/matrix.hpp"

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

// Two motions whose correlation is fixed at 1 or -1 are one, so their difference has no variance.
// The rounds would come to that only very slowly. This gives the projection on all else.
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

void fit_correlations(const std::vector<CorrelationBlock>& blocks, Matrix& correlations) {
  constexpr double kMargin = 1e-8;  // Keeps the result valid when it is off by less.
  constexpr double kGrowth = 1.02;
  std::vector<Eigensystem> systems(blocks.size());
  std::ranges::transform(blocks, systems.begin(),
                         [](const auto& block) { return symmetric_eigensystem(block.gram); });
  const Matrix directions = free_directions(correlations);
  Matrix anchor(correlations.rows(), correlations.rows());
  Matrix multipliers = anchor;
  double pull = 0;
  for (int round = 0; round < kMostRounds && !blocks.empty(); ++round) {
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      solve(blocks[block], systems[block], pull, anchor, correlations);
    }
    const bool has_settled = round == 0 || pull >= 1;
    if (has_settled && symmetric_eigensystem(correlations).values.back() > -1e-11) {
      break;
    }
    add_scaled(multipliers.all(), 1, correlations.all());
    anchor = nearest_valid(multipliers, directions, kMargin);
    add_scaled(multipliers.all(), -1, anchor.all());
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
