#include "toolkit/readers/curves/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "toolkit/readers/curves/headings.hpp"
#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"
#include "toolkit/readers/time/labels.hpp"

namespace pathwise {
namespace {

// A name that is asked for is worth two usual words. Without either, a row must do that only stands
// where a header would.
constexpr int kName = 20;
constexpr int kUsualWord = 10;
constexpr int kWithoutNumbers = 3;
constexpr int kAboveNumbers = 2;
constexpr int kNoHeader = 1;
constexpr int kColumnsJudged = 100;

bool is_delivery(std::string_view cell) {
  return is_period(cell, true) || read_count(cell, "").has_value();
}

/// Of two rows below a header, the first, unless that may be a row of units.
Row first_data(const Row& first, const Row& second) {
  const bool has_units = !has_price(first) && std::ranges::none_of(first.cells(), is_delivery);
  return has_units && has_price(second) ? second : first;
}

/// The first column of a header that names a delivery per column, as in "Commodity,Jan-25,Feb-25".
std::optional<int> first_delivery_column(const Row& header, const Row& below) {
  const int width = std::min(header.filled_width(), kColumnsJudged);
  int first = 0;
  while (first < width && !is_delivery(header.at(first))) {
    ++first;
  }
  int deliveries = 0;
  int counted = 0;
  bool is_priced = false;
  for (int column = first; column < width; ++column) {
    const std::optional<int> number = read_whole_number(header.at(column));
    const bool is_dated = is_period(header.at(column), true);
    if ((is_price(header.at(column)) && !is_dated && (!number || *number > ++counted)) ||
        (is_dated && is_period(below.at(column), false)) ||
        (is_dated && first == 1 && is_period(below.at(0), false) &&
         heading_of(header.at(0)) != Heading::date && heading_of(header.at(0)) != Heading::trade &&
         is_of_time(heading_of(header.at(0))))) {
      return std::nullopt;
    }
    deliveries += is_delivery(header.at(column)) ? 1 : 0;
    is_priced |= is_price(below.at(column));
  }
  // A row of whole prices can pass for years or stages.
  const bool is_plain = is_number(header.at(first)) && (first == 0 || deliveries < 3);
  return deliveries >= 2 && 2 * deliveries > width - first && is_priced && !is_plain
             ? std::optional(first)
             : std::nullopt;
}

// A row of years may stand above a header of months, with each year written once.
std::vector<std::string> deliveries_of(const Table& table, int first) {
  Row above;
  for (int row = 0; (*table.grid)[row].line() < table.header.line(); ++row) {
    above = (*table.grid)[row];
  }
  std::vector<std::string> deliveries = table.header.cells();
  std::optional<int> year;
  for (int column = first; column < table.width(); ++column) {
    year = above.at(column).empty() ? year : read_year(above.at(column));
    const std::optional<Label> label = read_label(deliveries[column], {});
    if (year && label && label->period.lack == Period::Lack::year) {
      deliveries[column] += fmt::format(" {}", *year);
    }
  }
  return deliveries;
}

// Below the table may stand another, with the same first header and other commodities.
void end_at_next_table(Table& table) {
  const auto begins_table = [&](const Row& row) {
    return !row.at(0).empty() && row.at(0) == table.header.at(0) && row.width() > 1 &&
           row.cells() != table.header.cells() && !has_price(row);
  };
  table.rows.erase(std::ranges::find_if(table.rows, begins_table), table.rows.end());
}

}  // namespace

bool is_period(std::string_view cell, bool takes_numbers) {
  if (std::ranges::none_of(cell, is_digit)) {
    return read_month_name(cell).has_value();
  }
  if (!takes_numbers && is_number(cell)) {
    return false;
  }
  return std::ranges::any_of(kFieldOrders, [&](FieldOrder order) {
    return read_label(cell, {order, takes_numbers, true}).has_value();
  });
}

int quotes_header_score(const Grid& grid, int row, const std::vector<std::string>& names) {
  const Row header = grid[row];
  const Row below = row + 1 < grid.size() ? grid[row + 1] : Row();
  if (first_delivery_column(header,
                            first_data(below, row + 2 < grid.size() ? grid[row + 2] : Row()))) {
    return row > 0 && first_delivery_column(grid[row - 1], header) ? 0 : kName + kWithoutNumbers;
  }
  const int named = NameIndex(header).count(names);
  int usual = 0;
  bool has_data = false;
  bool may_be_any_header = false;
  for (int column = 0; column < std::min(header.width(), kColumnsJudged); ++column) {
    const std::string_view cell = header.at(column);
    const Heading heading = heading_of(cell);
    const bool tells =
        named > 0 ? is_of_time(heading) : heading != Heading::unknown && heading != Heading::remark;
    usual += tells ? 1 : 0;
    has_data |= is_price(cell) || is_period(cell, false);
    may_be_any_header |= is_price(below.at(column)) && std::ranges::any_of(cell, is_letter);
  }
  if (!has_data) {
    const int score = named * kName + std::min(usual, 2) * kUsualWord;
    return score > 0 ? score + kWithoutNumbers : may_be_any_header ? kAboveNumbers : 0;
  }
  // Below a row with numbers, it is a quote in the long layout.
  if (row > 0 && has_price(grid[row - 1])) {
    return 0;
  }
  const bool is_above_period = is_period(below.at(0), true);
  if (named > 0) {
    return usual > 0 && !is_period(header.at(0), false) ? named * kName : kAboveNumbers;
  }
  if (is_of_time(heading_of(header.at(0))) && is_above_period) {  // As in "Month,2024-12-31".
    return kAboveNumbers;
  }
  return row == 0 && header.width() == 2 && is_period(header.at(0), false) && is_price(header.at(1))
             ? kNoHeader
             : 0;
}

bool is_sure_header(int score) { return score >= kName; }

Table melted(const Table& table, int first, const Row& data) {
  // Names may stand before the prices or after them.
  int end = table.header.filled_width();
  while (!is_delivery(table.header.at(end - 1)) && !is_price(data.at(end - 1)) &&
         !is_blank(data.at(end - 1))) {
    --end;
  }
  std::vector<int> labels(first + table.header.filled_width() - end);
  std::iota(labels.begin(), labels.begin() + first, 0);
  std::iota(labels.begin() + first, labels.end(), end);
  end = labels.empty() || labels.back() < first ? table.width() : end;
  const int name = labels.empty() ? -1 : labels[0];
  const auto has_factors = [&](const Row& row) {
    return heading_of(row.at(name)) == Heading::discount;
  };
  const auto factors = std::ranges::find_if(table.rows, has_factors);
  const auto grid = std::make_shared<Grid>(table.name(), table.grid->delimiter());
  const auto add_row = [&](const Row& row, std::string_view factor, std::string_view delivery,
                           std::string_view price) {
    for (const int column : labels) {
      grid->add_cell(row.at(column), row.line());
    }
    if (factors != table.rows.end()) {
      grid->add_cell(factor, row.line());
    }
    grid->add_cell(delivery, row.line());
    grid->add_cell(price, row.line());
    grid->end_row(row.line());
  };
  const Row factor_row = factors != table.rows.end() ? *factors : Row();
  add_row(table.header, factor_row.at(name), "delivery", "price");
  const std::vector<std::string> deliveries = deliveries_of(table, first);
  Mistakes mistakes;
  for (const Row& row : table.rows) {
    check_alignment(table, row, -1, mistakes);
    mistakes.throw_if_any();
    // In a history, most contracts are not listed on most days.
    const bool keeps_blanks = !is_period(row.at(name), true);
    const bool is_data =
        row.line() >= data.line() && row.filled_width() > first && row.line() != factor_row.line();
    for (int column = first; is_data && column < end; ++column) {
      if (!row.at(column).empty() || (keeps_blanks && !table.header.at(column).empty())) {
        add_row(row, factor_row.at(column), deliveries[column], row.at(column));
      }
    }
  }
  Table result(grid, 0);
  result.melted = true;
  return result;
}

void check_one_date_per_row(const Table& table) {
  const int price = table.width() - 1;
  for (const Row& row : table.melted ? std::span(table.rows) : std::span<const Row>()) {
    const Heading heading =
        is_price(row.at(price)) ? Heading::price : heading_of(row.at(price - 1));
    if ((heading == Heading::date || heading == Heading::trade || heading == Heading::unknown) &&
        row.at(price) != row.at(0) && is_period(row.at(price), false)) {
      throw InputError(table.about(
          row, price,
          fmt::format("but the row begins with {}; line the columns up so that each row has one "
                      "date",
                      in_quotes(row.at(0)))));
    }
  }
}

Table with_a_quote_per_row(Table table, const std::string& commodity) {
  end_at_next_table(table);
  const Row below = table.rows.empty()
                        ? Row()
                        : first_data(table.rows[0], table.rows[table.rows.size() > 1 ? 1 : 0]);
  const std::optional<int> first = first_delivery_column(table.header, below);
  const bool is_named = !NameIndex(table.header).find(commodity).empty();
  if (first && (!is_named || *first <= 1)) {
    return melted(table, *first, below);
  }
  const bool is_quote = table.header.line() == (*table.grid)[0].line() && has_price(table.header) &&
                        (is_period(table.header.at(0), false) ||
                         (is_named && std::ranges::count(below.cells(), commodity) > 0));
  return is_quote ? Table(table.grid, -1) : std::move(table);
}

}  // namespace pathwise
