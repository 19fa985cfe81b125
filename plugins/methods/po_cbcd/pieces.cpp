#include "pieces.hpp"

#include <algorithm>

namespace pathwise {
namespace {

/// Copies the curves of scattered paths into one batch, repeating the last to fill it.
Curves gather(const Paths& paths, int stage, std::span<const int> chosen, Matrix& storage) {
  const Curves shape = paths.curves(0, stage);
  storage.reshape(shape.prices().rows(), kBatch);
  for (int lane = 0; lane < kBatch; ++lane) {
    const int path = chosen[std::min(lane, count_of(chosen) - 1)];
    const Rows<const double> prices = paths.curves(path / kBatch, stage).prices();
    for (int row = 0; row < prices.rows(); ++row) {
      storage[row][lane] = prices[row][path % kBatch];
    }
  }
  return {stage, shape.commodities(), storage};
}

/// Adds one landing's part to the slopes, a row per piece, of up to a batch of pieces.
void add_landing(const PathwiseProblem& problem, const Block& block, int index,
                 const Plans& current, std::span<const LinearPiece> pieces, Rows<double> slopes) {
  std::vector<int> paths;
  std::vector<double> signs;  // A piece gains the penalties that it avoids.
  for (const LinearPiece& piece : pieces) {
    paths.push_back(piece.path);
    signs.push_back((current.makes(piece.path, index) ? 1.0 : 0.0) -
                    static_cast<double>(std::ranges::count(piece.landings, index)));
  }
  if (dot(signs, signs) == 0) {
    return;
  }
  thread_local Matrix started;
  thread_local Matrix landed;
  thread_local Matrix penalties;
  const Landing& landing = problem.graph().landings()[block.landings[index]];
  const int stage = problem.graph().nodes()[landing.node].stage;
  problem.unit_penalties(landing.node, gather(problem.paths(), landing.from, paths, started),
                         gather(problem.paths(), stage, paths, landed),
                         penalties.reshape(problem.rank(landing.node), kBatch));
  const int offset = problem.offset(landing.node) - block.offset;
  for (int lane = 0; lane < count_of(pieces); ++lane) {
    for (int k = 0; k < penalties.rows(); ++k) {
      slopes[lane][offset + k] += signs[lane] * penalties[k][lane];
    }
  }
}

}  // namespace

LpColumn column_of(std::span<const double> slopes) {
  LpColumn column;
  for (int k = 0; k < count_of(slopes); ++k) {
    // Smaller entries are rounding noise, which a simplex method could pivot on.
    if (std::abs(slopes[k]) > 1e-11) {
      column.rows.push_back(k);
      column.values.push_back(slopes[k]);
    }
  }
  return column;
}

std::vector<LpColumn> slope_columns(const PathwiseProblem& problem, const Block& block,
                                    const Plans& current, std::span<const LinearPiece> pieces) {
  std::vector<LpColumn> columns(pieces.size());
  problem.context().parallel_for((count_of(pieces) + kBatch - 1) / kBatch, [&](int batch) {
    const auto group = pieces.subspan(batch * kBatch, paths_in_batch(count_of(pieces), batch));
    Matrix slopes(count_of(group), block.size);
    for (int index = 0; index < count_of(block.landings); ++index) {
      add_landing(problem, block, index, current, group, slopes);
    }
    for (int lane = 0; lane < slopes.rows(); ++lane) {
      columns[batch * kBatch + lane] = column_of(slopes[lane]);
    }
  });
  return columns;
}

}  // namespace pathwise
