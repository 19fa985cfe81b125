#include "readers/curves/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <unordered_map>
#include <utility>

#include "readers/curves/headings.hpp"
#include "readers/numbers.hpp"
#include "readers/time/labels.hpp"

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

bool is_period(std::string_view cell, bool takes_numbers) {
  return std::ranges::any_of(kFieldOrders, [&](FieldOrder order) {
    return read_label(cell, {order, takes_numbers, true}).has_value();
  });
}

/// The first column of a header that names a delivery per column, as in "Commodity,Jan-25,Feb-25".
std::optional<int> first_delivery_column(const Row& header, const Row& below) {
  const auto is_delivery = [&](int column) {
    const std::string_view cell = header.at(column);
    return is_period(cell, true) || read_count(cell, "");
  };
  const int width = std::min(header.filled_width(), kColumnsJudged);
  int first = 0;
  while (first < width && !is_delivery(first)) {
    ++first;
  }
  int deliveries = 0;
  int counted = 0;
  bool has_price = false;
  for (int column = first; column < width; ++column) {
    const std::optional<int> number = read_whole_number(header.at(column));
    const bool is_dated = is_period(header.at(column), true);
    if ((is_price(header.at(column)) && !is_dated && (!number || *number > ++counted)) ||
        is_period(below.at(column), false)) {
      return std::nullopt;
    }
    deliveries += is_delivery(column) ? 1 : 0;
    has_price |= is_price(below.at(column));
  }
  // A row of whole prices can pass for years or stages.
  const bool is_plain = is_number(header.at(first)) && (first == 0 || deliveries < 3);
  return deliveries >= 2 && 2 * deliveries > width - first && has_price && !is_plain
             ? std::optional(first)
             : std::nullopt;
}

