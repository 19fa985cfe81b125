#include "readers/history/dated_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "readers/curves/years.hpp"
#include "readers/numbers.hpp"

namespace pathwise {
namespace {

using Lack = Period::Lack;

// A table of expiries has no prices, and each of its full rows counts.
bool is_quote(const Series& series, const Row& row) {
  return (series.price < 0 ? row.filled_width() > 1 : is_price(row.at(series.price))) &&
         !is_total_or_cash_label(row.at(0));
}

bool is_whole_date(const Period& period) {
  return period.lack == Lack::nothing && period.end - period.begin <= kDay;
}

}  // namespace

const TimeColumn& trade_column(const Series& series, const TimeColumns& found,
                               const std::vector<int>& taken) {
  const TimeColumn* best = nullptr;
  const auto rank = [](const TimeColumn& of) {
    return std::pair(of.is_constant, of.heading == Heading::trade  ? 0
                                     : of.heading == Heading::date ? 1
                                                                   : 2);
  };
  for (const TimeColumn& column : found.dated) {
    const bool may_be = column.heading == Heading::trade || column.heading == Heading::date ||
                        column.heading == Heading::day || column.heading == Heading::unknown;
    if (may_be && is_whole_date(column.example) && column.columns != taken &&
        (best == nullptr || rank(column) < rank(*best))) {
      best = &column;
    }
  }
  if (best == nullptr) {
    const Table& table = series.table;
    throw InputError(fmt::format(
        "{}: no column has trade dates, which a history needs; head it \"date\", and write them as "
        "2025-01-31",
        table.place(table.header)));
  }
  return *best;
}

FieldOrder settle_order(const Series& series, const TimeColumn& column) {
  if (column.orders.size() == 1) {
    return column.orders[0];
  }
  std::vector<std::tuple<int, Seconds, FieldOrder>> trials;  // Unread rows, and the way travelled.
  for (const FieldOrder order : column.orders) {
    auto& [unread, way, tried] = trials.emplace_back(0, 0, order);
    std::optional<Seconds> before;
    for (const Row& row : series.table.rows) {
      const std::optional<Label> label = column.read(row, order);
      unread += label ? 0 : 1;
      if (label) {
        way += std::abs(label->period.begin - before.value_or(label->period.begin));
        before = label->period.begin;
      }
    }
  }
  std::ranges::sort(trials);
  const auto& [unread, way, order] = trials[0];
  if (unread == std::get<0>(trials[1]) && 2 * way >= std::get<1>(trials[1])) {
    throw InputError(series.table.about(
        series.table.rows[0], column.columns[0],
        "which is ambiguous: the column's dates can be read in more than one way; write them in "
        "full, as 2025-01-31"));
  }
  return order;
}

std::vector<std::optional<Seconds>> read_days(const Series& series, const TimeColumn& column) {
  const FieldOrder order = settle_order(series, column);
  std::vector<std::optional<Seconds>> days;
  days.reserve(series.table.rows.size());
  for (const Row& row : series.table.rows) {
    const std::optional<Label> label = column.read(row, order);
    const bool is_read = label && is_whole_date(label->period);
    if (!is_read && is_quote(series, row) && row.at(0) != series.table.header.at(0)) {
      throw InputError(series.table.about(row, column.columns[0],
                                          "but needs a date, written as in the other rows"));
    }
    days.push_back(is_read ? std::optional(midnight(label->period.begin)) : std::nullopt);
  }
  return days;
}

std::optional<Period> DeliveryReader::read(const Row& row, Seconds traded) {
  const int column = column_.columns[0];
  const std::optional<Label> label = column_.read(row, order_);
  if (!label || (!label->product.empty() && is_total_label(row.at(column)))) {
    if (is_quote(series_, row) && !is_total_or_cash_label(row.at(column))) {
      throw InputError(series_.table.about(
          row, column,
          "but needs a contract's delivery, such as 2025-01 or NGF25, written as in the other "
          "rows"));
    }
    return std::nullopt;
  }
  if (label->period.lack != Lack::nothing && label->period.lack != Lack::decade) {
    throw InputError(series_.table.about(row, column, "but a history needs each delivery's year"));
  }
  product_.check(series_.table, source_, row, column, *label);
  return with_decade(label->period, earliest_listed(traded));
}

}  // namespace pathwise
