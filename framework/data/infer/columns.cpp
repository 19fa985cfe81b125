#include "data/infer/columns.hpp"

#include <cmath>
#include <set>

#include "data/words/counts.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMaxTimeColumns = 200;
constexpr std::size_t kFirstRows = 32;  // So many rows at the start of the sample are consecutive.

bool says_delivery(ColumnKind kind) {
  return kind == ColumnKind::stage || kind == ColumnKind::month || kind == ColumnKind::delivery;
}

/// The numbers of the first rows, as they come.
std::vector<double> first_numbers(const SchemaInference& inference, int column) {
  std::vector<double> numbers(std::min(inference.sample.size(), kFirstRows));
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    numbers[row] = read_number(inference.sample[row].at(column)).as_decimal().value_or(0);
  }
  return numbers;
}

/// Sorts the numbers, and returns the share of their differences that are close to the median one.
double regular_share(const std::vector<double>& numbers) {
  const std::set<double> sorted(numbers.begin(), numbers.end());
  std::vector<double> steps;
  for (auto number = sorted.begin(); number != sorted.end() && std::next(number) != sorted.end();
       ++number) {
    steps.push_back(*std::next(number) - *number);
  }
  std::ranges::sort(steps);
  const double usual = steps.empty() ? 0 : steps[(steps.size() - 1) / 2];
  const auto is_usual = [&](double step) { return std::abs(step - usual) <= usual / 8; };
  return steps.empty() ? 0 : 1.0 * std::ranges::count_if(steps, is_usual) / steps.size();
}

// Under a header that says nothing, numbers are dates only if they are spaced as dates are.
bool is_spaced_as_dates(const TimeCandidate& column) {
  std::vector<double> times;
  for (const auto& period :
       std::span(column.readings[0]).first(std::min(column.readings[0].size(), kFirstRows))) {
    times.push_back(period ? period->begin : column.example.begin);
  }
  const bool is_on_grid = std::ranges::all_of(
      times, [&](double time) { return std::fmod(time - times[0], 5 * kMinute) == 0; });
  return is_on_grid && times.size() > (column.is_span() ? 1 : 2) && regular_share(times) >= 2.0 / 3;
}

/// Whether the column has nearby numbers such as NG01, NG02, NG03, which look like futures codes.
bool has_nearby_labels(const SchemaInference& inference, int column) {
  const std::string stem = nearby_stem(inference.sample[0].at(column));
  const auto has = [&](int number) {
    return inference.count(
               column, [&](std::string_view cell) { return nearby_number(cell) == number; }) > 0;
  };
  return !stem.empty() && has(1) && has(2) &&
         inference.mostly(column, [&](std::string_view cell) { return nearby_stem(cell) == stem; });
}

std::optional<TimeCandidate> as_dates(const SchemaInference& inference, int column,
                                      bool has_numbers) {
  const ColumnKind kind = inference.column_kinds[column];
  const DateDialect dialect{.takes_numbers = has_numbers || is_of_time(kind),
                            .has_bare_codes = inference.count(column, is_bare_code) > 0,
                            .counts_from_1904 = inference.table.origin().counts_from_1904};
  const auto judged_as = [&](TimePart part, const std::string& format) {
    return read_candidate({{{part, column}}, dialect, format}, kind, inference);
  };
  const bool is_unix = inference.mostly(
      column, [](std::string_view cell) { return read_number(cell).as_decimal() > 3e8; });
  const bool says_time =
      kind == ColumnKind::date || kind == ColumnKind::begin || kind == ColumnKind::end;
  const std::string format = inference.source.has("time_format")
                                 ? inference.source.text("time_format")
                             : says_time ? "unix"
                                         : "";
  std::optional<TimeCandidate> found = format.empty() || (format == "unix" && !is_unix)
                                           ? std::nullopt
                                           : judged_as(TimePart::label, format);
  if (!found && kind == ColumnKind::week && inference.sample[0].at(column).size() <= 7) {
    found = judged_as(TimePart::week, "");
  }
  if (found && found->example.missing == Period::Missing::nothing) {
    return found;
  }
  found = judged_as(TimePart::label, "");
  const bool is_dated = found && (has_numbers ? is_of_time(kind) || is_spaced_as_dates(*found)
                                              : found->example.missing == Period::Missing::year ||
                                                    found->example.whole_months() != 1 ||
                                                    !has_nearby_labels(inference, column));
  return is_dated ? found : std::nullopt;
}

