#include "data/tables/moments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "base/time/zones.hpp"

namespace pathwise {
namespace {

void set_moments(Period& period, const Clock& clock, Seconds begin) {
  const Seconds latest = begin + period.end - period.begin;
  Seconds end = period.end_offset ? period.end - *period.end_offset : clock.moment(period.end);
  if (!period.end_offset && period.is_within_a_day()) {  // Sooner, if the clocks go forward.
    end = end > begin ? std::min(end, latest) : latest;
  }
  period.begin_offset = clock.offset(begin);
  period.end_offset = clock.offset(end);
  period.begin = begin + *period.begin_offset;
  period.end = end + *period.end_offset;
}

/// The rows around the changes of a clock.
class ClockChanges {
 public:
  ClockChanges(std::vector<Quote*> rows, const Clock& clock, Quotes& quotes)
      : rows_(std::move(rows)), clock_(clock), quotes_(quotes) {
    for (const Quote* quote : rows_) {
      ++counts_[key_of(*quote)];
      flag_means_summer_ |= quote->repeated_hour == true && !is_repeated(quote->period.begin);
    }
    // Most files that name ends count the hour to 03:00 as the third. Some stamp what the clock
    // shows, and go from 01:00 to 03:00 in spring.
    const auto any = [&](const auto& holds) {
      return std::ranges::any_of(
          rows_, [&](const Quote* quote) { return holds(quote->period, counts_[key_of(*quote)]); });
    };
    stamps_ends_ =
        quotes.cells.series().back().schema.names_ends &&
        !any([&](const Period& period, int /*count*/) { return is_skipped(period.end); }) &&
        any([&](const Period& period, int count) {
          return is_skipped(period.begin) ||
                 (count > 1 && !is_repeated(period.begin) && is_repeated(period.end));
        });
  }

  /// Gives the quotes that have to be added. Those for times that do not exist get no row.
  std::vector<Quote> settle() {
    std::vector<Quote> added;
    std::map<Key, int> seen;
    for (Quote* quote : rows_) {
      Period& period = quote->period;
      const Seconds written = stamps_ends_ ? period.end : period.begin;
      const auto begin = [&, before = written - period.begin](bool later) {
        return clock_.moment(written, later) - before;
      };
      if (is_skipped(written)) {
        if (!quotes_.cells.is_blank(quote->row)) {
          warn(*quote, begin(false), "a time that the clocks skip, so its price is not used");
        }
        quote->row = -1;
        continue;
      }
      const bool has_twin = counts_[key_of(*quote)] > 1;
      const bool is_later = quote->repeated_hour ? *quote->repeated_hour != flag_means_summer_
                            : has_twin           ? ++seen[key_of(*quote)] > 1
                                                 : period.is_winter_time;
      if (is_repeated(written) && !has_twin && !is_later && !quote->repeated_hour) {
        warn(*quote, begin(true), "a time that the clocks repeat, so its price is used for both");
        set_moments(added.emplace_back(*quote).period, clock_, begin(true));
      }
      const Seconds length = period.end - period.begin;
      if (stamps_ends_) {
        period.end_offset = period.end - begin(is_later) - length;
      }
      set_moments(period, clock_, begin(is_later));
    }
    return added;
  }

 private:
  using Key = std::tuple<Seconds, Seconds, Load, const Grid*>;

  [[nodiscard]] Key key_of(const Quote& quote) const {
    return {quote.period.begin, quote.traded, quote.load,
            &quotes_.cells.cells_of(quote.row).grid()};
  }
  [[nodiscard]] bool is_skipped(Seconds civil) const {
    return clock_.civil(clock_.moment(civil)) != civil;
  }
  [[nodiscard]] bool is_repeated(Seconds civil) const {
    return clock_.moment(civil) != clock_.moment(civil, true);
  }

  void warn(const Quote& quote, Seconds moment, const char* problem) {
    quotes_.local_warnings.emplace_back(
        moment,
        quotes_.cells.about_time(
            quote.row,
            fmt::format(
                R"({}. If the file's clock never changes, give its offset from UTC as "time_zone" beside "file")",
                problem)));
  }

  std::vector<Quote*> rows_;
  const Clock& clock_;
  Quotes& quotes_;
  std::map<Key, int> counts_;
  bool flag_means_summer_ = false;  // And not "this is the repeated hour".
  bool stamps_ends_ = false;
};

void require_all_offsets_or_none(const std::vector<Quote>& read, const Cells& cells) {
  const Quote* first = nullptr;
  for (const Quote& quote : read) {
    if (quote.is_read && quote.period.is_within_a_day()) {
      first = first != nullptr ? first : &quote;
      if (quote.period.begin_offset.has_value() != first->period.begin_offset.has_value()) {
        throw InputError(cells.about_time(
            quote.row,
            fmt::format(
                R"(and of this and {} only one has an offset from UTC; name the others' clock as "time_zone")",
                cells.name(first->row))));
      }
    }
  }
}

}  // namespace

void put_on_clock(std::vector<Quote>& read, const Horizon& horizon, Quotes& quotes) {
  const std::string& zone = quotes.cells.series().back().schema.time_zone;
  if (zone.empty() && !horizon.has_zone()) {
    return require_all_offsets_or_none(read, quotes.cells);
  }
  const Clock clock = zone.empty() ? horizon.clock() : find_clock(zone).value_or(Clock());
  const bool days_have_zone =
      !zone.empty() && horizon.is_finer_than_days() && quotes.cells.purpose() == Purpose::curve;
  std::vector<Quote*> near_changes;
  for (Quote& quote : read) {
    Period& period = quote.period;
    if (!quote.is_read || period.is_day() || !(period.is_within_a_day() || days_have_zone)) {
      continue;
    }
    if (period.begin_offset) {
      period.end_offset = period.end_offset.value_or(*period.begin_offset);
    } else if (!period.is_within_a_day()) {
      set_moments(period, clock, clock.moment(period.begin));
    } else if (const Seconds offset = clock.offset(period.begin - kDay);
               offset == clock.offset(period.end + kDay)) {
      period.begin_offset = offset;
      period.end_offset = period.end_offset.value_or(offset);
    } else {
      near_changes.push_back(&quote);
    }
  }
  // Of an hour that is repeated, the row that comes first in the table's direction is the earlier.
  if (!near_changes.empty() &&
      near_changes.front()->period.begin > near_changes.back()->period.begin) {
    std::ranges::reverse(near_changes);
  }
  const std::vector<Quote> added = ClockChanges(std::move(near_changes), clock, quotes).settle();
  std::erase_if(read, [](const Quote& quote) { return quote.row < 0; });
  read.insert(read.end(), added.begin(), added.end());
}

}  // namespace pathwise
