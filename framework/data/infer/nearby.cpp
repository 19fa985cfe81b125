#include "data/infer/nearby.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text/numbers.hpp"
#include "base/text/toml_text.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

/// Columns that differ only in a number that counts from the front.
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

std::vector<Family> families_of(const Row& header) {
  std::vector<Family> families;
  std::map<std::string, std::size_t> places;
  for (int column = 0; column < header.width(); ++column) {
    const std::string_view cell = header.at(column);
    if (const std::optional<int> number = nearby_number(cell)) {
      const auto [place, is_new] = places.try_emplace(nearby_stem(cell), families.size());
      if (is_new) {
        families.push_back({place->first, column});
      }
      families[place->second].numbers.insert(*number);
    } else if (is_price(cell) || (!cell.empty() && is_digit(cell.front()))) {
      return {};
    }
  }
  const int fewest = header.filled_width() == 2 ? 1 : 2;
  std::erase_if(families, [&](const Family& family) {
    return family.first_column == 0 || !family.numbers.contains(1) ||
           folded(family.stem) == "unnamed" ||
           std::ssize(family.numbers) < (family.stem.empty() ? 3 : fewest);
  });
  return families.empty() || names_contracts(header) ? std::vector<Family>() : families;
}

std::string chosen_stem(const std::vector<Family>& families, const Table& table,
                        const Wanted& wanted) {
  std::vector<std::string> stems(families.size());
  std::ranges::transform(families, stems.begin(), &Family::stem);
  const Value* column = wanted.source.find("column");
  std::vector<int> found =
      NameIndex(stems).find(column != nullptr ? nearby_stem(column->text) : wanted.name);
  if (column != nullptr && found.size() != 1) {
    throw column->error(fmt::format("is {}, but the columns of {} are numbered after {}",
                                    in_quotes(column->text), table.name(), quoted_list(stems)));
  }
  for (const Heading heading : {Heading::settlement, Heading::price}) {
    for (int index = 0; found.empty() && std::cmp_less(index, stems.size()); ++index) {
      found.assign(heading_of(stems[index]) == heading ? 1 : 0, index);
    }
  }
  if (families.size() > 1 && found.size() != 1) {
    throw InputError(fmt::format("{}: the columns are numbered after {}; to take the first, {}",
                                 table.place(table.header), quoted_list(stems),
                                 wanted.source.advice("column", toml_string(stems[0]))));
  }
  return stems[found.empty() ? 0 : found[0]];
}

}  // namespace

bool is_nearby_header(const Row& header) { return !families_of(header).empty(); }

NearbyColumns nearby_columns(const Table& table, const Wanted& wanted) {
  const std::vector<Family> families = families_of(table.header);
  const std::string stem = chosen_stem(families, table, wanted);
  NearbyColumns columns{families[0].first_column};
  for (int column = columns.first; column < table.width(); ++column) {
    const std::string_view cell = table.header.at(column);
    if (cell.empty() && mostly(table.rows, column, is_price)) {
      throw InputError(table.about(table.rows[0], column, "but no header says which contract"));
    }
    if (nearby_number(cell) ? nearby_stem(cell) == stem
                            : cell.empty() || heading_of(cell) == Heading::date) {
      columns.priced.push_back(column);
    }
  }
  return columns;
}

}  // namespace pathwise
