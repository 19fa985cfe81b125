// Which rows and which column hold the values that are wanted.
#include <functional>
#include <ranges>

#include "data/infer/draft.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMostNames = 5'000;

/// How likely a column of numbers is to be the one that is wanted; the likeliest first.
enum class Rank : std::uint8_t { named, settlement, price, other, last_resort, none };

Rank rank_of(int column, const Draft& draft) {
  const std::string header(draft.header(column));
  const Heading heading = draft.headings[column];
  if (std::ranges::count(NameIndex(draft.table.header.cells()).find(draft.wanted.name), column) >
      0) {
    // "Gas (MWh)" beside "Price" may be a volume.
    const std::string_view unit =
        trimmed(std::string_view(header).substr(without_unit(header).size()));
    return unit.empty() || is_unit(unit) || draft.is_for(Purpose::term) ? Rank::named : Rank::price;
  }
  if (has_word(header, " id identifier code number ") && heading == Heading::unknown) {
    return Rank::none;
  }
  if (draft.is_for(Purpose::term)) {
    const bool is_rate = heading == Heading::interest && draft.wanted.name == "interest_rate";
    return is_rate ? Rank::price : Rank::other;
  }
  return heading == Heading::settlement ? Rank::settlement
         : heading == Heading::price    ? Rank::price
         : heading == Heading::unknown || (load_in(header) && !has_word(header, " volume vol "))
             ? Rank::other
         : folded(without_unit(header)) == "rate" ? Rank::last_resort
                                                  : Rank::none;
}

/// Those that are not of time, the likeliest first.
std::vector<std::pair<Rank, int>> number_columns(const Draft& draft) {
  const std::vector<int> named = NameIndex(draft.table.header.cells()).find(draft.wanted.name);
  std::vector<std::pair<Rank, int>> columns;
  for (int column = 0; column < draft.table.width(); ++column) {
    const Heading heading = draft.headings[column];
    const int values =
        draft.count(column, [&](std::string_view cell) { return draft.is_value(cell); });
    const bool may_be_time =
        is_of_time(heading) || heading == Heading::repeated_hour ||
        (column == 0 && draft.table.width() > 1 && heading == Heading::unknown &&
         draft.count(0, [](std::string_view cell) {
           return read_whole_number(cell) || is_period(cell, true);
         }) >= values);
    const int others =
        draft.count(column, [](std::string_view cell) { return is_blank(cell) || cell == "%"; });
    const bool has_values =
        2 * values > std::ssize(draft.sample) - others ||
        (values > 0 && (heading == Heading::settlement || heading == Heading::price));
    if (std::ranges::count(named, column) > 0 ||
        (has_values && !may_be_time &&
         (heading != Heading::discount || !draft.is_for(Purpose::term)))) {
      columns.emplace_back(rank_of(column, draft), column);
    }
  }
  const auto is_in_own_group = [&](const auto& each) {
    return NameIndex({group_of(draft.table, each.second)}).count({draft.wanted.name}) > 0;
  };
  if (std::ranges::any_of(columns, is_in_own_group)) {
    std::erase_if(columns, std::not_fn(is_in_own_group));
  }
  const std::string noun = draft.wanted.name.substr(draft.wanted.name.rfind('_') + 1);
  std::ranges::stable_sort(columns, {}, [&](const auto& each) {
    const std::string_view header = draft.header(each.second);
    return std::tuple(each.first, !has_word(header, ' ' + noun + ' '),
                      !has_word(header, " price preis prix ") && currency_in(header).empty());
  });
  return columns;
}

