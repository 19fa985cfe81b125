#include "toolkit/readers/curves/joined_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

using Unit = Period::Unit;
using Lack = Period::Lack;
using Labelled = std::optional<Label>;

/// A time of day, or a part of a day, as a period that lacks its day.
using PartOfDay = std::function<std::optional<Period>(const Row&)>;

Period part_of_day(Seconds begin, Seconds length, bool is_elapsed = false) {
  const Seconds first = begin_of({Period::kPlaceholderYear, 1}) + begin;
  return {.begin = first,
          .end = first + length,
          .unit = Unit::span,
          .lack = Lack::day,
          .since_midnight = is_elapsed ? std::optional<std::int32_t>(begin) : std::nullopt};
}

/// From "13 - 14".
std::optional<Period> read_hour_range(std::string_view cell) {
  if (is_number(cell)) {  // As 0.01 is.
    return std::nullopt;
  }
  const std::optional<int> from = read_whole_number(take_token(cell));
  const std::optional<int> to = read_whole_number(take_token(cell));
  const bool fits = from && to && *from < 24 && (*to == *from + 1 || *to == (*from + 1) % 24) &&
                    take_token(cell).empty();
  return fits ? std::optional(part_of_day(*from * kHour, kHour)) : std::nullopt;
}

/// The months in a "Month", a "Quarter", a "Season" or a "Year"; else 0.
int months_named(std::string_view cell) {
  const std::string word = folded(cell.substr(0, 20));
  return is_among(word, " month monthly ")       ? 1
         : is_among(word, " quarter quarterly ") ? 3
         : is_among(word, " season seasonal ")   ? 6
         : is_among(word, " year yearly cal ")   ? 12
                                                 : 0;
}

class Joiner {
 public:
  Joiner(const Series& series, const std::vector<Row>& sample, TimeColumns& found)
      : series_(series), table_(series.table), sample_(sample), found_(found) {}

  void join_year_and_part() {
    const std::optional<int> year = column_headed(Heading::year);
    const TimeColumn* named =
        dated_such_that([](const TimeColumn& each) { return each.example.lack == Lack::year; });
    std::optional<int> part = column_headed(Heading::month);
    std::string prefix;  // Makes a label of a plain number.
    part = part               ? part
           : named != nullptr ? named->columns[0]
                              : column_with([](std::string_view cell) {
                                  return cell.size() == 1 && is_letter(cell[0]);
                                });
    for (int column = 0; !part && column < table_.width(); ++column) {
      const std::string header = folded(table_.header.at(column));
      if (heading_of(header) == Heading::quarter || is_among(header, " week wk kw ")) {
        part = column;
        prefix = heading_of(header) == Heading::quarter ? "Q" : "W";
      }
    }
    if (!year || !part) {
      return;
    }
    const int day = column_headed(Heading::day).value_or(-1);
    const auto read = [=](const Row& row, FieldOrder /*order*/) -> Labelled {
      const std::string_view cell = row.at(*part);
      const std::optional<int> whole = read_year(row.at(*year));
      const std::optional<int> number = read_whole_number(cell);
      const std::optional<int> of_month = row.at(day).empty() ? 0 : read_whole_number(row.at(day));
      if (!whole || !of_month || cell.empty()) {
        return std::nullopt;
      }
      if (const std::optional<int> month =
              number && prefix.empty() ? number : read_month_name(cell)) {
        const Date date{*whole, *month, *of_month == 0 ? 1 : *of_month};
        const Seconds begin = exists(date) ? begin_of(date) : 0;
        return !exists(date) ? Labelled()
                             : Label{Period::span(
                                   begin, *of_month == 0 ? add_months(begin, 1) : begin + kDay)};
      }
      const Labelled label = read_label(fmt::format("{}{}{}{}", number ? prefix : "", cell,
                                                    cell.size() == 1 && !number ? "" : " ", *whole),
                                        {.has_bare_codes = true});
      return label && label->product.empty() ? Labelled(Label{label->period}) : std::nullopt;
    };
    add({day >= 0 ? std::vector{*part, *year, day} : std::vector{*part, *year}, Heading::delivery,
         read});
  }

  // As in "Quarter,2025-04-01".
  void join_length_and_date() {
    const std::optional<int> length = column_with(months_named);
    const TimeColumn* date = best_date([](const TimeColumn& each) { return !each.marks_ends; });
    if (!length || date == nullptr || date->example.unit == Unit::span) {
      return;
    }
    const auto read = [column = *length, read_date = date->read](const Row& row, FieldOrder order) {
      const Labelled label = read_date(row, order);
      const std::string word = folded(row.at(column).substr(0, 20));
      const Seconds begin = label ? midnight(label->period.begin) : 0;
      const int months = months_named(word);
      const int days = word == "day" ? 1 : word == "weekend" ? 2 : word == "week" ? 7 : 0;
      return !label || (days == 0 && (months == 0 || date_of(begin).day != 1))
                 ? Labelled()
                 : Label{Period::span(begin, add_months(begin, months) + days * kDay)};
    };
    add({{date->columns[0], *length}, Heading::delivery, read});
  }

