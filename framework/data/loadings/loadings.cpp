#include "data/loadings/loadings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "base/text/numbers.hpp"
#include "base/time/dates.hpp"
#include "data/files/authors_format.hpp"
#include "data/infer/infer.hpp"

namespace pathwise {
namespace {

// The parts of a loading's index, in the order in which Loadings nests them.
enum Axis : std::uint8_t { kCommodity, kMonth, kFactor, kMaturity };
using Index = std::array<int, 4>;

struct Entry {
  Index index;
  double loading = 0;
  const Row* row = nullptr;
};

struct Columns {
  int commodity = 0;
  int factor = 0;
  int maturity = 0;
  int loading = 0;
  std::optional<int> month;
};

int only_column(const Table& table, const std::string& name) {
  const std::vector<int> found = NameIndex(table.header.cells()).find(name);
  if (found.size() != 1) {
    throw table.error("exactly one column must be headed {}, but the headers are {}",
                      in_quotes(name), quoted_list(table.header.cells()));
  }
  return found[0];
}

Columns find_columns(const Table& table, const Value* loading) {
  Columns columns{only_column(table, "commodity"), only_column(table, "factor"),
                  only_column(table, "maturity"),
                  loading != nullptr ? table.column_of(*loading) : only_column(table, "loading")};
  for (const char* name : {"calendar_month", "month"}) {
    if (!columns.month && !NameIndex(table.header.cells()).find(name).empty()) {
      columns.month = only_column(table, name);
    }
  }
  const auto lacks_month = [&](const Row& row) { return row.at(*columns.month).empty(); };
  if (columns.month && std::ranges::all_of(table.rows, lacks_month)) {
    columns.month.reset();
  }
  return columns;
}

// Accepts a number, or a label such as "PC1" or "factor 2".
std::optional<int> read_factor(std::string_view cell) {
  cell.remove_prefix(std::ranges::find_if_not(cell, is_letter) - cell.begin());
  return read_whole_number(cell.starts_with('_') ? cell.substr(1) : cell);
}

Entry read_entry(const Table& table, const Row& row, const Columns& columns, int commodity,
                 Mistakes& mistakes) {
  const auto index_in = [&](int column, std::optional<int> number) {
    if (number.value_or(-1) < 0) {
      mistakes.add(table.error(row, column, "but needs a whole number that counts from 0 or 1"));
    }
    return number.value_or(0);
  };
  Entry entry{.index = {commodity, 1, index_in(columns.factor, read_factor(row.at(columns.factor))),
                        index_in(columns.maturity, read_whole_number(row.at(columns.maturity)))},
              .row = &row};
  if (columns.month) {
    const std::string_view cell = row.at(*columns.month);
    const std::optional<int> number = read_whole_number(cell);
    entry.index[kMonth] = number ? *number : read_month_name(cell).value_or(0);
    if (entry.index[kMonth] < 1 || entry.index[kMonth] > 12) {
      mistakes.add(table.error(row, *columns.month, "but needs 1 to 12, or a month's name"));
    }
  }
  // A loading is never in the thousands, so its one mark is the decimal mark.
  const std::optional<double> loading = read_amount(row.at(columns.loading)).as_decimal();
  if (!loading) {
    mistakes.add(table.error(row, columns.loading, "but needs a finite number"));
  }
  entry.loading = loading.value_or(0);
  table.check_alignment(row, columns.loading, mistakes);
  return entry;
}

// Rows of other commodities, and remarks, are passed over.
std::vector<Entry> read_entries(const Table& table, const Columns& columns,
                                const std::vector<std::string>& commodities) {
  std::vector<std::string> request(commodities.size());
  std::ranges::transform(commodities, request.begin(), folded);
  std::vector<bool> seen(commodities.size());
  std::vector<std::string> others;
  std::vector<Entry> entries;
  Mistakes mistakes;
  for (const Row& row : table.rows) {
    const std::string_view name = row.at(columns.commodity);
    const std::size_t commodity = std::ranges::find(request, folded(name)) - request.begin();
    if (commodity < request.size()) {
      seen[commodity] = true;
      entries.push_back(read_entry(table, row, columns, commodity, mistakes));
    } else if (!is_number(row.at(columns.maturity))) {
      continue;
    } else if (name.empty() || name.starts_with('#')) {
      mistakes.add(table.error(row, columns.commodity, "but needs a commodity's name"));
    } else if (others.size() < 100 && std::ranges::count(others, name) == 0) {
      others.emplace_back(name);
    }
  }
  for (std::size_t i = 0; i < commodities.size(); ++i) {
    if (!seen[i]) {
      mistakes.add(fmt::format("{}: no row has the commodity {}{}", table.name(),
                               in_quotes(commodities[i]),
                               unknown_name_advice(commodities[i], others)));
    }
  }
  mistakes.throw_if_any();
  return entries;
}

// Every combination of the indices, from `first` to `last`.
struct Lattice {
  Index first{0, 1, 1, 1};
  Index last{0, 1, 0, 0};

