#include "data/curves/gaps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pathwise {

// Interpolates linearly between the midpoints of the two neighbours. Between quotes of a month or
// more it adds a price per month, with all months equally long; otherwise a price per stage.
void fill_gap(const PriceSegment& before, const PriceSegment& after, const Value& interpolate,
              const Placement& placed, std::vector<PriceSegment>& segments) {
  if (interpolate.text == "hold") {
    segments.push_back({before.end, after.begin, before.price, before.row});
    return;
  }
  const Clock& clock = placed.clock;
  const bool by_month =
      std::min(before.end - before.begin, after.end - after.begin) >= kShortestMonth;
  const auto position = [&](Seconds moment) {
    const Seconds civil = clock.civil(moment);
    const int month = by_month ? month_of(civil) : 0;
    const Seconds first = begin_of_month(month);
    return by_month ? month + 1.0 * (civil - first) / (begin_of_month(month + 1) - first) : moment;
  };
  const auto middle = [&](Seconds begin, Seconds end) {
    return (position(begin) + position(end)) / 2;
  };
  const double from = middle(before.begin, before.end);
  const double slope = (after.price - before.price) / (middle(after.begin, after.end) - from);
  for (Seconds begin = before.end; begin < after.begin; begin = segments.back().end) {
    const auto boundary = std::ranges::upper_bound(placed.boundaries, begin);
    const Seconds next = by_month ? clock.moment(begin_of_month(month_of(clock.civil(begin)) + 1))
                         : boundary != placed.boundaries.end() ? *boundary
                                                               : after.begin;
    const Seconds end = std::clamp(next, begin + 1, after.begin);
    segments.push_back({begin, end, before.price + slope * (middle(begin, end) - from), after.row});
  }
}

std::string advice_on_gap(const PriceSegment& before, const PriceSegment& after,
                          const Quotes& quotes, const Horizon& horizon) {
  const Source& source = quotes.source;
  const Schema& schema = quotes.table_of(after.row).schema;
  const Seconds length = before.end - before.begin;
  if (horizon.has_dates() && !horizon.has_zone() && length <= kHour &&
      after.begin - before.end == kHour && weekday_of(before.end) == 6 &&
      time_of_day(before.end) >= kHour && time_of_day(before.end) <= 3 * kHour) {
    return R"(if the clocks went forward, give "simulation.time_zone")";
  }
  if (length < kShortestMonth) {
    return fmt::format("if a price holds until the next, {}; true would draw a line between them",
                       source.advice("interpolate", "hold"));
  }
  const DeliveryLength step{
      static_cast<int>(std::lround((after.begin - before.begin) / (30.44 * kDay)))};
  const std::string line = "to draw a line between them, " + source.advice("interpolate", true);
  const bool may_be_longer = !schema.resolution.empty() && source.has("file") &&
                             (step.months == 3 || step.months == 6 || step.months == 12);
  return !may_be_longer
             ? line
             : fmt::format("if each date stands for its {}, {}; or {}", length_text(step),
                           source.advice("resolution", length_text(step)), line);
}

}  // namespace pathwise