  void join_date_and_hour() {
    const TimeColumn* date = best_date([&](const TimeColumn& each) {
      return (each.example.is_day() || each.example.end - each.example.begin == kDay) &&
             repeats(sample_, each.columns.back());
    });
    const TimeColumn* clock =
        dated_such_that([](const TimeColumn& each) { return each.example.lack == Lack::day; });
    const auto join = [&](int column, const PartOfDay& read_part, bool marks_ends) {
      const auto read = [read_part, read_day = date->read](const Row& row, FieldOrder order) {
        const Labelled day = read_day(row, order);
        std::optional<Period> period = read_part(row);
        if (!day || !period || period->lack != Lack::day) {
          return Labelled();
        }
        const Seconds shift = day->period.begin - begin_of({Period::kPlaceholderYear, 1});
        period->begin += shift;
        period->end += shift;
        period->lack = Lack::nothing;
        return Labelled(Label{*period});
      };
      std::vector<int> columns = date->columns;
      columns.push_back(column);
      return add({columns, date->heading == Heading::trade ? Heading::date : date->heading, read,
                  marks_ends});
    };
    if (date == nullptr || (date->heading == Heading::trade && found_.dated.size() > 1)) {
      return;
    }
    if (clock != nullptr) {
      const auto read = [read_clock = clock->read](const Row& row) {
        const Labelled label = read_clock(row, {});
        return label ? std::optional(label->period) : std::nullopt;
      };
      join(clock->columns[0], read, clock->marks_ends);
      return;
    }
    for (int column = 0; column < table_.width(); ++column) {
      const bool is_free = std::ranges::count(date->columns, column) == 0 && !holds_prices(column);
      if (const PartOfDay read = is_free ? numbered_parts(column) : nullptr;
          read && join(column, read, false)) {
        return;
      }
    }
  }

  void join_begin_and_end() {
    const TimeColumn* end = dated_such_that(
        [](const TimeColumn& each) { return each.heading == Heading::end && !each.is_constant; });
    const TimeColumn* begin = nullptr;
    for (const Heading heading : {Heading::delivery, Heading::begin}) {
      const TimeColumn* found = dated_such_that([&](const TimeColumn& each) {
        return end != nullptr && each.heading == heading &&
               (each.example.unit == Unit::span) == (end->example.unit == Unit::span) &&
               each.example.lack == end->example.lack &&
               each.example.begin_offset.has_value() == end->example.begin_offset.has_value();
      });
      begin = found != nullptr ? found : begin;
    }
    if (begin == nullptr) {
      return;
    }
    std::array<bool, kFieldOrders.size()> excluded{};
    std::ranges::transform(kFieldOrders, excluded.begin(), [&](FieldOrder order) {
      return ends_are_excluded(*begin, *end, order);
    });
    const auto read = [excluded, first = begin->read, last = end->read](const Row& row,
                                                                        FieldOrder order) {
      Labelled label = first(row, order);
      const Labelled ending = last(row, order);
      return label && ending &&
                     extend(label->period, ending->period, excluded[static_cast<int>(order)])
                 ? label
                 : std::nullopt;
    };
    add({{begin->columns[0], end->columns[0]}, Heading::delivery, read});
  }

 private:
  [[nodiscard]] bool holds_prices(int column) const {
    return std::ranges::count(series_.neighbours, column) > 0;
  }

