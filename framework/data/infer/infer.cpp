#include "data/infer/infer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "base/text/numbers.hpp"
#include "base/text/toml_text.hpp"
#include "data/infer/draft.hpp"
#include "data/infer/layout.hpp"
#include "data/tables/reader.hpp"

namespace pathwise {
namespace {

Series infer_schema(Table table, const Wanted& wanted) {
  Draft draft(std::move(table), wanted);
  choose_values(draft);
  choose_time_columns(draft);
  infer_date_order(draft);
  infer_zone(draft);
  infer_ends_and_days(draft);
  infer_lengths(draft);
  account_for_other_columns(draft);
  return {std::move(draft.table), std::move(draft.schema)};
}

std::optional<Table> table_in(TableFile& file, const Wanted& wanted, int& best_score) {
  std::vector<std::string> names = wanted.source.headers();
  names.insert(names.end(), wanted.market.begin(), wanted.market.end());
  const auto score = [&](const Grid& grid, int row) {
    const int result = header_score(grid, row, names, wanted.purpose);
    best_score = std::max(best_score, result);
    return result;
  };
  return file.find_table(score, wanted.source, wanted.name);
}

std::vector<Table> open_tables(const Wanted& wanted, TableFiles& files) {
  const Source& source = wanted.source;
  std::vector<Table> tables;
  for (const std::string& name : source.files()) {
    int score = 0;
    std::optional<Table> table = table_in(files[name], wanted, score);
    if (!table) {
      throw files[name].no_header(
          wanted.purpose == Purpose::history ? R"("date", "delivery" and "price")"
          : wanted.purpose == Purpose::expiries
              ? R"("contract" and "expiry")"
              : quoted_list(wanted.shares_file ? wanted.market : std::vector{wanted.name}));
    }
    for (const std::string& sheet : files[name].sheet_names()) {
      if (wanted.takes_discount && source.find("discount") == nullptr &&
          sheet != table->origin().sheet &&
          (heading_of(sheet) == Heading::discount || heading_of(sheet) == Heading::interest)) {
        throw InputError(fmt::format(
            R"({}: the sheet {} would not be used; put discount factors in a column beside the prices, give "interest_rate", or to discount nothing, {})",
            name, in_quotes(sheet), source.advice("discount", "false")));
      }
    }
    join_table(with_a_quote_per_row(*std::move(table), wanted), tables);
  }
  return tables;
}

void add_series(Series series, const Wanted& wanted, Quotes& quotes) {
  if (series.schema.peak >= 0) {
    Series peak = series;
    peak.schema.value = peak.schema.peak;
    peak.schema.is_peak = true;
    read_series(std::move(series), wanted.horizon, quotes);
    series = std::move(peak);
  }
  read_series(std::move(series), wanted.horizon, quotes);
}

void require_one_currency(const std::deque<Series>& all) {
  const auto currency = [](const Series& series) {
    return currency_in(series.table.header.at(series.schema.value));
  };
  for (const Series& series : all) {
    if (!currency(series).empty() && !currency(all[0]).empty() &&
        currency(series) != currency(all[0])) {
      throw InputError(fmt::format(
          R"({}: the prices are in {}, but those of {} are in {}; give "file" only those of one currency)",
          series.table.name(), currency(series), all[0].table.name(), currency(all[0])));
    }
  }
}

// Files with other headers have schemas of their own. Only the keys that they share are shown.
Value shared_keys(const std::deque<Series>& all, const Wanted& wanted) {
  Value keys = keys_of(all[0], wanted.source, wanted.purpose);
  for (const Series& series : all) {
    const Value own = keys_of(series, wanted.source, wanted.purpose);
    std::erase_if(keys.items, [&](const Value& key) {
      return !series.schema.is_peak &&
             (own.find(key.name) == nullptr || toml_value(own[key.name]) != toml_value(key));
    });
  }
  const auto differs = [&](const Series& series) {
    return std::ranges::any_of(series.table.grids, [&](const auto& grid) {
      const Grid::Origin& first = all[0].table.origin();
      return grid->origin().separator != first.separator || grid->origin().sheet != first.sheet;
    });
  };
  std::erase_if(keys.items, [&](const Value& key) {
    return key.place.empty() && is_among(key.name, " sheet separator header_line ") &&
           wanted.source.files().size() > 1 &&
           (key.name == "header_line" || std::ranges::any_of(all, differs));
  });
  if (wanted.source.setting().name != wanted.name && wanted.purpose == Purpose::curve) {
    keys.key += "." + toml_key(wanted.name);
  }
  return keys;
}

}  // namespace

Draft::Draft(Table of, const Wanted& what)
    : Series{std::move(of)}, wanted(what), source(what.source), horizon(what.horizon) {
  for (int column = 0; column < table.width(); ++column) {
    headings.push_back(heading_of(table.header.at(column)));
  }
}

bool Draft::is_value(std::string_view cell) const {
  return wanted.purpose == Purpose::term ? read_amount(cell).as_decimal() || read_flag(cell)
                                         : is_price(cell);
}

void Draft::take_sample() {
  constexpr std::size_t kEach = 32;
  const auto take = [&](const Row& row) {
    if (schema.value >= 0 ? is_value(row.at(schema.value))
                          : wanted.purpose == Purpose::expiries ||
                                std::ranges::any_of(row.cells(), [&](const std::string& cell) {
                                  return is_value(cell);
                                })) {
      sample.push_back(row);
    }
  };
  const std::size_t count = table.rows.size();
  sample.clear();
  std::size_t row = 0;
  for (; row < std::min(count, 100 * kEach) && sample.size() < kEach; ++row) {
    take(table.rows[row]);
  }
  const std::size_t stride = (count - row) / kEach + 1;
  for (row += (count - row + stride - 1) % stride; row < count; row += stride) {
    take(table.rows[row]);
  }
  if (sample.empty()) {
    sample.assign(table.rows.begin(), table.rows.begin() + std::min(count, kEach));
  }
  const auto is_no_quote = [](const Row& each) {
    return std::ranges::any_of(each.cells(), is_total_or_cash_label);
  };
  if (!std::ranges::all_of(sample, is_no_quote)) {
    std::erase_if(sample, is_no_quote);
  }
}

bool Draft::repeats(int column) const {
  return std::cmp_less(distinct_cells(sample, column, sample.size()).size(),
                       count_in(sample, column, std::not_fn(&std::string_view::empty)));
}

InputError Draft::error(int column, const std::string& problem) const {
  return InputError{table.about(sample[0], column, problem)};
}

Quotes read_quotes(const Wanted& wanted, TableFiles& files) {
  Quotes quotes{{wanted.source, wanted.purpose}};
  for (Table& table : open_tables(wanted, files)) {
    add_series(infer_schema(std::move(table), wanted), wanted, quotes);
  }
  require_one_currency(quotes.cells.series());
  quotes.remarks.schemas.push_back(shared_keys(quotes.cells.series(), wanted));
  return quotes;
}

Quotes read_written_quotes(const Wanted& wanted) {
  const Value& setting = wanted.source.setting();
  const auto grid = std::make_shared<Grid>(Grid::Origin{.name = setting.key});
  const auto add_row = [&](std::string_view delivery, std::string_view price, int line) {
    grid->add_cell(delivery, line);
    grid->add_cell(price, line);
    grid->end_row(line);
  };
  add_row("delivery", "price", 0);
  for (int line = 1; const Value& entry : setting.items) {
    if (entry.name != "interpolate") {
      add_row(entry.name, fmt::format("{:.17e}", entry.number), line);
    }
    ++line;
  }
  Table table(grid, 0);
  table.entries = std::make_shared<Value>(setting);
  Quotes quotes{{wanted.source, wanted.purpose}};
  read_series(infer_schema(std::move(table), wanted), wanted.horizon, quotes);
  return quotes;
}

bool has_sure_header(TableFile& file, const Wanted& wanted) {
  int score = 0;
  table_in(file, wanted, score);
  return is_sure_header(score);
}

}  // namespace pathwise
