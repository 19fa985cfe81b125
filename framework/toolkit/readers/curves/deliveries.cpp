#include "toolkit/readers/curves/deliveries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <span>
#include <utility>

#include "toolkit/readers/curves/column_choice.hpp"
#include "toolkit/readers/curves/counts.hpp"
#include "toolkit/readers/curves/trade_dates.hpp"
#include "toolkit/readers/curves/years.hpp"
#include "toolkit/readers/text/numbers.hpp"

namespace pathwise {
namespace {

using Lack = Period::Lack;

// Steps that differ from the commonest, counting all months as equally long.
int irregular_steps(const Dating& dating) {
  std::vector<Seconds> times(dating.quotes.size());
  std::ranges::transform(dating.quotes, times.begin(),
                         [](const Quote& quote) { return quote.period.begin; });
  std::ranges::sort(times);
  std::map<Seconds, int> steps;
  int total = 0;
  int most = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const Seconds gap = times[i] - times[i - 1];
    // A weekend is a step of one trading day.
    const Seconds step = gap >= kShortestMonth ? -std::lround(gap / (30.44 * kDay))
                         : gap <= 4 * kDay     ? std::min(gap, kDay)
                                               : gap;
    total += gap > 0 ? 1 : 0;
    most = std::max(most, gap > 0 ? ++steps[step] : 0);
  }
  return total - most;
}

class RowReader {
 public:
  RowReader(const Series& series, const Source& source, const Horizon& horizon)
      : series_(series),
        table_(series.table),
        source_(source),
        horizon_(horizon),
        sample_(sample_of(table_, series.price)),
        choice_(choose_columns(series, source, horizon)) {}

  Deliveries run() {
    return choice_.dated    ? dated(*choice_.dated)
           : choice_.counts ? counted(*choice_.counts)
                            : in_file_order();
  }

 private:
  /// A total, the cash price, a note, a row of units or the header again. A lost date beside a
  /// price is none of them.
  [[nodiscard]] bool is_no_quote(const Row& row, int column, bool is_read) const {
    const auto is_label = [&](int of) { return is_total_or_cash_label(row.at(of)); };
    const auto is_amount = [&](int of) {
      return is_price(row.at(of)) || row.at(of).starts_with('#');
    };
    if (is_read) {
      return column > 0 && first_column_labels_ && is_label(0);
    }
    return is_label(column) || is_label(0) ||
           (!row.at(column).starts_with('#') &&
            std::ranges::none_of(series_.neighbours, is_amount));
  }

  void report_unread(const Row& row, const std::vector<int>& columns, Mistakes& mistakes) const {
    std::string beside;
    for (const int column : std::span(columns).subspan(1)) {
      beside += fmt::format("beside {} under {}, ", in_quotes(row.at(column)),
                            table_.column_name(column));
    }
    mistakes.add(table_.about(row, columns[0],
                              beside + "but needs a stage number, a date or a period, such as "
                                       "2025-01 or Q1-25, written as in the other rows"));
    if (mistakes.count() >= 20) {
      throw mistakes.error();
    }
  }

  Deliveries in_file_order() const {
    Dating dating{.kind = Dating::Kind::stages};
    for (int row = 0; std::cmp_less(row, table_.rows.size()); ++row) {
      const Row& cells = table_.rows[row];
      const bool is_first_unit = row == 0 && is_unit(cells.at(series_.price));
      if (!is_first_unit && !is_total_label(cells.at(0))) {
        dating.quotes.push_back({Period::day(std::ssize(dating.quotes)), row});
      }
    }
    Deliveries deliveries;
    deliveries.datings.push_back(std::move(dating));
    return deliveries;
  }

  Deliveries counted(int column) const {
    std::vector<std::pair<Count, int>> counts;
    Mistakes mistakes;
    for (int row = 0; std::cmp_less(row, table_.rows.size()); ++row) {
      const Row& cells = table_.rows[row];
      if (const std::optional<Count> count =
              read_count(cells.at(column), table_.header.at(column))) {
        counts.emplace_back(*count, row);
      } else if (!is_no_quote(cells, column, false)) {
        report_unread(cells, {column}, mistakes);
      }
    }
    mistakes.throw_if_any();
    Deliveries deliveries{{column}, date_counts(counts, table_, column, horizon_)};
    std::vector<int> rows(table_.rows.size());
    std::iota(rows.begin(), rows.end(), 0);
    for (Dating& dating : deliveries.datings) {
      remark_on_rows(dating, rows);
    }
    return deliveries;
  }