bool counts_rows(const SchemaInference& inference, int column, bool has_numbers, bool is_dated) {
  std::set<int> numbers;
  for (const Row& row :
       std::span(inference.sample).first(std::min(inference.sample.size(), kFirstRows))) {
    numbers.insert(read_period_number(row.at(column)).value_or(PeriodNumber{1}).number);
  }
  // H1 and H2 are halves of a year, and H3 is an hour.
  if (!inference.mostly(column, [](std::string_view cell) { return read_period_number(cell); }) ||
      (is_dated && (*numbers.begin() > 1 || numbers.size() < 5))) {
    return false;
  }
  // Other numbers may be days to expiry, or the prices of another commodity.
  const ColumnKind kind = inference.column_kinds[column];
  const bool are_consecutive =
      *numbers.begin() <= 1 && std::ssize(numbers) == *numbers.rbegin() - *numbers.begin() + 1;
  return !has_numbers || says_delivery(kind) || kind == ColumnKind::quarter ||
         (are_consecutive &&
          (is_of_time(kind) ? numbers.size() > 1 || inference.sample.size() == 1
                            : column == 0 && numbers.size() > 2 && !inference.repeats(0)));
}

// Years to delivery are harmless if they rise in even steps, as the rows are then in order. Under
// other headers, whole numbers in even steps could be times, as 11, 12, 1 or 2501, 2502 are.
bool numbers_could_be_times(const SchemaInference& inference, int column) {
  const std::vector<double> numbers = first_numbers(inference, column);
  const auto [lowest, highest] = std::ranges::minmax(numbers);
  const double share = regular_share(numbers);
  const bool rise_evenly =
      share == 1 && std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end();
  if (is_of_time(inference.column_kinds[column])) {
    const bool are_years = rise_evenly && lowest >= 0 && lowest < 1.25 * (numbers[1] - numbers[0]);
    return highest > lowest && !are_years;
  }
  return numbers.size() > 2 && share >= 0.5 &&
         std::ranges::all_of(numbers, [](double number) { return number == std::trunc(number); }) &&
         (lowest > 1000 ||
          (lowest >= 0 && highest <= 53 && std::ranges::count(numbers, highest - 1) > 0)) &&
         (!rise_evenly || (inference.horizon.has_dates() && lowest != 0));
}

// Whether a column of text might hold times. Under a header that does not say so, it might if its
// text differs from row to row, or has digits or months in it.
bool labels_could_be_times(const SchemaInference& inference, int column) {
  const ColumnKind kind = inference.column_kinds[column];
  const int labels = inference.count_distinct(column);
  const bool is_empty = inference.mostly(column, is_blank);
  if (labels == 1 && inference.sample.size() > 1) {
    return kind == ColumnKind::stage || kind == ColumnKind::month ||
           (is_empty && (kind == ColumnKind::delivery || kind == ColumnKind::begin ||
                         kind == ColumnKind::contract || kind == ColumnKind::date));
  }
  const auto hints_at_time = [](std::string_view cell) {
    return !read_amount(cell).as_decimal() &&
           (std::ranges::any_of(cell, is_digit) || read_month_name(cell));
  };
  const auto is_text = [](std::string_view cell) {
    return !is_blank(cell) && std::ranges::none_of(cell, is_digit) && !is_unit(cell);
  };
  return says_delivery(kind) || (is_of_time(kind) && !is_empty) ||
         ((kind == ColumnKind::unknown || kind == ColumnKind::product) && labels > 1 &&
          (inference.mostly(column, hints_at_time) ||
           (4 * labels > 3 * std::ssize(inference.sample) && inference.mostly(column, is_text))));
}

}  // namespace

