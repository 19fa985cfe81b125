// Gives civil times their offsets from UTC, also where the clocks skip an hour or repeat one.
#include <algorithm>
#include <map>
#include <tuple>

#include "data/tables/reading.hpp"

namespace pathwise {
namespace {

constexpr const char* kAdviceOnClock =
    R"(If the file's clock never changes, give its offset, as in time_zone = "UTC+1" beside )"
    R"("file")";

bool is_skipped(Seconds civil, const Clock& clock) {
  return clock.civil(clock.moment(civil)) != civil;
}
bool is_repeated(Seconds civil, const Clock& clock) {
  return clock.moment(civil) != clock.moment(civil, true);
}

void set_moments(Period& period, Seconds begin, Seconds end, const Clock& clock) {
  period.begin_offset = clock.offset(begin);
  period.end_offset = clock.offset(end);
  period.begin = clock.civil(begin);
  period.end = clock.civil(end);
}

// Whether the end times are what the clock showed at that moment. Those jump from 01:00 to 03:00 in
// spring, and from 02:30 back to 02:00 in autumn. Most files instead write each end as its
// beginning plus the length, so that 03:00 always ends the third hour.
bool ends_follow_wall_clock(const std::vector<Quote*>& rows, const Clock& clock,
                            const auto& has_duplicate) {
  const auto begins_once = [&](const Quote* row) { return !is_repeated(row->period.begin, clock); };
  const auto first = std::ranges::find_if(rows, begins_once);
  const bool opens_by_going_back = first != rows.begin() && first != rows.end() &&
                                   has_duplicate(rows[0]) && !rows[0]->repeated_hour &&
                                   is_repeated((*first)->period.end, clock);
  return std::ranges::none_of(
             rows, [&](const Quote* row) { return is_skipped(row->period.end, clock); }) &&
         (opens_by_going_back || std::ranges::any_of(rows, [&](const Quote* row) {
            return is_skipped(row->period.begin, clock) || (has_duplicate(row) && begins_once(row));
          }));
}

/// Sets the offsets of `rows`, which are near a clock change and sorted by time. A quote for a
/// skipped time gets row -1. A lone quote for a repeated time is also copied to `added`.
void resolve_clock_changes(const std::vector<Quote*>& rows, const Clock& clock,
                           ReadContext& context, std::vector<Quote>& added) {
  const auto key_of = [&](const Quote* quote) {
    return std::tuple(quote->period.begin, quote->traded, quote->load,
                      &context.owner.cells_of(quote->row).grid());
  };
  std::map<decltype(key_of(nullptr)), std::pair<int, int>>
      counts;  // For each time: the number of its rows, and how many have been seen so far.
  std::ranges::for_each(rows, [&](const Quote* quote) { ++counts[key_of(quote)].first; });

  // A flag that is also set on other hours says that it is summer.
  const bool flags_summer = std::ranges::any_of(rows, [&](const Quote* row) {
    return row->repeated_hour == true && !is_repeated(row->period.begin, clock);
  });
  const bool has_wall_clock_ends =
      context.schema.times_are_ends && ends_follow_wall_clock(rows, clock, [&](const Quote* row) {
        return counts[key_of(row)].first > 1;
      });
  for (Quote* quote : rows) {
    Period& period = quote->period;
    const Seconds length = period.end - period.begin;
    const Seconds written = has_wall_clock_ends ? period.end : period.begin;
    auto& [count, seen] = counts[key_of(quote)];
    const bool is_later = quote->repeated_hour ? *quote->repeated_hour != flags_summer
                          : count > 1          ? ++seen > 1
                                               : period.is_winter_time;
    const Seconds begin = clock.moment(written, is_later) - (written - period.begin);
    if (is_skipped(written, clock)) {
      if (!context.owner.is_blank(quote->row)) {
        context.warn_near(
            begin, context.owner.time_error(
                       quote->row, "a time that the clocks skip, so its price is not used. {}",
                       kAdviceOnClock));
      }
      quote->row = -1;
      continue;
    }
    if (is_repeated(written, clock) && count == 1 && !is_later && !quote->repeated_hour) {
      const Seconds later = begin + clock.moment(written, true) - clock.moment(written);
      set_moments(added.emplace_back(*quote).period, later, later + length, clock);
    }
    const Seconds end =
        period.end_offset ? period.end - *period.end_offset : clock.moment(period.end);
    set_moments(
        period, begin,
        end > begin && !has_wall_clock_ends ? std::min(end, begin + length) : begin + length,
        clock);
  }
}

void require_all_offsets_or_none(const ReadContext& context) {
  const Quote* first = nullptr;
  for (const Quote& quote : context.quotes) {
    if (quote.has_delivery && quote.period.is_within_a_day()) {
      first = first != nullptr ? first : &quote;
      if (quote.period.begin_offset.has_value() != first->period.begin_offset.has_value()) {
        throw context.owner.time_error(
            quote.row,
            "and of this and {} only one has an offset from UTC; name the others' clock as "
            R"("time_zone")",
            context.owner.name(first->row));
      }
    }
  }
}

}  // namespace

void assign_utc_offsets(ReadContext& context) {
  if (context.clock == nullptr) {
    return require_all_offsets_or_none(context);
  }
  const Clock& clock = *context.clock;
  const bool days_have_zone =
      context.schema.zone && context.horizon.is_finer_than_days() &&
      (context.owner.purpose == Purpose::curve || context.owner.purpose == Purpose::spot);
  std::vector<Quote*> near_changes;
  for (Quote& quote : context.quotes) {
    Period& period = quote.period;
    if (!quote.has_delivery || period.begin_offset ||
        (!period.is_within_a_day() && (!days_have_zone || period.is_day()))) {
      continue;
    }
    if (!period.is_within_a_day()) {
      set_moments(period, clock.moment(period.begin), clock.moment(period.end), clock);
    } else if (const Seconds offset = clock.offset(period.begin - kDay);
               offset == clock.offset(period.end + kDay)) {
      period.begin_offset = period.end_offset = offset;
    } else {
      near_changes.push_back(&quote);
    }
  }
  // Of an hour that is repeated, the row that comes first in the table's direction is the earlier.
  if (!near_changes.empty() &&
      near_changes.front()->period.begin > near_changes.back()->period.begin) {
    std::ranges::reverse(near_changes);
  }
  std::vector<Quote> repeats;  // Copies that fill the second of two repeated hours if no row does.
  resolve_clock_changes(near_changes, clock, context, repeats);
  std::erase_if(context.quotes, [](const Quote& quote) { return quote.row < 0; });
  for (const Quote& repeat : repeats) {
    const Seconds moment = repeat.period.moment();
    if (std::ranges::none_of(context.quotes, [&](const Quote& quote) {
          return quote.period.moment() == moment && quote.traded == repeat.traded;
        })) {
      context.warn_near(
          moment,
          context.owner.time_error(
              repeat.row, "a time that the clocks repeat, so its price is used for both. {}",
              kAdviceOnClock));
      context.quotes.push_back(repeat);
    }
  }
}

Period slot_period(const Period& day, const RowTime& time, const ReadContext& context) {
  const Schema& schema = context.schema;
  const Seconds length = schema.resolution.back().seconds;
  const Seconds slot = schema.delivery.has(TimePart::interval) ? kHour : length;
  const Seconds first = midnight(day.begin) + schema.day_starts;
  const Seconds passed =
      (time.number - (schema.times_are_ends ? 1 : 0)) * slot + (time.interval - 1) * length;
  Period period = Period::span(first + passed, first + passed + length);
  period.begin_offset = period.end_offset = day.begin_offset;
  period.is_winter_time = day.is_winter_time;
  if (context.clock != nullptr && !day.begin_offset &&
      (schema.counts_elapsed_time || passed >= kDay)) {
    Seconds begin = context.clock->moment(first) + passed;
    // On the clock, a 25th hour is the one that is repeated.
    for (Seconds civil = first; !schema.counts_elapsed_time && civil < first + kDay;
         civil += kHour) {
      begin = is_repeated(civil, *context.clock)
                  ? context.clock->moment(civil, true) + passed - kDay
                  : begin;
    }
    set_moments(period, begin, begin + length, *context.clock);
  }
  return period;
}

}  // namespace pathwise
