// Which rows and which column hold the values that are wanted.
#include <functional>
#include <ranges>

#include "data/infer/schema_inference.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMaxNames = 5'000;

/// How likely a column of numbers is to be the one that is wanted; the likeliest first.
enum class Rank : std::uint8_t { named, settlement, price, other, last_resort, none };

Rank rank_of(int column, const SchemaInference& inference) {
  const std::string header(inference.header(column));
  const ColumnKind kind = inference.column_kinds[column];
  if (std::ranges::count(NameIndex(inference.table.header.cells()).find(inference.request.name),
                         column) > 0) {
    // "Gas (MWh)" beside "Price" may be a volume.
    const std::string_view unit =
        trimmed(std::string_view(header).substr(without_unit(header).size()));
    return unit.empty() || is_unit(unit) || inference.is_for_term() ? Rank::named : Rank::price;
  }
  if (has_word(header, " id identifier code number ") && kind == ColumnKind::unknown) {
    return Rank::none;
  }
  if (inference.is_for_term()) {
    const bool is_rate = kind == ColumnKind::interest && inference.is_for(Purpose::zero_rates);
    return is_rate ? Rank::price : Rank::other;
  }
  return kind == ColumnKind::settlement ? Rank::settlement
         : kind == ColumnKind::price    ? Rank::price
         : kind == ColumnKind::unknown || (load_in(header) && !has_word(header, " volume vol "))
             ? Rank::other
         : folded(without_unit(header)) == "rate" ? Rank::last_resort
                                                  : Rank::none;
}

/// The columns of numbers that are not times, with the likeliest to hold the values first.
std::vector<std::pair<Rank, int>> number_columns(const SchemaInference& inference) {
  const std::vector<int> named =
      NameIndex(inference.table.header.cells()).find(inference.request.name);
  std::vector<std::pair<Rank, int>> columns;
  for (int column = 0; column < inference.table.width(); ++column) {
    const ColumnKind kind = inference.column_kinds[column];
    const int values =
        inference.count(column, [&](std::string_view cell) { return inference.is_value(cell); });
    const bool may_be_time =
        is_of_time(kind) || kind == ColumnKind::repeated_hour ||
        (column == 0 && inference.table.width() > 1 && kind == ColumnKind::unknown &&
         inference.count(0, [](std::string_view cell) {
           return read_whole_number(cell) || is_period(cell, true);
         }) >= values);
    const int others = inference.count(
        column, [](std::string_view cell) { return is_blank(cell) || cell == "%"; });
    const bool has_values =
        2 * values > std::ssize(inference.sample) - others ||
        (values > 0 && (kind == ColumnKind::settlement || kind == ColumnKind::price));
    if (std::ranges::count(named, column) > 0 ||
        (has_values && !may_be_time &&
         (kind != ColumnKind::discount || !inference.is_for_term()))) {
      columns.emplace_back(rank_of(column, inference), column);
    }
  }
  const auto is_in_own_group = [&](const auto& each) {
    return NameIndex({group_of(inference.table, each.second)}).count({inference.request.name}) > 0;
  };
  if (std::ranges::any_of(columns, is_in_own_group)) {
    std::erase_if(columns, std::not_fn(is_in_own_group));
  }
  const std::string noun = inference.request.name.substr(inference.request.name.rfind('_') + 1);
  std::ranges::stable_sort(columns, {}, [&](const auto& each) {
    const std::string_view header = inference.header(each.second);
    return std::tuple(each.first, !has_word(header, ' ' + noun + ' '),
                      !has_word(header, " price preis prix ") && currency_in(header).empty());
  });
  return columns;
}

