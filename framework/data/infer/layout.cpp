// Finds the table in a file: its sheet, its separator and its header.
#include <ranges>

#include "data/files/authors_format.hpp"
#include "data/files/delimited.hpp"
#include "data/infer/schema_inference.hpp"
#include "data/infer/transposed.hpp"

namespace pathwise {
namespace {

constexpr int kRowsToFindHeader = 200;

// In a header's score, a requested name counts twice as much as a common header word.
constexpr int kCommonWordScore = 10;
constexpr int kRequestedNameScore = 2 * kCommonWordScore;

/// How much a row looks like the header; 0 if not at all.
int header_score(const Row& row, const TableRequest& request) {
  const Row above = row.index() > 0 ? row.grid()[row.index() - 1] : Row();
  if (request.purpose == Purpose::history && first_nearby_column(row)) {
    return 50 * kRequestedNameScore;
  }
  if (request.purpose != Purpose::loadings && first_delivery_column(row)) {
    return above.width() > 0 && first_delivery_column(above) ? 0 : kRequestedNameScore + 3;
  }
  std::vector<std::string> cells = row.cells();
  cells.resize(std::min(row.width(), kMaxColumnsExamined));
  const NameIndex index(row.cells());
  int named = index.count(request.market);
  for (const Value& key : request.source.setting().items) {
    for (const Value& header : key.name == "where" ? std::span(key.items) : one_or_all(key)) {
      named += is_in_word_list(key.name, " where column delivery trade_date ")
                   ? index.count({key.name == "where" ? header.name : header.text})
                   : 0;
    }
  }
  const int usual = std::ranges::count_if(cells, [&](const std::string& cell) {
    const ColumnKind kind = column_kind_of(cell);
    return named > 0 ? is_of_time(kind) : kind != ColumnKind::unknown && kind != ColumnKind::remark;
  });
  if (std::ranges::none_of(cells, [](const std::string& cell) {
        return is_price(cell) || is_period(cell, false);
      })) {
    const int score = named * kRequestedNameScore + std::min(usual, 2) * kCommonWordScore;
    return score > 0 ? score + 3 : has_number(first_data_row(row)) ? 2 : 0;
  }
  // A row is data, and not a header, if it follows a row of numbers or begins with a period.
  if (has_number(above) || is_period(row.at(0), false)) {
    return row.index() == 0 && row.width() == 2 ? 1 : 0;
  }
  return named > 0 && usual > 0                               ? named * kRequestedNameScore
         : named > 0 || is_of_time(column_kind_of(row.at(0))) ? 2
                                                              : 0;
}

struct HeaderMatch {
  bool fits_rows = false;  ///< Most rows have as many cells, and more than one.
  int score = 0;
  int width = 0;
  int row = -1;
};

// A title can look like a header. Of equal candidates, the last one before the numbers is taken.
HeaderMatch find_header(const Grid& grid, const TableRequest& request) {
  const Value* line = request.source.find("header_line");
  HeaderMatch best;
  bool numbers_since_best = false;
  for (int row = 0; row < std::min(grid.size(), kRowsToFindHeader); ++row) {
    const bool is_stated =
        line != nullptr && (line->integer == 0 ? row == 0 : grid[row].line() == line->integer);
    const int score =
        line == nullptr || is_stated ? header_score(grid[row], request) + (is_stated ? 1 : 0) : 0;
    if (score > best.score || (score > 0 && score == best.score && !numbers_since_best)) {
      best = {false, score, grid[row].width(), row};
      numbers_since_best = false;
    } else {
      numbers_since_best = numbers_since_best || has_number(grid[row]);
    }
  }
  const auto rows = std::views::iota(best.row + 1, std::min(grid.size(), kRowsToFindHeader));
  best.fits_rows = best.width > 1 && 2 * std::ranges::count(rows, best.width, [&](int row) {
                                       return grid[row].width();
                                     }) > std::ssize(rows);
  const bool is_quote = best.row == 0 && has_number(grid[0]) &&
                        (is_period(grid[0].at(0), false) || best.score == 2) &&
                        !first_delivery_column(grid[0]) &&
                        !is_of_time(column_kind_of(grid[0].at(0)));
  best.row = (line != nullptr ? line->integer == 0 : is_quote) ? -1 : best.row;
  return best;
}

// The comma is last, so that a table of one column may have decimal commas.
std::pair<HeaderMatch, char> find_separator(const Text& text, const TableRequest& request) {
  std::pair<HeaderMatch, char> best;
  const std::string stated = request.source.text("separator");
  for (const char separator : stated.empty() ? ";\t|," : stated) {
    const bool is_there = !best.second || text.content.find(separator) != std::string::npos;
    const HeaderMatch header =
        is_there ? find_header(split_text(text, separator, kRowsToFindHeader + 2), request)
                 : HeaderMatch();
    const auto rank = [](const HeaderMatch& of) {
      return std::tuple(of.fits_rows, of.score, of.width > 1);
    };
    best = !best.second || rank(header) > rank(best.first) ? std::pair(header, separator) : best;
  }
  return best;
}

int find_sheet(TableFile& file, const TableRequest& request) {
  const Value* key = request.source.find("sheet");
  std::vector<std::string> names;
  for (const Workbook::Sheet& sheet : file.workbook->sheets()) {
    names.push_back(sheet.hidden && key == nullptr ? "" : sheet.name);
    const ColumnKind kind = column_kind_of(names.back());
    if ((kind == ColumnKind::discount || kind == ColumnKind::interest) &&
        request.uses_discount_column && !request.source.has("discount") &&
        file.workbook->sheets().size() > 1) {
      throw InputError(fmt::format(
          R"({}: the sheet {} would not be used; give "interest_rate", or discount factors )"
          "beside the prices, or {}",
          file.text.name, in_quotes(sheet.name), request.source.advice("discount", false)));
    }
  }
  const auto exact = key != nullptr ? std::ranges::find(names, key->text) : names.end();
  std::vector<int> found = exact != names.end()
                               ? std::vector{static_cast<int>(exact - names.begin())}
                               : NameIndex(names).find(key != nullptr ? key->text : request.name);
  if (key != nullptr && found.size() != 1 &&
      (key->integer < 1 || std::cmp_greater(key->integer, names.size()))) {
    throw key->error(fmt::format("names no sheet of {}, whose sheets are {}", file.text.name,
                                 quoted_list(names)));
  }
  if (key != nullptr || found.size() == 1 || names.size() == 1) {
    return found.size() == 1 ? found[0] : key != nullptr ? key->as_int() - 1 : 0;
  }
  std::vector<std::string> tables;
  for (int sheet = 0; std::cmp_less(sheet, names.size()); ++sheet) {
    const HeaderMatch header =
        names[sheet].empty() ? HeaderMatch() : find_header(*file.grid(sheet), request);
    if (header.score > 0 &&
        std::ranges::any_of(Table(file.grid(sheet), header.row).rows, has_number)) {
      found = {sheet};
      tables.push_back(names[sheet]);
    }
  }
  if (tables.size() != 1) {
    throw InputError(tables.empty()
                         ? file.text.name +
                               R"(: no visible sheet holds a table; a hidden one needs "sheet")"
                         : fmt::format("{}: the sheets {} each hold a table; to take the first, {}",
                                       file.text.name, quoted_list(tables),
                                       request.source.advice("sheet", tables[0])));
  }
  return found[0];
}

Table find_table(TableFile& file, const TableRequest& request) {
  if (const Value* sheet = request.source.find("sheet"); sheet != nullptr && !file.workbook) {
    throw sheet->error(fmt::format("is given, but {} is text and not a workbook", file.text.name));
  }
  const int sheet = file.workbook ? find_sheet(file, request) : 0;
  const auto [header, separator] = file.workbook
                                       ? std::pair(find_header(*file.grid(sheet), request), '\0')
                                       : find_separator(file.text, request);
  const std::shared_ptr<const Grid> grid = file.grid(file.workbook ? sheet : separator);
  if (header.score == 0) {
    throw InputError(
        grid->size() == 0
            ? grid->origin().name + ": the file is empty"
            : fmt::format(
                  R"({}: no row has the headers {}; it begins {}. Give "header_line", or 0 if there are )"
                  "none",
                  grid->origin().name,
                  request.market.empty() ? "of a table" : quoted_list(request.market),
                  in_quotes((*grid)[0].at(0))));
  }
  Table table(grid, header.row);
  // Below the table may stand another, with the same first header and other commodities.
  const auto begins_table = [&](const Row& row) {
    return !row.at(0).empty() && row.at(0) == table.header.at(0) && row.width() > 1 &&
           row.cells() != table.header.cells() && !has_number(row);
  };
  table.rows.erase(std::ranges::find_if(table.rows, begins_table), table.rows.end());
  return table;
}

Table with_a_row_per_quote(Table table, const TableRequest& request) {
  if (request.purpose == Purpose::loadings || table.header.width() < 2) {
    return table;
  }
  const int nearby =
      request.purpose == Purpose::history ? first_nearby_column(table.header).value_or(-1) : -1;
  const int first = nearby >= 0 ? nearby : first_delivery_column(table.header).value_or(-1);
  const bool has_own_column =
      first > 1 && NameIndex(table.header.cells()).count({request.name}) > 0;
  const Value* stated = request.source.find("transposed");
  if (stated != nullptr ? stated->boolean : first >= 0 && !has_own_column) {
    return transposed(table, first >= 0 ? first : 1, nearby >= 0);
  }
  return table;
}

}  // namespace

std::vector<Table> open_tables(const TableRequest& request, TableFiles& files, Value& keys) {
  std::vector<Table> tables;
  for (const std::string& name : request.source.files()) {
    Table table = with_a_row_per_quote(find_table(files[name], request), request);
    if (const Grid::Origin& origin = table.origin(); request.source.files().size() == 1) {
      add_key(keys, origin.separator == 0 ? "sheet" : "separator",
              setting_of(origin.separator == 0 ? origin.sheet : std::string{origin.separator}));
      add_key(keys, "header_line", setting_of(table.header.line()));
    }
    const auto same = std::ranges::find_if(
        tables, [&](const Table& other) { return can_share_schema(table, other); });
    if (same == tables.end()) {
      tables.push_back(std::move(table));
    } else {
      same->grids.insert(same->grids.end(), table.grids.begin(), table.grids.end());
      same->rows.insert(same->rows.end(), table.rows.begin(), table.rows.end());
    }
  }
  return tables;
}

const Text* text_in_authors_format(const TableRequest& request, TableFiles& files) {
  const TableFile& file = files[request.source.files()[0]];
  const bool is_one =
      request.source.files().size() == 1 && !file.workbook && has_authors_format(file.text);
  if (!is_one || request.source.has("separator") ||
      find_separator(file.text, request).first.score >= kRequestedNameScore) {
    return nullptr;
  }
  request.source.require_no_table_keys();
  return &file.text;
}

}  // namespace pathwise