// Rows of discount factors, or a few under a misspelt name, would otherwise go unnoticed.
void refuse_rows_that_matter(const Draft& draft, int column, std::vector<std::string> others,
                             const std::string& name) {
  const auto cell = [&](const Row& row) { return row.at(column); };
  const auto row_of = [&](const std::string& other) {
    return *std::ranges::find(draft.table.rows, other, cell);
  };
  for (const std::string& other : others) {
    const Heading heading = heading_of(other);
    if ((heading == Heading::discount || heading == Heading::interest) &&
        draft.wanted.takes_discount && !draft.source.has("discount")) {
      throw draft.table.error(
          row_of(other), column,
          R"(which would not be used; give "interest_rate", or discount factors in a column of )"
          "their own, or {}",
          draft.source.advice("discount", false));
    }
  }
  std::erase_if(others, [&](const std::string& other) {
    return other.empty() || std::ranges::any_of(other, is_digit) ||
           are_other_commodities(other, name) || NameIndex(draft.wanted.market).count({other}) > 0;
  });
  const std::string like = closest(name, others);
  const auto count = like.empty() ? 0 : std::ranges::count(draft.table.rows, like, cell);
  if (count == 1 || (count > 0 && 2 * count <= std::ranges::count(draft.table.rows, name, cell))) {
    throw draft.table.error(
        row_of(like), column, "which may be a misspelling of {}; mend it, or to leave it out, {}",
        in_quotes(name), draft.source.advice_on_rows(draft.table, column, name));
  }
}

/// `names` are all of the column, and `found` the places of those to keep.
void keep_rows(Draft& draft, int column, std::vector<std::string> names,
               const std::vector<int>& found) {
  std::vector<Value> kept(found.size());
  std::ranges::transform(found, kept.begin(),
                         [&](int index) { return setting_of(std::exchange(names[index], "")); });
  refuse_rows_that_matter(draft, column, names, kept[0].text);
  const auto removed = std::erase_if(draft.table.rows, [&](const Row& row) {
    const auto is_dated = [](const std::string& cell) { return is_period(cell, false); };
    if (row.at(column).empty() && has_number(row) && std::ranges::any_of(row.cells(), is_dated)) {
      throw draft.table.error(row, column, "but needs the name of a commodity");
    }
    return std::ranges::find(kept, row.at(column), &Value::text) == kept.end();
  });
  if (removed > 0 && !(draft.table.is_transposed && draft.source.has("column"))) {
    std::erase_if(draft.keys.items, [](const Value& key) { return key.name == "where"; });
    draft.infer("where", draft.source.where(draft.table, column, one_or_list(kept)));
  }
  draft.filtered.push_back(column);
  draft.take_sample();
}

// The long layout. False if no column has the name in its cells.
bool keep_rows_named(Draft& draft, const std::string& name) {
  const auto may_be_name = [](std::string_view cell) {
    return !cell.empty() && !is_digit(cell.front()) && !is_price(cell);
  };
  for (int column = 0; column < std::min(draft.table.width(), 100); ++column) {
    if (draft.headings[column] != Heading::remark && draft.mostly(column, may_be_name)) {
      const std::vector<std::string> names = draft.table.distinct_cells(column, kMostNames);
      if (const std::vector<int> found = NameIndex(names).find(name); !found.empty()) {
        keep_rows(draft, column, names, found);
        return true;
      }
    }
  }
  return false;
}

/// Of names that do not have the commodity's, that of settlement prices, or the only one.
int only_name(const Draft& draft, const std::vector<std::string>& names,
              const std::string& advice) {
  const auto settlement = std::ranges::find(names, Heading::settlement, heading_of);
  if (settlement == names.end() &&
      (names.size() > 1 || are_other_commodities(names[0], draft.wanted.name))) {
    throw draft.table.error(
        "no row or column has the commodity {}, but there are {}; to take the first, {}",
        in_quotes(draft.wanted.name), quoted_list(names), advice);
  }
  return settlement != names.end() ? static_cast<int>(settlement - names.begin()) : 0;
}