  Dating read_rows(const TimeColumn& column, FieldOrder order, const TradingDay& day) const {
    const int index = column.columns[0];
    Dating dating{.marks_ends = column.marks_ends, .traded = day.date, .remarks = day.remarks};
    dating.quotes.reserve(day.rows.size());
    OneProduct product;
    Mistakes mistakes;
    for (const int row : day.rows) {
      const Row& cells = table_.rows[row];
      std::optional<Label> label = column.read(cells, order);
      const auto lacks = [](const Period& of) {
        return of.lack == Lack::decade ? Lack::nothing : of.lack;
      };
      if (label && (lacks(label->period) != lacks(column.example) ||
                    (!label->product.empty() && !label->is_code &&
                     (is_total_label(cells.at(index)) || cells.filled_width() == 1)))) {
        label.reset();
      }
      if (is_no_quote(cells, index, label.has_value())) {
        continue;
      }
      if (!label) {
        report_unread(cells, column.columns, mistakes);
      } else {
        product.check(table_, source_, cells, index, *label);
        dating.quotes.push_back({label->period, row});
      }
    }
    mistakes.throw_if_any();
    remark_on_rows(dating, day.rows);
    return dating;
  }

  void remark_on_rows(Dating& dating, const std::vector<int>& rows) const {
    std::size_t next = 0;
    int passed = 0;
    for (const int row : rows) {
      const bool is_quote = next < dating.quotes.size() && dating.quotes[next].row == row;
      next += is_quote ? 1 : 0;
      passed += !is_quote && is_price(table_.rows[row].at(series_.price)) ? 1 : 0;
    }
    if (passed > 0) {
      dating.remarks.notes.push_back(
          fmt::format("rows of cash prices or totals that are passed over: {}", passed));
    }
    dating.remarks.add(choice_.remarks);
    for (const int column : dating.quotes.empty() ? std::vector<int>() : choice_.products) {
      const Row& first = table_.rows[dating.quotes[0].row];
      const auto other = std::ranges::find_if(dating.quotes, [&](const Quote& quote) {
        return table_.rows[quote.row].at(column) != first.at(column);
      });
      if (other != dating.quotes.end()) {
        dating.remarks.warnings.push_back(table_.about(
            table_.rows[other->row], column,
            fmt::format("and on line {} {}, yet both go into one curve; to keep one kind, {}",
                        first.line(), in_quotes(first.at(column)),
                        source_.advice_on_rows(table_, column, first.at(column)))));
      }
    }
  }

  // Stage numbers beside dates must put the rows in the same order.
  void check_stage_numbers(const Dating& dating, int dated_column) const {
    if (!choice_.counts) {
      return;
    }
    const auto number = [&](const Quote& quote) {
      return read_count(table_.rows[quote.row].at(*choice_.counts), "").value_or(Count{}).number;
    };
    std::vector<Quote> quotes = dating.quotes;
    std::ranges::stable_sort(quotes, {}, &Quote::moment);
    if (const auto odd = std::ranges::is_sorted_until(quotes, {}, number); odd != quotes.end()) {
      throw InputError(table_.about(table_.rows[odd->row], *choice_.counts,
                                    fmt::format("but column {} puts the rows in another order",
                                                table_.column_name(dated_column))));
    }
  }

  Deliveries dated(const TimeColumn& column) {
    const int labelled = count_in(sample_, 0, is_total_or_cash_label);
    first_column_labels_ = labelled > 0 && 2 * labelled < std::ssize(sample_);
    Deliveries deliveries{column.columns};
    std::optional<InputError> failure;
    for (const TradingDay& day :
         trading_days(series_, column, choice_.trade ? &*choice_.trade : nullptr, horizon_)) {
      std::vector<Dating> readings;
      for (const FieldOrder order : column.orders) {
        try {
          readings.push_back(read_rows(column, order, day));
        } catch (const InputError& error) {
          failure = failure.value_or(error);
        }
      }
      keep_most_regular(readings);
      for (Dating& reading : readings) {
        reading.kind = choice_.gives_only_order ? Dating::Kind::order : reading.kind;
        for (Dating& dating : complete_dates(std::move(reading), horizon_)) {
          if (column.example.lack == Lack::year && horizon_.has_dates()) {
            dating.remarks.warnings.push_back(
                table_.about(table_.rows[dating.quotes[0].row], column.columns[0],
                             "which names no year, and is taken as " +
                                 month_text(month_of(dating.quotes[0].period.begin))));
          }
          check_stage_numbers(dating, column.columns[0]);
          deliveries.datings.push_back(std::move(dating));
        }
      }
    }
    if (deliveries.datings.empty()) {
      throw InputError(*failure);
    }
    return deliveries;
  }

  static void keep_most_regular(std::vector<Dating>& readings) {
    if (readings.size() > 1) {
      const int fewest = irregular_steps(*std::ranges::min_element(readings, {}, irregular_steps));
      std::erase_if(readings,
                    [&](const Dating& each) { return irregular_steps(each) > fewest + 1; });
      std::ranges::stable_sort(readings, {}, irregular_steps);
    }
  }

  const Series& series_;
  const Table& table_;
  const Source& source_;
  const Horizon& horizon_;
  std::vector<Row> sample_;
  ColumnChoice choice_;
  bool first_column_labels_ = false;  // It marks some rows as cash prices or totals.
};

}  // namespace

Deliveries find_deliveries(const Series& series, const Source& source, const Horizon& horizon) {
  return RowReader(series, source, horizon).run();
}

}  // namespace pathwise
