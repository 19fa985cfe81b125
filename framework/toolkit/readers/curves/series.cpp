#include "toolkit/readers/curves/series.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <unordered_map>
#include <utility>

#include "toolkit/readers/curves/headings.hpp"
#include "toolkit/readers/curves/layout.hpp"
#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

constexpr int kColumnsOfNames = 100;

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

using Columns = std::vector<std::pair<Heading, int>>;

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
      check_no_volume();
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
    for (int column = 0; column < std::min(table.width(), kColumnsOfNames); ++column) {
      if (heading_of(table.header.at(column)) == Heading::remark ||
          !mostly(sample, column, may_be_name)) {
        continue;
      }
      const std::vector<std::string> names = names_in(table, column);
      const std::vector<int> found = NameIndex(names).find(name);
      if (!found.empty()) {
        warn_of_misspelling(column, names, names[found[0]]);
        keep_rows_with(column, names, found);
        warn_of_factors(names);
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

  // A name much like the commodity's, on a single row, would take that row away unnoticed.
  void warn_of_misspelling(int column, std::vector<std::string> names, const std::string& name) {
    const Table& table = series_.table;
    std::erase_if(names, [&](const std::string& other) { return folded(other) == folded(name); });
    const std::string like = closest(name, names);
    const auto cell = [&](const Row& row) { return row.at(column); };
    if (!like.empty() && std::ranges::count(table.rows, like, cell) == 1) {
      series_.remarks.warnings.push_back(table.about(*std::ranges::find(table.rows, like, cell),
                                                     column,
                                                     "which is not taken for " + in_quotes(name)));
    }
  }

  void warn_of_factors(const std::vector<std::string>& names) {
    const auto are_factors = [](const std::string& name) {
      return heading_of(name) == Heading::discount;
    };
    if (const auto name = std::ranges::find_if(names, are_factors); name != names.end()) {
      series_.remarks.warnings.push_back(fmt::format(
          "{}: the rows named {} are not used; discount factors need a column of their own",
          series_.table.name(), in_quotes(*name)));
    }
  }

  // "Gas (MWh)" beside "Price" is more likely a volume.
  void check_no_volume() const {
    const Table& table = series_.table;
    const std::string_view header = table.header.at(series_.price);
    const std::string_view unit = trimmed(header.substr(without_unit(header).size()));
    for (const auto& [heading, column] :
         unit.empty() || is_unit(unit) ? Columns() : number_columns()) {
      if (heading == Heading::price || heading == Heading::settlement) {
        throw InputError(fmt::format("{}: the price could be under {} or {}; to choose, {}",
                                     table.place(table.header), in_quotes(header),
                                     table.column_name(column),
                                     wanted_.source.advice("column", table.column_name(column))));
      }
    }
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
                        : wanted_.source.advice_on_rows(table, column, name);
  }

  void warn_of_other_name(std::string_view name) {
    series_.remarks.warnings.push_back(
        fmt::format("{} has no prices named {}, so those of {} are taken", series_.table.name(),
                    in_quotes(wanted_.commodity), in_quotes(name)));
  }

  /// By their headings, the columns of numbers that are not of time.
  [[nodiscard]] Columns number_columns() const {
    const Table& table = series_.table;
    const std::vector<Row> sample = sample_of(table, -1);
    Columns columns;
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
    const Columns columns = number_columns();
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

Series find_series(Table table, const Wanted& wanted) {
  table = with_a_quote_per_row(std::move(table), wanted.commodity);
  return Finder(std::move(table), wanted).find();
}

std::vector<Row> sample_of(const Table& table, int price_column) {
  constexpr std::size_t kEach = 32;
  const auto is_priced = [&](const Row& row) {
    return price_column < 0 ? has_price(row) : is_price(row.at(price_column));
  };
  const std::size_t count = table.rows.size();
  std::vector<Row> sample;
  std::size_t row = 0;
  for (; row < std::min(count, 100 * kEach) && sample.size() < kEach; ++row) {
    if (is_priced(table.rows[row])) {
      sample.push_back(table.rows[row]);
    }
  }
  const std::size_t stride = (count - row) / kEach + 1;
  for (row += (count - row + stride - 1) % stride; row < count; row += stride) {
    if (is_priced(table.rows[row])) {
      sample.push_back(table.rows[row]);
    }
  }
  return sample.empty()
             ? std::vector(table.rows.begin(), table.rows.begin() + std::min(count, kEach))
             : sample;
}

}  // namespace pathwise
