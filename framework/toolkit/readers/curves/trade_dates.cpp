#include "toolkit/readers/curves/trade_dates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "toolkit/readers/text/numbers.hpp"

namespace pathwise {
namespace {

// Longer than any holiday.
constexpr Seconds kStale = 10 * kDay;

// Some exports date each contract's own last trade. Those are one curve, whatever the dates.
bool has_several_curves(const Series& series, const TimeColumn& delivery, const TimeColumn& trade) {
  const auto same_date = [&](const Row& row) {
    return row.at(trade.columns[0]) == series.table.rows[0].at(trade.columns[0]);
  };
  if (std::ranges::all_of(series.table.rows, same_date)) {
    return false;
  }
  std::map<std::pair<Seconds, Seconds>, std::string_view> first_dates;
  return std::ranges::any_of(series.table.rows, [&](const Row& row) {
    const std::optional<Label> label = delivery.read(row, delivery.orders[0]);
    const std::string_view date = row.at(trade.columns[0]);
    return label && label->period.lack != Period::Lack::year &&
           first_dates
                   .try_emplace(first_dates.end(),
                                {label->period.begin - label->period.begin_offset.value_or(0),
                                 label->period.end},
                                date)
                   ->second != date;
  });
}

TradingDay last_curve(const Series& series, const TimeColumn& trade, FieldOrder order,
                      const Horizon& horizon) {
  const Table& table = series.table;
  TradingDay day;
  std::optional<std::pair<Seconds, int>> earliest;
  for (int row = 0; std::cmp_less(row, table.rows.size()); ++row) {
    const Row& cells = table.rows[row];
    const std::optional<Label> label = trade.read(cells, order);
    if (!label) {
      if (is_price(cells.at(series.price)) && !is_total_label(cells.at(0))) {
        throw InputError(table.about(cells, trade.columns[0],
                                     "but needs a trade date, written as in the other rows"));
      }
      continue;
    }
    const Period& period = label->period;
    const Seconds date = midnight(period.begin);
    earliest = std::min(earliest.value_or(std::pair(date, row)), std::pair(date, row));
    const bool is_known = !horizon.has_dates() || date <= midnight(horizon.start());
    if (is_known && date >= day.date && !is_blank(cells.at(series.price))) {
      if (std::exchange(day.date, date) != date) {
        day.rows.clear();
      }
      day.rows.push_back(row);
    }
  }
  if (!day.date) {
    throw InputError(
        horizon.has_dates() && earliest && earliest->first > horizon.start()
            ? table.about(table.rows[earliest->second], trade.columns[0],
                          fmt::format("which is the earliest trade date, but after "
                                      "\"simulation.start\", {}",
                                      horizon.name(0)))
            : table.about(table.rows[0], series.price, "and no trade date has a price"));
  }
  return day;
}

TradingDay only_curve(const Series& series, const TimeColumn* trade, FieldOrder order) {
  TradingDay day{std::vector<int>(series.table.rows.size())};
  std::iota(day.rows.begin(), day.rows.end(), 0);
  // A column that changes from row to row may hold anything, unless its header says what.
  const std::vector<Row> sample = sample_of(series.table, series.price);
  std::optional<Seconds> first;
  for (const Row& row : trade != nullptr ? sample : std::vector<Row>()) {
    if (const std::optional<Label> label = trade->read(row, order)) {
      const Seconds date = midnight(label->period.begin);
      first = std::min(first.value_or(date), date);
      day.date = std::max(day.date.value_or(date), date);
    }
  }
  if (day.date && trade->heading != Heading::trade && *day.date - *first > kStale) {
    day.date.reset();
  }
  return day;
}

}  // namespace

Remarks warning_on_age(const std::string& file, Seconds traded, const Horizon& horizon) {
  const Seconds age = horizon.has_dates() ? midnight(horizon.start()) - traded : 0;
  if (age >= 0 && age <= kStale) {
    return {};
  }
  return {.warnings = {fmt::format(
              "the prices in {} were quoted on {}, which is {} days {} \"simulation.start\"", file,
              date_text(traded), std::abs(age) / kDay, age < 0 ? "after" : "before")}};
}

std::vector<TradingDay> trading_days(const Series& series, const TimeColumn& delivery,
                                     const TimeColumn* trade, const Horizon& horizon) {
  if (trade == nullptr) {
    std::vector<TradingDay> days;
    days.push_back(only_curve(series, trade, {}));
    return days;
  }
  const bool has_several = has_several_curves(series, delivery, *trade);
  std::vector<TradingDay> days;
  std::optional<InputError> failure;
  for (const FieldOrder order : trade->orders) {
    try {
      days.push_back(has_several ? last_curve(series, *trade, order, horizon)
                                 : only_curve(series, trade, order));
    } catch (const InputError& error) {
      failure = failure.value_or(error);
    }
  }
  if (days.empty()) {
    throw InputError(*failure);
  }
  // With the same rows, it hardly matters whether 01/02 is in January: the nearer is taken.
  if (std::ranges::all_of(days, [&](const TradingDay& day) { return day.rows == days[0].rows; })) {
    const std::optional<Label> first =
        delivery.read(series.table.rows[days[0].rows.back()], delivery.orders[0]);
    const Seconds near = horizon.has_dates() ? horizon.start() : first ? first->period.begin : 0;
    days = {*std::ranges::min_element(
        days, {}, [&](const TradingDay& day) { return std::abs(day.date.value_or(0) - near); })};
  }
  for (TradingDay& day : days) {
    if (day.date) {
      day.remarks.notes.push_back("quoted on " + date_text(*day.date));
      day.remarks.add(warning_on_age(series.table.name(), *day.date, horizon));
    }
  }
  return days;
}

}  // namespace pathwise
