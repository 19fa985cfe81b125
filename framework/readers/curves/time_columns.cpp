#include "readers/curves/time_columns.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>
#include <set>
#include <span>
#include <unordered_map>
#include <utility>

#include "readers/numbers.hpp"

namespace pathwise {
namespace {

using Sample = std::vector<Row>;
using Unit = Period::Unit;
using Lack = Period::Lack;

/// Fills in what the sample shows. False unless most of it can be read.
bool judge(TimeColumn& column, const Sample& sample) {
  std::vector<std::vector<std::optional<Period>>> readings;
  std::size_t most = sample.size() / 2 + 1;
  column.orders.clear();
  for (const FieldOrder order : kFieldOrders) {
    std::vector<std::optional<Period>> periods;
    std::size_t readable = sample.size();
    for (auto row = sample.begin(); row != sample.end() && readable >= most; ++row) {
      const std::optional<Label> label = column.read(*row, order);
      periods.push_back(label ? std::optional(label->period) : std::nullopt);
      readable -= label ? 0 : 1;
    }
    if (readable > most) {
      most = readable;
      readings.clear();
      column.orders.clear();
    }
    if (readable == most && std::ranges::count(readings, periods) == 0) {
      readings.push_back(std::move(periods));
      column.orders.push_back(order);
    }
  }
  if (readings.empty()) {
    return false;
  }
  std::erase(readings[0], std::nullopt);
  column.example = *readings[0][readings[0].size() / 2];
  column.is_constant =
      sample.size() > 1 && std::cmp_equal(std::ranges::count(readings[0], column.example), most);
  return true;
}

// A long file repeats its labels, and reading one is slow.
TimeColumn single_column(int index, std::string_view header, Dialect dialect) {
  constexpr std::size_t kMostRemembered = 20'000;
  using Memory = std::array<std::unordered_map<std::string_view, std::optional<Label>>, 3>;
  const bool is_utc = says_utc(header);
  const auto read = [=, memory = std::make_shared<Memory>()](const Row& row, FieldOrder order) {
    auto& known = (*memory)[static_cast<int>(order)];
    if (const auto found = known.find(row.at(index)); found != known.end()) {
      return found->second;
    }
    std::optional<Label> label =
        read_label(row.at(index), {order, dialect.takes_numbers, dialect.has_bare_codes});
    if (label && is_utc && !label->period.begin_offset &&
        label->period.end - label->period.begin < kDay && !label->period.is_day()) {
      label->period.begin_offset = label->period.end_offset = 0;
    }
    if (known.size() < kMostRemembered) {
      known.emplace(row.at(index), label);
    }
    return label;
  };
  return {.columns = {index}, .heading = heading_of(header), .read = read};
}

std::vector<double> distinct_numbers(const Sample& sample, int column) {
  std::set<double> numbers;
  for (const Row& row : sample) {
    if (const std::optional<double> number = read_number(row.at(column)).as_decimal()) {
      numbers.insert(*number);
    }
  }
  return {numbers.begin(), numbers.end()};
}

// Under a header that says nothing, numbers are dates only if they are spaced as dates are.
bool is_spaced_as_dates(const TimeColumn& column, const Sample& sample) {
  std::set<Seconds> times;
  for (const Row& row : std::span(sample).first(std::min<std::size_t>(sample.size(), 32))) {
    if (const std::optional<Label> label = column.read(row, column.orders[0])) {
      times.insert(label->period.begin);
    }
  }
  int regular = 0;
  for (auto time = times.begin(); time != times.end() && std::next(time) != times.end(); ++time) {
    const Seconds next = *std::next(time);
    const int months = month_of(next) - month_of(*time);
    const bool is_monthly =
        months > 0 && months <= 12 &&
        (add_months(*time, months) == next || add_months(*time + kDay, months) == next + kDay);
    const Seconds gap = next - *time;
    regular += is_monthly || gap == kWeek || gap == kDay || gap == kHour || gap == kHour / 2 ||
               gap == kHour / 4 || gap == 5 * kMinute;
  }
  return regular > 0 && 3 * regular >= 2 * (std::ssize(times) - 1);
}

/// Such as NG01, NG02, NG03: numbers by nearness, which only look like codes.
bool numbers_nearby_contracts(const Sample& sample, int column) {
  std::set<std::string_view> stems;
  std::set<int> numbers;
  for (const Row& row : sample) {
    std::string_view rest = row.at(column);
    const std::size_t digit = std::min(rest.find_first_of("0123456789"), rest.size());
    stems.insert(rest.substr(0, digit));
    rest.remove_prefix(digit);
    numbers.insert(read_whole_number(take_token(rest)).value_or(-1));
  }
  return stems.size() == 1 && numbers.contains(1) && numbers.contains(2);
}

class Surveyor {
 public:
  explicit Surveyor(const Series& series)
      : series_(series), table_(series.table), sample_(sample_of(table_, series.price)) {
    const auto is_no_quote = [&](const Row& row) {
      return std::ranges::any_of(row.cells(), [](const std::string& cell) {
        return is_total_label(cell) || is_cash_label(cell);
      });
    };
    if (!std::ranges::all_of(sample_, is_no_quote)) {
      std::erase_if(sample_, is_no_quote);
    }
  }

