#include "data/infer/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/text/numbers.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMostTimeColumns = 200;
constexpr std::size_t kFirstRows = 32;  // Of the sample, which follow one another.

// Under a header that says nothing, numbers are dates only if they are spaced as dates are.
bool is_spaced_as_dates(const Candidate& column) {
  std::set<Seconds> times;
  for (const auto& period :
       std::span(column.readings[0]).first(std::min(column.readings[0].size(), kFirstRows))) {
    if (period) {
      times.insert(period->begin);
    }
  }
  int regular = 0;
  for (auto time = times.begin(); time != times.end() && std::next(time) != times.end(); ++time) {
    const Seconds next = *std::next(time);
    const int months = month_of(next) - month_of(*time);
    const bool is_monthly =
        months > 0 && months <= 12 &&
        (add_months(*time, months) == next || add_months(*time + kDay, months) == next + kDay);
    regular += is_monthly ||
               std::ranges::count(std::array{kWeek, kDay, kHour, kHour / 2, kHour / 4, 5 * kMinute},
                                  next - *time) > 0;
  }
  return regular > 0 && 3 * regular >= 2 * (std::ssize(times) - 1);
}

/// Such as NG01, NG02, NG03: numbers by nearness, which only look like codes.
bool numbers_nearby_contracts(const std::vector<Row>& sample, int column) {
  std::set<std::string> stems;
  std::set<int> numbers;
  for (const Row& row : sample) {
    stems.insert(nearby_stem(row.at(column)));
    numbers.insert(nearby_number(row.at(column)).value_or(-1));
  }
  return stems.size() == 1 && !stems.contains("") && numbers.contains(1) && numbers.contains(2);
}

class ColumnSurvey {
 public:
  ColumnSurvey(const Draft& draft, int column)
      : draft_(draft),
        sample_(draft.sample),
        column_(column),
        heading_(draft.headings[column]),
        has_numbers_(mostly(sample_, column, is_number)) {}

  void add_to(Survey& survey) const {
    if (has_numbers_ && !is_of_time(heading_) && heading_ != Heading::unknown) {
      return;
    }
    std::optional<Candidate> dated = as_dates();
    if (counts_rows(dated.has_value())) {
      survey.counts.push_back(column_);
    } else if (dated) {
      survey.single.push_back(*std::move(dated));
    } else if (has_numbers_ ? numbers_could_be_times() : labels_could_be_times()) {
      survey.unclear.push_back(column_);
    }
  }

 private:
  [[nodiscard]] std::optional<Candidate> as_dates() const {
    TimeColumns time{{{TimePart::label, column_}},
                     {.takes_numbers = has_numbers_ || is_of_time(heading_),
                      .has_bare_codes = count_in(sample_, column_, is_bare_code) > 0,
                      .counts_from_1904 = draft_.table.origin().counts_from_1904}};
    const auto is_unix = [](std::string_view cell) {
      return read_number(cell).as_decimal() > 3e8 && read_formatted(cell, "unix");
    };
    const bool says_time =
        heading_ == Heading::date || heading_ == Heading::begin || heading_ == Heading::end;
    for (const std::string& format :
         {draft_.source.text("time_format"),
          std::string(says_time && mostly(sample_, column_, is_unix) ? "unix" : "")}) {
      time.format = format;
      if (std::optional<Candidate> found =
              format.empty() ? std::nullopt : judged(time, heading_, draft_);
          found && found->example.lack == Period::Lack::nothing &&
          (format != "unix" || mostly(sample_, column_, is_unix))) {
        return found;
      }
    }
    time.format.clear();
    if (heading_ == Heading::week &&
        mostly(sample_, column_, [](std::string_view cell) { return cell.size() <= 7; })) {
      if (std::optional<Candidate> weeks =
              judged({{{TimePart::week, column_}}}, heading_, draft_)) {
        return weeks;
      }
    }
    std::optional<Candidate> found = judged(time, heading_, draft_);
    const bool is_dated =
        found && (has_numbers_ ? is_of_time(heading_) || is_spaced_as_dates(*found)
                               : found->example.lack == Period::Lack::year ||
                                     found->example.whole_months() != 1 ||
                                     !numbers_nearby_contracts(sample_, column_));
    return is_dated ? found : std::nullopt;
  }

  [[nodiscard]] bool counts_rows(bool is_dated) const {
    std::set<int> numbers;
    for (const Row& row : sample_) {
      if (const std::optional<Count> count = read_count(row.at(column_))) {
        numbers.insert(count->number);
      }
    }
    // H1 and H2 are halves of a year, and H3 is an hour.
    if (!mostly(sample_, column_, [](std::string_view cell) { return read_count(cell); }) ||
        (is_dated && (*numbers.begin() > 1 || numbers.size() < 5))) {
      return false;
    }
    if (!has_numbers_ || says_delivery() || heading_ == Heading::quarter) {
      return true;
    }
    // Others may be days to expiry, or the prices of another commodity.
    const bool are_consecutive =
        *numbers.begin() <= 1 &&
        (std::ssize(numbers) == *numbers.rbegin() - *numbers.begin() + 1 ||
         sample_.size() < draft_.table.rows.size() / 2 || sample_.size() > kFirstRows);
    return are_consecutive && (is_of_time(heading_) ? numbers.size() > 1 || sample_.size() == 1
                                                    : column_ == 0 && numbers.size() > 2 &&
                                                          numbers.size() == sample_.size());
  }

  [[nodiscard]] bool says_delivery() const {
    return heading_ == Heading::stage || heading_ == Heading::month ||
           heading_ == Heading::delivery;
  }

