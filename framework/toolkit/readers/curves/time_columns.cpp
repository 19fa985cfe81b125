#include "toolkit/readers/curves/time_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <memory>
#include <ranges>
#include <set>
#include <span>
#include <unordered_map>
#include <utility>

#include "toolkit/readers/curves/joined_columns.hpp"
#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMostTimeColumns = 200;

using Sample = std::vector<Row>;
using Unit = Period::Unit;
using Lack = Period::Lack;

// A zone may stand in the header, in a row of units below it, or in a column of its own.
std::function<std::string(const Row&)> zone_reader(const Table& table, int index, int zones) {
  if (zones >= 0) {
    return [zones](const Row& row) {
      const std::string cell(row.at(zones));
      return !cell.empty() && is_digit(cell.front()) ? "+" + cell : cell;
    };
  }
  for (const std::string_view text : {table.header.at(index), table.rows[0].at(index)}) {
    std::string zone(zone_in(text));
    if (text.find(':') >= text.find(zone) && is_among(folded(zone.substr(0, 3)), " utc gmt ")) {
      return [zone](const Row& /*row*/) { return zone; };
    }
  }
  return nullptr;
}

// A long file repeats its labels, and reading one is slow. With very many, looking is slower.
TimeColumn single_column(const Table& table, int index, int zones, Dialect dialect) {
  constexpr std::size_t kMostRemembered = 20'000;
  using Memory = std::array<std::unordered_map<std::string_view, std::optional<Label>>, 3>;
  const Heading heading = heading_of(table.header.at(index));
  const bool has_quarters = heading == Heading::quarter;
  const bool has_weeks = is_among(folded(table.header.at(index)), " week wk kw ");
  const auto read_cell = [=, memory = std::make_shared<Memory>()](std::string_view cell,
                                                                  FieldOrder order) {
    auto& known = (*memory)[static_cast<int>(order)];
    const bool remembers = known.size() < kMostRemembered;
    if (const auto found = remembers ? known.find(cell) : known.end(); found != known.end()) {
      return found->second;
    }
    std::optional<Label> label;
    if (has_weeks && cell.size() <= 7) {  // 2025-03 is then no month.
      label = read_label("W " + std::string(cell), {order});
    }
    label = label && label->product.empty()
                ? label
                : read_label(cell, {order, dialect.takes_numbers, dialect.has_bare_codes});
    if (label && has_quarters && label->period.is_day()) {
      label->period = Period::months(month_of(label->period.begin) / 3 * 3, 3);
    }
    if (remembers) {
      known.emplace(cell, label);
    }
    return label;
  };
  const auto read = [index, read_cell, zone_of = zone_reader(table, index, zones)](
                        const Row& row, FieldOrder order) {
    std::optional<Label> label = read_cell(row.at(index), order);
    if (label && zone_of && !label->period.begin_offset && !label->period.is_day() &&
        label->period.end - label->period.begin < kDay) {
      const std::optional<Period> zoned = read_date("00:00 " + zone_of(row), order);
      label->period.begin_offset = label->period.end_offset =
          zoned ? zoned->begin_offset : std::nullopt;
    }
    return label;
  };
  return {.columns = {index},
          .heading = heading,
          .read = read,
          .marks_ends = heading == Heading::end || heading == Heading::hour_ending};
}

// Times that run from 01:00 to 24:00 are the ends of their periods.
bool runs_to_24(const Table& table, int column) {
  bool has_24 = false;
  for (const Row& row :
       std::span(table.rows).first(std::min<std::size_t>(table.rows.size(), 600))) {
    const std::string_view cell = row.at(column);
    const std::size_t colon = cell.find(':');
    const std::string_view time =
        colon >= 2 && colon < cell.size() ? cell.substr(colon - 2, 5) : "";
    if (time == "00:00") {
      return false;
    }
    has_24 |= time == "24:00";
  }
  return has_24;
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
  return stems.size() == 1 && !stems.contains("") && numbers.contains(1) && numbers.contains(2);
}

class Surveyor {
 public:
  Surveyor(const Series& series, bool has_calendar)
      : series_(series),
        has_calendar_(has_calendar),
        table_(series.table),
        sample_(sample_of(table_, series.price)) {
    const auto is_no_quote = [&](const Row& row) {
      const auto is_label = [&](int column) { return is_total_or_cash_label(row.at(column)); };
      return std::ranges::any_of(std::views::iota(0, std::min(row.width(), 100)), is_label);
    };
    if (!std::ranges::all_of(sample_, is_no_quote)) {
      std::erase_if(sample_, is_no_quote);
    }
  }

