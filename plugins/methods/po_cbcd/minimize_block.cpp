#include "minimize_block.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "block_program.hpp"

namespace pathwise {
namespace {

void keep_highest_priority(std::vector<LinearPiece>& pieces, int count) {
  std::ranges::stable_sort(pieces, std::greater(), &LinearPiece::priority);
  pieces.resize(std::min(count_of(pieces), count));
}

LinearPiece piece_of(const Plans& current, const Plans& other, int path) {
  const auto landings = other.landings[path];
  return {.path = path,
          .landings = {landings.begin(), landings.end()},
          .gap = std::max(current.values[path] - other.values[path], 0.0)};
}

/// Finds the plans that are nearly tied with the current ones. For each landing in turn, it shifts
/// the penalty to favour the opposite choice, and solves the paths again.
std::vector<LinearPiece> near_ties(const BlockSearch& search, const Block& block,
                                   const Plans& current) {
  const int count = count_of(current.values);
  const int most_pieces = pieces_per_round(block.size);
  std::vector<LinearPiece> pieces;
  double largest_gap = search.spread;  // No piece with a larger gap is wanted.
  for (int landing = 0; landing < count_of(block.landings); ++landing) {
    const Plans other = search.planner.best_plans(block, [&](int batch, Rows<double> out) {
      for (int lane = 0; lane < paths_in_batch(count, batch); ++lane) {
        out[landing][lane] =
            current.makes(batch * kBatch + lane, landing) ? largest_gap : -largest_gap;
      }
    });
    std::set<std::pair<int, std::vector<int>>> known;
    for (const LinearPiece& piece : pieces) {
      known.emplace(piece.path, piece.landings);
    }
    for (int path = 0; path < count; ++path) {
      if (!std::ranges::equal(other.landings[path], current.landings[path])) {
        LinearPiece piece = piece_of(current, other, path);
        piece.priority = -piece.gap;
        if (!known.contains({path, piece.landings})) {
          pieces.push_back(std::move(piece));
        }
      }
    }
    keep_highest_priority(pieces, most_pieces);
    largest_gap = count_of(pieces) == most_pieces ? pieces.back().gap : largest_gap;
  }
  return pieces;
}

/// The plans that are best after a step, and that the LP does not know yet.
std::vector<LinearPiece> violated_pieces(const Block& block, const BlockProgram& program,
                                         const Plans& current, const Plans& stepped) {
  std::vector<LinearPiece> pieces;
  for (int path = 0; path < count_of(current.values); ++path) {
    if (!std::ranges::equal(stepped.landings[path], current.landings[path]) &&
        !program.has(path, stepped.landings[path])) {
      pieces.push_back(piece_of(current, stepped, path));
      pieces.back().priority = -pieces.back().gap;
    }
  }
  keep_highest_priority(pieces, pieces_per_round(block.size));
  return pieces;
}

}  // namespace

// A cutting-plane method with a trust region (the box). Most paths keep their plan near the current
// point, and add up to one linear term, so the LP starts with only the paths near a tie. Violated
// pieces are added and the box widens while it binds, so enough rounds reach the optimum of the
// paper's whole block LP.
LpStatus minimize_block(const BlockSearch& search, const Block& block, Point& point) {
  Planner& planner = search.planner;
  const Plans current = planner.best_plans(block, {});
  const std::vector<double> slope = planner.slope(block, current);
  if (dot(slope, slope) == 0) {
    return LpStatus::optimal;  // No path lands here.
  }
  std::vector<LinearPiece> pieces = near_ties(search, block, current);
  const double largest_gap = std::max(pieces.empty() ? 0 : pieces.back().gap, 1e-3 * search.spread);
  BlockProgram program(search.backend, slope, largest_gap, largest_gap / std::sqrt(block.size));

  const double paths = count_of(current.values);
  const double before = sum_of(current.values);
  Step best;
  for (int round = 1;; ++round) {
    program.add(pieces, slope_columns(planner.problem(), block, current, pieces));
    const BlockProgram::Result result = program.solve(search.solver);
    if (result.status != LpStatus::optimal) {
      return result.status;
    }
    if (round == search.most_rounds) {
      best.keep_if_better(line_search(search, block, result.step, before));
      break;
    }
    const Plans stepped = planner.best_plans(block, planner.change_of(block, result.step));
    best.keep_if_better({result.step, before - sum_of(stepped.changed_values)});
    pieces = violated_pieces(block, program, current, stepped);
    const double enough = search.tolerance * paths;
    const double missing = pieces.empty() ? 0 : result.gain - best.gain;
    if (missing <= enough && result.gain_of_widening <= enough) {
      break;
    }
    if (missing <= std::max(enough, result.gain_of_widening / 2) &&
        result.gain_of_widening > enough) {
      program.widen(2);
    }
  }
  take_step(search, block, best, before, point);
  return LpStatus::optimal;
}

}  // namespace pathwise
