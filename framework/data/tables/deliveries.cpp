#include "data/tables/deliveries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/time/zones.hpp"

namespace pathwise {
namespace {

using Unit = Period::Unit;

constexpr Seconds kLongestHoliday = 5 * kDay;  // From the day of trading before to that after.

bool is_short(Length length) { return length.months == 0 && length.seconds < kShortestDay; }

Seconds after(Seconds begin, Length length) {
  return (length.months > 0 ? add_months(begin, length.months) : begin) + length.seconds;
}

class DeliveryReader {
 public:
  DeliveryReader(std::vector<Quote>& read, const Horizon& horizon, Quotes& quotes)
      : read_(read),
        horizon_(horizon),
        quotes_(quotes),
        cells_(quotes.cells),
        schema_(cells_.series().back().schema),
        lengths_(schema_.resolution),
        zone_(schema_.time_zone.empty() ? std::nullopt : find_clock(schema_.time_zone)) {}

  Dating run() {
    mend_ends();
    if (!lengths_.empty() && !schema_.delivery.has(TimePart::slot)) {
      give_lengths();
    }
    const bool takes_times = horizon_.is_finer_than_days() && cells_.purpose() != Purpose::history;
    for (Quote& quote : read_) {
      Period& period = quote.period;
      if (!quote.is_read || period.end - period.begin < kShortestDay) {
        continue;
      }
      if (!takes_times) {
        period = Period::span(day_of(period.begin, period.begin_offset, quote),
                              day_of(period.end, period.end_offset, quote));
      } else if (!period.begin_offset && time_of_day(period.begin) == 0) {
        period.begin += schema_.day_starts.value_or(0);
        period.end += schema_.day_starts.value_or(0);
      }
    }
    return dating_;
  }

 private:
  // Among rows that follow one another, an end before its begin or beyond the next row is a slip.
  void mend_ends() {
    const auto length_of_row = [&](std::size_t index) {
      const Period& period = index < read_.size() ? read_[index].period : Period();
      const bool is_exact = period.begin_offset && period.end_offset;
      return is_exact ? period.end - *period.end_offset - period.moment()
                      : period.end - period.begin;
    };
    for (std::size_t index = 0; index < read_.size(); ++index) {
      Period& period = read_[index].period;
      if (period.unit != Unit::span) {
        continue;
      }
      period.begin = rounded_time(period.begin);
      period.end = rounded_time(period.end);
      const Seconds own = length_of_row(index);
      const Seconds usual = length_of_row(index > 0 ? index - 1 : 1);
      const Seconds hour = time_of_day(period.begin) / kHour;
      const bool is_between = index > 0 && own > usual && length_of_row(index + 1) == usual &&
                              read_[index - 1].period.end == period.begin &&
                              read_[index + 1].period.begin == period.begin + usual;
      if (own <= 0 && own > -kHour && hour >= 1 && hour <= 3) {  // The clocks go back.
        period.end += kHour;
      } else if ((own <= 0 || is_between) && usual > 0 && usual < kShortestDay) {
        period.end = period.begin + usual;
        period.end_offset = period.begin_offset;
        quotes_.local_warnings.emplace_back(
            period.moment(),
            cells_.about_time(
                read_[index].row,
                "which cannot be its end; it is taken to last as long as the rows around it"));
      } else {
        read_[index].is_read &= own > 0;
      }
    }
  }

  Seconds day_of(Seconds civil, std::optional<Seconds> offset, const Quote& quote,
                 bool by_month = false) {
    if (zone_ && offset && time_of_day(zone_->civil(civil - *offset)) == 0) {
      return zone_->civil(civil - *offset);
    }
    if (zone_ && !offset && time_of_day(civil) != 0) {
      offset = civil - zone_->moment(civil);
    }
    const auto [day, doubt] = day_named(civil, offset, horizon_, by_month);
    if (doubt == NamedDay::Doubt::unclear && horizon_.has_dates()) {
      throw InputError(cells_.about_time(
          quote.row, fmt::format("which may be {} or, in another time zone, the midnight that "
                                 "begins {}; write dates without a time{}",
                                 date_text(day), date_text(day + kDay),
                                 offset ? R"(, or give "simulation.time_zone")" : "")));
    }
    dating_ = doubt == NamedDay::Doubt::unclear ? Dating::order : dating_;
    if (doubt == NamedDay::Doubt::assumed && !std::exchange(has_warned_, true)) {
      quotes_.remarks.warnings.push_back(cells_.about_time(
          quote.row,
          fmt::format(
              "which is taken as the local midnight that begins {}, and so are the rows like it; "
              "\"simulation.time_zone\" would confirm that",
              date_text(day))));
    }
    return day;
  }

  [[nodiscard]] bool takes_length(const Quote& quote) const {
    return quote.is_read && (quote.period.unit != Unit::span ||
                             (is_short(lengths_[0]) && quote.period.is_within_a_day()));
  }