  [[nodiscard]] int size(Axis axis) const { return last[axis] - first[axis] + 1; }

  [[nodiscard]] Index after(Index index) const {
    int axis = kMaturity;
    for (; axis > kCommodity && index[axis] == last[axis]; --axis) {
      index[axis] = first[axis];
    }
    ++index[axis];
    return index;
  }
};

Loadings loadings_from_table(const Table& table, const Columns& columns,
                             const std::vector<std::string>& commodities) {
  std::vector<Entry> entries = read_entries(table, columns, commodities);
  std::ranges::stable_sort(entries, {}, &Entry::index);
  Lattice grid;
  grid.last[kMonth] = columns.month ? 12 : 1;
  for (const Entry& entry : entries) {
    for (const Axis axis : {kCommodity, kFactor, kMaturity}) {
      grid.first[axis] = std::min(grid.first[axis], entry.index[axis]);
      grid.last[axis] = std::max(grid.last[axis], entry.index[axis]);
    }
  }
  const auto text = [&](const Index& index) {
    return fmt::format("{}, {}factor {}, maturity {}", in_quotes(commodities[index[kCommodity]]),
                       columns.month ? fmt::format("month {}, ", index[kMonth]) : "",
                       index[kFactor], index[kMaturity]);
  };
  Mistakes mistakes;
  const auto report_missing = [&](const Index& index, const Entry& nearest) {
    mistakes.add(fmt::format(
        "{}: the loading for {} is missing; every combination needs a row, with 0 for no "
        "effect",
        table.place(*nearest.row), text(index)));
  };
  Loadings loadings{grid.size(kCommodity), grid.size(kMonth), grid.size(kFactor),
                    grid.size(kMaturity)};
  Index expected = grid.first;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const Entry& entry = entries[i];
    if (entry.index < expected) {
      mistakes.add(fmt::format("{}: the loading for {} is repeated after line {}",
                               table.place(*entry.row), text(entry.index),
                               entries[i - 1].row->line()));
    } else if (entry.index > expected) {
      report_missing(expected, entry);
    }
    expected = grid.after(entry.index);
    loadings.values.push_back(entry.loading);
  }
  if (!entries.empty() && expected[kCommodity] < loadings.commodities) {
    report_missing(expected, entries.back());
  }
  mistakes.throw_if_any();
  return loadings;
}

Loadings read_authors_loadings(const Text& text, const std::vector<std::string>& commodities) {
  AuthorsFile reader(text, commodities);
  const auto [months, maturities, count, markets] = reader.header;
  if ((months != 12 && months != 1) || maturities == 0) {
    reader.fail(fmt::format(
        "the header gives {} calendar months and {} maturities, but a file of loadings needs "
        "12 or 1, and at least 1",
        months, maturities));
  }
  Loadings loadings{count, months, maturities * count, maturities};
  const double size = 1.0 * count * months * loadings.factors * maturities;
  reader.expect(size);
  loadings.values.resize(static_cast<std::size_t>(size));
  for (double& value : loadings.values) {
    value = reader.number().value_or(0);
  }
  reader.finish();
  return loadings;
}

Loadings loadings_in(const Source& source, const std::vector<std::string>& commodities,
                     TableFiles& files, Remarks& remarks) {
  const TableRequest request{
      source, Purpose::loadings, "loadings", {"commodity", "factor", "maturity", "loading"}};
  if (const Text* text = text_in_authors_format(request, files)) {
    return read_authors_loadings(*text, commodities);
  }
  Value& keys = remarks.schemas.emplace_back(source.setting());
  std::vector<Table> tables = open_tables(request, files, keys);
  if (tables.size() > 1) {
    throw tables[1].error("the headers are not those of {}", tables[0].name());
  }
  source.filter(tables[0]);
  const Columns columns = find_columns(tables[0], source.find("column"));
  add_key(keys, "column", tables[0].column_key(columns.loading));
  return loadings_from_table(tables[0], columns, commodities);
}

}  // namespace

Loadings read_loadings(const Value& setting, const std::vector<std::string>& commodities,
                       Remarks& remarks, const FileReader& read_file) {
  const Source source(setting);
  TableFiles files(read_file);
  Loadings loadings = loadings_in(source, commodities, files, remarks);
  for (double& value : loadings.values) {
    value *= source.scale();
  }
  return loadings;
}

}  // namespace pathwise