// The table does not name the commodity, so it must hold no other.
void require_own_table(Draft& draft) {
  const Table& table = draft.table;
  // A sheet that is named after the commodity is its own.
  if (draft.wanted.shares_file &&
      (draft.source.has("sheet") ||
       !folded(table.origin().sheet).ends_with(folded(draft.wanted.name)))) {
    throw table.error(
        "no column is headed {}, and no row has that name; the headers are {}. For other "
        R"(names, give each commodity a table with "file", and "column" or "where")",
        in_quotes(draft.wanted.name), quoted_list(table.header.cells()));
  }
  const std::vector<int> headed = NameIndex(table.header.cells()).find("commodity");
  const int column =
      !headed.empty() ? headed[0]
      : table.is_transposed && table.width() > 2 && !is_period(draft.sample[0].at(0), true) ? 0
                                                                                            : -1;
  const std::vector<std::string> names = table.distinct_cells(column, kMostNames);
  if (!draft.source.has("where") && std::ranges::any_of(names, [](const std::string& name) {
        return !product_of(name).empty();
      })) {
    keep_rows(draft, column, names,
              {only_name(draft, names, draft.source.advice_on_rows(table, column, names[0]))});
  }
}

// The columns may number several products, as NG01 and CL01 do.
void keep_nearby_product(Draft& draft) {
  const int column = draft.table.width() - 2;
  std::vector<std::string> stems;
  for (const std::string& header : draft.table.distinct_cells(column, kMostNames)) {
    stems.insert(stems.end(), std::ranges::count(stems, nearby_stem(header)) == 0 ? 1 : 0,
                 nearby_stem(header));
  }
  const Value* key = draft.source.find("column");
  const std::vector<int> found =
      NameIndex(stems).find(key != nullptr ? nearby_stem(key->text) : draft.wanted.name);
  if (key != nullptr && found.size() != 1) {
    throw key->error(fmt::format("is {}, but the columns of {} are numbered after {}",
                                 in_quotes(key->text), draft.table.name(), quoted_list(stems)));
  }
  const std::string stem =
      stems[found.size() == 1 ? found[0]
                              : only_name(draft, stems, draft.source.advice("column", stems[0]))];
  std::erase_if(draft.table.rows, [&](const Row& row) {
    return stems.size() > 1 && nearby_stem(row.at(column)) != stem;
  });
}

void refuse_twin_rows(const Table& table) {
  const Row& first = table.rows[0];
  const auto is_twin = [&](const Row& row) {
    return row.line() != first.line() &&
           std::ranges::all_of(std::views::iota(0, table.width() - 1),
                               [&](int column) { return row.at(column) == first.at(column); });
  };
  if (const auto twin = std::ranges::find_if(table.rows, is_twin);
      twin != table.rows.end() && !is_period(first.at(0), true)) {
    throw table.error(*twin, 0, R"(and so has line {}; rename one, and choose it with "column")",
                      first.line());
  }
}

/// Whether one column has the peak or off-peak prices of another's product.
bool is_other_load(int column, int base, const Draft& draft) {
  const std::string product = product_of(without_unit(draft.header(column)));
  return load_in(draft.header(column)) > Load::base && load_in(draft.header(base)) <= Load::base &&
         (product.empty() || product == product_of(without_unit(draft.header(base))));
}

int likeliest_column(const Draft& draft, bool is_named) {
  const std::vector<std::pair<Rank, int>> all = number_columns(draft);
  std::vector<std::pair<Rank, int>> columns;
  std::ranges::copy_if(all, std::back_inserter(columns), [&](const auto& each) {
    return std::ranges::none_of(all, [&](const auto& other) {
      return other.first < Rank::none && is_other_load(each.second, other.second, draft);
    });
  });
  if (columns.empty()) {
    throw draft.table.error("no column has numbers for {}; the headers are {}",
                            in_quotes(draft.wanted.name), quoted_list(draft.table.header.cells()));
  }
  const Rank rank = columns[0].first;
  const int first = columns[0].second;
  std::vector<std::string> rivals;
  for (const auto& [other_rank, column] : columns) {
    const bool is_rival =
        other_rank == rank ||
        (other_rank < Rank::other &&
         group_of(draft.table, column) != group_of(draft.table, first) && !is_named);
    rivals.insert(rivals.end(), is_rival ? 1 : 0, std::string(draft.header(column)));
  }
  if (rank == Rank::none || rivals.size() > 1 ||
      (!is_named &&
       are_other_commodities(rivals[0] + ' ' + title_of(draft.table) + draft.table.origin().sheet,
                             draft.wanted.name))) {
    throw draft.table.error(
        "nothing shows that the numbers for {} are under {}{}; to take {}, {}",
        in_quotes(draft.wanted.name), quoted_list(rivals),
        rivals.size() > 1
            ? fmt::format(", such as columns {} and {}", first + 1, columns[1].second + 1)
            : "",
        rivals.size() > 1 ? "the first" : "them", draft.naming("column", first));
  }
  return first;
}