  void give_lengths() {
    // A series of hours may stand in a table of quarters, with blanks in the rest of each hour.
    std::erase_if(read_, [&](const Quote& quote) {
      return is_short(lengths_[0]) && takes_length(quote) &&
             rounded_time(quote.period.begin) % lengths_[0].seconds != 0 &&
             cells_.is_blank(quote.row);
    });
    std::erase_if(read_, [&](const Quote& quote) {
      return lengths_[0] == kTradingDay && cells_.is_blank(quote.row);
    });
    std::vector<Quote*> order;
    for (Quote& quote : read_) {
      if (Period& period = quote.period; takes_length(quote) && is_short(lengths_.back())) {
        period.begin = rounded_time(period.begin);
      } else if (takes_length(quote)) {
        period = Period::day(
            day_of(period.begin, period.begin_offset, quote, lengths_.back().months > 0));
      }
      order.push_back(&quote);
    }
    const bool looks_ahead = lengths_.size() > 1 || lengths_[0] == kTradingDay;
    const auto time_of = [&](const Quote* quote) {
      const Seconds time = quote->period.moment();
      return std::pair(lengths_.size() > 1 ? quote->traded : 0, schema_.names_ends ? -time : time);
    };
    if (looks_ahead) {
      std::ranges::stable_sort(order, {}, time_of);
    }
    Length before = lengths_[0];
    for (auto quote = order.begin(); quote != order.end(); ++quote) {
      if (takes_length(**quote)) {
        const auto now = time_of(*quote);
        const auto next = looks_ahead
                              ? std::ranges::upper_bound(quote, order.end(), now, {}, time_of)
                              : order.end();
        const bool has_next = next != order.end() && time_of(*next).first == now.first;
        before = length_at((*quote)->period.begin,
                           has_next ? time_of(*next).second - now.second : 0, before);
        stretch((*quote)->period, before);
      }
    }
  }

  /// `room` is the time to the next row, or 0 for the last, which is like the one before.
  [[nodiscard]] Length length_at(Seconds begin, Seconds room, Length before) const {
    if (lengths_[0] == kTradingDay) {
      return {0, room > 0 && room <= kLongestHoliday ? room : kDay};
    }
    return *std::find_if(lengths_.begin(), lengths_.end() - 1, [&](Length length) {
      const bool is_aligned = length.months > 0 ? date_of(begin).day == 1
                                                : !is_short(length) || begin % length.seconds == 0;
      return is_aligned && (room > 0 ? after(begin, length) <= begin + room : length <= before);
    });
  }

  void stretch(Period& period, Length length) const {
    const bool ends = schema_.names_ends && period.unit != Unit::span;
    if (length.months > 0) {
      const int month =
          month_of(period.begin - (ends && date_of(period.begin).day == 1 ? kDay : 0));
      period = Period::months(ends ? month + 1 - length.months : month, length.months);
      return;
    }
    period.begin -= !ends ? 0 : is_short(length) ? length.seconds : length.seconds - kDay;
    period.end = period.begin + length.seconds;
    period.end_offset = period.begin_offset;
    period.unit = Unit::span;
  }

  std::vector<Quote>& read_;
  const Horizon& horizon_;
  Quotes& quotes_;
  const Cells& cells_;
  const Schema& schema_;
  const std::vector<Length>& lengths_;
  std::optional<Clock> zone_;
  Dating dating_ = Dating::dates;
  bool has_warned_ = false;
};

}  // namespace

Period slot_period(const Period& day, const RowTime& time, const Schema& schema,
                   const Clock* clock) {
  const Seconds length = schema.resolution.back().seconds;
  const bool has_minute = schema.delivery.has(TimePart::minute);
  const Seconds slot = has_minute || schema.delivery.has(TimePart::interval) ? kHour : length;
  const Seconds first = midnight(day.begin) + schema.day_starts.value_or(0);
  const Seconds passed = (time.number - (schema.names_ends ? 1 : 0)) * slot +
                         (has_minute ? time.interval * kMinute : (time.interval - 1) * length);
  Period period = Period::span(first + passed, first + passed + length);
  period.lack = day.lack;
  if (clock == nullptr || (!schema.counts_elapsed_time && passed < kDay)) {
    return period;
  }
  Seconds moment = clock->moment(first) + passed;
  // On the clock, a 25th hour is the one that is repeated.
  for (Seconds civil = first; !schema.counts_elapsed_time && civil < first + kDay; civil += kHour) {
    if (clock->moment(civil) != clock->moment(civil, true)) {
      moment = clock->moment(civil, true) + passed - kDay;
    }
  }
  period.begin = clock->civil(moment);
  period.end = period.begin + length;
  period.begin_offset = period.end_offset = clock->offset(moment);
  return period;
}

Dating give_deliveries(std::vector<Quote>& read, const Horizon& horizon, Quotes& quotes) {
  return DeliveryReader(read, horizon, quotes).run();
}

}  // namespace pathwise
