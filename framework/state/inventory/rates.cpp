#include "state/inventory/rates.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// As shares of the largest inventory.
constexpr double kTolerance = 1e-12;
constexpr double kGap = 1e-9;
constexpr double kEndless = std::numeric_limits<double>::infinity();

Interval extremes(std::span<const Knot> knots) {
  if (knots.empty()) {
    return {};
  }
  const auto [least, most] = std::ranges::minmax(knots, {}, &Knot::value);
  return {least.value, most.value};
}

// A limit or a rate may be huge to say that there is none, so each alone tells nothing.
double largest_inventory(std::span<const InventoryTerms> terms, double initial) {
  std::vector<Interval> ranges;
  ranges.reserve(terms.size());
  Interval before{initial, initial};
  for (const InventoryTerms& now : terms) {
    const Interval& after =
        ranges.emplace_back(Interval{std::max(before.low + extremes(now.least).low, now.floor),
                                     std::min(before.high + extremes(now.most).high, now.ceiling)});
    before = {now.kept * after.low, now.kept * after.high};
  }
  double largest = std::abs(initial);
  Interval later{-kEndless, kEndless};
  for (int stage = count_of(terms) - 1; stage >= 0; --stage) {
    const InventoryTerms& now = terms[stage];
    const Interval after{std::max(ranges[stage].low, later.low / now.kept),
                         std::min(ranges[stage].high, later.high / now.kept)};
    if (after.low > after.high) {  // No plan gets through, but for rounding.
      later = ranges[stage];
    } else {
      later = after;
    }
    largest = std::max({largest, std::abs(later.high), std::abs(std::min(later.low, later.high))});
    later = {later.low - extremes(now.most).high, later.high - extremes(now.least).low};
  }
  return largest > 0 ? largest : 1;
}

struct Cut {
  double inventory = 0;
  bool is_step = false;
};

void add_cuts(std::span<const Knot> knots, std::vector<Cut>& cuts) {
  for (int k = 0; k < count_of(knots) && knots.size() > 1; ++k) {
    const Knot& before = knots[std::max(k - 1, 0)];
    const double width = knots[k].inventory - before.inventory;
    cuts.push_back({knots[k].inventory, width == 0 && before.value != knots[k].value});
    if (width > 0 && before.value * knots[k].value < 0) {
      cuts.push_back({before.inventory + width * before.value / (before.value - knots[k].value)});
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

Interval Resolution::inward(Interval range) const {
  if (step == 0) {
    return range;
  }
  return {step * std::ceil((range.low - tolerance) / step),
          step * std::floor((range.high + tolerance) / step)};
}

void make_steps(std::span<InventoryTerms> terms, const Resolution& resolution) {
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
  return std::max({-extremes(terms.least).low, extremes(terms.most).high, 0.0});
}

Interval reach_from(const InventoryTerms& terms, double inventory, double tolerance) {
  return {inventory + value_at(terms.least, inventory, tolerance),
          inventory + value_at(terms.most, inventory, tolerance)};
}

std::vector<RatePiece> rate_pieces(const InventoryTerms& terms, Interval range,
                                   const Resolution& resolution) {
  const double tolerance = resolution.tolerance;
  std::vector<Cut> cuts;
  add_cuts(terms.least, cuts);
  add_cuts(terms.most, cuts);
  std::erase_if(cuts, [&](const Cut& cut) {
    return cut.inventory <= range.low + tolerance || cut.inventory > range.high + tolerance;
  });
  std::ranges::sort(cuts, [](const Cut& a, const Cut& b) {
    return a.inventory != b.inventory ? a.inventory < b.inventory : a.is_step && !b.is_step;
  });
  cuts.erase(std::ranges::unique(cuts, {}, &Cut::inventory).begin(), cuts.end());
  cuts.push_back({range.high});

  std::vector<RatePiece> pieces;
  double low = range.low;
  for (const Cut& cut : cuts) {
    Interval from = resolution.inward({low, cut.inventory - (cut.is_step ? resolution.gap : 0)});
    low = cut.inventory;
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
  Interval reach{kEndless, -kEndless};
  for (const RatePiece& piece : rate_pieces(terms, range, resolution)) {
    reach = {std::min({reach.low, piece.lowest.low, piece.lowest.high}),
             std::max({reach.high, piece.highest.low, piece.highest.high})};
  }
  return resolution.inward(reach);
}

void for_each_origin(const RatePiece& piece, std::span<const double> targets,
                     const std::function<void(double, int, Extreme)>& visit) {
  const double width = piece.from.high - piece.from.low;
  const auto along = [&](Interval ends, Extreme extreme) {
    const auto [low, high] = std::minmax(ends.low, ends.high);
    for (auto target = std::ranges::upper_bound(targets, low);
         target != targets.end() && *target < high; ++target) {
      const double moved = (*target - ends.low) * (width / (ends.high - ends.low));
      visit(extreme == Extreme::no_trade ? *target : piece.from.low + moved,
            static_cast<int>(target - targets.begin()), extreme);
    }
  };
  if (piece.may_hold) {
    along(piece.from, Extreme::no_trade);
  }
  along(piece.lowest, Extreme::least);
  along(piece.highest, Extreme::most);
}

std::vector<double> possible_bends(const InventoryTerms& terms, Interval range,
                                   std::span<const double> targets, const Resolution& resolution) {
  std::vector<double> found;
  for (const RatePiece& piece : rate_pieces(terms, range, resolution)) {
    found.push_back(piece.from.low);
    for_each_origin(piece, targets, [&](double from, int /*target*/, Extreme /*extreme*/) {
      found.push_back(from);
    });
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace pathwise
