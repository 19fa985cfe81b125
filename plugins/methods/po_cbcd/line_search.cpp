#include "line_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pathwise {

Step line_search(const BlockSearch& search, const Block& block, std::vector<double> move,
                 double before) {
  constexpr std::array kMultiples = {1.0, 0.25, 0.5, 2.0, 3.0, 5.0, 8.0, 16.0, 64.0};
  const std::vector<double> totals =
      search.planner.totals_along(block, search.planner.change_of(block, move), kMultiples);
  const auto lowest = std::ranges::min_element(totals);
  scale_by(move, kMultiples[lowest - totals.begin()]);
  return {std::move(move), before - *lowest};
}

bool take_step(const BlockSearch& search, const Block& block, const Step& step, double before,
               Point& point) {
  const double paths = search.planner.problem().paths().count();
  if (!(step.gain > 1e-11 * (std::abs(before) + search.spread * paths))) {
    return false;
  }
  search.planner.apply(block, search.planner.change_of(block, step.move));
  add_scaled(std::span(point).subspan(block.offset), 1, step.move);
  return true;
}

}  // namespace pathwise
