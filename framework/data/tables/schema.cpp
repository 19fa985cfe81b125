#include "data/tables/schema.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text/numbers.hpp"

namespace pathwise {
namespace {

constexpr auto kLengthNames =
    std::to_array<std::pair<std::string_view, Length>>({{"year", {12}},
                                                        {"season", {6}},
                                                        {"quarter", {3}},
                                                        {"month", {1}},
                                                        {"week", {0, kWeek}},
                                                        {"trading day", kTradingDay},
                                                        {"day", {0, kDay}},
                                                        {"hour", {0, kHour}}});

Value flag_setting(bool flag) { return {.type = Value::Type::boolean, .boolean = flag}; }

Value count_setting(int count) {
  return {.type = Value::Type::integer, .integer = count, .number = 1.0 * count};
}

Value one_or_list_of(std::vector<Value> items) {
  return items.size() == 1 ? items[0] : Value{.type = Value::Type::list, .items = std::move(items)};
}

Value columns_setting(const Table& table, const TimeColumns& time) {
  std::vector<Value> keys;
  for (const auto& [part, index] : time.columns) {
    keys.push_back(table.column_key(index));
  }
  return keys.empty() || time.has(TimePart::file_name) ? flag_setting(false) : one_or_list_of(keys);
}

}  // namespace

int TimeColumns::find(TimePart part) const {
  const auto found = std::ranges::find(columns, part, &Column::part);
  return found == columns.end() ? -1 : found->index;
}

std::string length_text(Length length) {
  const auto named =
      std::ranges::find_if(kLengthNames, [&](const auto& each) { return each.second == length; });
  return named != kLengthNames.end() ? std::string(named->first)
                                     : fmt::format("{}min", length.seconds / kMinute);
}

Length read_length(const Value& key) {
  const auto named =
      std::ranges::find_if(kLengthNames, [&](const auto& each) { return each.first == key.text; });
  if (named != kLengthNames.end()) {
    return named->second;
  }
  const int minutes = key.text.ends_with("min")
                          ? read_whole_number(key.text.substr(0, key.text.size() - 3)).value_or(0)
                          : 0;
  if (minutes < 1 || minutes * kMinute >= kShortestDay) {
    throw key.error(fmt::format(
        R"(is {}, but must be "year", "season", "quarter", "month", "week", "trading day", "day", )"
        R"("hour", or minutes such as "15min")",
        in_quotes(key.text)));
  }
  return {0, minutes * kMinute};
}

Value keys_of(const Series& series, const Source& source, Purpose purpose) {
  const auto& [table, schema] = series;
  const bool has_trades = purpose == Purpose::curve || purpose == Purpose::history;
  Value keys{.key = source.setting().key};
  const auto add = [&](const char* name, bool applies, Value inferred) {
    if (const Value* given = source.find(name)) {
      keys.items.push_back(*given);
    } else if (applies) {
      keys.items.emplace_back(std::move(inferred)).name = name;
    }
  };
  keys.items.emplace_back(source.file_key()).name = "file";
  add("sheet", table.origin().separator == 0, text_setting(table.origin().sheet));
  add("separator", table.origin().separator != 0, text_setting({&table.origin().separator, 1}));
  add("header_line", true, count_setting(table.header.line()));
  add("transposed", table.is_transposed, flag_setting(true));
  add("where", !schema.where.empty(), {});
  if (Value& where = keys.items.back();
      where.name == "where" && where.items.size() < schema.where.size()) {
    where = where_key(table, schema.where);
    where.name = "where";
  }
  add("column", !table.is_transposed,
      table.column_key(purpose == Purpose::expiries ? schema.trade_date.first() : schema.value));
  add("peak", schema.peak >= 0, table.column_key(schema.peak));
  add("discount", schema.discount >= 0, table.column_key(schema.discount));
  add("decimal", schema.decimal != 0, text_setting({&schema.decimal, 1}));
  add("scale", schema.scale != 1, {.type = Value::Type::number, .number = schema.scale});
  add("delivery", purpose != Purpose::loadings && !table.is_transposed,
      columns_setting(table, schema.delivery));
  add("trade_date", has_trades && !schema.trade_date.columns.empty(),
      columns_setting(table, schema.trade_date));
  add("time_format", !schema.delivery.format.empty(), text_setting(schema.delivery.format));
  add("date_order", schema.has_date_order, text_setting(order_text(schema.delivery.dialect.order)));
  add("year", schema.year.has_value(), count_setting(schema.year.value_or(0)));
  add("time_zone", !schema.time_zone.empty(), text_setting(schema.time_zone));
  add("day_starts", schema.day_starts.has_value(),
      text_setting(clock_text(schema.day_starts.value_or(0))));
  std::vector<Value> lengths(schema.resolution.size());
  std::ranges::transform(schema.resolution, lengths.begin(),
                         [](Length each) { return text_setting(length_text(each)); });
  add("resolution", !lengths.empty(), one_or_list_of(lengths));
  add("times", !lengths.empty(), text_setting(schema.names_ends ? "ending" : "beginning"));
  add("hours", schema.delivery.has(TimePart::slot),
      text_setting(schema.counts_elapsed_time ? "elapsed" : "clock"));
  add("last_day", schema.includes_last_day.has_value(),
      text_setting(schema.includes_last_day == true ? "included" : "excluded"));
  for (const char* name : {"months_to_delivery", "interpolate", "expiries"}) {
    add(name, false, {});
  }
  return keys;
}

}  // namespace pathwise