  [[nodiscard]] std::optional<int> column_headed(Heading heading) const {
    for (int column = 0; column < table_.width(); ++column) {
      if (heading_of(table_.header.at(column)) == heading && !holds_prices(column)) {
        return column;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<int> column_with(const auto& holds) const {
    for (int column = 0; column < table_.width(); ++column) {
      if (mostly(sample_, column, holds)) {
        return column;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] const TimeColumn* dated_such_that(const auto& holds) const {
    const auto column = std::ranges::find_if(found_.dated, holds);
    return column == found_.dated.end() ? nullptr : &*column;
  }

  /// Of the columns of whole dates for which it holds, the likeliest to be that of delivery.
  [[nodiscard]] const TimeColumn* best_date(const auto& holds) const {
    for (const Heading heading :
         {Heading::delivery, Heading::begin, Heading::month, Heading::contract, Heading::day,
          Heading::date, Heading::unknown, Heading::trade}) {
      if (const TimeColumn* column = dated_such_that([&](const TimeColumn& each) {
            return each.heading == heading && each.example.lack == Lack::nothing && holds(each);
          })) {
        return column;
      }
    }
    return nullptr;
  }

  bool add(TimeColumn joined) {
    if (!judge(joined, sample_)) {
      return false;
    }
    const auto is_part = [&](int column) { return std::ranges::count(joined.columns, column) > 0; };
    std::erase_if(found_.dated, [&](const TimeColumn& each) { return is_part(each.columns[0]); });
    std::erase_if(found_.counts, is_part);
    std::erase_if(found_.puzzling, is_part);
    found_.dated.push_back(std::move(joined));
    return true;
  }

  // The day's hours, half hours or quarters, numbered from 0 or 1. Hours follow the clock, unless a
  // day has a 25th or ends with its 23rd.
  [[nodiscard]] PartOfDay numbered_parts(int column) const {
    const Heading heading = heading_of(table_.header.at(column));
    const bool says_hour = heading == Heading::hour || heading == Heading::hour_ending;
    const auto number_in = [column](const Row& row) {
      const std::optional<Count> count = read_count(row.at(column), "");
      const bool fits =
          count && !count->is_relative && (count->per_year == 0 || count->per_year == 8760);
      return fits ? count->number : -1;
    };
    if (mostly(sample_, column, read_hour_range)) {
      return [column](const Row& row) { return read_hour_range(row.at(column)); };
    }
    const std::string header = folded(table_.header.at(column));
    const bool may_number_parts = says_hour || header.ends_with("period") ||
                                  header.ends_with("interval") || heading == Heading::delivery;
    if (!may_number_parts ||
        !mostly(sample_, column, [](std::string_view cell) { return read_count(cell, ""); })) {
      return nullptr;
    }
    std::map<int, int> counts;
    for (const Row& row : table_.rows) {
      ++counts[number_in(row)];
    }
    const int last = counts.rbegin()->first;
    const int first = counts.contains(0) ? 0 : 1;
    const bool by_clock = last <= 23 + first && counts[22 + first] <= counts[23 + first];
    int per_day = 0;
    for (const int parts : {24, 48, 96, 288}) {
      per_day = std::abs(last + 1 - first - parts) <= parts / 24 ? parts : per_day;
    }
    per_day = says_hour && last <= 25 ? 24 : per_day;
    if (per_day == 0) {
      return nullptr;
    }
    return [=, length = kDay / per_day](const Row& row) {
      const int number = number_in(row);
      return number < 0 ? std::nullopt
                        : std::optional(part_of_day((number - first) * length, length, !by_clock));
    };
  }

  // An end is the first day after the delivery if another delivery begins on it, or if both ends
  // are the firsts of months. Otherwise it is the last day.
  [[nodiscard]] bool ends_are_excluded(const TimeColumn& begin, const TimeColumn& end,
                                       FieldOrder order) const {
    std::set<Seconds> begins;
    std::vector<std::pair<Seconds, Seconds>> pairs;
    for (const Row& row : sample_) {
      const Labelled first = begin.read(row, order);
      if (const Labelled last = end.read(row, order); first && last) {
        begins.insert(first->period.begin);
        pairs.emplace_back(first->period.begin, last->period.begin);
      }
    }
    int votes = 0;
    for (const auto& [first, last] : pairs) {
      if (first == last && first == midnight(first)) {
        return false;
      }
      votes += (begins.contains(last) || Period::span(first, last).whole_months() > 0 ? 1 : 0) -
               (Period::span(first, last + kDay).whole_months() > 0 ? 1 : 0);
    }
    return votes > 0;
  }

  /// False if it would not end after it begins.
  static bool extend(Period& period, const Period& end, bool is_excluded) {
    // Midnight may be the last day written with a time, and 23:59 is the next midnight.
    const bool is_day = end.is_day() || (end.unit == Unit::time && end.begin % kDay == 0 &&
                                         period.begin % kDay == 0);
    period.end = end.end + (is_day && !is_excluded ? kDay : 0);
    period.end += period.end % (5 * kMinute) >= 4 * kMinute ? kMinute - period.end % kMinute : 0;
    period.end_offset = end.end_offset;
    period.unit = Unit::span;
    // The clocks go back at night.
    const Seconds hour = (period.begin - midnight(period.begin)) / kHour;
    if (!period.begin_offset && hour >= 1 && hour <= 3 && period.end <= period.begin) {
      period.end += kHour;
    }
    return period.begin_offset.has_value() == period.end_offset.has_value() &&
           period.end - period.end_offset.value_or(0) >
               period.begin - period.begin_offset.value_or(0);
  }

  const Series& series_;
  const Table& table_;
  const std::vector<Row>& sample_;
  TimeColumns& found_;
};

}  // namespace

void join_columns(const Series& series, const std::vector<Row>& sample, TimeColumns& found) {
  Joiner joiner(series, sample, found);
  joiner.join_year_and_part();
  joiner.join_begin_and_end();
  joiner.join_length_and_date();
  joiner.join_date_and_hour();
}

}  // namespace pathwise
