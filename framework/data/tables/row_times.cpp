#include "data/tables/row_times.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "base/text/numbers.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

using Lack = Period::Lack;
using Unit = Period::Unit;

std::optional<Period> part_of_year(TimePart part, std::string_view cell, const Period& year) {
  const std::optional<int> number = read_whole_number(cell);
  const char* prefix = !number                     ? ""
                       : part == TimePart::quarter ? "Q"
                       : part == TimePart::week    ? "W"
                                                   : "";
  const int whole = date_of(year.begin).year;
  const std::optional<Label> label =
      read_label(number && part == TimePart::month ? fmt::format("{}-{}", whole, *number)
                 : number                          ? fmt::format("{}{} {}", prefix, *number, whole)
                          : fmt::format("{}{}{}", cell, cell.size() == 1 ? "" : " ", whole),
                 {.has_bare_codes = true});
  if (cell.empty() || !label || !label->product.empty() || label->period.unit != Unit::span) {
    return std::nullopt;
  }
  Period period = label->period;
  period.lack = year.lack;
  return period;
}

std::optional<Period> day_of_month(std::string_view cell, const Period& month) {
  Date date = date_of(month.begin);
  date.day = read_whole_number(cell).value_or(0);
  return cell.empty()   ? month
         : exists(date) ? std::optional(Period::day(begin_of(date)))
                        : std::nullopt;
}

std::optional<Period> with_length(std::string_view cell, const Period& first) {
  const std::optional<Length> length = length_named(cell);
  const Seconds begin = midnight(first.begin);
  if (!length || (length->months > 0 && date_of(begin).day != 1)) {
    return std::nullopt;
  }
  return Period::span(begin, add_months(begin, length->months) + length->seconds);
}

std::optional<Period> on_day(const Period& day, std::optional<Label> clock, Seconds wraps_before) {
  if (!clock || clock->period.lack != Lack::day) {
    return std::nullopt;
  }
  const Seconds placeholder = begin_of({Period::kPlaceholderYear, 1});
  const Seconds shift = midnight(day.begin) - placeholder +
                        (clock->period.begin - placeholder < wraps_before ? kDay : 0);
  clock->period.begin += shift;
  clock->period.end += shift;
  clock->period.lack = day.lack;
  return clock->period;
}

// Midnights may be days that were written with a time.
std::optional<Period> until(Period first, std::optional<Label> last) {
  if (!last) {
    return std::nullopt;
  }
  Period& end = last->period;
  const bool are_days = end.lack == Lack::nothing && first.unit != Unit::span &&
                        end.unit != Unit::span && time_of_day(first.begin) == 0 &&
                        time_of_day(end.begin) == 0;
  if (are_days || (first.unit != end.unit && first.unit != Unit::span && end.unit != Unit::span)) {
    first.unit = end.unit = are_days ? Unit::date : Unit::time;
  }
  return range_of(first, end);
}

}  // namespace

std::optional<Label> TimeReader::label_of(std::string_view cell) {
  constexpr std::size_t kMostRemembered = 20'000;
  const auto read = [&]() -> std::optional<Label> {
    const std::optional<Period> period =
        columns_.format.empty() ? std::nullopt : read_formatted(cell, columns_.format);
    const std::optional<Label> label = period ? Label{*period} : read_label(cell, columns_.dialect);
    // A format is that of the dates. A time of day beside them is read as usual.
    return period || columns_.format.empty() || (label && label->period.lack == Lack::day)
               ? label
               : std::nullopt;
  };
  if (known_.size() >= kMostRemembered) {  // With so many, looking is slower than reading.
    return read();
  }
  const auto [known, is_new] = known_.try_emplace(cell);
  return is_new ? known->second = read() : known->second;
}