  TimeColumns run() && {
    for (int column = 0; column < table_.width() && !sample_.empty(); ++column) {
      if (std::ranges::count(series_.neighbours, column) == 0) {
        survey(column);
      }
    }
    join_year_and_month();
    join_date_and_hour();
    join_begin_and_end();
    const auto by_heading = [&](int column) {
      const Heading heading = heading_at(column);
      return heading == Heading::stage                         ? 0
             : is_of_time(heading) && heading != Heading::date ? 1
                                                               : 2;
    };
    std::ranges::stable_sort(found_.counts, {}, by_heading);
    std::ranges::stable_sort(found_.puzzling, {}, by_heading);
    return std::move(found_);
  }

 private:
  [[nodiscard]] Heading heading_at(int column) const {
    return heading_of(table_.header.at(column));
  }

  [[nodiscard]] bool mostly(int column, const auto& holds) const {
    const auto in_row = [&](const Row& row) { return bool{holds(row.at(column))}; };
    return 2 * std::ranges::count_if(sample_, in_row) > std::ssize(sample_);
  }

  [[nodiscard]] std::optional<int> column_headed(Heading heading) const {
    for (int column = 0; column < table_.width(); ++column) {
      if (heading_at(column) == heading && std::ranges::count(series_.neighbours, column) == 0) {
        return column;
      }
    }
    return std::nullopt;
  }

  void survey(int column) {
    const std::string_view header = table_.header.at(column);
    const Heading heading = heading_of(header);
    const bool has_numbers = mostly(column, is_number);
    if (has_numbers && !is_of_time(heading) && heading != Heading::unknown) {
      return;
    }
    const bool has_codes =
        std::ranges::any_of(sample_, [&](const Row& row) { return is_bare_code(row.at(column)); });
    TimeColumn dated =
        single_column(column, header, {{}, has_numbers || is_of_time(heading), has_codes});
    const bool is_dated =
        judge(dated, sample_) &&
        (has_numbers ? is_of_time(heading) || is_spaced_as_dates(dated, sample_)
                     : dated.example.lack == Lack::year || dated.example.whole_months() != 1 ||
                           !numbers_nearby_contracts(sample_, column));
    if (counts_rows(column, heading, has_numbers, is_dated)) {
      found_.counts.push_back(column);
    } else if (is_dated) {
      found_.dated.push_back(std::move(dated));
    } else if (has_numbers ? numbers_could_be_times(column, heading)
                           : labels_could_be_times(column, heading)) {
      found_.puzzling.push_back(column);
    }
  }

