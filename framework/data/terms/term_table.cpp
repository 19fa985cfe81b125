#include "data/terms/term_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text/numbers.hpp"
#include "data/infer/infer.hpp"

namespace pathwise {
namespace {

// Where times mark ends, makes each row begin at the end of the one before. If rows have no regular
// length, the first holds from the start.
void begin_after_previous(Quotes& quotes, const Horizon& horizon) {
  const Period* before = nullptr;
  for (Quote& quote : quotes.all) {
    const Schema& schema = quotes.table_of(quote.row).schema;
    Period& period = quote.period;
    if (!schema.times_are_ends || schema.delivery.has(TimePart::slot) ||
        schema.delivery.has(TimePart::end)) {
      continue;
    }
    period.end = period.after();
    period.end_offset = period.end_offset ? period.end_offset : period.begin_offset;
    if (before != nullptr) {
      period.begin = before->end;
      period.begin_offset = before->end_offset;
    } else if (schema.resolution.empty() || !schema.resolution[0].is_within_a_day()) {
      period.begin = std::min(period.begin, midnight(horizon.start()) - kDay);
    }
    period.unit = Period::Unit::span;
    period.is_range_of_days = true;
    before = &period;
  }
}

std::string key_of(Period period, const Schema& schema, const Horizon& horizon) {
  const bool has_own_days = schema.day_starts != 0 && schema.day_starts != horizon.day_start() &&
                            !period.is_within_a_day() && !period.begin_offset;
  if (has_own_days && period.unit == Period::Unit::date) {
    return time_text(period.begin + schema.day_starts);
  }
  if (has_own_days) {
    return fmt::format("{} to {}", time_text(period.begin + horizon.day_start()),
                       time_text(period.end + horizon.day_start()));
  }
  // A time that was given its length only to be placed holds until the next, like any entry.
  if (period.is_within_a_day() &&
      (period.unit != Period::Unit::span || !schema.resolution.empty())) {
    return time_text(period.begin, period.begin_offset);
  }
  if (period.begin_offset) {
    return fmt::format("{} to {}", time_text(period.begin, period.begin_offset),
                       time_text(period.end, period.end_offset.value_or(*period.begin_offset)));
  }
  return period.is_range_of_days && time_of_day(period.begin) + time_of_day(period.end) == 0
             ? fmt::format("{} to {}", date_text(period.begin), date_text(period.end - kDay))
             : period_text(period.begin, period.after());
}

Value value_in(int row, const Quotes& quotes, const Option& one, Mistakes& mistakes) {
  const auto& [table, schema] = quotes.table_of(row);
  Value value{.type = Value::Type::number, .place = table.place(quotes.cells_of(row))};
  if (one.type == Option::Type::boolean) {
    const std::optional<bool> flag = read_flag(quotes.cells_of(row).at(schema.value));
    value.type = Value::Type::boolean;
    value.boolean = flag.value_or(false);
    if (!flag) {
      mistakes.add(quotes.number_error(row, "but needs true or false"));
    }
  } else if (const std::optional<double> number = quotes.number(row, mistakes)) {
    value.number = *number * schema.scale;
  } else {
    mistakes.add(
        quotes.number_error(row, "but needs a number; to keep the one before, remove the row"));
  }
  return value;
}

}  // namespace

Value read_term_table(const Value& setting, const Option& one, const Horizon& horizon,
                      Remarks& remarks, const FileReader& read_file) {
  TableFiles files(read_file);
  const Purpose purpose = setting.name == "interest_rate" ? Purpose::zero_rates : Purpose::term;
  Quotes quotes =
      read_quotes({Source(setting), purpose, setting.name, {setting.name}}, horizon, files);
  quotes.require_deliveries(quotes.all);
  remarks.add(quotes.remarks);
  const bool is_by_stage = quotes.delivery_kind == DeliveryKind::stages;
  if (quotes.all.empty() || (!is_by_stage && !horizon.has_dates())) {
    throw setting.error(quotes.all.empty()
                            ? "has no rows"
                            : R"(is a table by date, which needs "simulation.start")");
  }
  for (const auto& [moment, warning] : quotes.timed_warnings) {
    if (moment >= horizon.time(0) && moment < horizon.delivery(horizon.stages())) {
      remarks.warnings.push_back(warning);
    }
  }
  std::ranges::stable_sort(quotes.all, {},
                           [](const Quote& quote) { return quote.period.moment(); });
  begin_after_previous(quotes, horizon);
  Value term{.type = is_by_stage ? Value::Type::list : Value::Type::table,
             .name = setting.name,
             .key = setting.key,
             .place = setting.place};
  Mistakes mistakes;
  for (const Quote& quote : quotes.all) {
    const std::size_t index = term.items.size();
    Value& entry = term.items.emplace_back(value_in(quote.row, quotes, one, mistakes));
    entry.name =
        is_by_stage ? "" : key_of(quote.period, quotes.table_of(quote.row).schema, horizon);
    entry.key = is_by_stage ? fmt::format("{}[{}]", setting.key, index)
                            : fmt::format("{}.{}", setting.key, entry.name);
    if (is_by_stage && std::cmp_not_equal(quote.period.begin - quotes.all[0].period.begin, index)) {
      throw quotes.time_error(quote.row, "but needs a date, or else each stage exactly one row");
    }
    if (!is_by_stage && index > 0 && entry.name == term.items[index - 1].name) {
      const int other = quotes.all[index - 1].row;
      const std::string advice = quotes.advice_on_repeat(quote.row, other);
      throw quotes.time_error(quote.row, "which repeats {}; {}", quotes.name(other),
                              advice.empty() ? "each date needs exactly one row" : advice);
    }
  }
  mistakes.throw_if_any();
  return term;
}

}  // namespace pathwise
