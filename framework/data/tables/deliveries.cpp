// From a row's time as it is written to the span of its delivery, still in civil time.
#include <algorithm>
#include <cstdlib>

#include "data/tables/reading.hpp"

namespace pathwise {
namespace {

using Unit = Period::Unit;

constexpr Seconds kLongestHoliday = 5 * kDay;  // From the day of trading before to that after.

// Repairs mistyped ends. Among consecutive rows, an end before its own beginning or beyond the next
// row's is replaced, so that the row lasts as long as its neighbours.
void repair_ends(ReadContext& context) {
  std::vector<Quote>& quotes = context.quotes;
  Remarks& remarks = context.owner.remarks;
  const auto length_of = [&](std::size_t index) {
    const Period& period = index < quotes.size() ? quotes[index].period : Period();
    return period.end - period.begin -
           (period.begin_offset && period.end_offset ? *period.end_offset - *period.begin_offset
                                                     : 0);
  };
  for (std::size_t index = 0; index < quotes.size(); ++index) {
    Period& period = quotes[index].period;
    if (period.unit != Unit::span) {
      continue;
    }
    period.begin = rounded_time(period.begin);
    period.end = rounded_time(period.end);
    const Seconds own = length_of(index);
    const Seconds usual = length_of(index > 0 ? index - 1 : 1);
    const bool overruns = index > 0 && own > usual && length_of(index + 1) == usual && usual > 0 &&
                          quotes[index - 1].period.end == period.begin &&
                          quotes[index + 1].period.begin == period.begin + usual;
    if (own <= 0 && own > -kHour && time_of_day(period.begin) >= kHour &&
        time_of_day(period.begin) < 4 * kHour) {
      period.end += kHour;  // The clocks go back.
    } else if ((own <= 0 || overruns) && usual > 0 && usual < kShortestDay) {
      period.end = period.begin + usual;
      period.end_offset = period.begin_offset;
      if (remarks.warnings.size() < 3) {
        remarks.warn(context.owner.time_error(
            quotes[index].row,
            "which cannot be its end; it is taken to last as long as the rows around it"));
      }
    } else {
      quotes[index].has_delivery &= own > 0;
    }
  }
}

/// Without a calendar, a time that may be of either day still orders the rows.
Seconds day_of(Period time, int row, ReadContext& context, bool by_month) {
  const std::optional<Clock>& zone = context.schema.zone;
  if (zone && time.begin_offset && time_of_day(zone->civil(time.moment())) == 0) {
    return zone->civil(time.moment());
  }
  if (zone && !time.begin_offset && time_of_day(time.begin) != 0) {
    time.begin_offset = time.begin - zone->moment(time.begin);
  }
  const Seconds written = midnight(time.begin);
  const std::optional<Seconds> day = intended_day(time, context.horizon, by_month);

  if (!day && context.horizon.has_dates()) {
    throw context.owner.time_error(
        row,
        "which may be {} or, in another time zone, the midnight that begins {}; write dates "
        "without a time{}",
        date_text(written), date_text(written + kDay),
        time.begin_offset ? R"(, or give "simulation.time_zone")" : "");
  }
  if (day > written && !context.horizon.has_zone() && context.owner.remarks.warnings.empty()) {
    context.owner.remarks.warn(context.owner.time_error(
        row,
        "which is taken as the local midnight that begins {}, and so are the rows like it; "
        R"("simulation.time_zone" would confirm that)",
        date_text(written + kDay)));
  }
  context.weaken_delivery_kind(day ? DeliveryKind::dates : DeliveryKind::order);
  return day.value_or(written);
}

/// Chooses a row's length. `room` is the time to the next row. It is 0 for the last row, which may
/// be no longer than the one `before`.
DeliveryLength length_at(Seconds begin, Seconds room, DeliveryLength before,
                         const std::vector<DeliveryLength>& lengths) {
  if (lengths[0] == kTradingDay) {
    return {0, room > 0 && room <= kLongestHoliday ? room : kDay};
  }
  return *std::find_if(lengths.begin(), lengths.end() - 1, [&](DeliveryLength length) {
    const bool is_aligned = length.months > 0
                                ? date_of(begin).day == 1
                                : !length.is_within_a_day() || begin % length.seconds == 0;
    return is_aligned &&
           (room > 0 ? add_months(begin, length.months) + length.seconds <= begin + room
                     : length <= before);
  });
}

void extend_to_length(Period& period, DeliveryLength length, bool is_end) {
  if (length.months > 0) {
    const int month =
        month_of(period.begin - (is_end && date_of(period.begin).day == 1 ? kDay : 0));
    period = Period::months(is_end ? month + 1 - length.months : month, length.months);
    return;
  }
  period.begin -= is_end ? length.seconds - (length.is_within_a_day() ? 0 : kDay) : 0;
  period.end = period.begin + length.seconds;
  period.end_offset = period.begin_offset;
  period.unit = Unit::span;
}

void apply_resolution(ReadContext& context) {
  const Schema& schema = context.schema;
  const std::vector<DeliveryLength>& lengths = schema.resolution;
  const bool is_short = lengths[0].is_within_a_day();
  const auto takes_length = [&](const Quote& quote) {
    return quote.has_delivery &&
           (quote.period.unit != Unit::span || (is_short && quote.period.is_within_a_day()));
  };
  // Hourly prices may stand in a table of quarter-hours, with blanks in the rest of each hour.
  std::erase_if(context.quotes, [&](const Quote& quote) {
    const bool is_off_grid = is_short && rounded_time(quote.period.begin) % lengths[0].seconds != 0;
    return (is_off_grid || lengths[0] == kTradingDay) && context.owner.is_blank(quote.row);
  });
  // A time that marks an end extends back to the previous row, so such times are sorted in reverse.
  const auto sort_key = [&](const Quote& quote) {
    return std::pair(lengths.size() > 1 ? quote.traded : 0,
                     quote.period.moment() * (schema.times_are_ends ? -1 : 1));
  };
  std::vector<std::pair<std::pair<Seconds, Seconds>, Quote*>> order;
  for (Quote& quote : context.quotes) {
    if (takes_length(quote) && lengths.back().is_within_a_day()) {
      quote.period.begin = rounded_time(quote.period.begin);
    } else if (takes_length(quote)) {
      quote.period =
          Period::day(day_of(quote.period, quote.row, context, lengths.back().months > 0));
    }
    if (lengths.size() > 1 || lengths[0] == kTradingDay) {
      order.emplace_back(sort_key(quote), &quote);
    } else if (takes_length(quote)) {
      extend_to_length(quote.period, lengths[0],
                       schema.times_are_ends && quote.period.unit != Unit::span);
    }
  }
  std::ranges::sort(order);
  DeliveryLength length = lengths[0];
  for (const auto& [place, quote] : order) {
    const auto next =
        std::ranges::upper_bound(order, place, {}, [](const auto& each) { return each.first; });
    const Seconds room = next != order.end() && next->first.first == place.first
                             ? next->first.second - place.second
                             : 0;
    if (takes_length(*quote)) {
      length = length_at(quote->period.begin, room, length, lengths);
      extend_to_length(quote->period, length,
                       schema.times_are_ends && quote->period.unit != Unit::span);
    }
  }
}

}  // namespace

void assign_delivery_lengths(ReadContext& context) {
  repair_ends(context);
  if (!context.schema.resolution.empty() && !context.schema.delivery.has(TimePart::slot)) {
    apply_resolution(context);
  }
  const bool is_dated = context.horizon.has_dates() && context.owner.purpose != Purpose::history;
  const bool takes_times = is_dated && context.horizon.is_finer_than_days();
  // Whole days are those of the calendar, unless the table says when its own begin.
  const Seconds day_starts = context.schema.day_starts;
  const Seconds shift = is_dated && day_starts != 0 ? day_starts - context.horizon.day_start() : 0;
  for (Quote& quote : context.quotes) {
    Period& period = quote.period;
    if (!quote.has_delivery || period.end - period.begin < kShortestDay) {
      continue;
    }
    if (!takes_times) {
      const Period end{.begin = period.end, .begin_offset = period.end_offset};
      period = {.begin = day_of(period, quote.row, context, false),
                .end = day_of(end, quote.row, context, false),
                .unit = Unit::span,
                .is_range_of_days = period.is_range_of_days};
    }
    if (!period.begin_offset && time_of_day(period.begin) == 0) {
      period.begin += shift;
      period.end += shift;
    }
  }
}

Seconds rounded_time(Seconds time) {
  constexpr Seconds kGrid = 5 * kMinute;
  const Seconds nearest = midnight(time) + (time_of_day(time) + kGrid / 2) / kGrid * kGrid;
  return std::abs(nearest - time) <= kMinute ? nearest : time;
}

std::optional<Seconds> intended_day(const Period& time, const Horizon& horizon, bool by_month) {
  if (time.begin_offset && horizon.has_zone()) {
    const Seconds local = horizon.clock().civil(time.moment());
    if ((local == time.begin && time.begin_offset != 0) || time_of_day(local) == 0 ||
        time_of_day(local) == horizon.day_start()) {
      return midnight(local);
    }
  }
  const Seconds day = midnight(time.begin);
  const Seconds hours = time.begin - day;
  const bool is_late = hours >= 21 * kHour;
  const bool may_be_midnight =
      hours % (kHour / 2) == 0 && (is_late || (time.begin_offset && hours > 12 * kHour));
  if (!may_be_midnight || (by_month && month_of(day + kDay) == month_of(day))) {
    return day;
  }
  return time.begin_offset == 0 && is_late ? std::optional(day + kDay) : std::nullopt;
}

}  // namespace pathwise