  [[nodiscard]] bool counts_rows(int column, Heading heading, bool has_numbers,
                                 bool is_dated) const {
    std::set<int> numbers;
    for (const Row& row : sample_) {
      if (const std::optional<Count> count = read_count(row.at(column), "")) {
        numbers.insert(count->number);
      }
    }
    const auto is_count = [](std::string_view cell) { return read_count(cell, "").has_value(); };
    // H1 and H2 are halves of a year, and H3 is an hour.
    if (!mostly(column, is_count) || (is_dated && (*numbers.begin() > 1 || numbers.size() < 5))) {
      return false;
    }
    const bool is_sure = heading == Heading::stage || heading == Heading::month ||
                         heading == Heading::delivery || heading == Heading::quarter;
    const bool are_consecutive =
        *numbers.begin() <= 1 && (std::ssize(numbers) == *numbers.rbegin() - *numbers.begin() + 1 ||
                                  std::cmp_less(sample_.size(), table_.rows.size() / 2));
    if (!has_numbers || is_sure) {
      return true;
    }
    // Others may be days to expiry, or the prices of another commodity.
    if (is_of_time(heading)) {
      return are_consecutive ? numbers.size() > 1 || sample_.size() == 1 : false;
    }
    return column == 0 && are_consecutive && numbers.size() > 2 && numbers.size() == sample_.size();
  }

  // Years to delivery are harmless if they rise in even steps, as the rows are then in order.
  [[nodiscard]] bool numbers_could_be_times(int column, Heading heading) const {
    const Sample first(sample_.begin(),
                       sample_.begin() + std::min<std::size_t>(sample_.size(), 32));
    const std::vector<double> numbers = distinct_numbers(first, column);
    if (numbers.size() < 2) {
      return false;
    }
    const double step = (numbers.back() - numbers.front()) / (numbers.size() - 1);
    const auto is_uneven = [&](double a, double b) { return std::abs(b - a - step) > step / 4; };
    const bool is_even = std::ranges::adjacent_find(numbers, is_uneven) == numbers.end();
    const bool is_in_order =
        numbers.size() == first.size() && std::ranges::is_sorted(first, {}, [&](const Row& row) {
          return read_number(row.at(column)).as_decimal();
        });
    const bool begins_now = numbers.front() >= 0 && numbers.front() < 1.25 * step;
    if (is_of_time(heading)) {
      return !(is_even && is_in_order && begins_now);
    }
    const auto is_short_month = [](double number) {  // 2501 for January 2025.
      return number > 1000 && number < 10'000 && number == std::trunc(number) &&
             std::fmod(number, 100) >= 1 && std::fmod(number, 100) <= 12;
    };
    return numbers.size() > 2 &&
           ((is_even && step == 1 && begins_now && !is_in_order) || (is_even && numbers[0] > 1e8) ||
            std::ranges::all_of(numbers, is_short_month));
  }

  [[nodiscard]] bool labels_could_be_times(int column, Heading heading) const {
    std::set<std::string_view> labels;
    for (const Row& row : sample_) {
      labels.insert(row.at(column));
    }
    const bool is_sure = heading == Heading::stage || heading == Heading::month ||
                         heading == Heading::delivery || heading == Heading::begin;
    if (labels.size() == 1 && sample_.size() > 1) {
      return heading == Heading::stage || heading == Heading::month;
    }
    if (is_sure || (is_of_time(heading) && !mostly(column, is_blank))) {
      return true;
    }
    // Under any other header: text that tells the rows apart, or has digits or months in it.
    const auto hints_at_time = [](std::string_view cell) {
      const bool is_amount =
          is_price(cell) || (cell.size() > 1 && is_price(cell.substr(0, cell.size() - 1)));
      return !is_amount && (std::ranges::any_of(cell, is_digit) || read_month_name(cell));
    };
    const auto is_text = [](std::string_view cell) {
      return !is_blank(cell) && std::ranges::none_of(cell, is_digit) && !is_unit(cell);
    };
    if (heading != Heading::unknown && heading != Heading::product) {
      return false;
    }
    return sample_.size() > 1 &&
           (mostly(column, hints_at_time) ||
            (4 * labels.size() > 3 * sample_.size() && mostly(column, is_text)));
  }

