// The reader of tables. It does what the schema says, and infers nothing.
#include <algorithm>
#include <functional>

#include "base/text/numbers.hpp"
#include "data/tables/reading.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

/// Whether the row is a quote, and so must have a readable time. Notes, units, totals and repeated
/// headers are not quotes, but a price whose date is missing is one.
bool is_quote_row(const Row& row, const TableWithSchema& input) {
  const std::string_view time = row.at(input.schema.delivery.first());
  const std::string_view value = row.at(input.schema.value);
  const bool has_value =
      input.schema.value < 0
          ? row.filled_width() > 1 && row.at(0) != input.table.header.at(0)
          : read_amount(value).as_decimal() || value.starts_with('#') || time.starts_with('#');
  return has_value && !is_total_or_cash_label(time) && !is_total_or_cash_label(row.at(0));
}

/// The labels in the first column that mark cash prices or totals. If half the rows or more have
/// them, those rows are the data, and the result is empty.
std::vector<std::string> total_and_cash_labels(const Table& table) {
  std::vector<std::string> labels = table.distinct_cells(0, 200);
  std::erase_if(labels, std::not_fn(is_total_or_cash_label));
  const auto is_labelled = [&](const Row& row) {
    return std::ranges::count(labels, row.at(0)) > 0;
  };
  return 2 * std::ranges::count_if(table.rows, is_labelled) < std::ssize(table.rows)
             ? labels
             : std::vector<std::string>();
}

Seconds trade_day(const std::optional<RowTime>& time, const ReadContext& context) {
  if (!time || time->period.missing != Period::Missing::nothing ||
      time->period.end - time->period.begin > kDay) {
    return Quote::kNoDate;
  }
  const Period& period = time->period;
  const Seconds local = period.begin_offset && context.clock != nullptr
                            ? context.clock->civil(period.moment())
                            : period.begin;
  return time_of_day(local) == 0 ? local
                                 : midnight(period.begin + kDay - context.schema.trade_day_ends);
}

Period period_of(const RowTime& time, Seconds traded, const ReadContext& context) {
  constexpr int kMaxMonths = 12 * 400;
  const Schema& schema = context.schema;
  const Horizon& horizon = context.horizon;
  if (schema.delivery_kind >= DeliveryKind::stages) {
    return Period::day(schema.delivery.columns.empty() ? std::ssize(context.quotes) : time.number);
  }
  if (schema.delivery.has(TimePart::months_ahead)) {
    const Seconds today = traded != Quote::kNoDate ? traded
                          : horizon.has_dates()    ? horizon.start()
                                                   : 0;
    return Period::months(month_of(today) + std::min(time.number, kMaxMonths), 1);
  }
  if (schema.months_to_delivery) {
    return Period::months(month_of(time.period.begin) + *schema.months_to_delivery, 1);
  }
  const bool is_today = time.period.missing == Period::Missing::day && horizon.has_dates();
  Period period = is_today ? time.period.on_day(midnight(horizon.start())) : time.period;
  if (period.is_winter_time && schema.times_are_ends && !period.begin_offset &&
      context.clock != nullptr && !schema.delivery.has(TimePart::slot)) {
    period.begin_offset = period.begin - context.clock->moment(period.begin, true);
  }
  period.end -= period.is_range_of_days && !schema.includes_last_day ? kDay : 0;
  return schema.delivery.has(TimePart::slot) ? slot_period(period, time, context) : period;
}

/// Checks that all labels name one product, unlike NGF25 and CLF25. A plain period such as Q1-25
/// may stand beside any product.
class SingleProductCheck {
 public:
  void check(const RowTime& time, int row, const Quotes& quotes) {
    const auto& [table, schema] = quotes.tables.back();
    const int column = schema.delivery.first();
    const std::string name = schema.delivery_kind == DeliveryKind::nearby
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
  std::string name_;  // The product of the first row.
  bool is_code_ = false;
  int row_ = -1;
};

void read_rows(const TableWithSchema& input, std::span<const TimedRow> deliveries, int first_row,
               ReadContext& context) {
  const auto& [table, schema] = input;

  TimeReader trade_date_of(schema.trade_date);
  SingleProductCheck product;
  std::unordered_map<std::string_view, std::optional<Load>> loads;
  const auto load_of = [&](std::string_view text) {
    return loads.contains(text) ? loads[text] : loads[text] = load_in(text);
  };

  const std::vector<std::string> labels = total_and_cash_labels(table);
  int passed_over = 0;
  context.quotes.reserve(table.rows.size());
  for (int index = first_row; const Row& row : table.rows) {
    Quote quote{.traded = trade_day(trade_date_of(row), context), .row = index++};
    const bool has_time = !deliveries.empty() && deliveries[0].row == row;
    const RowTime* time = has_time ? deliveries.data() : nullptr;
    deliveries = deliveries.subspan(has_time ? 1 : 0);
    const bool is_note = has_time && !time->product.empty() && !time->is_code &&
                         (row.filled_width() == 1 || is_total_label(time->product));
    const bool is_unit_row =
        schema.delivery.columns.empty() && quote.row == first_row && is_unit(row.at(schema.value));
    if (is_note || is_unit_row || std::ranges::count(labels, row.at(0)) > 0 ||
        (!has_time && !is_quote_row(row, input))) {
      passed_over += is_price(row.at(schema.value)) ? 1 : 0;
      continue;
    }
    quote.has_delivery = has_time;
    if (has_time) {
      product.check(*time, quote.row, context.owner);
      quote.period = period_of(*time, quote.traded, context);
      quote.repeated_hour = time->repeated_hour;
      quote.load = schema.forced_load.value_or(
          load_of(time->product)
              .value_or(load_of(row.at(schema.load)).value_or(schema.default_load)));
    }
    context.quotes.push_back(quote);
  }
  if (passed_over > 0) {
    context.owner.remarks.notes.push_back(
        fmt::format("rows of cash prices or totals that are passed over: {}", passed_over));
  }
}

}  // namespace

void Quotes::read(TableWithSchema added, std::span<const TimedRow> deliveries,
                  const Horizon& horizon) {
  const auto& [table, schema] = tables.emplace_back(std::move(added));
  if (tables.size() > 1 && std::max(schema.delivery_kind, delivery_kind) >= DeliveryKind::stages &&
      schema.delivery_kind != delivery_kind) {
    throw source.setting().error("names files of which only some have dates");
  }
  const Clock* clock = schema.zone          ? &*schema.zone
                       : horizon.has_zone() ? &horizon.clock()
                                            : nullptr;
  ReadContext context{*this, schema, horizon, clock};
  context.weaken_delivery_kind(schema.delivery_kind);
  const int first_row = first_rows_.back();
  first_rows_.push_back(first_row + static_cast<int>(table.rows.size()));
  read_rows(tables.back(), deliveries, first_row, context);
  if (schema.delivery_kind < DeliveryKind::stages) {
    complete_years(context);
    assign_delivery_lengths(context);
    assign_utc_offsets(context);
  }
  context.quotes.insert(context.quotes.begin(), all.begin(), all.end());
  all = std::move(context.quotes);
}

}  // namespace pathwise
