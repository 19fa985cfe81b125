#include "state/inventory/rates.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// These two are relative to the largest inventory.
constexpr double kTolerance = 1e-12;
constexpr double kGap = 1e-9;
constexpr double kUnbounded = std::numeric_limits<double>::infinity();

Interval value_range(std::span<const Knot> knots) {
  if (knots.empty()) {
    return {};
  }
  const auto [least, most] = std::ranges::minmax(knots, {}, &Knot::value);
  return {least.value, most.value};
}

// The largest inventory of any feasible plan, from a forward and a backward pass. Limits or rates
// alone would not do, since either may be set huge to mean "no limit".
double largest_inventory(std::span<const InventoryTerms> terms, double initial) {
  std::vector<Interval> ranges;
  ranges.reserve(terms.size());
  Interval before{initial, initial};
  for (const InventoryTerms& now : terms) {
    const Interval& after = ranges.emplace_back(
        Interval{std::max(before.low + value_range(now.least).low, now.floor),
                 std::min(before.high + value_range(now.most).high, now.ceiling)});
    before = {now.kept * after.low, now.kept * after.high};
  }
  double largest = std::abs(initial);
  Interval later{-kUnbounded, kUnbounded};
  for (int stage = count_of(terms) - 1; stage >= 0; --stage) {
    const InventoryTerms& now = terms[stage];
    const Interval after{std::max(ranges[stage].low, later.low / now.kept),
                         std::min(ranges[stage].high, later.high / now.kept)};
    if (after.low > after.high) {  // The contract is infeasible, or feasible only within rounding.
      later = ranges[stage];
    } else {
      later = after;
    }
    largest = std::max({largest, std::abs(later.high), std::abs(std::min(later.low, later.high))});
    later = {later.low - value_range(now.most).high, later.high - value_range(now.least).low};
  }
  return largest > 0 ? largest : 1;
}

struct RateBreakpoint {
  double inventory = 0;
  bool is_step = false;
};

void add_breakpoints(std::span<const Knot> knots, std::vector<RateBreakpoint>& breakpoints) {
  for (int k = 0; k < count_of(knots) && knots.size() > 1; ++k) {
    const Knot& before = knots[std::max(k - 1, 0)];
    const double width = knots[k].inventory - before.inventory;
    breakpoints.push_back({knots[k].inventory, width == 0 && before.value != knots[k].value});
    if (width > 0 && before.value * knots[k].value < 0) {
      breakpoints.push_back(
          {before.inventory + width * before.value / (before.value - knots[k].value)});
    }
  }
}

}  // namespace

Resolution::Resolution(std::span<const InventoryTerms> terms, double initial, double grid_step)
    : step(grid_step) {
  const double largest = largest_inventory(terms, initial);
  // On a grid, a rate that misses a multiple of the step by rounding still reaches it.
  tolerance = step > 0 ? 1e-6 * step : kTolerance * largest;
  gap = step > 0 ? step / 2 : kGap * largest;
}

Interval Resolution::round_inward(Interval range) const {
  if (step == 0) {
    return range;
  }
  return {step * std::ceil((range.low - tolerance) / step),
          step * std::floor((range.high + tolerance) / step)};
}

void turn_ramps_into_steps(std::span<InventoryTerms> terms, const Resolution& resolution) {
  for (InventoryTerms& now : terms) {
    for (std::vector<Knot>* knots : {&now.least, &now.most}) {
      for (int k = count_of(*knots) - 1; k > 0 && resolution.step == 0; --k) {
        const double above = (*knots)[k].inventory;
        double& below = (*knots)[k - 1].inventory;
        below = above - below < resolution.gap ? above : below;
      }
    }
  }
}

double largest_change(const InventoryTerms& terms) {
  return std::max({-value_range(terms.least).low, value_range(terms.most).high, 0.0});
}

Interval reach_from(const InventoryTerms& terms, double inventory, double tolerance) {
  return {inventory + value_at(terms.least, inventory, tolerance),
          inventory + value_at(terms.most, inventory, tolerance)};
}

std::vector<RatePiece> rate_pieces(const InventoryTerms& terms, Interval range,
                                   const Resolution& resolution) {
  const double tolerance = resolution.tolerance;
  std::vector<RateBreakpoint> breakpoints;
  add_breakpoints(terms.least, breakpoints);
  add_breakpoints(terms.most, breakpoints);
  std::erase_if(breakpoints, [&](const RateBreakpoint& breakpoint) {
    return breakpoint.inventory <= range.low + tolerance ||
           breakpoint.inventory > range.high + tolerance;
  });
  std::ranges::sort(breakpoints, [](const RateBreakpoint& a, const RateBreakpoint& b) {
    return a.inventory != b.inventory ? a.inventory < b.inventory : a.is_step && !b.is_step;
  });
  breakpoints.erase(std::ranges::unique(breakpoints, {}, &RateBreakpoint::inventory).begin(),
                    breakpoints.end());
  breakpoints.push_back({range.high});

  std::vector<RatePiece> pieces;
  double low = range.low;
  for (const RateBreakpoint& breakpoint : breakpoints) {
    Interval from = resolution.round_inward(
        {low, breakpoint.inventory - (breakpoint.is_step ? resolution.gap : 0)});
    low = breakpoint.inventory;
    if (!resolution.is_empty(from)) {
      from.high = std::max(from.low, from.high);
      const Interval first = reach_from(terms, from.low, tolerance);
      const Interval last = reach_from(terms, from.high, tolerance);
      const double both = from.low + from.high;
      pieces.push_back(
          {from,
           {first.low, last.low},
           {first.high, last.high},
           first.low + last.low <= both + tolerance && first.high + last.high >= both - tolerance});
    }
  }
  return pieces;
}

Interval reach_from(const InventoryTerms& terms, Interval range, const Resolution& resolution) {
  Interval reach{kUnbounded, -kUnbounded};
  for (const RatePiece& piece : rate_pieces(terms, range, resolution)) {
    reach = {std::min({reach.low, piece.lowest.low, piece.lowest.high}),
             std::max({reach.high, piece.highest.low, piece.highest.high})};
  }
  return resolution.round_inward(reach);
}

void for_each_origin(const RatePiece& piece, std::span<const double> targets,
                     const std::function<void(double, int, TradeKind)>& visit) {
  const double width = piece.from.high - piece.from.low;
  const auto visit_targets = [&](Interval ends, TradeKind kind) {
    const auto [low, high] = std::minmax(ends.low, ends.high);
    for (auto target = std::ranges::upper_bound(targets, low);
         target != targets.end() && *target < high; ++target) {
      const double moved = (*target - ends.low) * (width / (ends.high - ends.low));
      visit(kind == TradeKind::no_trade ? *target : piece.from.low + moved,
            static_cast<int>(target - targets.begin()), kind);
    }
  };
  if (piece.may_hold) {
    visit_targets(piece.from, TradeKind::no_trade);
  }
  visit_targets(piece.lowest, TradeKind::least);
  visit_targets(piece.highest, TradeKind::most);
}

std::vector<double> possible_kinks(const InventoryTerms& terms, Interval range,
                                   std::span<const double> targets, const Resolution& resolution) {
  std::vector<double> found;
  for (const RatePiece& piece : rate_pieces(terms, range, resolution)) {
    found.push_back(piece.from.low);
    for_each_origin(piece, targets, [&](double from, int /*target*/, TradeKind /*kind*/) {
      found.push_back(from);
    });
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace pathwise