  // The joined column takes the place of its parts.
  void add_joined(TimeColumn joined) {
    if (!judge(joined, sample_)) {
      return;
    }
    const auto is_part = [&](int column) { return std::ranges::count(joined.columns, column) > 0; };
    std::erase_if(found_.dated, [&](const TimeColumn& each) { return is_part(each.columns[0]); });
    std::erase_if(found_.counts, is_part);
    std::erase_if(found_.puzzling, is_part);
    found_.dated.push_back(std::move(joined));
  }

  [[nodiscard]] const TimeColumn* dated_such_that(const auto& holds) const {
    const auto column = std::ranges::find_if(found_.dated, holds);
    return column == found_.dated.end() ? nullptr : &*column;
  }

  void join_year_and_month() {
    const TimeColumn* named =
        dated_such_that([](const TimeColumn& each) { return each.example.lack == Lack::year; });
    const std::optional<int> year = column_headed(Heading::year);
    const std::optional<int> day = column_headed(Heading::day);
    std::optional<int> part = column_headed(Heading::month);
    const int months = part ? 1 : 3;
    part = part ? part : named != nullptr ? named->columns[0] : column_headed(Heading::quarter);
    if (!year || !part) {
      return;
    }
    const auto read = [=](const Row& row, FieldOrder order) -> std::optional<Label> {
      const std::optional<int> whole = read_year(row.at(*year));
      const std::optional<int> number = read_whole_number(row.at(*part));
      const std::optional<Label> label = number ? std::nullopt : read_label(row.at(*part), {order});
      if (!whole || (number ? *number < 1 || *number * months > 12
                            : !label || label->period.lack != Lack::year)) {
        return std::nullopt;
      }
      const Period period = number ? Period::months(12 * *whole + (*number - 1) * months, months)
                                   : label->period.years_later(*whole - Period::kPlaceholderYear);
      const std::optional<int> of_month = read_whole_number(row.at(day.value_or(-1)));
      const Date date{*whole, date_of(period.begin).month, of_month.value_or(0)};
      if (row.at(day.value_or(-1)).empty() || of_month == 0) {
        return Label{period};
      }
      return exists(date)
                 ? std::optional(Label{Period::span(begin_of(date), begin_of(date) + kDay)})
                 : std::nullopt;
    };
    add_joined({day ? std::vector{*part, *year, *day} : std::vector{*part, *year},
                Heading::delivery, read});
  }

  void join_date_and_hour() {
    const TimeColumn* date = dated_such_that([&](const TimeColumn& each) {
      const auto same = [&](const Row& a, const Row& b) {
        return a.at(each.columns.back()) == b.at(each.columns.back());
      };
      return (each.example.is_day() || each.example.end - each.example.begin == kDay) &&
             each.heading != Heading::trade && each.heading != Heading::expiry &&
             std::ranges::adjacent_find(sample_, same) != sample_.end();
    });
    const TimeColumn* clock =
        dated_such_that([](const TimeColumn& each) { return each.example.lack == Lack::day; });
    std::optional<int> hour = column_headed(Heading::hour_ending);
    const bool says_ending = hour.has_value();
    hour = clock != nullptr ? clock->columns[0] : hour ? hour : column_headed(Heading::hour);
    if (date == nullptr || !hour) {
      return;
    }
    const auto has_hour = [&](int number) {
      return std::ranges::any_of(table_.rows, [&](const Row& row) {
        return read_count(row.at(*hour), "").value_or(Count{-1}).number == number;
      });
    };
    const bool counts_from_1 = says_ending || (clock == nullptr && !has_hour(0) && has_hour(24));
    if (clock == nullptr && !counts_from_1 && !has_hour(0)) {
      return;
    }
    const auto read_hour = [=, read = clock != nullptr ? clock->read : nullptr](const Row& row) {
      std::optional<Period> period;
      if (const std::optional<Label> label = read ? read(row, {}) : std::nullopt) {
        period = label->period;
      } else if (const std::optional<Count> count = read_count(row.at(*hour), "");
                 count && count->number <= (counts_from_1 ? 24 : 23)) {
        const Seconds begin = begin_of({Period::kPlaceholderYear, 1}) + count->number * kHour;
        period = {.begin = begin, .end = begin, .unit = Unit::time, .lack = Lack::day};
      }
      if (period && counts_from_1 && period->unit == Unit::time) {
        period->begin -= kHour;
        period->unit = Unit::span;
      }
      return period;
    };
    const auto read = [read_hour, read_day = date->read](const Row& row, FieldOrder order) {
      std::optional<Label> label = read_day(row, order);
      std::optional<Period> period = read_hour(row);
      if (!label || !period || period->lack != Lack::day) {
        return std::optional<Label>();
      }
      const Seconds shift = label->period.begin - begin_of({Period::kPlaceholderYear, 1});
      period->begin += shift;
      period->end += shift;
      period->lack = Lack::nothing;
      return std::optional(Label{*period});
    };
    std::vector<int> columns = date->columns;
    columns.push_back(*hour);
    const bool marks_ends = clock != nullptr && clock->heading == Heading::end;
    add_joined({columns, marks_ends ? Heading::end : date->heading, read});
  }