// Rows of discount factors, or a few under a misspelt name, would otherwise go unnoticed.
void check_discarded_rows(const SchemaInference& inference, int column,
                          std::vector<std::string> others, const std::string& name) {
  const auto cell = [&](const Row& row) { return row.at(column); };
  const auto row_of = [&](const std::string& other) {
    return *std::ranges::find(inference.table.rows, other, cell);
  };
  for (const std::string& other : others) {
    const ColumnKind kind = column_kind_of(other);
    if ((kind == ColumnKind::discount || kind == ColumnKind::interest) &&
        inference.request.uses_discount_column && !inference.source.has("discount")) {
      throw inference.table.error(
          row_of(other), column,
          R"(which would not be used; give "interest_rate", or discount factors in a column of )"
          "their own, or {}",
          inference.source.advice("discount", false));
    }
  }
  std::erase_if(others, [&](const std::string& other) {
    return other.empty() || std::ranges::any_of(other, is_digit) ||
           name_different_commodities(other, name) ||
           NameIndex(inference.request.market).count({other}) > 0;
  });
  const std::string like = closest(name, others);
  const auto count = like.empty() ? 0 : std::ranges::count(inference.table.rows, like, cell);
  if (count == 1 ||
      (count > 0 && 2 * count <= std::ranges::count(inference.table.rows, name, cell))) {
    throw inference.table.error(
        row_of(like), column, "which may be a misspelling of {}; mend it, or to leave it out, {}",
        in_quotes(name), inference.source.advice_on_rows(inference.table, column, name));
  }
}

/// Keeps the rows whose cell in `column` is names[i] for some i in `found`. `names` are the
/// column's distinct cells.
void keep_rows(SchemaInference& inference, int column, std::vector<std::string> names,
               const std::vector<int>& found) {
  std::vector<Value> kept(found.size());
  std::ranges::transform(found, kept.begin(),
                         [&](int index) { return setting_of(std::exchange(names[index], "")); });
  check_discarded_rows(inference, column, names, kept[0].text);
  const auto removed = std::erase_if(inference.table.rows, [&](const Row& row) {
    const auto is_dated = [](const std::string& cell) { return is_period(cell, false); };
    if (row.at(column).empty() && has_number(row) && std::ranges::any_of(row.cells(), is_dated)) {
      throw inference.table.error(row, column, "but needs the name of a commodity");
    }
    return std::ranges::find(kept, row.at(column), &Value::text) == kept.end();
  });
  if (removed > 0 && !(inference.table.is_transposed && inference.source.has("column"))) {
    std::erase_if(inference.keys.items, [](const Value& key) { return key.name == "where"; });
    inference.infer("where", inference.source.where(inference.table, column, one_or_list(kept)));
  }
  inference.filter_columns.push_back(column);
  inference.take_sample();
}

// For the long layout, in which a column names each row's commodity: keeps the rows with this name.
// Returns false if no column has it.
bool keep_rows_named(SchemaInference& inference, const std::string& name) {
  const auto may_be_name = [](std::string_view cell) {
    return !cell.empty() && !is_digit(cell.front()) && !is_price(cell);
  };
  for (int column = 0; column < std::min(inference.table.width(), 100); ++column) {
    if (inference.column_kinds[column] != ColumnKind::remark &&
        inference.mostly(column, may_be_name)) {
      const std::vector<std::string> names = inference.table.distinct_cells(column, kMaxNames);
      if (const std::vector<int> found = NameIndex(names).find(name); !found.empty()) {
        keep_rows(inference, column, names, found);
        return true;
      }
    }
  }
  return false;
}

/// Chooses among names of which none is the commodity's. Returns the index of the one that means
/// settlement prices, or of the only one. Otherwise throws InputError.
int fallback_name(const SchemaInference& inference, const std::vector<std::string>& names,
                  const std::string& advice) {
  const auto settlement = std::ranges::find(names, ColumnKind::settlement, column_kind_of);
  if (settlement == names.end() &&
      (names.size() > 1 || name_different_commodities(names[0], inference.request.name))) {
    throw inference.table.error(
        "no row or column has the commodity {}, but there are {}; to take the first, {}",
        in_quotes(inference.request.name), quoted_list(names), advice);
  }
  return settlement != names.end() ? static_cast<int>(settlement - names.begin()) : 0;
}

