#include "toolkit/readers/curves/table_cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "toolkit/readers/curves/headings.hpp"

namespace pathwise {

TableCells::Evidence TableCells::gather_evidence() const {
  constexpr std::size_t kMostRows = 20'000;
  Evidence evidence;
  double log_sum = 0;
  int count = 0;
  for (std::size_t index = 0; index < table_.rows.size();
       index += table_.rows.size() / kMostRows + 1) {
    const Row& row = table_.rows[index];
    for (const int column : is_total_label(row.at(0)) ? std::vector<int>() : series_.neighbours) {
      const Readings readings = read_price(row.at(column));
      evidence.shows_point |= readings.with_point && !readings.with_comma;
      evidence.shows_comma |= readings.with_comma && !readings.with_point;
      if (column == column_ && !readings.is_ambiguous() && readings.as_decimal() > 0) {
        log_sum += std::log(*readings.as_decimal());
        ++count;
      }
    }
  }
  if (count > 0) {
    evidence.log_level = log_sum / count;
  }
  return evidence;
}

// The decimal mark that the file shows elsewhere must agree with the size of the column's other
// prices. Empty if it does not, or if nothing tells.
std::optional<double> TableCells::decide(const Readings& readings) const {
  if (!evidence_) {
    evidence_ = gather_evidence();
  }
  const auto [shows_point, shows_comma, level] = *evidence_;
  const char delimiter = table_.grid->delimiter();
  const auto [decimal, grouped] = std::minmax(*readings.with_point, *readings.with_comma);
  const bool has_point = decimal == *readings.with_point;
  const bool shown_as_decimal = has_point ? shows_point : shows_comma;
  const bool shown_as_group = has_point ? shows_comma : shows_point;
  const bool column_is_large = level && *level > std::log(decimal * grouped) / 2;
  if (shown_as_group && !shown_as_decimal) {
    return column_is_large ? std::optional(grouped) : std::nullopt;
  }
  if (!shown_as_group && (shown_as_decimal || (has_point && delimiter == ','))) {
    return decimal;
  }
  const bool is_usual_mark = has_point || delimiter == ';';
  return (level ? !column_is_large : is_usual_mark) ? std::optional(decimal) : std::nullopt;
}

std::optional<double> TableCells::price(int row, Mistakes& mistakes) const {
  const Row& cells = table_.rows[row];
  check_alignment(table_, cells, column_, mistakes);
  const Readings readings = read_price(cells.at(column_));
  const std::optional<double> decimal = readings.as_decimal();
  if (!decimal && is_blank(cells.at(column_))) {
    return std::nullopt;
  }
  const std::optional<double> number =
      decimal > 0 && readings.is_ambiguous() ? decide(readings) : decimal;
  if (!decimal) {
    mistakes.add(about_price(row, "but needs a price, which is a finite number"));
  } else if (!number) {
    mistakes.add(about_price(
        row, fmt::format("which is ambiguous: it may be {} or {}; write prices with one decimal "
                         "mark and no thousands separator",
                         *readings.with_point, *readings.with_comma)));
  }
  return number.value_or(1);
}

std::string TableCells::about_time(int row, std::string_view problem) const {
  const Row& cells = table_.rows[row];
  std::string beside;
  for (std::size_t part = 1; part < time_columns_.size(); ++part) {
    const std::string_view cell = cells.at(time_columns_[part]);
    beside += cell.empty() ? "" : fmt::format("with {}, ", in_quotes(cell));
  }
  return table_.about(cells, time_column(), beside + std::string(problem));
}

std::string TableCells::about_price(int row, std::string_view problem) const {
  return table_.about(table_.rows[row], column_, problem);
}

std::string TableCells::name(int row) const {
  const Row& cells = table_.rows[row];
  return fmt::format("{} on line {}", in_quotes(cells.at(time_column())), cells.line());
}

std::string TableCells::advice(std::string_view key, std::string_view value) const {
  return source_.advice(key, value);
}

std::string TableCells::advice_on_repeat(int row, int other) const {
  for (int column = 0; column < table_.width(); ++column) {
    const std::string_view cell = table_.rows[other].at(column);
    const auto differs = [&](const Row& each) {
      return !each.at(column).empty() && each.at(column) != cell;
    };
    if (heading_of(table_.header.at(column)) == Heading::product &&
        std::ranges::count(time_columns_, column) == 0 &&
        std::ranges::any_of(table_.rows, differs)) {
      return fmt::format("column {} has several kinds, so to keep one, {}",
                         table_.column_name(column), source_.advice_on_rows(table_, column, cell));
    }
  }
  std::string advice;
  for (int column = 0; column < table_.width() - (table_.melted ? 2 : 0); ++column) {
    const std::string_view cell = table_.rows[other].at(column);
    const Heading heading = heading_of(table_.header.at(column));
    if (cell == table_.rows[row].at(column) || cell.empty() || column == column_ ||
        std::ranges::count(time_columns_, column) > 0 || table_.header.at(column).empty()) {
      continue;
    }
    const std::string differ = "they differ under " + table_.column_name(column);
    if (!is_price(cell) && heading != Heading::remark) {
      return differ + ", so to keep one kind, " + source_.advice_on_rows(table_, column, cell);
    }
    if (advice.empty() && read_whole_number(cell) && heading != Heading::amount) {
      advice = differ +
               ", which is not understood as a part of the time; give each row its whole "
               "date and time in one column";
    }
  }
  return advice;
}

}  // namespace pathwise