void choose_peak(Draft& draft) {
  const Source& source = draft.source;
  const auto asks_for_peak = [&](const char* key) {
    const std::string text = source.has(key) ? toml_value(*source.find(key)) : "";
    return load_in(text) > Load::base && !has_word(text, " base baseload ") &&
           !draft.horizon.is_finer_than_days();
  };
  if (source.is_false("peak") || load_in(draft.wanted.name) > Load::base ||
      asks_for_peak("column") || asks_for_peak("where") || draft.is_for(Purpose::term)) {
    draft.schema.only_load = Load::base;
  } else if (source.has("peak")) {
    draft.peak = draft.table.column_of(*source.find("peak"));
  } else if (!source.has("column") && draft.is_for(Purpose::curve)) {
    for (const auto& [rank, column] : number_columns(draft)) {
      if (is_other_load(column, draft.schema.value, draft) &&
          load_in(draft.header(column)) == Load::peak && !draft.has_prices(column)) {
        draft.infer("peak", draft.table.column_key(draft.peak = column));
      }
    }
  }
}

// A title such as "Base and peak prices" says nothing of any one column.
void infer_usual_load(Draft& draft) {
  const std::string title = title_of(draft.table);
  const bool title_counts = draft.peak < 0 && !has_word(title, " base baseload grundlast ");
  draft.schema.usual_load =
      load_in(caption_of(draft.table, draft.schema.value))
          .value_or(title_counts ? load_in(title).value_or(Load::base) : Load::base);
}

void choose_column(Draft& draft) {
  const Table& table = draft.table;
  const Value* key = draft.source.find("column");
  const NameIndex headers(table.header.cells());
  bool is_named = key == nullptr && !table.is_transposed && headers.count({draft.wanted.name}) > 0;
  if (table.is_transposed && draft.header(table.width() - 2) == "nearby") {
    keep_nearby_product(draft);
  } else if (table.is_transposed && key != nullptr) {
    if (!keep_rows_named(draft, key->text)) {
      throw key->error(fmt::format("names no row of {}{}", table.name(),
                                   unknown_name_advice(key->text, table.distinct_cells(0, 100))));
    }
  } else if (!is_named) {
    is_named = keep_rows_named(draft, draft.wanted.name);
    if (!is_named) {
      require_own_table(draft);
    }
  }
  draft.schema.value = table.is_transposed ? table.width() - 1
                       : key != nullptr    ? table.column_of(*key)
                                           : likeliest_column(draft, is_named);
  if (table.is_transposed) {
    refuse_twin_rows(table);
    draft.infer("transposed", true);
  } else {
    draft.infer("column", table.column_key(draft.schema.value));
  }
  for (const std::string& commodity : draft.wanted.market) {
    std::ranges::copy(headers.find(commodity), std::back_inserter(draft.price_columns));
  }
  choose_peak(draft);
  infer_usual_load(draft);
  draft.price_columns.insert(draft.price_columns.end(), {draft.schema.value, draft.peak});
}

}  // namespace

void choose_values(Draft& draft) {
  draft.filtered = draft.source.filter(draft.table);
  if (draft.table.rows.empty()) {
    throw draft.table.error("there are no prices or other rows below this header");
  }
  draft.take_sample();
  if (!draft.is_for(Purpose::expiries)) {
    choose_column(draft);
    draft.take_sample();
  }
}

}  // namespace pathwise
