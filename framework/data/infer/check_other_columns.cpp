// What the columns beside the values say of them: their decimal mark, their discount factors, and
// whether they are all of one product and one currency.
#include <cmath>
#include <functional>
#include <map>
#include <set>

#include "data/infer/schema_inference.hpp"

namespace pathwise {
namespace {

/// The columns that hold neither prices nor times.
std::vector<int> other_columns(const SchemaInference& inference) {
  std::vector<int> columns;
  for (int column = 0; column < inference.table.width(); ++column) {
    if (!inference.has_prices(column) && !inference.schema.delivery.uses(column) &&
        !inference.schema.trade_date.uses(column)) {
      columns.push_back(column);
    }
  }
  return columns;
}

// Infers the decimal mark from the table's unambiguous numbers. For a price such as 1.050, the
// result must also suit the size of the column's other prices. Empty if the mark stays unclear.
std::string decimal_mark(const SchemaInference& inference) {
  constexpr std::size_t kMaxRows = 20'000;
  const std::vector<Row>& rows = inference.table.rows;
  std::set<std::string> shown;
  NumberReadings ambiguous;
  std::vector<double> sizes;
  const auto look_at = [&](const Row& row, int column) {
    const NumberReadings readings =
        is_total_label(row.at(0)) ? NumberReadings() : read_price(row.at(column));
    if (readings.with_point.has_value() != readings.with_comma.has_value()) {
      shown.insert(readings.with_point ? "." : ",");
    }
    if (column == inference.schema.value && readings.is_ambiguous()) {
      ambiguous = readings;
    } else if (column == inference.schema.value && readings.as_decimal().value_or(0) != 0) {
      sizes.push_back(std::abs(readings.as_decimal().value_or(0)));
    }
  };
  for (std::size_t row = 0; row < rows.size(); row += rows.size() / kMaxRows + 1) {
    std::ranges::for_each(inference.price_columns, [&](int column) { look_at(rows[row], column); });
  }
  for (const int column : shown.empty() ? other_columns(inference) : std::vector<int>()) {
    std::ranges::for_each(inference.sample, [&](const Row& row) {
      look_at(row, is_of_time(inference.column_kinds[column]) ? -1 : column);
    });
  }
  if (!ambiguous.is_ambiguous()) {
    return shown.size() == 1 ? *shown.begin() : "";
  }
  const bool has_point = ambiguous.as_decimal() == ambiguous.with_point;
  const std::string written = has_point ? "." : ",";
  const char separator = inference.table.origin().separator;
  std::ranges::sort(sizes);
  const bool are_large =
      !sizes.empty() &&
      sizes[sizes.size() / 2] > std::sqrt(1000) * std::abs(ambiguous.as_decimal().value_or(0));
  if (!shown.empty()) {
    return shown.size() == 1 && (shown.contains(written) || are_large) ? *shown.begin() : "";
  }
  const bool is_usual = has_point && (separator == ',' || separator == 0);
  // Unlike prices, the volumes of a contract are often in thousands.
  if (inference.is_for_term() && has_point && !is_usual) {
    return "";
  }
  return is_usual || (sizes.empty() ? has_point || separator == ';' : !are_large) ? written : "";
}

void choose_discount(SchemaInference& inference) {
  const Value* key = inference.source.find("discount");
  if (key != nullptr && !inference.source.is_false("discount")) {
    inference.schema.discount =
        inference.request.uses_discount_column
            ? inference.table.column_of(*key)
            : throw key->error(R"(has no effect, since "interest_rate" is given)");
  }
  for (const int column : key == nullptr && inference.is_for(Purpose::curve)
                              ? other_columns(inference)
                              : std::vector<int>()) {
    const ColumnKind kind = inference.count(column, std::not_fn(is_blank)) > 0
                                ? inference.column_kinds[column]
                                : ColumnKind::unknown;
    if (kind == ColumnKind::discount && !inference.request.uses_discount_column) {
      inference.infer("discount", false);
    } else if (kind == ColumnKind::interest && inference.request.uses_discount_column) {
      throw inference.error(
          column,
          "a rate that would not be used. To discount at those zero rates, give interest_rate "
          "= {{ file = ..., column = {} }}; to discount nothing, {}",
          inference.table.column_name(column), inference.source.advice("discount", false));
    } else if (kind == ColumnKind::discount && inference.schema.discount >= 0) {
      throw inference.error(column, "but another column has discount factors too; to take that, {}",
                            inference.advice_to_name("discount", inference.schema.discount));
    } else if (kind == ColumnKind::discount) {
      inference.infer("discount", inference.table.column_key(inference.schema.discount = column));
    }
  }
}

/// Throws InputError if `category_of` differs between two rows that have values, as it does for two
/// currencies. Cells with an empty category are ignored.
void require_one_category(const SchemaInference& inference, int column, const auto& category_of) {
  const Row* first = nullptr;
  std::string_view known;
  for (const Row& row : inference.table.rows) {
    const std::string_view cell = row.at(column);
    if (cell == known || category_of(cell).empty() ||
        (first != nullptr && category_of(cell) == category_of(first->at(column)))) {
      known = cell;
    } else if (inference.is_value(row.at(inference.schema.value)) &&
               !is_total_or_cash_label(cell) && !is_total_or_cash_label(row.at(0))) {
      if (first != nullptr) {
        throw inference.table.error(
            row, column, "but line {} has {}, and both would go into one curve; {}", first->line(),
            in_quotes(first->at(column)),
            column == inference.schema.value
                ? "convert them to one currency"
                : "to keep the former, " +
                      inference.source.advice_on_rows(inference.table, column, first->at(column)));
      }
      first = &row;
    }
  }
}

// Whether the column identifies each contract, as NGF25 or an ISIN does, rather than a product.
bool names_contracts(const SchemaInference& inference, int column) {
  std::map<std::string_view, Row> firsts;
  const auto has_one_delivery = [&](const Row& row) {
    const Row& first = firsts.try_emplace(row.at(column), row).first->second;
    return std::ranges::all_of(inference.schema.delivery.columns, [&](const auto& time) {
      return row.at(time.second) == first.at(time.second);
    });
  };
  return inference.mostly(column, [](std::string_view cell) { return is_period(cell, false); }) ||
         (std::ranges::all_of(inference.sample, has_one_delivery) && firsts.size() >= 4 &&
          inference.mostly(
              column, [](std::string_view cell) { return std::ranges::any_of(cell, is_digit); }));
}

std::string unit_of(std::string_view cell) {
  const std::string currency(currency_in(cell));
  return currency +
         folded(cell.substr(currency.empty() ? 0 : std::min(cell.find('/'), cell.size())));
}

// The title counts only for zero rates. In a table of terms, a "%" there may be about any column.
bool is_in_percent(const SchemaInference& inference) {
  std::string unit = caption_of(inference.table, inference.schema.value);
  unit += inference.is_for(Purpose::zero_rates) ? ' ' + title_of(inference.table) : "";
  for (const int column : other_columns(inference)) {
    (unit += ' ') +=
        inference.column_kinds[column] == ColumnKind::unit ? inference.sample[0].at(column) : "";
  }
  return !inference.sample[0].at(inference.schema.value).ends_with('%') &&
         (unit.find('%') != std::string::npos || has_word(unit, " percent pct prozent "));
}

void require_one_currency(const SchemaInference& inference) {
  const Table& table = inference.table;
  require_one_category(inference, inference.schema.value, currency_in);
  const std::string_view base = currency_in(inference.header(inference.schema.value));
  const std::string_view peak = currency_in(inference.header(inference.peak));
  if (!base.empty() && !peak.empty() && base != peak) {
    throw table.error(
        "the base prices are in {}, and the peak prices in {}; convert them to one currency", base,
        peak);
  }
}

}  // namespace

void check_other_columns(SchemaInference& inference) {
  Schema& schema = inference.schema;
  if (schema.value < 0) {
    return;
  }
  schema.decimal =
      inference.stated_or_inferred("decimal", [&] { return decimal_mark(inference); })[0];
  schema.scale = inference.source.scale();
  if (inference.is_for_term() && !inference.source.has("scale") && is_in_percent(inference)) {
    inference.infer("scale", Value{.type = Value::Type::number, .number = schema.scale = 0.01});
  }
  choose_discount(inference);
  require_one_currency(inference);
  if (!inference.table.is_transposed) {
    require_one_section(inference.table, schema.value, inference.request.name);
  }
  for (const int column : other_columns(inference)) {
    const ColumnKind kind = inference.column_kinds[column];
    if (schema.load < 0 && kind != ColumnKind::remark &&
        2 * inference.count(column, load_in) > inference.count(column, std::not_fn(is_blank))) {
      schema.load = column;
    }
    if (std::ranges::count(inference.filter_columns, column) > 0) {
      continue;
    }
    if (kind == ColumnKind::unit || inference.mostly(column, is_unit)) {
      require_one_category(inference, column, unit_of);
    } else if (kind == ColumnKind::product && !names_contracts(inference, column)) {
      require_one_category(inference, column, product_of);
    }
  }
}

}  // namespace pathwise
