#include "minimize_block.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "block_program.hpp"

namespace pathwise {
namespace {

void keep_most_urgent(std::vector<LinearPiece>& pieces, int count) {
  std::ranges::stable_sort(pieces, std::greater(), &LinearPiece::urgency);
  pieces.resize(std::min(count_of(pieces), count));
}

LinearPiece piece_of(const Plans& current, const Plans& other, int path) {
  const auto landings = other.landings[path];
  return {.path = path,
          .landings = {landings.begin(), landings.end()},
          .gap = std::max(current.values[path] - other.values[path], 0.0)};
}

/// The plans nearest to a tie. For each landing, a bribe to drop it or to make it draws them out.
std::vector<LinearPiece> near_ties(const BlockSearch& search, const Block& block,
                                   const Plans& current) {
  const int count = count_of(current.values);
  const int budget = piece_budget(block.size);
  std::vector<LinearPiece> pieces;
  double reach = search.spread;  // No piece with a larger gap is wanted.
  for (int landing = 0; landing < count_of(block.landings); ++landing) {
    const Plans other = search.planner.best_plans(block, [&](int batch, Rows<double> out) {
      for (int lane = 0; lane < paths_in_batch(count, batch); ++lane) {
        out[landing][lane] = current.makes(batch * kBatch + lane, landing) ? reach : -reach;
      }
    });
    std::set<std::pair<int, std::vector<int>>> known;
    for (const LinearPiece& piece : pieces) {
      known.emplace(piece.path, piece.landings);
    }
    for (int path = 0; path < count; ++path) {
      if (!std::ranges::equal(other.landings[path], current.landings[path])) {
        LinearPiece piece = piece_of(current, other, path);
        piece.urgency = -piece.gap;
        if (!known.contains({path, piece.landings})) {
          pieces.push_back(std::move(piece));
        }
      }
    }
    keep_most_urgent(pieces, budget);
    reach = count_of(pieces) == budget ? pieces.back().gap : reach;
  }
  return pieces;
}

/// The plans that are best after a step, and that the LP does not know yet.
std::vector<LinearPiece> violated(const Block& block, const BlockProgram& program,
                                  const Plans& current, const Plans& stepped) {
  std::vector<LinearPiece> pieces;
  for (int path = 0; path < count_of(current.values); ++path) {
    if (!std::ranges::equal(stepped.landings[path], current.landings[path]) &&
        !program.has(path, stepped.landings[path])) {
      pieces.push_back(piece_of(current, stepped, path));
      pieces.back().urgency = -pieces.back().gap;
    }
  }
  keep_most_urgent(pieces, piece_budget(block.size));
  return pieces;
}

}  // namespace

// Most paths keep their plan near the current point, and add up to one linear term. The LP starts
// with the paths near a tie, inside a box. Pieces that its solution violates are added, and the
// box widens while it binds, so that enough rounds reach the optimum of the paper's whole block LP.
LpStatus minimize_block(const BlockSearch& search, const Block& block, Point& point) {
  Planner& planner = search.planner;
  const Plans current = planner.best_plans(block, {});
  const std::vector<double> slope = planner.slope(block, current);
  if (dot(slope, slope) == 0) {
    return LpStatus::optimal;  // No path lands here.
  }
  std::vector<LinearPiece> pieces = near_ties(search, block, current);
  const double reach = std::max(pieces.empty() ? 0 : pieces.back().gap, 1e-3 * search.spread);
  BlockProgram program(search.backend, slope, reach, reach / std::sqrt(block.size));

  const double paths = count_of(current.values);
  const double before = total(current.values);
  Step best;
  for (int round = 1;; ++round) {
    program.add(pieces, slope_columns(planner.problem(), block, current, pieces));
    const BlockProgram::Result result = program.solve(search.solver);
    if (result.status != LpStatus::optimal) {
      return result.status;
    }
    if (round == search.most_rounds) {
      best.consider(stretched(search, block, result.step, before));
      break;
    }
    const Plans stepped = planner.best_plans(block, planner.change_of(block, result.step));
    best.consider({result.step, before - total(stepped.changed_values)});
    pieces = violated(block, program, current, stepped);
    const double enough = search.tolerance * paths;
    const double missing = pieces.empty() ? 0 : result.gain - best.gain;
    if (missing <= enough && result.beyond <= enough) {
      break;
    }
    if (missing <= std::max(enough, result.beyond / 2) && result.beyond > enough) {
      program.widen(2);
    }
  }
  take(search, block, best, before, point);
  return LpStatus::optimal;
}

}  // namespace pathwise
