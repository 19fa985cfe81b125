#include "data/infer/infer.hpp"

#include <set>

#include "data/infer/schema_inference.hpp"

namespace pathwise {
namespace {

/// Infers the table's schema, adds its rows to `quotes`, and returns the schema's keys.
Value infer_and_read(SchemaInference inference, Quotes& quotes) {
  choose_values(inference);
  choose_time_columns(inference);
  infer_date_order(inference);
  infer_zone(inference);
  infer_day(inference);
  infer_resolution(inference);
  check_other_columns(inference);
  if (inference.times.empty() || inference.schema.delivery.wraps_before != 0) {
    inference.times = read_times(inference.table.rows, inference.schema.delivery);
  }
  if (inference.peak >= 0) {
    quotes.read(inference, inference.times, inference.horizon);
    inference.schema.value = inference.peak;
    inference.schema.forced_load = Load::peak;
  }
  quotes.read({std::move(inference.table), inference.schema}, inference.times, inference.horizon);
  return inference.keys;
}

}  // namespace

SchemaInference::SchemaInference(Table of, const TableRequest& what, const Horizon& stages,
                                 Value known)
    : TableWithSchema{std::move(of)},
      request(what),
      source(what.source),
      horizon(stages),
      keys(std::move(known)) {
  for (int column = 0; column < table.width(); ++column) {
    column_kinds.push_back(column_kind_of(header(column)));
  }
}

void SchemaInference::take_sample() {
  constexpr std::size_t kEach = 32;
  const std::size_t count = table.rows.size();
  sample.clear();
  for (std::size_t index = 0, stride = count / kEach + 1; index < count; ++index) {
    const Row& row = table.rows[index];
    const bool is_due =
        (sample.size() < kEach && index < 100 * kEach) || (count - 1 - index) % stride == 0;
    if (is_due && (schema.value >= 0 ? is_value(row.at(schema.value))
                                     : row.filled_width() > 1 || has_number(row))) {
      sample.push_back(row);
    }
  }
  if (sample.empty()) {
    sample.assign(table.rows.begin(), table.rows.begin() + std::min(count, kEach));
  }
  const auto is_no_quote = [](const Row& row) {
    return std::ranges::any_of(row.cells(), is_total_or_cash_label);
  };
  if (!std::ranges::all_of(sample, is_no_quote)) {
    std::erase_if(sample, is_no_quote);
  }
}

int SchemaInference::count_distinct(int column) const {
  std::set<std::string_view> cells;
  std::ranges::for_each(sample, [&](const Row& row) { cells.insert(row.at(column)); });
  return static_cast<int>(cells.size());
}

void add_key(Value& keys, std::string_view name, Value value) {
  if (keys.find(name) == nullptr) {
    keys.items.emplace_back(std::move(value)).name = name;
  }
}

Quotes read_quotes(const TableRequest& request, const Horizon& horizon, TableFiles& files) {
  Quotes quotes(request.source, request.purpose);
  Value known = request.source.setting();
  std::optional<Value> shared;  // Files with other headers have schemas of their own.
  std::string currency;
  for (Table& table : open_tables(request, files, known)) {
    const Value keys = infer_and_read({std::move(table), request, horizon, known}, quotes);
    shared = shared.value_or(keys);
    std::erase_if(shared->items, [&](const Value& key) {
      return keys.find(key.name) == nullptr || toml_value(keys[key.name]) != toml_value(key);
    });
    const auto& [last, schema] = quotes.tables.back();
    const std::string own(currency_in(caption_of(last, schema.value) + ' ' + title_of(last)));
    if (!own.empty() && !currency.empty() && own != currency) {
      throw last.error(
          R"(the prices are in {}, and others in {}; give "file" only those of one currency)", own,
          currency);
    }
    currency = own.empty() ? currency : own;
  }
  Value& keys = quotes.remarks.schemas.emplace_back(shared.value_or(known));
  keys.key += request.purpose == Purpose::curve && keys.name != request.name
                  ? "." + toml_key(request.name)
                  : "";
  return quotes;
}

Quotes read_inline_quotes(const TableRequest& request, const Horizon& horizon) {
  const Value& setting = request.source.setting();
  const auto grid = std::make_shared<Grid>(Grid::Origin{.name = setting.place});
  for (int line = 0; std::cmp_less_equal(line, setting.items.size()); ++line) {
    if (line == 0 || setting.items[line - 1].name != "interpolate") {
      grid->add_cell(line == 0 ? "delivery" : setting.items[line - 1].name, line);
      grid->add_cell(line == 0 ? "price" : fmt::format("{:.17e}", setting.items[line - 1].number),
                     line);
      grid->end_row(line);
    }
  }
  Table table(grid, 0);
  table.entries = std::make_shared<Value>(setting);
  Quotes quotes(request.source, request.purpose);
  infer_and_read({std::move(table), request, horizon, {}}, quotes);
  return quotes;
}

}  // namespace pathwise
