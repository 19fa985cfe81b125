#include "state/inventory/viability.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

/// The part of `from` on which a linear function is at most `limit`. `first` and `last` are its
/// values at the two ends.
std::optional<Interval> where_at_most(Interval from, double first, double last, double limit,
                                      double tolerance) {
  const bool begins = first <= limit + tolerance;
  const bool ends = last <= limit + tolerance;
  if (begins == ends) {
    return begins ? std::optional(from) : std::nullopt;
  }
  const double crossing = std::clamp(
      from.low + (limit - first) * ((from.high - from.low) / (last - first)), from.low, from.high);
  return begins ? Interval{from.low, crossing} : Interval{crossing, from.high};
}

Intervals union_of(Intervals parts, double tolerance) {
  std::ranges::sort(parts, {}, &Interval::low);
  Intervals whole;
  for (const Interval& part : parts) {
    if (whole.empty() || part.low > whole.back().high + tolerance) {
      whole.push_back(part);
    }
    whole.back().high = std::max(whole.back().high, part.high);
  }
  return whole;
}

/// The inventories of `range` from which a trade can end in `targets`.
Intervals origins_reaching(const InventoryTerms& terms, Interval range, const Intervals& targets,
                           const Resolution& resolution) {
  const double tolerance = resolution.tolerance;
  Intervals parts;
  for (const auto& [from, lowest, highest, may_hold] : rate_pieces(terms, range, resolution)) {
    const double least = std::min(lowest.low, lowest.high) - tolerance;
    const double most = std::max(highest.low, highest.high) + tolerance;
    for (auto target = std::ranges::lower_bound(targets, least, {}, &Interval::high);
         target != targets.end() && target->low <= most; ++target) {
      const auto down = where_at_most(from, lowest.low, lowest.high, target->high, tolerance);
      const auto up = where_at_most(from, -highest.low, -highest.high, -target->low, tolerance);
      if (down && up) {
        const Interval both{std::max(down->low, up->low), std::min(down->high, up->high)};
        if (!resolution.is_empty(both)) {
          parts.push_back({std::min(both.low, both.high), both.high});
        }
      }
    }
  }
  return union_of(std::move(parts), tolerance);
}

Intervals grid_points_in(const Intervals& parts, const Resolution& resolution) {
  if (resolution.step == 0) {
    return parts;
  }
  Intervals points;
  for (const Interval& part : parts) {
    const auto [low, high] = resolution.round_inward(part);
    for (auto level = std::llround(low / resolution.step);
         level <= std::llround(high / resolution.step); ++level) {
      const double inventory = resolution.step * static_cast<double>(level);
      points.push_back({inventory, inventory});
    }
  }
  return union_of(std::move(points), resolution.tolerance);
}

}  // namespace

std::vector<Intervals> viable_inventories(std::span<const InventoryTerms> terms, double initial,
                                          const Resolution& resolution) {
  std::vector<Interval> before = {{initial, initial}};
  std::vector<Interval> after;
  for (const InventoryTerms& now : terms) {
    const Interval reach = reach_from(now, before.back(), resolution);
    const Interval range = resolution.round_inward(
        {std::max(reach.low, now.floor), std::min(reach.high, now.ceiling)});
    if (resolution.is_empty(range)) {
      return {};
    }
    const double low = std::min(range.low, now.ceiling);
    after.push_back({low, std::max(low, range.high)});
    before.push_back({now.kept * after.back().low, now.kept * after.back().high});
  }

  std::vector<Intervals> viable(terms.size());
  Intervals parts = {after.back()};
  for (int stage = count_of(terms) - 1; stage >= 0; --stage) {
    viable[stage] = grid_points_in(parts, resolution);
    parts = origins_reaching(terms[stage], before[stage], viable[stage], resolution);
    for (Interval& part : std::span(parts).first(stage > 0 ? parts.size() : 0)) {
      for (double* end : {&part.low, &part.high}) {
        *end =
            std::clamp(*end / terms[stage - 1].kept, after[stage - 1].low, after[stage - 1].high);
      }
    }
  }
  return parts.empty() ? std::vector<Intervals>() : viable;
}

}  // namespace pathwise