bool TimeReader::add_part(TimePart part, std::string_view cell, RowTime& time) {
  const auto set_period = [&](const std::optional<Period>& period) {
    time.period = period.value_or(time.period);
    return period.has_value();
  };
  const auto set_label = [&](const std::optional<Label>& label) {
    static_cast<Label&>(time) = label.value_or(Label());
    return label.has_value();
  };
  const auto set_number = [](int& number, std::optional<int> read) {
    return (number = read.value_or(-1)) >= 0;
  };
  switch (part) {
    case TimePart::stage:
    case TimePart::months_ahead:
      return set_number(time.number, read_count(cell).value_or(Count{-1}).number);
    case TimePart::nearby:
      return set_number(time.number, nearby_number(cell)) && time.number > 0;
    case TimePart::file_name:
      cell.remove_prefix(cell.rfind('/') + 1);
      return set_label(read_file_name(cell.substr(0, cell.rfind('.'))));
    case TimePart::year:
      time.period = Period::months(12 * read_year(cell).value_or(0), 12);
      return read_year(cell).has_value();
    case TimePart::month:
    case TimePart::quarter:
    case TimePart::week:
      if (part == TimePart::week && !columns_.has(TimePart::year)) {  // 2025-03 is then no month.
        return set_label(read_label(fmt::format("W {}", cell), {}));
      }
      time.period.lack = columns_.has(TimePart::year) ? Lack::nothing : Lack::year;
      return set_period(part_of_year(part, cell, time.period));
    case TimePart::day:
      return set_period(day_of_month(cell, time.period));
    case TimePart::label:
      return set_label(label_of(cell));
    case TimePart::length:
      return set_period(with_length(cell, time.period));
    case TimePart::clock:
      return set_period(on_day(time.period, label_of(cell), columns_.wraps_before));
    case TimePart::slot:
      return set_number(time.number, read_slot(cell));
    case TimePart::minute:
    case TimePart::interval:
      return set_number(time.interval, read_whole_number(cell)) && time.interval < 60;
    case TimePart::end:
      return set_period(until(time.period, label_of(cell)));
    case TimePart::zone:
      return time.period.begin_offset || cell.find('/') != std::string_view::npos ||
             set_period(with_ending(
                 time.period,
                 fmt::format("{}{}", !cell.empty() && is_digit(cell[0]) ? "+" : "", cell)));
    case TimePart::repeated_hour:
      time.repeated_hour = read_flag(cell).value_or(false);
  }
  return true;
}

std::optional<RowTime> TimeReader::operator()(const Row& row) {
  if (columns_.is_one_text) {
    std::string text;
    for (const auto& [part, index] : columns_.columns) {
      (text += text.empty() ? "" : " ") += row.at(index);
    }
    const std::optional<Period> period = read_formatted(text, columns_.format);
    return period ? std::optional(RowTime{{*period}}) : std::nullopt;
  }
  static const Seconds kPlaceholder = begin_of({Period::kPlaceholderYear, 1});
  RowTime time;
  time.period = Period::day(kPlaceholder);
  time.period.lack = Lack::day;
  for (const auto& [part, index] : columns_.columns) {
    const std::string_view cell =
        part == TimePart::file_name ? std::string_view(row.grid().origin().name) : row.at(index);
    if (!add_part(part, cell, time)) {
      return std::nullopt;
    }
  }
  return time;
}

Seconds rounded_time(Seconds time) {
  constexpr Seconds kGrid = 5 * kMinute;
  const Seconds nearest = midnight(time) + (time_of_day(time) + kGrid / 2) / kGrid * kGrid;
  return std::abs(nearest - time) <= kMinute ? nearest : time;
}

NamedDay day_named(Seconds civil, std::optional<Seconds> offset, const Horizon& horizon,
                   bool by_month) {
  if (offset && horizon.has_zone()) {
    const Seconds local = horizon.clock().civil(civil - *offset);
    const bool is_local = local == civil && offset != 0;
    if (is_local || time_of_day(local) == 0 || time_of_day(local) == horizon.day_start()) {
      return {midnight(local)};
    }
  }
  const Seconds day = midnight(civil);
  const Seconds time = civil - day;
  const bool is_late = time >= 21 * kHour;
  const bool may_be_midnight =
      time % (kHour / 2) == 0 && (is_late || (offset && time > 12 * kHour));
  if (!may_be_midnight || (by_month && month_of(day + kDay) == month_of(day))) {
    return {day};
  }
  return offset == 0 && is_late ? NamedDay{day + kDay, NamedDay::Doubt::assumed}
                                : NamedDay{day, NamedDay::Doubt::unclear};
}

}  // namespace pathwise
