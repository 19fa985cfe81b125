#include "bounds/triggers/spot_moves.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// The range in standard deviations. Further out, a fit has seen too few states to be reliable.
constexpr double kReach = 3.5;
// A spot price is tied to the others if a regression on them leaves at most this share of its
// variance.
constexpr double kTiedVarianceShare = 1e-3;

/// Appends a move for each of `spots`, with the rest of `spots` held at their forward prices.
void add_moves(const LevelMoments::Stage& moments, std::span<const int> spots,
               std::vector<SpotMove>& moves) {
  const auto& [means, covariances, jumps] = moments;
  const int count = count_of(spots);
  const int rows = covariances.rows();
  const auto deviation = [&](int k) { return std::sqrt(moments.covariances[spots[k]][spots[k]]); };
  // Regress on the standardised spot prices. The last rows give the inverse of their correlations.
  Matrix correlations(count, count);
  Matrix right(rows + count, count);
  for (int k = 0; k < count; ++k) {
    for (int row = 0; row < rows; ++row) {
      right[row][k] = covariances[row][spots[k]] / deviation(k);
    }
    right[rows + k][k] = 1;
    for (int other = 0; other < count; ++other) {
      correlations[other][k] = right[spots[other]][k] / deviation(other);
    }
  }
  const Matrix solved = solve_ridge(correlations, 1e-13, right);

  std::vector<double> intercepts = means;
  for (int row = 0; row < rows; ++row) {
    for (int k = 0; k < count; ++k) {
      intercepts[row] -= solved[row][k] / deviation(k) * means[spots[k]];
    }
  }
  for (int k = 0; k < count; ++k) {
    const double reach = kReach * deviation(k) / std::sqrt(solved[rows + k][k]);
    const double mean = means[spots[k]];
    SpotMove& move = moves.emplace_back(
        spots[k], Interval{std::min(mean, 0.0) - reach, std::max(mean, 0.0) + reach}, intercepts);
    move.jump = jumps.empty() ? LevelMoments::Jump() : jumps[spots[k]];
    for (int row = 0; row < rows; ++row) {
      move.slopes.push_back(solved[row][k] / deviation(k));
    }
  }
}

}  // namespace

std::vector<SpotMove> spot_moves(const LevelMoments::Stage& moments) {
  const int commodities = moments.covariances.columns();
  const Rows<const double> among_spots = moments.covariances.view().slice(0, commodities);
  std::vector<SpotMove> moves;
  if (!std::ranges::all_of(moments.covariances.all(), [](double x) { return std::isfinite(x); })) {
    return moves;  // A price that was assumed to move in logs has been negative.
  }
  const std::vector<int> free = independent_columns(among_spots, kTiedVarianceShare);
  if (!free.empty()) {
    add_moves(moments, free, moves);
  }
  for (const int commodity : std::views::iota(0, commodities)) {
    if (among_spots[commodity][commodity] > 0 && !std::ranges::binary_search(free, commodity)) {
      add_moves(moments, std::span(&commodity, 1), moves);
    }
  }
  std::ranges::sort(moves, {}, &SpotMove::commodity);
  return moves;
}

}  // namespace pathwise