  // An end is the first day after the delivery if another delivery begins on it, or if both ends
  // are the firsts of months. Otherwise it is the last day.
  [[nodiscard]] bool ends_are_excluded(const TimeColumn& begin, const TimeColumn& end,
                                       FieldOrder order) const {
    std::set<Seconds> begins;
    std::vector<std::pair<Seconds, Seconds>> pairs;
    for (const Row& row : sample_) {
      const std::optional<Label> first = begin.read(row, order);
      if (const std::optional<Label> last = end.read(row, order); first && last) {
        begins.insert(first->period.begin);
        pairs.emplace_back(first->period.begin, last->period.begin);
      }
    }
    int votes = 0;
    for (const auto& [first, last] : pairs) {
      if (first == last) {
        return false;
      }
      votes += (begins.contains(last) || Period::span(first, last).whole_months() > 0 ? 1 : 0) -
               (Period::span(first, last + kDay).whole_months() > 0 ? 1 : 0);
    }
    return 2 * votes >= std::ssize(pairs) - 1 && votes > 0;
  }

  void join_begin_and_end() {
    const TimeColumn* end = dated_such_that(
        [](const TimeColumn& each) { return each.heading == Heading::end && !each.is_constant; });
    const TimeColumn* begin = nullptr;
    for (const Heading heading : {Heading::delivery, Heading::begin}) {
      const TimeColumn* found = dated_such_that([&](const TimeColumn& each) {
        return end != nullptr && each.heading == heading &&
               (each.example.unit == Unit::span) == (end->example.unit == Unit::span) &&
               each.example.lack == end->example.lack;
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
      std::optional<Label> label = first(row, order);
      const std::optional<Label> ending = last(row, order);
      if (!label || !ending) {
        return std::optional<Label>();
      }
      const Period& end_period = ending->period;
      Period& period = label->period;
      // Midnight may be the last day written with a time, and 23:59 is the next midnight.
      const bool is_day =
          end_period.is_day() || (end_period.unit == Unit::time && end_period.begin % kDay == 0 &&
                                  period.begin % kDay == 0);
      period.end = end_period.end + (is_day && !excluded[static_cast<int>(order)] ? kDay : 0);
      period.end += period.end % (5 * kMinute) >= 4 * kMinute ? kMinute - period.end % kMinute : 0;
      period.end_offset = end_period.end_offset;
      period.unit = Unit::span;
      const bool is_long = period.end - period.end_offset.value_or(0) >
                           period.begin - period.begin_offset.value_or(0);
      return is_long && period.begin_offset.has_value() == period.end_offset.has_value()
                 ? label
                 : std::nullopt;
    };
    add_joined({{begin->columns[0], end->columns[0]}, Heading::delivery, read});
  }

  const Series& series_;
  const Table& table_;
  Sample sample_;
  TimeColumns found_;
};

}  // namespace

TimeColumns find_time_columns(const Series& series) { return Surveyor(series).run(); }

}  // namespace pathwise
