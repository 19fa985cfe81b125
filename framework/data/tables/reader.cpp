// The reader of tables. It does what the schema says, and infers nothing.
#include <algorithm>
#include <functional>

#include "base/text/numbers.hpp"
#include "data/tables/reading.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

/// False for a note, a row of units, a total or the header again. A lost date beside a price is
/// none of them.
bool needs_time(const Row& row, const Series& series) {
  const std::string_view time = row.at(series.schema.delivery.first());
  const std::string_view value = row.at(series.schema.value);
  const bool has_value =
      series.schema.value < 0
          ? row.filled_width() > 1 && row.at(0) != series.table.header.at(0)
          : read_amount(value).as_decimal() || value.starts_with('#') || time.starts_with('#');
  return has_value && !is_total_or_cash_label(time) && !is_total_or_cash_label(row.at(0));
}

/// The first column may mark some rows as cash prices or totals. Most rows are never such.
std::vector<std::string> labels_of_other_rows(const Table& table) {
  std::vector<std::string> labels = table.distinct_cells(0, 200);
  std::erase_if(labels, std::not_fn(is_total_or_cash_label));
  const auto is_labelled = [&](const Row& row) {
    return std::ranges::count(labels, row.at(0)) > 0;
  };
  return 2 * std::ranges::count_if(table.rows, is_labelled) < std::ssize(table.rows)
             ? labels
             : std::vector<std::string>();
}

Seconds trade_day(const std::optional<RowTime>& time, const Reading& reading) {
  if (!time || time->period.lack != Period::Lack::nothing ||
      time->period.end - time->period.begin > kDay) {
    return Quote::kNoDate;
  }
  const Period& period = time->period;
  const Seconds local = period.begin_offset && reading.clock != nullptr
                            ? reading.clock->civil(period.moment())
                            : period.begin;
  return time_of_day(local) == 0 ? local
                                 : midnight(period.begin + kDay - reading.schema.trade_day_ends);
}

Period period_of(const RowTime& time, Seconds traded, const Reading& reading) {
  constexpr int kMostMonths = 12 * 400;
  const Schema& schema = reading.schema;
  const Horizon& horizon = reading.horizon;
  if (schema.dating >= Dating::stages) {
    return Period::day(schema.delivery.columns.empty() ? std::ssize(reading.quotes) : time.number);
  }
  if (schema.delivery.has(TimePart::months_ahead)) {
    const Seconds today = traded != Quote::kNoDate ? traded
                          : horizon.has_dates()    ? horizon.start()
                                                   : 0;
    return Period::months(month_of(today) + std::min(time.number, kMostMonths), 1);
  }
  if (schema.months_to_delivery) {
    return Period::months(month_of(time.period.begin) + *schema.months_to_delivery, 1);
  }
  const bool is_today = time.period.lack == Period::Lack::day && horizon.has_dates();
  Period period = is_today ? time.period.on_day(midnight(horizon.start())) : time.period;
  if (period.is_winter_time && schema.names_ends && !period.begin_offset &&
      reading.clock != nullptr && !schema.delivery.has(TimePart::slot)) {
    period.begin_offset = period.begin - reading.clock->moment(period.begin, true);
  }
  period.end -= period.is_range_of_days && !schema.includes_last_day ? kDay : 0;
  return schema.delivery.has(TimePart::slot) ? slot_period(period, time, reading) : period;
}

