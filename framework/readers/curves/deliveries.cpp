#include "readers/curves/deliveries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <utility>

#include "readers/curves/counts.hpp"
#include "readers/curves/time_columns.hpp"
#include "readers/curves/trade_dates.hpp"
#include "readers/curves/years.hpp"
#include "readers/numbers.hpp"

namespace pathwise {
namespace {

using Unit = Period::Unit;
using Lack = Period::Lack;

/// How surely a column says when a row delivers; the surest first.
enum class Claim : std::uint8_t { headed, named, dated, unheaded, vague, expiry, none };

Claim claim_of(const TimeColumn& column) {
  const bool is_span = column.example.unit == Unit::span;
  const Heading heading = column.heading;
  if (heading == Heading::delivery || heading == Heading::month || heading == Heading::begin) {
    return Claim::headed;
  }
  if (heading == Heading::trade ||
      (column.is_constant && !(is_span && heading == Heading::contract))) {
    return Claim::none;
  }
  if (heading == Heading::expiry || heading == Heading::amount) {
    return is_span ? Claim::vague : Claim::expiry;
  }
  if (column.example.lack == Lack::day || heading == Heading::year || heading == Heading::end ||
      heading == Heading::remark) {
    return Claim::vague;
  }
  if (is_span || heading == Heading::contract) {
    return Claim::named;
  }
  return is_of_time(heading) ? Claim::dated : Claim::unheaded;
}

bool lies_within(const Period& inner, Period outer) {
  if (outer.lack != Lack::nothing) {
    outer = outer.years_later(date_of(inner.begin).year - date_of(outer.begin).year);
  }
  return outer.begin <= inner.begin && inner.begin < outer.after() && inner.end <= outer.after();
}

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

class Chooser {
 public:
  Chooser(const Series& series, const Source& source, const Horizon& horizon)
      : series_(series),
        table_(series.table),
        source_(source),
        horizon_(horizon),
        sample_(sample_of(table_, series.price)),
        found_(find_time_columns(series)) {
    std::ranges::stable_sort(found_.dated, {}, claim_of);
  }

  Deliveries run() {
    if (const Value* key = source_.find("delivery")) {
      return as_told(*key);
    }
    const Claim best = found_.dated.empty() ? Claim::none : claim_of(found_.dated[0]);
    const bool is_dated = best < Claim::vague;
    for (const int column : found_.puzzling) {
      const Heading heading = heading_of(table_.header.at(column));
      const bool says_delivery = is_of_time(heading) && heading != Heading::date &&
                                 heading != Heading::expiry && heading != Heading::trade;
      const bool has_labels = !is_number(sample_[0].at(column));
      if (is_dated ? best >= Claim::dated && has_labels &&
                         (heading == Heading::contract || heading == Heading::month ||
                          heading == Heading::delivery || heading == Heading::begin ||
                          repeats_dates(found_.dated[0]))
                   : found_.counts.empty() || (says_delivery && has_labels)) {
        throw not_understood(column);
      }
    }
    if (!is_dated && !found_.counts.empty()) {
      return counted(found_.counts[0]);
    }
    if (best == Claim::none) {
      return in_file_order();
    }
    return dated(most_telling());
  }

 private:
  Deliveries as_told(const Value& key) {
    if (key.type == Value::Type::boolean) {
      found_ = {};
      return key.boolean ? throw key.error("must be a column's header, or false") : in_file_order();
    }
    const int column = column_named(table_, key, key.text);
    for (const TimeColumn& each : found_.dated) {
      if (std::ranges::count(each.columns, column) > 0) {
        is_told_ = true;
        return dated(each);
      }
    }
    return std::ranges::count(found_.counts, column) > 0 ? counted(column)
                                                         : throw not_understood(column);
  }

  [[nodiscard]] InputError not_understood(int column) const {
    const auto is_odd = [&](const Row& row) {
      const std::string_view cell = row.at(column);
      return !is_cash_label(cell) && std::ranges::none_of(kFieldOrders, [&](FieldOrder order) {
        return read_label(cell, {order}).has_value();
      });
    };
    const auto row = std::ranges::find_if(sample_, is_odd);
    return InputError{table_.about(
        row != sample_.end() ? *row
        : sample_.empty()    ? table_.header
                             : sample_[0],
        column,
        fmt::format("which could say when the row delivers, but is no stage number, date, month, "
                    "quarter, season, year or contract code; write it as 2025-01, Q1-25 or NGF25. "
                    "If another column says when, {}; if the rows are the stages in order, make "
                    "that false",
                    source_.advice("delivery", "\"ITS HEADER\"")))};
  }