// The table does not name the commodity, so it must hold no other.
void require_single_commodity(SchemaInference& inference) {
  const Table& table = inference.table;
  // A sheet that is named after the commodity is its own.
  if (inference.request.shares_file &&
      (inference.source.has("sheet") ||
       !folded(table.origin().sheet).ends_with(folded(inference.request.name)))) {
    throw table.error(
        "no column is headed {}, and no row has that name; the headers are {}. For other "
        R"(names, give each commodity a table with "file", and "column" or "where")",
        in_quotes(inference.request.name), quoted_list(table.header.cells()));
  }
  const std::vector<int> headed = NameIndex(table.header.cells()).find("commodity");
  const int column =
      !headed.empty() ? headed[0]
      : table.is_transposed && table.width() > 2 && !is_period(inference.sample[0].at(0), true)
          ? 0
          : -1;
  const std::vector<std::string> names = table.distinct_cells(column, kMaxNames);
  if (!inference.source.has("where") && std::ranges::any_of(names, [](const std::string& name) {
        return !product_of(name).empty();
      })) {
    keep_rows(inference, column, names,
              {fallback_name(inference, names,
                             inference.source.advice_on_rows(table, column, names[0]))});
  }
}

// The columns may number several products, as NG01 and CL01 do.
void keep_nearby_product(SchemaInference& inference) {
  const int column = inference.table.width() - 2;
  std::vector<std::string> stems;
  for (const std::string& header : inference.table.distinct_cells(column, kMaxNames)) {
    stems.insert(stems.end(), std::ranges::count(stems, nearby_stem(header)) == 0 ? 1 : 0,
                 nearby_stem(header));
  }
  const Value* key = inference.source.find("column");
  const std::vector<int> found =
      NameIndex(stems).find(key != nullptr ? nearby_stem(key->text) : inference.request.name);
  if (key != nullptr && found.size() != 1) {
    throw key->error(fmt::format("is {}, but the columns of {} are numbered after {}",
                                 in_quotes(key->text), inference.table.name(), quoted_list(stems)));
  }
  const std::string stem =
      stems[found.size() == 1
                ? found[0]
                : fallback_name(inference, stems, inference.source.advice("column", stems[0]))];
  std::erase_if(inference.table.rows, [&](const Row& row) {
    return stems.size() > 1 && nearby_stem(row.at(column)) != stem;
  });
}

void refuse_duplicate_rows(const Table& table) {
  const Row& first = table.rows[0];
  const auto is_duplicate = [&](const Row& row) {
    return row.line() != first.line() &&
           std::ranges::all_of(std::views::iota(0, table.width() - 1),
                               [&](int column) { return row.at(column) == first.at(column); });
  };
  if (const auto duplicate = std::ranges::find_if(table.rows, is_duplicate);
      duplicate != table.rows.end() && !is_period(first.at(0), true)) {
    throw table.error(*duplicate, 0,
                      R"(and so has line {}; rename one, and choose it with "column")",
                      first.line());
  }
}

/// Whether one column has the peak or off-peak prices of another's product.
bool is_other_load(int column, int base, const SchemaInference& inference) {
  const std::string product = product_of(without_unit(inference.header(column)));
  return load_in(inference.header(column)) > Load::base &&
         load_in(inference.header(base)) <= Load::base &&
         (product.empty() || product == product_of(without_unit(inference.header(base))));
}

int likeliest_column(const SchemaInference& inference, bool is_named) {
  const std::vector<std::pair<Rank, int>> all = number_columns(inference);
  std::vector<std::pair<Rank, int>> columns;
  std::ranges::copy_if(all, std::back_inserter(columns), [&](const auto& each) {
    return std::ranges::none_of(all, [&](const auto& other) {
      return other.first < Rank::none && is_other_load(each.second, other.second, inference);
    });
  });
  if (columns.empty()) {
    throw inference.table.error("no column has numbers for {}; the headers are {}",
                                in_quotes(inference.request.name),
                                quoted_list(inference.table.header.cells()));
  }
  const Rank rank = columns[0].first;
  const int first = columns[0].second;
  std::vector<std::string> tied_headers;
  for (const auto& [other_rank, column] : columns) {
    const bool is_tied =
        other_rank == rank ||
        (other_rank < Rank::other &&
         group_of(inference.table, column) != group_of(inference.table, first) && !is_named);
    tied_headers.insert(tied_headers.end(), is_tied ? 1 : 0, std::string(inference.header(column)));
  }
  if (rank == Rank::none || tied_headers.size() > 1 ||
      (!is_named && name_different_commodities(tied_headers[0] + ' ' + title_of(inference.table) +
                                                   inference.table.origin().sheet,
                                               inference.request.name))) {
    throw inference.table.error(
        "nothing shows that the numbers for {} are under {}{}; to take {}, {}",
        in_quotes(inference.request.name), quoted_list(tied_headers),
        tied_headers.size() > 1
            ? fmt::format(", such as columns {} and {}", first + 1, columns[1].second + 1)
            : "",
        tied_headers.size() > 1 ? "the first" : "them", inference.advice_to_name("column", first));
  }
  return first;
}