  TimeColumns run() && {
    for (int column = 0; column < table_.width(); ++column) {
      zones_ = heading_at(column) == Heading::zone ? column : zones_;
    }
    for (int column = 0; column < table_.width() && !sample_.empty(); ++column) {
      if (std::ranges::count(series_.neighbours, column) == 0) {
        survey(column);
      }
      if (found_.dated.size() + found_.puzzling.size() + found_.counts.size() > kMostTimeColumns) {
        throw InputError(fmt::format(
            "{}: more than {} columns could say when a row delivers, which is the limit",
            table_.place(table_.header), kMostTimeColumns));
      }
    }
    join_columns(series_, sample_, found_);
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

  void survey(int column) {
    const Heading heading = heading_at(column);
    const bool has_numbers = mostly(sample_, column, is_number);
    if (has_numbers && !is_of_time(heading) && heading != Heading::unknown) {
      return;
    }
    const bool has_codes =
        std::ranges::any_of(sample_, [&](const Row& row) { return is_bare_code(row.at(column)); });
    TimeColumn dated =
        single_column(table_, column, zones_, {{}, has_numbers || is_of_time(heading), has_codes});
    const bool is_dated =
        judge(dated, sample_) &&
        (has_numbers ? is_of_time(heading) || is_spaced_as_dates(dated, sample_)
                     : dated.example.lack == Lack::year || dated.example.whole_months() != 1 ||
                           !numbers_nearby_contracts(sample_, column));
    if (counts_rows(column, heading, has_numbers, is_dated)) {
      found_.counts.push_back(column);
    } else if (is_dated) {
      dated.marks_ends |= dated.example.unit == Unit::time && runs_to_24(table_, column);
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
    if (!mostly(sample_, column, is_count) ||
        (is_dated && (*numbers.begin() > 1 || numbers.size() < 5))) {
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
    const bool say_no_more = is_even && is_in_order && (!has_calendar_ || numbers[0] == 0);
    return look_like_times && !say_no_more;
  }

  [[nodiscard]] bool labels_could_be_times(int column, Heading heading) const {
    std::set<std::string_view> labels;
    for (const Row& row : sample_) {
      labels.insert(row.at(column));
    }
    const bool is_sure = heading == Heading::stage || heading == Heading::month ||
                         heading == Heading::delivery || heading == Heading::begin;
    if (labels.size() == 1 && sample_.size() > 1) {
      return heading == Heading::stage || heading == Heading::month ||
             (labels.contains("") &&
              (is_sure || heading == Heading::contract || heading == Heading::date));
    }
    if (is_sure || (is_of_time(heading) && !mostly(sample_, column, is_blank))) {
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
           (mostly(sample_, column, hints_at_time) ||
            (4 * labels.size() > 3 * sample_.size() && mostly(sample_, column, is_text)));
  }

  const Series& series_;
  bool has_calendar_;
  const Table& table_;
  Sample sample_;
  TimeColumns found_;
  int zones_ = -1;  // The column of time zones.
};

}  // namespace

bool judge(TimeColumn& column, const std::vector<Row>& sample) {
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

bool repeats(const std::vector<Row>& sample, int column) {
  std::set<std::string_view> cells;
  return !std::ranges::all_of(sample,
                              [&](const Row& row) { return cells.insert(row.at(column)).second; });
}

void OneProduct::check(const Table& table, const Source& source, const Row& row, int column,
                       const Label& label) {
  if (!first_ || (first_->first.product.empty() && label.is_code)) {
    first_.emplace(label, row);
  }
  const auto& [other, other_row] = *first_;
  if (label.product != other.product && !(label.product.empty() && other.is_code)) {
    const std::string_view product = other.product.empty() ? label.product : other.product;
    throw InputError(table.about(
        row, column,
        fmt::format("which seems to be another product than {} on line {}; to keep one, {}",
                    in_quotes(other_row.at(column)), other_row.line(),
                    source.advice_on_rows(table, column, std::string(product) + "*"))));
  }
}

TimeColumns find_time_columns(const Series& series, bool has_calendar) {
  return Surveyor(series, has_calendar).run();
}

}  // namespace pathwise