// A row per price. Discount factors, which have a row of their own, become a column.
Table melted(const Table& table, int first) {
  const auto has_factors = [&](const Row& row) {
    return first > 0 && heading_of(row.at(0)) == Heading::discount;
  };
  const auto factors = std::ranges::find_if(table.rows, has_factors);
  const auto grid = std::make_shared<Grid>(table.name(), table.grid->delimiter());
  const auto add_row = [&](const Row& row, std::string_view factor, std::string_view delivery,
                           std::string_view price) {
    for (int column = 0; column < first; ++column) {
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
  add_row(table.header, factor_row.at(0), "delivery", "price");
  Mistakes mistakes;
  for (const Row& row : table.rows) {
    check_alignment(table, row, -1, mistakes);
    mistakes.throw_if_any();
    // In a history, most contracts are not listed on most days.
    const bool keeps_blanks = first == 0 || !is_period(row.at(0), true);
    const bool has_prices = row.filled_width() > first && row.line() != factor_row.line();
    for (int column = first; has_prices && column < table.width(); ++column) {
      if (!row.at(column).empty() || (keeps_blanks && !table.header.at(column).empty())) {
        add_row(row, factor_row.at(column), table.header.at(column), row.at(column));
      }
    }
  }
  Table result(grid, 0);
  result.melted = true;
  return result;
}

int count_in(const std::vector<Row>& sample, int column, const auto& holds) {
  return std::ranges::count_if(sample, [&](const Row& row) { return holds(row.at(column)); });
}

/// A column's distinct cells, if they are few enough to be names.
std::vector<std::string> names_in(const Table& table, int column) {
  constexpr std::size_t kMostNames = 5'000;
  std::unordered_map<std::string_view, bool> seen;
  std::vector<std::string> names;
  for (const Row& row : table.rows) {
    if (seen.try_emplace(row.at(column)).second && !row.at(column).empty()) {
      names.emplace_back(row.at(column));
    }
    if (names.size() > kMostNames) {
      return {};
    }
  }
  return names;
}

class Finder {
 public:
  Finder(Table table, const Wanted& wanted)
      : series_{std::move(table)}, wanted_(wanted), index_(series_.table.header) {}

  Series find() && {
    Table& table = series_.table;
    const Value* column = wanted_.source.find("column");
    wanted_.source.filter(table);
    if (column != nullptr && table.melted && keep_rows_named(column->text)) {
      series_.price = table.width() - 1;
    } else if (column == nullptr && !table.melted && !index_.find(wanted_.commodity).empty()) {
      series_.price = require_columns(table, {wanted_.commodity}).front();
    } else {
      const bool is_named = keep_rows_named(wanted_.commodity);
      if (!is_named) {
        check_unnamed();
      }
      series_.price =
          column != nullptr ? column_named(table, *column, column->text) : only_price(is_named);
    }
    series_.neighbours = {series_.price};
    for (const std::string& commodity : wanted_.market) {
      std::ranges::copy(index_.find(commodity), std::back_inserter(series_.neighbours));
    }
    return std::move(series_);
  }

 private:
  // The long layout: false if no column has the name in its cells.
  bool keep_rows_named(const std::string& name) {
    Table& table = series_.table;
    const std::vector<Row> sample = sample_of(table, -1);
    const auto may_be_name = [](std::string_view cell) {
      return !cell.empty() && !is_digit(cell.front()) && !is_price(cell);
    };
    for (int column = 0; column < std::min(table.width(), kColumnsJudged); ++column) {
      if (heading_of(table.header.at(column)) == Heading::remark ||
          2 * count_in(sample, column, may_be_name) <= std::ssize(sample)) {
        continue;
      }
      const std::vector<std::string> names = names_in(table, column);
      const std::vector<int> found = NameIndex(names).find(name);
      if (!found.empty()) {
        keep_rows_with(column, names, found);
        return true;
      }
      if (!products_ &&
          (table.melted ? column == 0 : heading_of(table.header.at(column)) == Heading::product)) {
        products_.emplace(column, names);
      }
    }
    return false;
  }

  void keep_rows_with(int column, const std::vector<std::string>& names,
                      const std::vector<int>& found) {
    Table& table = series_.table;
    std::erase_if(table.rows, [&](const Row& row) {
      const std::string_view cell = row.at(column);
      const std::vector<std::string> cells =
          cell.empty() ? row.cells() : std::vector<std::string>();
      const auto is_dated = [](const std::string& each) { return is_period(each, false); };
      if (std::ranges::any_of(cells, is_price) && std::ranges::any_of(cells, is_dated)) {
        throw InputError(table.about(row, column, "but needs the name of a commodity"));
      }
      return std::ranges::none_of(found, [&](int index) { return names[index] == cell; });
    });
  }

  // The table does not name the commodity, so it must hold no other.
  void check_unnamed() {
    const Table& table = series_.table;
    const std::string& commodity = wanted_.commodity;
    const bool is_by_name =
        products_ && (table.melted || folded(table.header.at(products_->first)) == "commodity") &&
        wanted_.source.find("where") == nullptr;
    const std::string own_table =
        R"(; for other names, give each commodity a table with "file", and "column" or "where")";
    if (wanted_.shares_file && !is_by_name) {
      throw InputError(
          fmt::format("{}: no column is headed {}, and no row has that name; the "
                      "headers are {}{}",
                      table.place(table.header), in_quotes(commodity),
                      quoted_list(table.header.cells()), own_table));
    }
    if (!is_by_name || products_->second.empty()) {
      return;
    }
    const auto& [column, names] = *products_;
    const auto is_settlement = [](const std::string& name) {
      return heading_of(name) == Heading::settlement;
    };
    const auto settlement = std::ranges::find_if(names, is_settlement);
    if (!wanted_.shares_file && settlement != names.end()) {
      keep_rows_with(column, names, {static_cast<int>(settlement - names.begin())});
    } else if (wanted_.shares_file || names.size() > 1) {
      throw InputError(fmt::format(
          "{}: no row has the commodity {}; column {} has {}{}", table.name(), in_quotes(commodity),
          table.column_name(column), quoted_list(names),
          wanted_.shares_file ? own_table : "; to take one, " + choice_of(column, names[0])));
    } else if (heading_of(names[0]) != Heading::price) {
      warn_of_other_name(names[0]);
    }
  }

  [[nodiscard]] std::string choice_of(int column, const std::string& name) const {
    const Table& table = series_.table;
    return table.melted ? wanted_.source.advice("column", in_quotes(name))
                        : wanted_.source.advice(
                              "where", fmt::format("{{ {} = {} }}", table.column_name(column),
                                                   in_quotes(name)));
  }

  void warn_of_other_name(std::string_view name) {
    series_.remarks.warnings.push_back(
        fmt::format("{} has no prices named {}, so those of {} are taken", series_.table.name(),
                    in_quotes(wanted_.commodity), in_quotes(name)));
  }

  /// By their headings, the columns of numbers that are not of time.
  [[nodiscard]] std::vector<std::pair<Heading, int>> number_columns() const {
    const Table& table = series_.table;
    const std::vector<Row> sample = sample_of(table, -1);
    std::vector<std::pair<Heading, int>> columns;
    for (int column = 0; column < table.width(); ++column) {
      const Heading heading = heading_of(table.header.at(column));
      const int prices = count_in(sample, column, is_price);
      const bool may_be_time = column == 0 && table.width() > 1 && heading == Heading::unknown &&
                               count_in(sample, column, [](std::string_view cell) {
                                 return read_whole_number(cell) || is_period(cell, true);
                               }) >= prices;
      const bool says_price = heading == Heading::settlement || heading == Heading::price;
      if (prices > 0 && !is_of_time(heading) && !may_be_time &&
          (says_price || 2 * prices > std::ssize(sample) - count_in(sample, column, is_blank))) {
        columns.emplace_back(heading, column);
      }
    }
    return columns;
  }

  int only_price(bool is_named) {
    const Table& table = series_.table;
    if (table.melted) {
      return table.width() - 1;
    }
    const std::vector<std::pair<Heading, int>> columns = number_columns();
    std::vector<std::string> headers;
    for (const Heading wanted : {Heading::settlement, Heading::price, Heading::unknown}) {
      const auto first = std::ranges::find(columns, wanted, &std::pair<Heading, int>::first);
      const auto count = std::ranges::count(columns, wanted, &std::pair<Heading, int>::first);
      if (count == 1 && headers.empty()) {
        const std::string_view header = table.header.at(first->second);
        if (wanted == Heading::unknown && !is_named && !header.empty() && !is_unit(header)) {
          warn_of_other_name(header);
        }
        return first->second;
      }
      for (const auto& [heading, column] : columns) {
        if (heading == wanted || (wanted == Heading::unknown && heading == Heading::amount)) {
          headers.emplace_back(table.header.at(column));
        }
      }
    }
    if (table.header.width() == 0) {
      throw InputError(table.name() +
                       ": needs a row of headers, to say which column has the prices");
    }
    throw InputError(fmt::format(
        "{}: no column is headed {} or as a settlement price, and {}", table.place(table.header),
        in_quotes(wanted_.commodity),
        headers.empty()
            ? "none has prices; the headers are " + quoted_list(table.header.cells())
            : fmt::format("the price could be under {}; to choose, {}", quoted_list(headers),
                          wanted_.source.advice("column", in_quotes(headers[0])))));
  }

  Series series_;
  const Wanted& wanted_;
  NameIndex index_;
  std::optional<std::pair<int, std::vector<std::string>>> products_;  // A column of other names.
};

}  // namespace

int quotes_header_score(const Grid& grid, int row, const std::vector<std::string>& names) {
  const Row header = grid[row];
  const Row below = row + 1 < grid.size() ? grid[row + 1] : Row();
  if (first_delivery_column(header, below)) {
    return kName + kWithoutNumbers;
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
  if (row > 0 && std::ranges::any_of(grid[row - 1].cells(), is_price)) {
    return 0;
  }
  if (named > 0) {
    return usual > 0 && !is_period(header.at(0), false) ? named * kName : kAboveNumbers;
  }
  return row == 0 && header.width() == 2 && is_period(header.at(0), false) && is_price(header.at(1))
             ? kNoHeader
             : 0;
}

bool is_sure_header(int score) { return score >= kName; }

Series find_series(Table table, const Wanted& wanted) {
  const Row below = table.rows.empty() ? Row() : table.rows[0];
  const std::optional<int> first = first_delivery_column(table.header, below);
  const bool is_named = !NameIndex(table.header).find(wanted.commodity).empty();
  if (first && (!is_named || *first <= 1)) {
    table = melted(table, *first);
  } else if (table.header.line() == (*table.grid)[0].line() &&
             std::ranges::any_of(table.header.cells(), is_price) &&
             (is_period(table.header.at(0), false) ||
              (is_named && std::ranges::count(below.cells(), wanted.commodity) > 0))) {
    table = Table(table.grid, -1);
  }
  return Finder(std::move(table), wanted).find();
}

std::vector<Row> sample_of(const Table& table, int price_column) {
  constexpr std::size_t kEach = 32;
  const auto has_price = [&](const Row& row) {
    return price_column < 0 ? std::ranges::any_of(row.cells(), is_price)
                            : is_price(row.at(price_column));
  };
  const std::size_t count = table.rows.size();
  std::vector<Row> sample;
  std::size_t row = 0;
  for (; row < std::min(count, 100 * kEach) && sample.size() < kEach; ++row) {
    if (has_price(table.rows[row])) {
      sample.push_back(table.rows[row]);
    }
  }
  const std::size_t stride = (count - row) / kEach + 1;
  for (row += (count - row + stride - 1) % stride; row < count; row += stride) {
    if (has_price(table.rows[row])) {
      sample.push_back(table.rows[row]);
    }
  }
  return sample.empty()
             ? std::vector(table.rows.begin(), table.rows.begin() + std::min(count, kEach))
             : sample;
}

}  // namespace pathwise
