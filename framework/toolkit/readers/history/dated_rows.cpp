#include "toolkit/readers/history/dated_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "toolkit/readers/curves/column_choice.hpp"
#include "toolkit/readers/curves/years.hpp"
#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"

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

/// The order of day, month and year in which the whole column can be read, and moves least from
/// row to row.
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

/// For deliveries, the order that makes them all firsts of months comes before that.
FieldOrder order_of_deliveries(const Series& series, const TimeColumn& column) {
  const std::vector<Row> sample = sample_of(series.table, series.price);
  const auto order = std::ranges::find_if(column.orders, [&](FieldOrder each) {
    return std::ranges::all_of(sample, [&](const Row& row) {
      const std::optional<Label> label = column.read(row, each);
      return label && label->period.unit != Period::Unit::span &&
             date_of(label->period.begin).day == 1;
    });
  });
  return order != column.orders.end() ? *order : settle_order(series, column);
}

// Exports often turn a local midnight into the evening before. The calendar's zone shows that, and
// so do evenings that fall on Sundays and not on Fridays.
std::vector<std::optional<Seconds>> days_of(const std::vector<std::optional<Period>>& times,
                                            const Horizon& horizon) {
  const auto is_late = [](const Period& time) {
    return time.begin - midnight(time.begin) >= 20 * kHour;
  };
  const auto evenings = [&](int days_after_thursday) {
    return std::ranges::count_if(times, [&](const std::optional<Period>& time) {
      return time && is_late(*time) && time->begin / kDay % 7 == days_after_thursday;
    });
  };
  const bool are_midnights = evenings(3) > 5 * evenings(1);
  std::vector<std::optional<Seconds>> days(times.size());
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (const std::optional<Period>& time = times[row]) {
      const Seconds local = time->begin_offset && horizon.has_zone()
                                ? horizon.clock().civil(time->begin - *time->begin_offset)
                                : time->begin;
      days[row] = local == midnight(local)
                      ? local
                      : midnight(time->begin) + (are_midnights && is_late(*time) ? kDay : 0);
    }
  }
  return days;
}

}  // namespace

Option months_to_delivery_option() {
  return Option::integer("months_to_delivery",
                         "For contracts known only by their expiry: in which month after it they "
                         "deliver.")
      .between(0, 12)
      .optional();
}

std::string advice_on_expiry(const Source& source) {
  return "which seems to be an expiry, and does not say when the contract delivers; add a column "
         "that does, or if that is always in the month after, " +
         source.advice("months_to_delivery", "1");
}

const TimeColumn* expiry_column(const Table& table, const TimeColumns& found) {
  const auto is_one = [&](const TimeColumn& column) {
    return column.heading == Heading::expiry && column.example.unit != Period::Unit::span &&
           folded(table.header.at(column.columns[0])).find("notice") == std::string::npos;
  };
  return std::ranges::count_if(found.dated, is_one) == 1
             ? &*std::ranges::find_if(found.dated, is_one)
             : nullptr;
}

bool may_say_delivery(const TimeColumn& column) {
  return column.example.whole_months() > 0 || column.heading == Heading::delivery ||
         column.heading == Heading::begin || column.heading == Heading::month ||
         column.heading == Heading::contract;
}

bool names_deliveries(const Source& source, const TimeColumns& found) {
  return source.find("delivery") != nullptr || std::ranges::any_of(found.dated, may_say_delivery);
}

std::optional<TimeColumn> contract_column(const Series& series, const Source& source,
                                          const TimeColumns& found, const Horizon& horizon) {
  const Table& table = series.table;
  const TimeColumn* expiry = expiry_column(table, found);
  if (expiry == nullptr || names_deliveries(source, found)) {
    return choose_columns(series, source, horizon).dated;
  }
  if (source.find("months_to_delivery") == nullptr) {
    throw InputError(table.about(table.rows[0], expiry->columns[0], advice_on_expiry(source)));
  }
  return *expiry;
}

const TimeColumn& trade_column(const Series& series, const TimeColumns& found,
                               const std::vector<int>& taken) {
  const TimeColumn* best = nullptr;
  for (const TimeColumn& column : found.dated) {
    const bool may_be = column.heading == Heading::trade || column.heading == Heading::date ||
                        column.heading == Heading::day || column.heading == Heading::unknown;
    if (may_be && is_whole_date(column.example) && column.columns != taken &&
        (best == nullptr || column.rank_as_trade_dates() < best->rank_as_trade_dates())) {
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

std::vector<std::optional<Seconds>> read_days(const Series& series, const TimeColumn& column,
                                              const Horizon& horizon) {
  const FieldOrder order = settle_order(series, column);
  std::vector<std::optional<Period>> times;
  times.reserve(series.table.rows.size());
  for (const Row& row : series.table.rows) {
    const std::optional<Label> label = column.read(row, order);
    const bool is_read = label && is_whole_date(label->period);
    if (!is_read && is_quote(series, row) && row.at(0) != series.table.header.at(0)) {
      throw InputError(series.table.about(row, column.columns[0],
                                          "but needs a date, written as in the other rows"));
    }
    times.push_back(is_read ? std::optional(label->period) : std::nullopt);
  }
  return days_of(times, horizon);
}

DeliveryReader::DeliveryReader(const Series& series, const Source& source, const TimeColumn& column)
    : series_(series),
      source_(source),
      column_(column),
      order_(order_of_deliveries(series, column)) {}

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
  if (const Value* months = source_.find("months_to_delivery")) {
    if (label->period.unit == Period::Unit::span) {
      throw months->error("has no effect, since " + series_.table.name() + " names the deliveries");
    }
    return Period::months(month_of(label->period.begin) + months->as_int(), 1);
  }
  return with_decade(label->period, earliest_listed(traded));
}

}  // namespace pathwise