void choose_peak(SchemaInference& inference) {
  const Source& source = inference.source;
  const auto asks_for_peak = [&](const char* key) {
    const std::string text = source.has(key) ? toml_value(*source.find(key)) : "";
    return load_in(text) > Load::base && !has_word(text, " base baseload ") &&
           !inference.horizon.is_finer_than_days();
  };
  if (source.is_false("peak") || load_in(inference.request.name) > Load::base ||
      asks_for_peak("column") || asks_for_peak("where") || inference.is_for_term() ||
      inference.is_for(Purpose::spot)) {
    inference.schema.forced_load = Load::base;
  } else if (source.has("peak")) {
    inference.peak = inference.table.column_of(*source.find("peak"));
  } else if (!source.has("column") && inference.is_for(Purpose::curve)) {
    for (const auto& [rank, column] : number_columns(inference)) {
      if (is_other_load(column, inference.schema.value, inference) &&
          load_in(inference.header(column)) == Load::peak && !inference.has_prices(column)) {
        inference.infer("peak", inference.table.column_key(inference.peak = column));
      }
    }
  }
}

// A title such as "Base and peak prices" says nothing of any one column.
void infer_default_load(SchemaInference& inference) {
  const std::string title = title_of(inference.table);
  const bool title_counts = inference.peak < 0 && !has_word(title, " base baseload grundlast ");
  inference.schema.default_load =
      load_in(caption_of(inference.table, inference.schema.value))
          .value_or(title_counts ? load_in(title).value_or(Load::base) : Load::base);
}

void choose_column(SchemaInference& inference) {
  const Table& table = inference.table;
  const Value* key = inference.source.find("column");
  const NameIndex headers(table.header.cells());
  bool is_named =
      key == nullptr && !table.is_transposed && headers.count({inference.request.name}) > 0;
  if (table.is_transposed && inference.header(table.width() - 2) == "nearby") {
    keep_nearby_product(inference);
  } else if (table.is_transposed && key != nullptr) {
    if (!keep_rows_named(inference, key->text)) {
      throw key->error(fmt::format("names no row of {}{}", table.name(),
                                   unknown_name_advice(key->text, table.distinct_cells(0, 100))));
    }
  } else if (!is_named) {
    is_named = keep_rows_named(inference, inference.request.name);
    if (!is_named) {
      require_single_commodity(inference);
    }
  }
  inference.schema.value = table.is_transposed ? table.width() - 1
                           : key != nullptr    ? table.column_of(*key)
                                               : likeliest_column(inference, is_named);
  if (table.is_transposed) {
    refuse_duplicate_rows(table);
    inference.infer("transposed", true);
  } else {
    inference.infer("column", table.column_key(inference.schema.value));
  }
  for (const std::string& commodity : inference.request.market) {
    std::ranges::copy(headers.find(commodity), std::back_inserter(inference.price_columns));
  }
  choose_peak(inference);
  infer_default_load(inference);
  inference.price_columns.insert(inference.price_columns.end(),
                                 {inference.schema.value, inference.peak});
}

}  // namespace

void choose_values(SchemaInference& inference) {
  inference.filter_columns = inference.source.filter(inference.table);
  if (inference.table.rows.empty()) {
    throw inference.table.error("there are no prices or other rows below this header");
  }
  inference.take_sample();
  if (!inference.is_for(Purpose::expiries)) {
    choose_column(inference);
    inference.take_sample();
  }
}

}  // namespace pathwise
