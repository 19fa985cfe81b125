// From civil times to moments, also where the clocks skip an hour or repeat one.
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

// Most files that name ends count the hour to 03:00 as the third. Some stamp what the clock shows,
// and go from 01:00 to 03:00 in spring, and from 02:30 back to 02:00 in autumn.
bool are_ends_stamped(const std::vector<Quote*>& rows, const Clock& clock, const auto& has_twin) {
  const auto begins_once = [&](const Quote* row) { return !is_repeated(row->period.begin, clock); };
  const auto first = std::ranges::find_if(rows, begins_once);
  const bool opens_by_going_back = first != rows.begin() && first != rows.end() &&
                                   has_twin(rows[0]) && !rows[0]->repeated_hour &&
                                   is_repeated((*first)->period.end, clock);
  return std::ranges::none_of(
             rows, [&](const Quote* row) { return is_skipped(row->period.end, clock); }) &&
         (opens_by_going_back || std::ranges::any_of(rows, [&](const Quote* row) {
            return is_skipped(row->period.begin, clock) || (has_twin(row) && begins_once(row));
          }));
}

/// `rows` are those near a change, in the order of time. One that does not exist gets no row.
void settle_changes(const std::vector<Quote*>& rows, const Clock& clock, Reading& reading,
                    std::vector<Quote>& added) {
  const auto key_of = [&](const Quote* quote) {
    return std::tuple(quote->period.begin, quote->traded, quote->load,
                      &reading.owner.cells_of(quote->row).grid());
  };
  std::map<decltype(key_of(nullptr)), std::pair<int, int>>
      counts;  // Of all rows, and of those seen.
  std::ranges::for_each(rows, [&](const Quote* quote) { ++counts[key_of(quote)].first; });

  // A flag that is also set on other hours says that it is summer.
  const bool flags_summer = std::ranges::any_of(rows, [&](const Quote* row) {
    return row->repeated_hour == true && !is_repeated(row->period.begin, clock);
  });
  const bool stamps_ends =
      reading.schema.names_ends && are_ends_stamped(rows, clock, [&](const Quote* row) {
        return counts[key_of(row)].first > 1;
      });
  for (Quote* quote : rows) {
    Period& period = quote->period;
    const Seconds length = period.end - period.begin;
    const Seconds written = stamps_ends ? period.end : period.begin;
    auto& [count, seen] = counts[key_of(quote)];
    const bool is_later = quote->repeated_hour ? *quote->repeated_hour != flags_summer
                          : count > 1          ? ++seen > 1
                                               : period.is_winter_time;
    const Seconds begin = clock.moment(written, is_later) - (written - period.begin);
    if (is_skipped(written, clock)) {
      if (!reading.owner.is_blank(quote->row)) {
        reading.warn_near(
            begin, reading.owner.time_error(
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
    set_moments(period, begin,
                end > begin && !stamps_ends ? std::min(end, begin + length) : begin + length,
                clock);
  }
}

void require_all_offsets_or_none(const Reading& reading) {
  const Quote* first = nullptr;
  for (const Quote& quote : reading.quotes) {
    if (quote.is_read && quote.period.is_within_a_day()) {
      first = first != nullptr ? first : &quote;
      if (quote.period.begin_offset.has_value() != first->period.begin_offset.has_value()) {
        throw reading.owner.time_error(
            quote.row,
            "and of this and {} only one has an offset from UTC; name the others' clock as "
            R"("time_zone")",
            reading.owner.name(first->row));
      }
    }
  }
}

}  // namespace

void put_on_clock(Reading& reading) {
  if (reading.clock == nullptr) {
    return require_all_offsets_or_none(reading);
  }
  const Clock& clock = *reading.clock;
  const bool days_have_zone = reading.schema.zone && reading.horizon.is_finer_than_days() &&
                              reading.owner.purpose == Purpose::curve;
  std::vector<Quote*> near_changes;
  for (Quote& quote : reading.quotes) {
    Period& period = quote.period;
    if (!quote.is_read || period.begin_offset ||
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
  std::vector<Quote> repeats;  // For the second of a repeated hour, in case no row is.
  settle_changes(near_changes, clock, reading, repeats);
  std::erase_if(reading.quotes, [](const Quote& quote) { return quote.row < 0; });
  for (const Quote& repeat : repeats) {
    const Seconds moment = repeat.period.moment();
    if (std::ranges::none_of(reading.quotes, [&](const Quote& quote) {
          return quote.period.moment() == moment && quote.traded == repeat.traded;
        })) {
      reading.warn_near(
          moment,
          reading.owner.time_error(
              repeat.row, "a time that the clocks repeat, so its price is used for both. {}",
              kAdviceOnClock));
      reading.quotes.push_back(repeat);
    }
  }
}

Period slot_period(const Period& day, const RowTime& time, const Reading& reading) {
  const Schema& schema = reading.schema;
  const Seconds length = schema.resolution.back().seconds;
  const Seconds slot = schema.delivery.has(TimePart::interval) ? kHour : length;
  const Seconds first = midnight(day.begin) + schema.day_starts;
  const Seconds passed =
      (time.number - (schema.names_ends ? 1 : 0)) * slot + (time.interval - 1) * length;
  Period period = Period::span(first + passed, first + passed + length);
  period.begin_offset = period.end_offset = day.begin_offset;
  period.is_winter_time = day.is_winter_time;
  if (reading.clock != nullptr && !day.begin_offset &&
      (schema.counts_elapsed_time || passed >= kDay)) {
    Seconds begin = reading.clock->moment(first) + passed;
    // On the clock, a 25th hour is the one that is repeated.
    for (Seconds civil = first; !schema.counts_elapsed_time && civil < first + kDay;
         civil += kHour) {
      begin = is_repeated(civil, *reading.clock)
                  ? reading.clock->moment(civil, true) + passed - kDay
                  : begin;
    }
    set_moments(period, begin, begin + length, *reading.clock);
  }
  return period;
}

}  // namespace pathwise
