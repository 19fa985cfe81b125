#include "toolkit/readers/history/nearby.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "toolkit/readers/curves/layout.hpp"
#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

constexpr int kHighestNumber = 999;
constexpr std::string_view kDigits = "0123456789";

/// What stands beside the number.
std::string stem_of(std::string_view cell) {
  std::string stem(without_unit(cell));
  std::erase_if(stem, is_digit);
  return std::string(trimmed(stem));
}

struct Family {
  std::string stem;
  int first_column = 0;
  std::set<int> numbers;
};

// CLF1, CLG1 ... CLF2 are contracts, as are Jan-01 and Jan-02. NG01 and NG02 only look like some.
bool names_contracts(const Row& header) {
  std::map<std::string_view, std::set<int>> months;  // By product.
  for (int column = 0; column < header.width(); ++column) {
    const std::optional<Label> label = read_label(header.at(column), {.has_bare_codes = true});
    if (label && label->period.whole_months() == 1) {
      months[label->product].insert(date_of(label->period.begin).month);
    }
  }
  return std::ranges::any_of(months, [](const auto& each) { return each.second.size() > 2; });
}

/// The groups of columns that differ only in a number that counts from the front.
std::vector<Family> families_of(const Row& header) {
  std::vector<Family> families;
  std::map<std::string, std::size_t> places;
  for (int column = 0; column < header.width(); ++column) {
    const std::string_view cell = header.at(column);
    if (const std::optional<int> number = nearby_number(cell)) {
      const auto [place, is_new] = places.try_emplace(stem_of(cell), families.size());
      if (is_new) {
        families.push_back({place->first, column});
      }
      families[place->second].numbers.insert(*number);
    } else if (is_price(cell) || (!cell.empty() && is_digit(cell.front()))) {
      return {};
    }
  }
  const bool is_alone = header.filled_width() == 2;
  std::erase_if(families, [&](const Family& family) {
    return family.first_column == 0 || !family.numbers.contains(1) ||
           std::ssize(family.numbers) < (family.stem.empty() ? 3
                                         : is_alone          ? 1
                                                             : 2) ||
           folded(family.stem) == "unnamed";
  });
  return families.empty() || names_contracts(header) ? std::vector<Family>() : families;
}

const Family& choose(const std::vector<Family>& families, const Table& table, const Source& source,
                     const std::string& commodity) {
  std::vector<std::string> stems(families.size());
  std::ranges::transform(families, stems.begin(), &Family::stem);
  if (const Value* column = source.find("column")) {
    const std::vector<int> named = NameIndex(stems).find(stem_of(column->text));
    if (named.size() != 1) {
      throw column->error(fmt::format("is {}, but the columns of {} are numbered after {}",
                                      in_quotes(column->text), table.name(), quoted_list(stems)));
    }
    return families[named[0]];
  }
  std::vector<int> found = NameIndex(stems).find(commodity);
  for (const Heading heading : {Heading::settlement, Heading::price}) {
    for (int index = 0; found.empty() && std::cmp_less(index, stems.size()); ++index) {
      found.assign(heading_of(stems[index]) == heading ? 1 : 0, index);
    }
  }
  if (families.size() > 1 && found.size() != 1) {
    throw InputError(fmt::format("{}: the columns are numbered after {}; to choose, {}",
                                 table.place(table.header), quoted_list(stems),
                                 source.advice("column", in_quotes(stems[0]))));
  }
  return families[found.empty() ? 0 : found[0]];
}

}  // namespace

std::optional<int> nearby_number(std::string_view cell) {
  cell = without_unit(cell);
  const std::size_t first = cell.find_first_of(kDigits);
  const std::string_view digits = first == std::string_view::npos
                                      ? ""
                                      : cell.substr(first, cell.find_last_of(kDigits) + 1 - first);
  const std::optional<int> number = read_whole_number(digits);
  return digits.size() <= 4 && number <= kHighestNumber ? number : std::nullopt;
}

int read_nearby_number(const Table& table, const Source& source, const Row& row, int column,
                       std::optional<std::string>& stem) {
  const int number = nearby_number(row.at(column)).value_or(0);
  if (number < 1) {
    throw InputError(table.about(row, column, "but needs a nearby number, where the front is 1"));
  }
  std::string own = stem_of(row.at(column));
  if (stem && own != *stem) {
    throw InputError(table.about(
        row, column,
        fmt::format("which seems to be another product than {}; to keep one, {}", in_quotes(*stem),
                    source.advice_on_rows(table, column, *stem + "*"))));
  }
  stem = std::move(own);
  return number;
}

bool is_nearby_header(const Row& header) { return !families_of(header).empty(); }

Series melt_nearby(Table table, const Source& source, const std::string& commodity) {
  const std::vector<Family> families = families_of(table.header);
  const Family& chosen = choose(families, table, source, commodity);
  source.filter(table);
  require_rows(table, "prices");
  Series series{melted(table, families[0].first_column, table.rows[0])};
  series.price = series.table.width() - 1;
  series.neighbours = {series.price};
  check_one_date_per_row(series.table);
  std::set<std::string_view> headers;
  for (int column = 0; column < table.width(); ++column) {
    const std::string_view cell = table.header.at(column);
    if (nearby_number(cell) && stem_of(cell) == chosen.stem) {
      headers.insert(cell);
    } else if (column > chosen.first_column && cell.empty() &&
               mostly(table.rows, column, is_price)) {
      throw InputError(table.about(table.rows[0], column, "but no header says which contract"));
    }
  }
  std::erase_if(series.table.rows,
                [&](const Row& row) { return !headers.contains(row.at(series.price - 1)); });
  return series;
}

std::optional<int> nearby_column(const Series& series, const TimeColumns& found) {
  const std::vector<Row> sample = sample_of(series.table, series.price);
  const auto is_first = [](std::string_view cell) { return nearby_number(cell) == 1; };
  for (const std::vector<int>* columns : {&found.counts, &found.puzzling}) {
    for (const int column : *columns) {
      if (mostly(sample, column, nearby_number) &&
          count_in(series.table.rows, column, is_first) > 0) {
        return column;
      }
    }
  }
  return std::nullopt;
}

}  // namespace pathwise
