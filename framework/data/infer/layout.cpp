#include "data/infer/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/text/numbers.hpp"
#include "data/infer/nearby.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

// A name that is asked for is worth two usual words. Without either, a row must do that only stands
// where a header would.
constexpr int kNearbyNumbers = 1000;
constexpr int kName = 20;
constexpr int kUsualWord = 10;
constexpr int kWithoutNumbers = 3;
constexpr int kAboveNumbers = 2;
constexpr int kNoHeader = 1;
constexpr int kColumnsJudged = 100;

bool is_delivery(std::string_view cell) { return is_period(cell, true) || read_count(cell); }

/// Of two rows below a header, the first, unless that may be a row of units or a title.
Row first_data(const Row& first, const Row& second) {
  const bool has_units = !has_number(first) && std::ranges::none_of(first.cells(), is_delivery);
  return has_units && has_number(second) ? second : first;
}

/// The first column of a header that names a delivery per column, as in "Commodity,Jan-25,Feb-25".
std::optional<int> first_delivery_column(const Row& header, const Row& below) {
  const int width = std::min(header.filled_width(), kColumnsJudged);
  int first = 0;
  while (first < width && !is_delivery(header.at(first))) {
    ++first;
  }
  const Heading corner = heading_of(header.at(0));
  const bool rows_deliver = first == 1 && is_period(below.at(0), false) && is_of_time(corner) &&
                            corner != Heading::date && corner != Heading::trade;
  int deliveries = 0;
  int counted = 0;
  bool is_priced = false;
  for (int column = first; column < width; ++column) {
    const std::optional<int> number = read_whole_number(header.at(column));
    if (is_period(header.at(column), true)
            ? rows_deliver || is_period(below.at(column), false)
            : is_price(header.at(column)) && (!number || *number > ++counted)) {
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
std::vector<std::string> deliveries_of(const Table& table) {
  const Row above =
      table.header.index() > 0 ? table.header.grid()[table.header.index() - 1] : Row();
  std::vector<std::string> deliveries = table.header.cells();
  std::optional<int> year;
  for (int column = 0; column < table.width(); ++column) {
    year = above.at(column).empty() ? year : read_year(above.at(column));
    const std::optional<Label> label = read_label(deliveries[column], {});
    if (year && label && label->period.lack == Period::Lack::year) {
      deliveries[column] += fmt::format(" {}", *year);
    }
  }
  return deliveries;
}

// Contracts may each have a column of dates beside them. Those must agree with the first.
bool is_date_beside_prices(const Table& table, const Row& row, int column) {
  if (is_price(row.at(column)) || is_delivery(table.header.at(column)) ||
      !is_period(row.at(column), false)) {
    return false;
  }
  if (row.at(column) != row.at(0)) {
    throw InputError(table.about(
        row, column,
        fmt::format("but the row begins with {}; line the columns up so that each row has one date",
                    in_quotes(row.at(0)))));
  }
  return true;
}

/// A row for each cell of the columns `priced`, which begins with the cells of `labels`. Discount
/// factors, which have a row of their own, become a column.
Table transposed(const Table& table, const std::vector<int>& labels, const std::vector<int>& priced,
                 const char* heading) {
  const int name = labels.empty() ? -1 : labels[0];
  const auto factors = std::ranges::find_if(
      table.rows, [&](const Row& row) { return heading_of(row.at(name)) == Heading::discount; });
  const Row factor_row = factors != table.rows.end() ? *factors : Row();
  const auto grid = std::make_shared<Grid>(table.origin());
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
  add_row(table.header, factor_row.at(name), heading, "price");
  const std::vector<std::string> deliveries = deliveries_of(table);
  Mistakes mistakes;
  for (const Row& row : table.rows) {
    table.check_alignment(row, -1, mistakes);
    mistakes.throw_if_any();
    // In a history, most contracts are not listed on most days.
    const bool keeps_blanks = !is_period(row.at(name), true);
    const bool is_data = row.filled_width() > priced[0] && row.line() != factor_row.line() &&
                         (has_number(row) || row.line() != table.rows[0].line());
    for (const int column : is_data ? priced : std::vector<int>()) {
      if (row.at(column).empty() ? keeps_blanks && !deliveries[column].empty()
                                 : !is_date_beside_prices(table, row, column)) {
        add_row(row, factor_row.at(column), deliveries[column], row.at(column));
      }
    }
  }
  Table result(grid, 0);
  result.is_transposed = true;
  return result;
}

std::vector<int> columns_from(int first, int end) {
  std::vector<int> columns(std::max(end - first, 0));
  std::iota(columns.begin(), columns.end(), first);
  return columns;
}

// Names may stand before the prices or after them.
Table by_delivery(const Table& table, int first, const Row& data) {
  const int filled = table.header.filled_width();
  int end = filled;
  while (end > first + 1 && !is_delivery(table.header.at(end - 1)) && !is_price(data.at(end - 1)) &&
         !is_blank(data.at(end - 1))) {
    --end;
  }
  std::vector<int> labels = columns_from(0, first);
  std::ranges::copy(columns_from(end, filled), std::back_inserter(labels));
  return transposed(table, labels, columns_from(first, end < filled ? end : table.width()),
                    "delivery");
}

// Below the table may stand another, with the same first header and other commodities.
void end_at_next_table(Table& table) {
  const auto begins_table = [&](const Row& row) {
    return !row.at(0).empty() && row.at(0) == table.header.at(0) && row.width() > 1 &&
           row.cells() != table.header.cells() && !has_number(row);
  };
  table.rows.erase(std::ranges::find_if(table.rows, begins_table), table.rows.end());
}

}  // namespace

int header_score(const Grid& grid, int row, const std::vector<std::string>& names,
                 Purpose purpose) {
  const Row header = grid[row];
  const auto row_at = [&](int index) { return index < grid.size() ? grid[index] : Row(); };
  const Row below = row_at(row + 1);
  if (purpose == Purpose::history && is_nearby_header(header)) {
    return kNearbyNumbers;
  }
  if (first_delivery_column(header, first_data(below, row_at(row + 2)))) {
    return row > 0 && first_delivery_column(grid[row - 1], header) ? 0 : kName + kWithoutNumbers;
  }
  const int named = NameIndex(header.cells()).count(names);
  int usual = 0;
  bool has_data = false;
  bool may_be_any_header = false;
  for (int column = 0; column < std::min(header.width(), kColumnsJudged); ++column) {
    const std::string_view cell = header.at(column);
    const Heading heading = heading_of(cell);
    usual += (named > 0 ? is_of_time(heading)
                        : heading != Heading::unknown && heading != Heading::remark)
                 ? 1
                 : 0;
    has_data |= is_price(cell) || is_period(cell, false);
    may_be_any_header |= is_price(below.at(column)) && std::ranges::any_of(cell, is_letter);
  }
  if (!has_data) {
    const int score = named * kName + std::min(usual, 2) * kUsualWord;
    return score > 0 ? score + kWithoutNumbers : may_be_any_header ? kAboveNumbers : 0;
  }
  // Below a row with numbers, it is a quote in the long layout.
  if (row > 0 && has_number(grid[row - 1])) {
    return 0;
  }
  if (named > 0) {
    return usual > 0 && !is_period(header.at(0), false) ? named * kName : kAboveNumbers;
  }
  if (is_of_time(heading_of(header.at(0))) && is_period(below.at(0), true)) {  // "Month,2024-12-31"
    return kAboveNumbers;
  }
  return row == 0 && header.width() == 2 && is_period(header.at(0), false) && has_number(header)
             ? kNoHeader
             : 0;
}

bool is_sure_header(int score) { return score >= kName; }

Table with_a_quote_per_row(Table table, const Wanted& wanted) {
  const Value* stated = wanted.source.find("transposed");
  end_at_next_table(table);
  const Row below = table.rows.empty()
                        ? Row()
                        : first_data(table.rows[0], table.rows[table.rows.size() > 1 ? 1 : 0]);
  const bool is_named = !NameIndex(table.header.cells()).find(wanted.name).empty();
  if (stated == nullptr || stated->boolean) {
    if (wanted.purpose == Purpose::history && is_nearby_header(table.header)) {
      const NearbyColumns columns = nearby_columns(table, wanted);
      return transposed(table, columns_from(0, columns.first), columns.priced, "nearby");
    }
    std::optional<int> first = first_delivery_column(table.header, below);
    if (stated != nullptr && table.header.width() < 2) {
      throw stated->error("is true, but " + table.name() + " has no header of deliveries");
    }
    if (stated != nullptr || (first && (!is_named || *first <= 1))) {
      return by_delivery(table, first.value_or(1), below);
    }
  }
  const bool is_quote = wanted.source.find("header_line") == nullptr && table.header.index() == 0 &&
                        has_number(table.header) &&
                        (is_period(table.header.at(0), false) ||
                         (is_named && std::ranges::count(below.cells(), wanted.name) > 0));
  return is_quote ? Table(table.grids[0], -1) : std::move(table);
}

}  // namespace pathwise