std::optional<TimeCandidate> read_candidate(TimeColumns time, ColumnKind kind,
                                            const SchemaInference& inference) {
  std::ranges::stable_sort(time.columns, {}, &std::pair<TimePart, int>::first);
  TimeCandidate candidate{time, kind};
  std::ptrdiff_t fewest_unread = (std::ssize(inference.sample) - 1) / 2;
  for (const FieldOrder order : kFieldOrders) {
    time.dialect.order = order;
    TimeCandidate::Periods periods;
    for (TimeReader read(time); const Row& row : inference.sample) {
      const std::optional<RowTime> found = read(row);
      periods.push_back(found ? std::optional(found->period) : std::nullopt);
    }
    const std::ptrdiff_t unread = std::ranges::count(periods, std::optional<Period>());
    if (unread <= fewest_unread) {
      candidate.readings.resize(
          std::exchange(fewest_unread, unread) > unread ? 0 : candidate.readings.size());
      candidate.readings.push_back(std::move(periods));
    }
  }
  std::vector<Period> periods;
  std::set<std::pair<Seconds, Seconds>> distinct;
  for (const std::optional<Period>& period :
       candidate.readings.empty() ? TimeCandidate::Periods() : candidate.readings[0]) {
    if (period) {
      distinct.emplace(periods.emplace_back(*period).moment(), period->end - period->begin);
    }
  }
  if (periods.empty()) {
    return std::nullopt;
  }
  // A spreadsheet writes a midnight among times as a date.
  const auto timed = std::ranges::find_if(periods, &Period::is_within_a_day);
  const Period& middle = periods[periods.size() / 2];
  const Period& example = candidate.example =
      middle.is_day() && timed != periods.end() ? *timed : middle;
  const auto is_other_time = [&](const Period& period) {
    return time_of_day(period.moment()) != time_of_day(example.moment()) &&
           time_of_day(period.begin) != time_of_day(example.begin);
  };
  candidate.is_intraday = time.has(TimePart::slot) || (example.is_within_a_day() &&
                                                       std::ranges::any_of(periods, is_other_time));
  candidate.distinct =
      static_cast<int>(time.has(TimePart::slot) ? periods.size() : distinct.size());
  candidate.is_constant = candidate.distinct == 1 && inference.sample.size() > 1;
  return candidate;
}

ColumnSurvey survey_columns(const SchemaInference& inference) {
  ColumnSurvey survey;
  for (int column = 0; column < inference.table.width(); ++column) {
    const ColumnKind kind = inference.column_kinds[column];
    const bool has_numbers = inference.mostly(column, is_number);
    if (inference.has_prices(column) ||
        (has_numbers && !is_of_time(kind) && kind != ColumnKind::unknown)) {
      continue;
    }
    std::optional<TimeCandidate> dated = as_dates(inference, column, has_numbers);
    if (counts_rows(inference, column, has_numbers, dated.has_value())) {
      survey.numbered.push_back(column);
    } else if (dated) {
      survey.dated.push_back(*std::move(dated));
    } else if (has_numbers ? numbers_could_be_times(inference, column)
                           : labels_could_be_times(inference, column)) {
      survey.unreadable.push_back(column);
    }
    if (survey.dated.size() + survey.unreadable.size() + survey.numbered.size() > kMaxTimeColumns) {
      throw inference.table.error(
          "more than {} columns could say when a row delivers, which is the limit",
          kMaxTimeColumns);
    }
  }
  const auto by_heading = [&](int column) {
    const ColumnKind kind = inference.column_kinds[column];
    return kind == ColumnKind::stage ? 0 : is_of_time(kind) && kind != ColumnKind::date ? 1 : 2;
  };
  std::ranges::stable_sort(survey.numbered, {}, by_heading);
  std::ranges::stable_sort(survey.unreadable, {}, by_heading);
  return survey;
}

}  // namespace pathwise
