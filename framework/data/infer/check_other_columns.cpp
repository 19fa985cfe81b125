// What the columns beside the values say of them: their decimal mark, their discount factors, and
// whether they are all of one product and one currency.
#include <cmath>
#include <functional>
#include <map>
#include <set>

#include "data/infer/draft.hpp"

namespace pathwise {
namespace {

/// Neither prices nor times.
std::vector<int> other_columns(const Draft& draft) {
  std::vector<int> columns;
  for (int column = 0; column < draft.table.width(); ++column) {
    if (!draft.has_prices(column) && !draft.schema.delivery.uses(column) &&
        !draft.schema.trade_date.uses(column)) {
      columns.push_back(column);
    }
  }
  return columns;
}

// The mark that the table's other numbers show must agree with the size of the column's other
// prices. Empty if it does not.
std::string decimal_mark(const Draft& draft) {
  constexpr std::size_t kMostRows = 20'000;
  const std::vector<Row>& rows = draft.table.rows;
  std::set<std::string> shown;
  Readings doubtful;
  std::vector<double> sizes;
  const auto look_at = [&](const Row& row, int column) {
    const Readings readings = is_total_label(row.at(0)) ? Readings() : read_price(row.at(column));
    if (readings.with_point.has_value() != readings.with_comma.has_value()) {
      shown.insert(readings.with_point ? "." : ",");
    }
    if (column == draft.schema.value && readings.is_ambiguous()) {
      doubtful = readings;
    } else if (column == draft.schema.value && readings.as_decimal().value_or(0) != 0) {
      sizes.push_back(std::abs(readings.as_decimal().value_or(0)));
    }
  };
  for (std::size_t row = 0; row < rows.size(); row += rows.size() / kMostRows + 1) {
    std::ranges::for_each(draft.price_columns, [&](int column) { look_at(rows[row], column); });
  }
  for (const int column : shown.empty() ? other_columns(draft) : std::vector<int>()) {
    std::ranges::for_each(draft.sample, [&](const Row& row) {
      look_at(row, is_of_time(draft.headings[column]) ? -1 : column);
    });
  }
  if (!doubtful.is_ambiguous()) {
    return shown.size() == 1 ? *shown.begin() : "";
  }
  const bool has_point = doubtful.as_decimal() == doubtful.with_point;
  const std::string written = has_point ? "." : ",";
  const char separator = draft.table.origin().separator;
  std::ranges::sort(sizes);
  const bool are_large =
      !sizes.empty() &&
      sizes[sizes.size() / 2] > std::sqrt(1000) * std::abs(doubtful.as_decimal().value_or(0));
  if (!shown.empty()) {
    return shown.size() == 1 && (shown.contains(written) || are_large) ? *shown.begin() : "";
  }
  const bool is_usual = has_point && (separator == ',' || separator == 0);
  // Unlike prices, the volumes of a contract are often in thousands.
  if (draft.is_for(Purpose::term) && has_point && !is_usual) {
    return "";
  }
  return is_usual || (sizes.empty() ? has_point || separator == ';' : !are_large) ? written : "";
}

void choose_discount(Draft& draft) {
  const Value* key = draft.source.find("discount");
  if (key != nullptr && !draft.source.is_false("discount")) {
    draft.schema.discount =
        draft.wanted.takes_discount
            ? draft.table.column_of(*key)
            : throw key->error(R"(has no effect, since "interest_rate" is given)");
  }
  for (const int column :
       key == nullptr && draft.is_for(Purpose::curve) ? other_columns(draft) : std::vector<int>()) {
    const Heading heading =
        draft.count(column, std::not_fn(is_blank)) > 0 ? draft.headings[column] : Heading::unknown;
    if (heading == Heading::discount && !draft.wanted.takes_discount) {
      draft.infer("discount", false);
    } else if (heading == Heading::interest && draft.wanted.takes_discount) {
      throw draft.error(
          column,
          "a rate that would not be used. To discount at those zero rates, give interest_rate "
          "= {{ file = ..., column = {} }}; to discount nothing, {}",
          draft.table.column_name(column), draft.source.advice("discount", false));
    } else if (heading == Heading::discount && draft.schema.discount >= 0) {
      throw draft.error(column, "but another column has discount factors too; to take that, {}",
                        draft.naming("discount", draft.schema.discount));
    } else if (heading == Heading::discount) {
      draft.infer("discount", draft.table.column_key(draft.schema.discount = column));
    }
  }
}

/// Throws InputError if two rows with values have different kinds in a column. An empty kind is
/// none.
void require_one_kind(const Draft& draft, int column, const auto& kind_of) {
  const Row* first = nullptr;
  std::string_view known;
  for (const Row& row : draft.table.rows) {
    const std::string_view cell = row.at(column);
    if (cell == known || kind_of(cell).empty() ||
        (first != nullptr && kind_of(cell) == kind_of(first->at(column)))) {
      known = cell;
    } else if (draft.is_value(row.at(draft.schema.value)) && !is_total_or_cash_label(cell) &&
               !is_total_or_cash_label(row.at(0))) {
      if (first != nullptr) {
        throw draft.table.error(
            row, column, "but line {} has {}, and both would go into one curve; {}", first->line(),
            in_quotes(first->at(column)),
            column == draft.schema.value
                ? "convert them to one currency"
                : "to keep the former, " +
                      draft.source.advice_on_rows(draft.table, column, first->at(column)));
      }
      first = &row;
    }
  }
}

// A name for each contract, such as NGF25 or an ISIN, is no product.
bool names_contracts(const Draft& draft, int column) {
  std::map<std::string_view, Row> firsts;
  const auto has_one_delivery = [&](const Row& row) {
    const Row& first = firsts.try_emplace(row.at(column), row).first->second;
    return std::ranges::all_of(draft.schema.delivery.columns, [&](const auto& time) {
      return row.at(time.second) == first.at(time.second);
    });
  };
  return draft.mostly(column, [](std::string_view cell) { return is_period(cell, false); }) ||
         (std::ranges::all_of(draft.sample, has_one_delivery) && firsts.size() >= 4 &&
          draft.mostly(column,
                       [](std::string_view cell) { return std::ranges::any_of(cell, is_digit); }));
}

std::string unit_of(std::string_view cell) {
  const std::string currency(currency_in(cell));
  return currency +
         folded(cell.substr(currency.empty() ? 0 : std::min(cell.find('/'), cell.size())));
}

// A title may be about any of a table's terms, but a table of rates has only those.
bool is_in_percent(const Draft& draft) {
  std::string unit = caption_of(draft.table, draft.schema.value);
  unit += draft.wanted.name == "interest_rate" ? ' ' + title_of(draft.table) : "";
  for (const int column : other_columns(draft)) {
    (unit += ' ') += draft.headings[column] == Heading::unit ? draft.sample[0].at(column) : "";
  }
  return !draft.sample[0].at(draft.schema.value).ends_with('%') &&
         (unit.find('%') != std::string::npos || has_word(unit, " percent pct prozent "));
}

void require_one_currency(const Draft& draft) {
  const Table& table = draft.table;
  require_one_kind(draft, draft.schema.value, currency_in);
  const std::string_view base = currency_in(draft.header(draft.schema.value));
  const std::string_view peak = currency_in(draft.header(draft.peak));
  if (!base.empty() && !peak.empty() && base != peak) {
    throw table.error(
        "the base prices are in {}, and the peak prices in {}; convert them to one currency", base,
        peak);
  }
}

}  // namespace

void check_other_columns(Draft& draft) {
  Schema& schema = draft.schema;
  if (schema.value < 0) {
    return;
  }
  schema.decimal = draft.settle("decimal", [&] { return decimal_mark(draft); })[0];
  schema.scale = draft.source.scale();
  if (draft.is_for(Purpose::term) && !draft.source.has("scale") && is_in_percent(draft)) {
    draft.infer("scale", Value{.type = Value::Type::number, .number = schema.scale = 0.01});
  }
  choose_discount(draft);
  require_one_currency(draft);
  if (!draft.table.is_transposed) {
    require_one_section(draft.table, schema.value, draft.wanted.name);
  }
  for (const int column : other_columns(draft)) {
    const Heading heading = draft.headings[column];
    if (schema.load < 0 && heading != Heading::remark &&
        2 * draft.count(column, load_in) > draft.count(column, std::not_fn(is_blank))) {
      schema.load = column;
    }
    if (std::ranges::count(draft.filtered, column) > 0) {
      continue;
    }
    if (heading == Heading::unit || draft.mostly(column, is_unit)) {
      require_one_kind(draft, column, unit_of);
    } else if (heading == Heading::product && !names_contracts(draft, column)) {
      require_one_kind(draft, column, product_of);
    }
  }
}

}  // namespace pathwise