  // Then they are trade dates, or the days of hours.
  [[nodiscard]] bool repeats_dates(const TimeColumn& column) const {
    return std::ranges::adjacent_find(sample_, {}, [&](const Row& row) {
             return row.at(column.columns.back());
           }) != sample_.end();
  }

  enum class Nesting : std::uint8_t { none, one_in_each, several };

  [[nodiscard]] Nesting nesting(const TimeColumn& inner, const TimeColumn& outer) const {
    for (const FieldOrder inner_order : inner.orders) {
      std::map<Seconds, Seconds> first_in;
      bool has_several = false;
      const auto fits = [&](const Row& row) {
        const std::optional<Label> small = inner.read(row, inner_order);
        const std::optional<Label> large = outer.read(row, outer.orders[0]);
        if (!small || !large) {
          return true;
        }
        const Seconds begin = small->period.begin;
        const Seconds key =
            large->period.lack == Lack::nothing ? large->period.begin : month_of(begin);
        has_several |= first_in.try_emplace(key, begin).first->second != begin;
        return lies_within(small->period, large->period) ||
               (small->period.lack != Lack::nothing && lies_within(large->period, small->period));
      };
      if (std::ranges::all_of(sample_, fits)) {
        return has_several ? Nesting::several : Nesting::one_in_each;
      }
    }
    return Nesting::none;
  }

  // Of days and their months, the days. Of first days and their quarters, the quarters.
  [[nodiscard]] const TimeColumn& most_telling() const {
    const TimeColumn* best = found_.dated.data();
    for (const TimeColumn& other : std::span(found_.dated).subspan(1)) {
      if (claim_of(other) >= Claim::vague) {
        break;
      }
      const Nesting inside = nesting(other, *best);
      const Nesting around = nesting(*best, other);
      const bool says_more =
          other.example.unit == Unit::span && other.example.lack == Lack::nothing &&
          (best->example.unit != Unit::span || best->example.lack != Lack::nothing ||
           (other.example.whole_months() == 1 && best->columns.size() == 2 &&
            best->example.whole_months() == 0));
      if (inside == Nesting::several || (around == Nesting::one_in_each && says_more)) {
        best = &other;
      } else if (inside == Nesting::none && around == Nesting::none &&
                 claim_of(other) == claim_of(*best) && !repeats_dates(other)) {
        if (repeats_dates(*best)) {
          best = &other;
          continue;
        }
        throw InputError(table_.about(
            sample_[0], best->columns[0],
            fmt::format("but column {} has {}, and either could say when the row delivers; to "
                        "choose, {}",
                        table_.column_name(other.columns[0]),
                        in_quotes(sample_[0].at(other.columns[0])),
                        source_.advice("delivery", table_.column_name(best->columns[0])))));
      }
    }
    return *best;
  }

  /// A total, the cash price, a note, a row of units or the header again. A lost date beside a
  /// price is none of them.
  [[nodiscard]] bool is_no_quote(const Row& row, int column, bool is_read) const {
    const auto is_label = [&](int of) {
      return is_total_label(row.at(of)) || is_cash_label(row.at(of));
    };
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
    for (const TimeColumn& column : found_.dated) {
      if (!column.is_constant && sample_.size() > 1) {
        throw InputError(table_.about(
            sample_[0], column.columns[0],
            fmt::format("which is a day of trading, and no column says when the rows deliver; add "
                        "one, or if this is it, {}",
                        source_.advice("delivery", table_.column_name(column.columns[0])))));
      }
    }
    Dating dating{.kind = Dating::Kind::stages};
    for (int row = 0; std::cmp_less(row, table_.rows.size()); ++row) {
      const Row& cells = table_.rows[row];
      const bool is_first_unit = row == 0 && is_unit(cells.at(series_.price));
      if (!is_first_unit && !is_total_label(cells.at(0))) {
        dating.quotes.push_back({Period::day(std::ssize(dating.quotes)), row});
      }
    }
    return {.datings = {std::move(dating)}};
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
    return {{column}, date_counts(counts, table_, column, horizon_)};
  }

  Dating read_rows(const TimeColumn& column, FieldOrder order, const TradingDay& day) const {
    const int index = column.columns[0];
    Dating dating{
        .marks_ends = column.heading == Heading::end, .traded = day.date, .remarks = day.remarks};
    std::optional<std::pair<Label, int>> first;
    Mistakes mistakes;
    int passed = 0;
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
        passed += is_price(cells.at(series_.price)) ? 1 : 0;
      } else if (!label) {
        report_unread(cells, column.columns, mistakes);
      } else {
        check_product(*label, row, index, first);
        dating.quotes.push_back({label->period, row});
      }
    }
    mistakes.throw_if_any();
    if (passed > 0) {
      dating.remarks.notes.push_back(
          fmt::format("rows of cash prices or totals that are passed over: {}", passed));
    }
    return dating;
  }