  // Years to delivery are harmless if they rise in even steps, as the rows are then in order.
  [[nodiscard]] bool numbers_could_be_times() const {
    std::vector<double> numbers;
    for (const Row& row : std::span(sample_).first(std::min(sample_.size(), kFirstRows))) {
      numbers.push_back(read_number(row.at(column_)).as_decimal().value_or(0));
    }
    const bool is_in_order =
        std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end();
    std::ranges::sort(numbers);
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    if (numbers.size() < 2) {
      return false;
    }
    const double step = (numbers.back() - numbers.front()) / (numbers.size() - 1);
    const bool is_even = std::ranges::adjacent_find(numbers, [&](double a, double b) {
                           return std::abs(b - a - step) > step / 4;
                         }) == numbers.end();
    if (is_of_time(heading_)) {
      return !(is_even && is_in_order && numbers[0] >= 0 && numbers[0] < 1.25 * step);
    }
    // Under any other header: whole numbers that mostly rise in one step, as 11, 12, 1 or 2501,
    // 2502 do. Those between are taken for prices.
    std::map<double, int> steps;
    int commonest = 0;
    for (std::size_t i = 1; i < numbers.size(); ++i) {
      commonest = std::max(commonest, ++steps[numbers[i] - numbers[i - 1]]);
    }
    const bool look_like_times =
        numbers.size() > 2 &&
        (3 * commonest >= 2 * (std::ssize(numbers) - 1) || (is_even && numbers[0] > 1e8)) &&
        std::ranges::all_of(numbers, [](double number) { return number == std::trunc(number); }) &&
        (numbers[0] > 1000 || (numbers[0] >= 0 && numbers.back() <= 53 && steps[1] == commonest));
    return look_like_times &&
           !(is_even && is_in_order && (!draft_.horizon.has_dates() || numbers[0] == 0));
  }

  [[nodiscard]] bool labels_could_be_times() const {
    const std::size_t labels = distinct_cells(sample_, column_, sample_.size()).size();
    if (labels == 0) {
      return sample_.size() > 1 && (says_delivery() || heading_ == Heading::begin ||
                                    heading_ == Heading::contract || heading_ == Heading::date);
    }
    if (labels == 1 && draft_.repeats(column_)) {
      return heading_ == Heading::stage || heading_ == Heading::month;
    }
    if (says_delivery() || (is_of_time(heading_) && !mostly(sample_, column_, is_blank))) {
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
    return (heading_ == Heading::unknown || heading_ == Heading::product) && sample_.size() > 1 &&
           (mostly(sample_, column_, hints_at_time) ||
            (4 * labels > 3 * sample_.size() && mostly(sample_, column_, is_text)));
  }

  const Draft& draft_;
  const std::vector<Row>& sample_;
  int column_;
  Heading heading_;
  bool has_numbers_;
};

}  // namespace

std::optional<Candidate> judged(TimeColumns time, Heading heading, const Draft& draft) {
  std::ranges::stable_sort(time.columns, {}, &TimeColumns::Column::part);
  Candidate candidate{time, heading};
  std::size_t most = draft.sample.size() / 2 + 1;
  for (const FieldOrder order : kFieldOrders) {
    time.dialect.order = order;
    TimeReader read(time);
    Candidate::Readings periods;
    std::size_t readable = draft.sample.size();
    for (auto row = draft.sample.begin(); row != draft.sample.end() && readable >= most; ++row) {
      const std::optional<RowTime> found = read(*row);
      periods.push_back(found ? std::optional(found->period) : std::nullopt);
      readable -= found ? 0 : 1;
    }
    if (readable > most) {
      most = readable;
      candidate.readings.clear();
    }
    if (readable == most && std::ranges::count(candidate.readings, periods) == 0) {
      candidate.readings.push_back(std::move(periods));
    }
  }
  if (candidate.readings.empty()) {
    return std::nullopt;
  }
  Candidate::Readings periods = candidate.readings[0];
  std::erase(periods, std::nullopt);
  const Period& example = candidate.example = periods[periods.size() / 2].value_or(Period());
  candidate.has_times =
      time.has(TimePart::slot) ||
      (example.is_within_a_day() && std::ranges::any_of(periods, [&](const auto& period) {
         return time_of_day(period->moment()) != time_of_day(example.moment()) &&
                time_of_day(period->begin) != time_of_day(example.begin);
       }));
  candidate.is_constant = draft.sample.size() > 1 && !candidate.has_times &&
                          std::cmp_equal(std::ranges::count(periods, example), most);
  return candidate;
}

Survey survey_columns(const Draft& draft) {
  Survey survey;
  for (int column = 0; column < draft.table.width(); ++column) {
    if (std::ranges::count(draft.price_columns, column) == 0) {
      ColumnSurvey(draft, column).add_to(survey);
    }
    if (survey.single.size() + survey.unclear.size() + survey.counts.size() > kMostTimeColumns) {
      throw InputError(
          fmt::format("{}: more than {} columns could say when a row delivers, which is the limit",
                      draft.table.place(draft.table.header), kMostTimeColumns));
    }
  }
  const auto by_heading = [&](int column) {
    const Heading heading = draft.headings[column];
    return heading == Heading::stage ? 0 : is_of_time(heading) && heading != Heading::date ? 1 : 2;
  };
  std::ranges::stable_sort(survey.counts, {}, by_heading);
  std::ranges::stable_sort(survey.unclear, {}, by_heading);
  return survey;
}

}  // namespace pathwise
