#include "data/infer/transposed.hpp"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

#include "base/text/numbers.hpp"
#include "base/time/periods.hpp"
#include "data/words/counts.hpp"
#include "data/words/headers.hpp"

namespace pathwise {
namespace {

bool is_delivery(std::string_view cell) {
  return is_period(cell, true) || read_period_number(cell);
}

// A row of years may stand above a header of months, with each year written once.
std::vector<std::string> deliveries_of(const Row& header) {
  const Row above = header.index() > 0 ? header.grid()[header.index() - 1] : Row();
  std::vector<std::string> deliveries = header.cells();
  std::optional<int> year;
  for (int column = 0; column < header.width(); ++column) {
    year = above.at(column).empty() ? year : read_year(above.at(column));
    const std::optional<PeriodLabel> label = read_period_label(deliveries[column], {});
    deliveries[column] += year && label && label->period.missing == Period::Missing::year
                              ? fmt::format(" {}", *year)
                              : "";
  }
  return deliveries;
}

}  // namespace

Row first_data_row(const Row& header) {
  const auto below = [&](int rows) {
    return header.index() + rows < header.grid().size() ? header.grid()[header.index() + rows]
                                                        : Row();
  };
  const bool has_units =
      !has_number(below(1)) && std::ranges::none_of(below(1).cells(), is_delivery);
  return has_units && has_number(below(2)) ? below(2) : below(1);
}

std::optional<int> first_delivery_column(const Row& header) {
  const Row below = first_data_row(header);
  const int width = std::min(header.filled_width(), kMaxColumnsExamined);
  const ColumnKind corner = column_kind_of(header.at(0));
  const bool rows_deliver = is_period(below.at(0), false) && is_of_time(corner) &&
                            corner != ColumnKind::date && corner != ColumnKind::trade;
  std::vector<int> deliveries;
  for (int column = 0, counted = 0; column < width; ++column) {
    const std::string_view cell = header.at(column);
    if (is_period(cell, true)
            ? rows_deliver || is_period(below.at(column), false)
            : is_price(cell) && read_whole_number(cell).value_or(width + 1) > ++counted) {
      return std::nullopt;
    }
    deliveries.insert(deliveries.end(), is_delivery(cell) ? 1 : 0, column);
  }
  // A row of whole prices can pass for years or stages.
  const int count = static_cast<int>(deliveries.size());
  const bool is_sure = count >= 2 && 2 * count > width - deliveries[0] &&
                       (!is_number(header.at(deliveries[0])) || (deliveries[0] > 0 && count > 2));
  return is_sure && std::ranges::any_of(deliveries,
                                        [&](int column) { return is_price(below.at(column)); })
             ? std::optional(deliveries[0])
             : std::nullopt;
}

std::optional<int> first_nearby_column(const Row& header) {
  std::map<std::string, std::set<int>> numbers;      // By stem.
  std::map<std::string_view, std::set<int>> months;  // By product.
  std::optional<int> first;
  for (int column = header.width() - 1; column > 0; --column) {
    const std::string_view cell = header.at(column);
    const std::optional<PeriodLabel> label = read_period_label(cell, {.has_bare_codes = true});
    if (label && months[label->product].insert(date_of(label->period.begin).month).second &&
        months[label->product].size() > 2) {
      return std::nullopt;
    }
    if (const std::optional<int> number = nearby_number(cell);
        number && !has_word(cell, " unnamed ")) {
      numbers[nearby_stem(cell)].insert(*number);
      first = column;
    }
  }
  const auto counts = [](const auto& each) {
    return each.second.contains(1) && each.second.contains(each.first.empty() ? 3 : 2);
  };
  return std::ranges::any_of(numbers, counts) && !is_period(header.at(0), true) ? first
                                                                                : std::nullopt;
}

Table transposed(const Table& table, int first, bool is_nearby) {
  const Row data = first_data_row(table.header);
  std::vector<int> names;
  std::vector<int> prices;
  for (int column = 0; column < table.width(); ++column) {
    const std::string_view header = table.header.at(column);
    const bool is_contract = is_nearby ? nearby_number(header).has_value() : is_delivery(header);
    const bool has_prices = is_contract || is_price(data.at(column)) || is_blank(data.at(column));
    (column >= first && has_prices && (is_contract || !is_nearby || header.empty()) ? prices
                                                                                    : names)
        .push_back(column);
  }
  const int name = names.empty() ? -1 : names[0];
  const auto factors = std::ranges::find(table.rows, ColumnKind::discount, [&](const Row& row) {
    return column_kind_of(row.at(name));
  });
  const Row factor_row = factors != table.rows.end() ? *factors : Row();
  const auto grid = std::make_shared<Grid>(table.origin());
  const auto add_row = [&](const Row& row, std::initializer_list<std::string_view> last) {
    std::ranges::for_each(names, [&](int column) { grid->add_cell(row.at(column), row.line()); });
    std::ranges::for_each(last | std::views::drop(factor_row.width() > 0 ? 0 : 1),
                          [&](std::string_view cell) { grid->add_cell(cell, row.line()); });
    grid->end_row(row.line());
  };
  add_row(table.header, {factor_row.at(name), is_nearby ? "nearby" : "delivery", "price"});
  const std::vector<std::string> deliveries = deliveries_of(table.header);
  Mistakes mistakes;
  for (const Row& row : table.rows) {
    table.check_alignment(row, -1, mistakes);
    mistakes.throw_if_any();
    for (const int column :
         column_kind_of(row.at(name)) == ColumnKind::unit ? prices : std::vector<int>()) {
      if (!row.at(column).empty() && !row.at(first).empty() && row.at(column) != row.at(first)) {
        throw table.error(row, column, "but an earlier one has {}; convert the prices to one unit",
                          in_quotes(row.at(first)));
      }
    }
    const bool is_dated = is_period(row.at(name), true);
    for (const int column : is_dated ? names : std::vector<int>()) {
      if (column > first && row.at(column) != row.at(name) && is_period(row.at(column), false)) {
        throw table.error(
            row, column,
            "but the row begins with {}; line the columns up so that each row has one date",
            in_quotes(row.at(name)));
      }
    }
    const bool is_data =
        row.line() >= data.line() && row.filled_width() > first && row.line() != factor_row.line();
    for (const int column : is_data ? prices : std::vector<int>()) {
      // In a history, most contracts are not listed on most days.
      if (!row.at(column).empty() || (!is_dated && !deliveries[column].empty())) {
        add_row(row, {factor_row.at(column), deliveries[column], row.at(column)});
      }
    }
  }
  Table result(grid, 0);
  result.grids.insert(result.grids.begin(), table.grids[0]);
  result.is_transposed = true;
  return result;
}

}  // namespace pathwise
