#include "data/tables/quotes.hpp"

#include <algorithm>

#include "base/text/numbers.hpp"

namespace pathwise {
namespace {

/// The column that messages about a row's time name first.
int time_column(const Schema& schema) {
  const int column =
      schema.delivery.first() >= 0 ? schema.delivery.first() : schema.trade_date.first();
  return column >= 0 ? column : schema.value;
}

}  // namespace

void Remarks::add(const Remarks& more) {
  notes.insert(notes.end(), more.notes.begin(), more.notes.end());
  warnings.insert(warnings.end(), more.warnings.begin(), more.warnings.end());
  schemas.insert(schemas.end(), more.schemas.begin(), more.schemas.end());
}

int Quotes::table_index_of(int row) const {
  return static_cast<int>(std::ranges::upper_bound(first_rows_, row) - first_rows_.begin()) - 1;
}

const Row& Quotes::cells_of(int row) const {
  return table_of(row).table.rows[row - first_rows_[table_index_of(row)]];
}

bool Quotes::is_blank(int row) const {
  return pathwise::is_blank(cells_of(row).at(table_of(row).schema.value));
}

std::optional<double> Quotes::number(int row, Mistakes& mistakes) const {
  const auto& [table, schema] = table_of(row);
  const std::string_view cell = cells_of(row).at(schema.value);
  table.check_alignment(cells_of(row), schema.value, mistakes);
  const NumberReadings readings = is_term(purpose) ? read_amount(cell) : read_price(cell);
  const std::optional<double> number = schema.decimal == ','   ? readings.with_comma
                                       : schema.decimal == '.' ? readings.with_point
                                                               : readings.as_decimal();
  if (!number && !is_blank(row)) {
    mistakes.add(number_error(
        row, readings.as_decimal()
                 ? R"(whose decimal mark is not that of the other numbers, or of "decimal")"
             : is_term(purpose) ? "but needs a finite number"
                                : "but needs a price, which is a finite number"));
    return 1;
  }
  if (readings.is_ambiguous() && schema.decimal == 0) {
    mistakes.add(number_error(
        row, fmt::format(R"(which is ambiguous; if it is {}, {}; if it is {}, decimal = ",")",
                         readings.with_point.value_or(0), source.advice("decimal", "."),
                         readings.with_comma.value_or(0))));
  }
  return number;
}

InputError Quotes::make_time_error(int row, std::string_view problem) const {
  const auto& [table, schema] = table_of(row);
  std::string beside;
  for (const auto& [part, column] : schema.delivery.columns) {
    if (column != time_column(schema) && !cells_of(row).at(column).empty()) {
      beside += fmt::format("with {}, ", in_quotes(cells_of(row).at(column)));
    }
  }
  return table.error(cells_of(row), time_column(schema), "{}{}", beside, problem);
}

InputError Quotes::number_error(int row, std::string_view problem) const {
  return table_of(row).table.error(cells_of(row), table_of(row).schema.value, "{}", problem);
}

InputError Quotes::trade_date_error(int row, std::string_view problem) const {
  const auto& [table, schema] = table_of(row);
  return table.error(cells_of(row), std::max(schema.trade_date.first(), 0), "{}", problem);
}

std::string Quotes::name(int row) const {
  const auto& [table, schema] = table_of(row);
  const Row& cells = cells_of(row);
  return in_quotes(cells.at(time_column(schema))) +
         (table.entries               ? ""
          : source.files().size() > 1 ? " in " + table.place(cells)
                                      : fmt::format(" on line {}", cells.line()));
}

std::string Quotes::advice_on_repeat(int row, int other) const {
  const auto& [table, schema] = table_of(row);
  std::string advice;
  for (int column = 0; column < table.width() && table_index_of(row) == table_index_of(other);
       ++column) {
    const std::string_view cell = cells_of(other).at(column);
    const ColumnKind kind = column_kind_of(table.header.at(column));
    if (cell == cells_of(row).at(column) || cell.empty() || column == schema.value ||
        schema.delivery.uses(column) || schema.trade_date.uses(column) ||
        kind == ColumnKind::remark || kind == ColumnKind::amount) {
      continue;
    }
    const std::string keep = "to keep one kind, " + source.advice_on_rows(table, column, cell);
    if (!is_price(cell)) {
      return fmt::format("they differ under {}, so {}", table.column_name(column), keep);
    }
    if (advice.empty() && read_whole_number(cell)) {
      advice = fmt::format(
          R"(they differ under {}. If that is a part of the time, list it in "delivery"; else, )"
          "{}",
          table.column_name(column), keep);
    }
  }
  return advice;
}

void Quotes::require_deliveries(std::span<const Quote> some) const {
  constexpr int kMaxMistakes = 20;
  Mistakes mistakes;
  for (const Quote& quote : some) {
    if (!quote.has_delivery && mistakes.count() < kMaxMistakes) {
      mistakes.add(make_time_error(
          quote.row,
          "but needs a delivery, such as 2025-01, Q1-25 or Nov25-Mar26, written as in the "
          "other rows"));
    }
  }
  mistakes.throw_if_any();
}

}  // namespace pathwise
