#include "bounds/behaviour/payoff_jumps.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

/// A cell between two neighbouring points of a line.
struct SteepCell {
  int first_point = 0;
  double excess = 0;  ///< How far its change lies outside the range of its neighbours' changes.
};

// Finds the cell that is likeliest to hold a jump. A kink has no excess, since the change across it
// lies between those of the neighbouring cells.
SteepCell steepest_cell(std::span<const double> values) {
  SteepCell steepest;
  for (int k = 1; k + 2 < count_of(values); ++k) {
    const double before = values[k] - values[k - 1];
    const double change = values[k + 1] - values[k];
    const double after = values[k + 2] - values[k + 1];
    const double excess =
        std::max(change - std::max(before, after), std::min(before, after) - change);
    steepest = excess > steepest.excess ? SteepCell{k, excess} : steepest;
  }
  return steepest;
}

/// The straight line from one path's spot prices, at 0, to another's, at 1.
class PriceLine {
 public:
  PriceLine(const Problem& problem, const Curves& curves, int commodity)
      : problem_(problem), stage_(curves.stage()) {
    const std::span<const double> spot = curves.spots()[commodity];
    const auto [lowest, highest] = std::ranges::minmax_element(spot);
    for (int row = 0; row < problem.commodities; ++row) {
      from_.push_back(curves.spots()[row][lowest - spot.begin()]);
      to_.push_back(curves.spots()[row][highest - spot.begin()]);
    }
    // Extend the line a little, since a deterministic price may lie exactly on a jump.
    constexpr double kMargin = 1e-5;
    from_[commodity] -= kMargin * std::abs(from_[commodity]);
    to_[commodity] += kMargin * std::abs(to_[commodity]);
  }

  [[nodiscard]] double price(int commodity, double place) const {
    return from_[commodity] + place * (to_[commodity] - from_[commodity]);
  }

  /// Writes the payoffs at kBatch points, evenly spaced from `first` to `last`.
  void write_payoffs(double first, double last, Matrix& out) const {
    thread_local Matrix spots;
    spots.reshape(problem_.commodities, kBatch);
    for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
      for (int point = 0; point < kBatch; ++point) {
        spots[commodity][point] = price(commodity, first + point * (last - first) / (kBatch - 1));
      }
    }
    problem_.asset->payoffs(stage_, spots, out.reshape(problem_.asset->payoff_count(), kBatch));
  }

 private:
  const Problem& problem_;
  int stage_;
  std::vector<double> from_;
  std::vector<double> to_;
};

}  // namespace

// Zooms in about forty times on the steepest cell. A jump keeps its size, while the change of a
// continuous function shrinks.
std::optional<double> find_payoff_jump(const Problem& problem, const Curves& curves,
                                       int commodity) {
  constexpr double kRounding = 1e-9;
  constexpr double kCell = 1.0 / (kBatch - 1);
  thread_local Matrix whole;
  thread_local Matrix close;
  const PriceLine line(problem, curves, commodity);
  line.write_payoffs(0, 1, whole);
  for (int payoff = 0; payoff < whole.rows(); ++payoff) {
    const SteepCell cell = steepest_cell(whole[payoff]);
    const auto [least, most] = std::ranges::minmax(whole[payoff]);
    if (cell.excess <= kRounding * std::max({-least, most, std::abs(line.price(commodity, 1))})) {
      continue;
    }
    const double first = (cell.first_point - 0.25) * kCell;
    const double last = (cell.first_point + 1.25) * kCell;
    line.write_payoffs(first, last, close);
    if (const SteepCell inner = steepest_cell(close[payoff]); inner.excess > cell.excess / 2) {
      return line.price(commodity, std::lerp(first, last, (inner.first_point + 0.5) * kCell));
    }
  }
  return std::nullopt;
}

}  // namespace pathwise
