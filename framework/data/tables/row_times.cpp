// Reads the time of one row, part by part.
#include "base/text/numbers.hpp"
#include "data/tables/reading.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

using Missing = Period::Missing;
using Unit = Period::Unit;

std::optional<Period> part_of_year(TimePart part, std::string_view cell, const Period& year) {
  const int whole = date_of(year.begin).year;
  const std::optional<int> number = read_whole_number(cell);
  const char* letter = part == TimePart::quarter ? "Q" : part == TimePart::week ? "W" : "";
  const std::string text = number ? fmt::format("{}-{}{}", whole, letter, *number)
                                  : fmt::format("{}{}{}", cell, cell.size() == 1 ? "" : " ", whole);
  std::optional<PeriodLabel> label = read_period_label(text, {.has_bare_codes = true});
  if (!label || !label->product.empty() || label->period.unit != Unit::span) {
    return std::nullopt;
  }
  label->period.missing = year.missing == Missing::nothing ? Missing::nothing : Missing::year;
  return label->period;
}

std::optional<Period> day_of_month(std::string_view cell, const Period& month) {
  Date date = date_of(month.begin);
  date.day = read_whole_number(cell).value_or(0);
  return cell.empty()   ? month
         : exists(date) ? std::optional(Period::day(begin_of(date)))
                        : std::nullopt;
}

std::optional<Period> with_length(std::optional<DeliveryLength> length, Seconds begin) {
  if (!length || (length->months > 0 && date_of(begin).day != 1)) {
    return std::nullopt;
  }
  return Period::span(begin, add_months(begin, length->months) + length->seconds);
}

// Midnights may be days that were written with a time, and a date among times is its midnight.
std::optional<Period> period_between(Period first, Period last) {
  if (first.unit != Unit::span && last.unit != Unit::span && last.missing == Missing::nothing) {
    const bool are_days = time_of_day(first.begin) == 0 && time_of_day(last.begin) == 0;
    first.unit = last.unit = are_days ? Unit::date : Unit::time;
  }
  return range_of(first, last);
}

}  // namespace

std::optional<PeriodLabel> TimeReader::label_of(std::string_view cell) {
  constexpr std::size_t kMaxRemembered = 20'000;  // With more, looking is slower than reading.
  const auto read = [&]() -> std::optional<PeriodLabel> {
    if (const auto period =
            columns_.format.empty() ? std::nullopt : read_formatted(cell, columns_.format)) {
      return PeriodLabel{*period};
    }
    // A format is that of the dates. A time of day beside them is read as usual.
    const std::optional<PeriodLabel> label = read_period_label(cell, columns_.dialect);
    return columns_.format.empty() || (label && label->period.missing == Missing::day)
               ? label
               : std::nullopt;
  };
  if (label_cache_.size() >= kMaxRemembered) {
    return read();
  }
  const auto [known, is_new] = label_cache_.try_emplace(cell);
  return is_new ? known->second = read() : known->second;
}

std::optional<Period> TimeReader::period_with(TimePart part, std::string_view cell,
                                              const Period& period) {
  if (part == TimePart::year) {
    const std::optional<int> year = read_year(cell);
    return year ? std::optional(Period::months(12 * *year, 12)) : std::nullopt;
  }
  if (part <= TimePart::day) {
    return part == TimePart::day ? day_of_month(cell, period) : part_of_year(part, cell, period);
  }
  if (part == TimePart::length) {
    return with_length(length_named(cell), midnight(period.begin));
  }
  if (part == TimePart::zone) {  // The name of a place is in the schema.
    const std::string sign = !cell.empty() && is_digit(cell[0]) ? "+" : "";
    return period.begin_offset || cell.find('/') < cell.size()
               ? period
               : with_time_suffix(period, sign + std::string(cell));
  }
  const std::optional<PeriodLabel> label = label_of(cell);
  if (!label || (part == TimePart::clock && label->period.missing != Missing::day)) {
    return std::nullopt;
  }
  const bool wraps =
      label->period.begin - begin_of({Period::kPlaceholderYear, 1}) < columns_.wraps_before;
  return part == TimePart::end ? period_between(period, label->period)
                               : label->period.on_day(midnight(period.begin) + (wraps ? kDay : 0));
}

std::optional<RowTime> TimeReader::operator()(const Row& row) {
  static const Period kNoDay{.begin = begin_of({Period::kPlaceholderYear, 1}),
                             .missing = Missing::day};
  RowTime time{{kNoDay}};
  std::string text;
  for (const auto& [part, column] : columns_.columns) {
    const std::string_view cell = row.at(column);
    std::optional<PeriodLabel> label = time;
    if (columns_.joins_cells) {
      (text += text.empty() ? "" : " ") += cell;
    } else if (part == TimePart::label) {
      label = label_of(cell);
    } else if (part == TimePart::file_name) {
      label = contract_in_file_name(row.grid().origin().name);
    } else if (part == TimePart::week && !columns_.has(TimePart::year)) {  // 2025-03 is no month.
      label = read_period_label(fmt::format("W {}", cell), {});
    } else if (part == TimePart::repeated_hour) {
      time.repeated_hour = read_flag(cell).value_or(false);
    } else if (part == TimePart::interval) {
      time.interval = read_whole_number(cell).value_or(0);
    } else if (part == TimePart::slot || part == TimePart::nearby) {
      time.number = (part == TimePart::slot ? read_slot(cell) : nearby_number(cell)).value_or(-1);
    } else if (part <= TimePart::months_ahead) {
      time.number = read_period_number(cell).value_or(PeriodNumber{-1}).number;
    } else {
      const std::optional<Period> period = period_with(part, cell, time.period);
      label =
          period ? std::optional(PeriodLabel{*period, time.product, time.is_code}) : std::nullopt;
    }
    if (!label || time.number < (part == TimePart::nearby ? 1 : 0) || time.interval < 1 ||
        time.interval > 60) {
      return std::nullopt;
    }
    static_cast<PeriodLabel&>(time) = *label;
  }
  const std::optional<Period> period =
      columns_.joins_cells ? read_formatted(text, columns_.format) : time.period;
  time.period = period.value_or(kNoDay);
  return period ? std::optional(time) : std::nullopt;
}

std::vector<TimedRow> read_times(std::span<const Row> rows, const TimeColumns& columns) {
  std::vector<TimedRow> times;
  times.reserve(rows.size());
  for (TimeReader read(columns); const Row& row : rows) {
    if (const std::optional<RowTime> time = read(row)) {
      times.push_back({*time, row});
    }
  }
  return times;
}

}  // namespace pathwise