  void check_product(const Label& label, int row, int column,
                     std::optional<std::pair<Label, int>>& first) const {
    if (!first || (first->first.product.empty() && label.is_code)) {
      first.emplace(label, row);
    }
    const auto& [other, other_row] = *first;
    if (label.product != other.product && !(label.product.empty() && other.is_code)) {
      const std::string_view product = other.product.empty() ? label.product : other.product;
      throw InputError(table_.about(
          table_.rows[row], column,
          fmt::format(
              "which seems to be another product than {} on line {}; to keep one, {}",
              in_quotes(table_.rows[other_row].at(column)), table_.rows[other_row].line(),
              source_.advice("where", fmt::format("{{ {} = {} }}", table_.column_name(column),
                                                  in_quotes(std::string(product) + "*"))))));
    }
  }

  [[nodiscard]] const TimeColumn* trade_column(const TimeColumn& delivery) const {
    const TimeColumn* best = nullptr;
    const auto rank = [](const TimeColumn& of) {
      return std::pair(of.is_constant, of.heading == Heading::trade  ? 0
                                       : of.heading == Heading::date ? 1
                                                                     : 2);
    };
    for (const TimeColumn& column : found_.dated) {
      const bool may_be =
          column.heading == Heading::trade || column.heading == Heading::date ||
          (column.heading == Heading::unknown && (column.columns[0] == 0 || column.is_constant));
      if (&column != &delivery && may_be && column.example.unit != Unit::span &&
          column.example.lack == Lack::nothing &&
          (column.heading == Heading::trade || nesting(column, delivery) == Nesting::none) &&
          (best == nullptr || rank(column) < rank(*best))) {
        best = &column;
      }
    }
    return best;
  }

  // Stage numbers beside dates must put the rows in the same order.
  void check_stage_numbers(const Dating& dating, int dated_column) const {
    if (found_.counts.empty() || heading_of(table_.header.at(found_.counts[0])) != Heading::stage) {
      return;
    }
    const auto number = [&](const Quote& quote) {
      return read_count(table_.rows[quote.row].at(found_.counts[0]), "").value_or(Count{}).number;
    };
    std::vector<Quote> quotes = dating.quotes;
    std::ranges::stable_sort(quotes, {}, [](const Quote& quote) {
      return quote.period.begin - quote.period.begin_offset.value_or(0);
    });
    if (const auto odd = std::ranges::is_sorted_until(quotes, {}, number); odd != quotes.end()) {
      throw InputError(table_.about(table_.rows[odd->row], found_.counts[0],
                                    fmt::format("but column {} puts the rows in another order",
                                                table_.column_name(dated_column))));
    }
  }

  void use_as_order(Dating& dating, int column) const {
    const std::string advice = source_.advice("delivery", table_.column_name(column));
    const Row& row = table_.rows[dating.quotes[0].row];
    if (horizon_.has_dates()) {
      throw InputError(table_.about(
          row, column,
          "which is an expiry, and does not say which month the contract delivers in; add a column "
          "that does, or if it is the month of that date, " +
              advice));
    }
    dating.kind = Dating::Kind::order;
  }

  Deliveries dated(const TimeColumn& column) {
    const auto is_labelled = [](const Row& row) {
      return is_cash_label(row.at(0)) || is_total_label(row.at(0));
    };
    first_column_labels_ = 2 * std::ranges::count_if(sample_, is_labelled) < std::ssize(sample_) &&
                           std::ranges::any_of(sample_, is_labelled);
    Deliveries deliveries{column.columns};
    std::optional<InputError> failure;
    for (const TradingDay& day : trading_days(series_, column, trade_column(column), horizon_)) {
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
        if (claim_of(column) == Claim::expiry && !is_told_ && !reading.quotes.empty()) {
          use_as_order(reading, column.columns[0]);
        }
        for (Dating& dating : complete_dates(std::move(reading), horizon_)) {
          check_stage_numbers(dating, column.columns[0]);
          deliveries.datings.push_back(std::move(dating));
        }
      }
    }
    return deliveries.datings.empty() ? throw failure.value_or(not_understood(column.columns[0]))
                                      : deliveries;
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
  TimeColumns found_;
  bool is_told_ = false;
  bool first_column_labels_ = false;  // It marks some rows as cash prices or totals.
};

}  // namespace

Deliveries find_deliveries(const Series& series, const Source& source, const Horizon& horizon) {
  return Chooser(series, source, horizon).run();
}

}  // namespace pathwise
