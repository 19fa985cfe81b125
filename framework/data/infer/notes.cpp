#include "data/infer/notes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "base/text/numbers.hpp"
#include "base/time/periods.hpp"
#include "data/words/headers.hpp"

namespace pathwise {
namespace {

constexpr int kRowsAtEachEnd = 10;

std::string text_of(const Row& row) {
  return std::string(trimmed(fmt::format("{}", fmt::join(row.cells(), " "))));
}

bool is_only_words(const Row& row) {
  return !row.at(0).empty() && !is_digit(row.at(0)[0]) && !has_number(row) &&
         std::ranges::none_of(row.cells(), [](const std::string& cell) {
           return is_period(cell, false) || is_total_or_cash_label(cell);
         });
}

}  // namespace

Texts notes_of(const Table& table) {
  Texts notes;
  const Grid& grid = *table.grids[0];
  for (int index = 0; index < grid.size(); ++index) {
    const int below = grid[index].line() - table.header.line();
    if (below != 0 && (below < kRowsAtEachEnd || index > grid.size() - kRowsAtEachEnd) &&
        !has_number(grid[index])) {
      const std::string text = text_of(grid[index]);
      const std::size_t colon = text.find(':');
      const bool has_time = colon > 2 && colon < text.size() && is_digit(text[colon - 1]) &&
                            text.substr(colon - 3, 2).find_first_of("+-") > 1;
      if (!has_time || has_word(text, " times gasday timezone ")) {
        notes.emplace_back(text, grid[index]);
      }
    }
  }
  return notes;
}

std::string title_of(const Table& table) {
  std::string title;
  const Grid& grid = *table.grids[0];
  for (int index = 0; index < grid.size() && grid[index].line() < table.header.line(); ++index) {
    title += text_of(grid[index]) + ' ';
  }
  return title;
}

std::string caption_of(const Table& table, int column) {
  const Row& first = table.rows[0];
  const std::string_view below = has_number(first) ? ""
                                 : is_only_words(first) && first.filled_width() == 1
                                     ? first.at(0)
                                     : first.at(column);
  return fmt::format("{} {}", table.header.at(column), below);
}

std::string group_of(const Table& table, int column) {
  const Row& header = table.header;
  const Row above = header.index() > 0 ? header.grid()[header.index() - 1] : Row();
  while (column > 0 && above.at(column).empty()) {
    --column;
  }
  return std::string(column > 0 && above.line() + 1 == header.line() ? above.at(column) : "");
}

bool can_share_schema(const Table& one, const Table& other) {
  const auto traits = [](const Table& table) {
    std::vector<std::string> marks = table.header.cells();
    for (const auto& [text, row] : notes_of(table)) {
      std::ranges::copy(zones_in(text, true), std::back_inserter(marks));
      std::ranges::copy(market_words_in(text), std::back_inserter(marks));
    }
    return std::tuple(marks, table.width(), table.origin().counts_from_1904);
  };
  return one.header.cells() == other.header.cells() && traits(one) == traits(other);
}

void require_one_section(const Table& table, int value_column, const std::string& commodity) {
  std::vector<std::string> known;
  const auto learn = [&](const std::string& text) {
    std::ranges::copy(market_words_in(text), std::back_inserter(known));
  };
  learn(commodity + " baseload");
  learn(title_of(table));
  learn(text_of(table.header));
  const Row* section_heading = nullptr;
  bool has_quotes = false;
  for (const Row& row : table.rows) {
    if (std::ranges::any_of(row.at(value_column), is_digit)) {
      if (section_heading != nullptr && &section_heading->grid() == &row.grid()) {
        throw table.error(*section_heading, 0,
                          "which begins the quotes of another market, currency or load; keep one "
                          R"(to a file, or name each row's in a column and choose with "where")");
      }
      has_quotes = true;
      section_heading = nullptr;
    } else if (!has_quotes) {
      learn(text_of(row));
    } else if (is_only_words(row)) {
      for (const std::string& word : market_words_in(text_of(row))) {
        section_heading = std::ranges::count(known, word) == 0 ? &row : section_heading;
      }
    }
  }
}

}  // namespace pathwise