/// Sees to it that the labels name no two products, as NGF25 and CLF25 do. Q1-25 may stand beside
/// either.
class OneProduct {
 public:
  void check(const RowTime& time, int row, const Quotes& quotes) {
    const auto& [table, schema] = quotes.series.back();
    const int column = schema.delivery.first();
    const std::string name = schema.dating == Dating::nearby
                                 ? nearby_stem(quotes.cells_of(row).at(column))
                                 : std::string(time.product);
    if (row_ < 0 || (name_.empty() && !is_code_ && time.is_code)) {
      std::tie(name_, is_code_, row_) = std::tie(name, time.is_code, row);
    }
    const bool is_plain_among_codes = name.empty() && !time.is_code && is_code_;
    if (name != name_ && !is_plain_among_codes && product_of(name) != product_of(name_)) {
      throw quotes.time_error(
          row, "which seems to be another product than {}; {}", quotes.name(row_),
          column < 0 ? "give each its folder"
          : name.empty() || name_.empty()
              ? "if it is the same, write them alike"
              : "to keep the first, " + quotes.source.advice_on_rows(table, column, name_ + "*"));
    }
  }

 private:
  std::string name_;  // Of the first row.
  bool is_code_ = false;
  int row_ = -1;
};

void read_rows(const Series& series, std::span<const TimedRow> deliveries, int first_row,
               Reading& reading) {
  const auto& [table, schema] = series;

  TimeReader trade_date_of(schema.trade_date);
  OneProduct product;
  std::unordered_map<std::string_view, std::optional<Load>> loads;
  const auto load_of = [&](std::string_view text) {
    return loads.contains(text) ? loads[text] : loads[text] = load_in(text);
  };

  const std::vector<std::string> labels = labels_of_other_rows(table);
  int passed_over = 0;
  reading.quotes.reserve(table.rows.size());
  for (int index = first_row; const Row& row : table.rows) {
    Quote quote{.traded = trade_day(trade_date_of(row), reading), .row = index++};
    const bool has_time = !deliveries.empty() && deliveries[0].row == row;
    const RowTime* time = has_time ? deliveries.data() : nullptr;
    deliveries = deliveries.subspan(has_time ? 1 : 0);
    const bool is_note = has_time && !time->product.empty() && !time->is_code &&
                         (row.filled_width() == 1 || is_total_label(time->product));
    const bool is_unit_row =
        schema.delivery.columns.empty() && quote.row == first_row && is_unit(row.at(schema.value));
    if (is_note || is_unit_row || std::ranges::count(labels, row.at(0)) > 0 ||
        (!has_time && !needs_time(row, series))) {
      passed_over += is_price(row.at(schema.value)) ? 1 : 0;
      continue;
    }
    quote.is_read = has_time;
    if (has_time) {
      product.check(*time, quote.row, reading.owner);
      quote.period = period_of(*time, quote.traded, reading);
      quote.repeated_hour = time->repeated_hour;
      quote.load = schema.only_load.value_or(
          load_of(time->product)
              .value_or(load_of(row.at(schema.load)).value_or(schema.usual_load)));
    }
    reading.quotes.push_back(quote);
  }
  if (passed_over > 0) {
    reading.owner.remarks.notes.push_back(
        fmt::format("rows of cash prices or totals that are passed over: {}", passed_over));
  }
}

}  // namespace

void Quotes::read(Series added, std::span<const TimedRow> deliveries, const Horizon& horizon) {
  const auto& [table, schema] = series.emplace_back(std::move(added));
  if (series.size() > 1 && std::max(schema.dating, dating) >= Dating::stages &&
      schema.dating != dating) {
    throw source.setting().error("names files of which only some have dates");
  }
  const Clock* clock = schema.zone          ? &*schema.zone
                       : horizon.has_zone() ? &horizon.clock()
                                            : nullptr;
  Reading reading{*this, schema, horizon, clock};
  reading.limit_dating(schema.dating);
  const int first_row = firsts_.back();
  firsts_.push_back(first_row + static_cast<int>(table.rows.size()));
  read_rows(series.back(), deliveries, first_row, reading);
  if (schema.dating < Dating::stages) {
    complete_years(reading);
    give_lengths(reading);
    put_on_clock(reading);
  }
  reading.quotes.insert(reading.quotes.begin(), all.begin(), all.end());
  all = std::move(reading.quotes);
}

}  // namespace pathwise
