#include "data/tables/cells.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text/numbers.hpp"

namespace pathwise {
namespace {

/// The column that messages about a row's time name first.
int time_column(const Schema& schema) {
  const bool has_cell =
      !schema.delivery.columns.empty() && !schema.delivery.has(TimePart::file_name);
  return has_cell                            ? schema.delivery.first()
         : schema.trade_date.columns.empty() ? schema.value
                                             : schema.trade_date.first();
}

}  // namespace

int Cells::add(Series series) {
  firsts_.push_back(firsts_.back() + static_cast<int>(series.table.rows.size()));
  series_.push_back(std::move(series));
  return firsts_[firsts_.size() - 2];
}

int Cells::part_of(int row) const {
  return static_cast<int>(std::ranges::upper_bound(firsts_, row) - firsts_.begin()) - 1;
}

const Row& Cells::cells_of(int row) const {
  return series_of(row).table.rows[row - firsts_[part_of(row)]];
}

bool Cells::is_blank(int row) const {
  const std::string_view cell = cells_of(row).at(series_of(row).schema.value);
  return (cell.empty() || !is_digit(cell.back())) && pathwise::is_blank(cell);
}

std::optional<double> Cells::number(int row, Mistakes& mistakes, int Schema::*column) const {
  const auto& [table, schema] = series_of(row);
  const std::string_view cell = cells_of(row).at(schema.*column);
  table.check_alignment(cells_of(row), schema.*column, mistakes);
  const bool is_price = purpose_ != Purpose::term && column == &Schema::value;
  const Readings readings = is_price ? read_price(cell) : read_amount(cell);
  if (!readings.as_decimal()) {
    if (pathwise::is_blank(cell)) {
      return std::nullopt;
    }
    mistakes.add(about_number(
        row, is_price ? "but needs a price, which is a finite number" : "but needs a finite number",
        column));
    return 1;
  }
  if (!readings.is_ambiguous() || column != &Schema::value) {
    return readings.as_decimal();
  }
  if (schema.decimal == 0) {
    mistakes.add(about_number(
        row, fmt::format(R"(which is ambiguous; if it is {}, {}; if it is {}, decimal = ",")",
                         *readings.with_point, source_.advice("decimal", R"(".")"),
                         *readings.with_comma)));
  }
  return schema.decimal == ',' ? readings.with_comma : readings.with_point;
}

std::string Cells::about_time(int row, std::string_view problem) const {
  const auto& [table, schema] = series_of(row);
  std::string beside;
  for (const auto& [part, index] : schema.delivery.columns) {
    if (const std::string_view cell = cells_of(row).at(index);
        index != time_column(schema) && part != TimePart::file_name && !cell.empty()) {
      beside += fmt::format("with {}, ", in_quotes(cell));
    }
  }
  return table.about(cells_of(row), time_column(schema), beside + std::string(problem));
}

std::string Cells::about_number(int row, std::string_view problem, int Schema::*column) const {
  const auto& [table, schema] = series_of(row);
  return table.about(cells_of(row),
                     schema.*column >= 0 ? schema.*column : schema.trade_date.first(), problem);
}

std::string Cells::name(int row) const {
  const auto& [table, schema] = series_of(row);
  const Row& cells = cells_of(row);
  const std::string text = in_quotes(cells.at(time_column(schema)));
  return table.entries                ? text
         : source_.files().size() > 1 ? fmt::format("{} in {}", text, table.place(cells))
                                      : fmt::format("{} on line {}", text, cells.line());
}

std::string Cells::advice_on_repeat(int row, int other) const {
  const auto& [table, schema] = series_of(row);
  std::string advice;
  for (int column = 0;
       column < table.width() - (table.is_transposed ? 2 : 0) && part_of(row) == part_of(other);
       ++column) {
    const std::string_view cell = cells_of(other).at(column);
    const Heading heading = heading_of(table.header.at(column));
    if (cell == cells_of(row).at(column) || cell.empty() || column == schema.value ||
        std::ranges::count(schema.delivery.columns, column, &TimeColumns::Column::index) > 0) {
      continue;
    }
    const std::string differ = "they differ under " + table.column_name(column);
    if (!is_price(cell) && heading != Heading::remark) {
      return differ + ", so to keep one kind, " + source_.advice_on_rows(table, column, cell);
    }
    if (advice.empty() && read_whole_number(cell) && heading != Heading::amount) {
      advice = differ +
               R"(; if that is a part of the time, add it to the list "delivery", and if not, )" +
               source_.advice_on_rows(table, column, cell);
    }
  }
  return advice;
}

}  // namespace pathwise
