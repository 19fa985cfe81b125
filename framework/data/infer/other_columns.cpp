// What the columns beside the values say of them: their decimal mark, their discount factors, and
// whether they are all of one product and one currency.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "base/text/numbers.hpp"
#include "data/infer/draft.hpp"

namespace pathwise {
namespace {

bool is_other_column(const Draft& draft, int column) {
  const auto is_in = [&](const TimeColumns& time) {
    return !time.has(TimePart::file_name) &&
           std::ranges::count(time.columns, column, &TimeColumns::Column::index) > 0;
  };
  return std::ranges::count(draft.price_columns, column) == 0 && !is_in(draft.schema.delivery) &&
         !is_in(draft.schema.trade_date);
}

// The mark that the table's other numbers show must agree with the size of the column's other
// prices. 0 if it does not.
char decimal_mark(const Draft& draft) {
  constexpr std::size_t kMostRows = 20'000;
  const std::vector<Row>& rows = draft.table.rows;
  std::string shown;
  std::optional<Readings> doubtful;
  double log_sum = 0;
  int count = 0;
  const auto look_at = [&](const Row& row, int column) {
    const Readings readings = is_total_label(row.at(0)) ? Readings() : read_price(row.at(column));
    if (readings.with_point.has_value() != readings.with_comma.has_value() &&
        shown.find(readings.with_point ? '.' : ',') == std::string::npos) {
      shown += readings.with_point ? '.' : ',';
    }
    if (column == draft.schema.value && readings.is_ambiguous()) {
      doubtful = readings;
    } else if (column == draft.schema.value && std::abs(readings.as_decimal().value_or(0)) > 0) {
      log_sum += std::log(std::abs(readings.as_decimal().value_or(1)));
      ++count;
    }
  };
  for (std::size_t row = 0; row < rows.size(); row += rows.size() / kMostRows + 1) {
    std::ranges::for_each(draft.price_columns, [&](int column) { look_at(rows[row], column); });
  }
  for (int column = 0; column < draft.table.width() && shown.empty(); ++column) {
    for (const Row& row : is_other_column(draft, column) && !is_of_time(draft.headings[column])
                              ? draft.sample
                              : std::vector<Row>()) {
      look_at(row, column);
    }
  }
  if (!doubtful) {
    return shown.size() == 1 ? shown[0] : '\0';
  }
  const double decimal = std::abs(doubtful->as_decimal().value_or(1));
  const char written = doubtful->as_decimal() == doubtful->with_point ? '.' : ',';
  const char other = written == '.' ? ',' : '.';
  const char separator = draft.table.origin().separator;
  const bool are_large = count > 0 && log_sum / count > std::log(1000 * decimal * decimal) / 2;
  if (shown == std::string{other}) {
    return are_large ? other : '\0';
  }
  if (shown == std::string{written} ||
      (shown.empty() && written == '.' && (separator == ',' || separator == 0))) {
    return written;
  }
  return (count > 0 ? !are_large : written == '.' || separator == ';') ? written : '\0';
}

void choose_discount(Draft& draft) {
  const Value* key = draft.source.find("discount");
  if (key != nullptr && !draft.source.is_false("discount")) {
    if (!draft.wanted.takes_discount) {
      throw key->error(R"(has no effect, since "interest_rate" is given)");
    }
    draft.schema.discount = draft.table.column_of(*key);
  }
  for (int column = 0;
       column < draft.table.width() && key == nullptr && draft.wanted.takes_discount; ++column) {
    const Heading heading = draft.headings[column];
    if (!is_other_column(draft, column) ||
        count_in(draft.sample, column, is_blank) == std::ssize(draft.sample)) {
      continue;
    }
    if (heading == Heading::interest) {
      throw draft.error(
          column,
          fmt::format(
              R"(a rate that would not be used. To discount at those zero rates, give interest_rate = {{ file = ..., column = {} }}; )"
              "to discount nothing, {}",
              draft.table.column_name(column), draft.source.advice("discount", "false")));
    }
    if (heading == Heading::discount && draft.schema.discount >= 0) {
      throw draft.error(
          column, fmt::format("but column {} has discount factors too; to take those, {}",
                              draft.table.column_name(draft.schema.discount),
                              draft.source.advice("discount", draft.table, draft.schema.discount)));
    }
    draft.schema.discount = heading == Heading::discount ? column : draft.schema.discount;
  }
}

/// Throws InputError if two rows with values have different kinds in a column.
void require_one_kind(const Draft& draft, int column, const auto& kind_of) {
  const Row* first = nullptr;
  std::string kind;
  std::string_view before;
  for (const Row& row : draft.table.rows) {
    const std::string_view cell = row.at(column);
    const std::string own(cell == std::exchange(before, cell) && first != nullptr ? ""
                                                                                  : kind_of(cell));
    if (own.empty() || own == kind || !draft.is_value(row.at(draft.schema.value)) ||
        is_total_or_cash_label(cell) || is_total_or_cash_label(row.at(0))) {
      before = own.empty() || own == kind ? before : "";
    } else if (first == nullptr) {
      first = &row;
      kind = own;
    } else {
      throw InputError(draft.table.about(
          row, column,
          fmt::format("but line {} has {}, and both would go into one curve; {}", first->line(),
                      in_quotes(first->at(column)),
                      column == draft.schema.value
                          ? "convert them to one currency"
                          : "to keep the former, " + draft.source.advice_on_rows(
                                                         draft.table, column, first->at(column)))));
    }
  }
}

// A name for each contract, such as NGF25 or an ISIN, is no product.
bool names_each_contract(const Draft& draft, int column) {
  constexpr std::size_t kMost = 1000;
  const auto distinct_in = [&](int of) {
    return distinct_cells(draft.table.rows, of, kMost).size();
  };
  return mostly(draft.sample, column,
                [](std::string_view cell) { return is_period(cell, false); }) ||
         (distinct_in(column) > 3 &&
          distinct_in(column) >=
              std::min(draft.table.rows.size(),
                       distinct_in(std::max(draft.schema.delivery.first(), 0))) &&
          mostly(draft.sample, column,
                 [](std::string_view cell) { return std::ranges::any_of(cell, is_digit); }));
}

}  // namespace

void account_for_other_columns(Draft& draft) {
  Schema& schema = draft.schema;
  const std::string decimal = draft.source.text("decimal");
  schema.decimal = !decimal.empty() ? decimal[0] : schema.value >= 0 ? decimal_mark(draft) : '\0';
  const bool is_in_percent =
      draft.wanted.purpose == Purpose::term &&
      draft.table.header.at(schema.value).find('%') != std::string_view::npos &&
      !draft.sample[0].at(schema.value).ends_with('%');
  schema.scale =
      draft.source.find("scale") == nullptr && is_in_percent ? 0.01 : draft.source.scale();
  choose_discount(draft);
  require_one_kind(draft, schema.value, currency_in);
  for (int column = 0; column < draft.table.width() && schema.value >= 0; ++column) {
    const Heading heading = draft.headings[column];
    if (!is_other_column(draft, column)) {
      continue;
    }
    if (schema.load < 0 && heading != Heading::remark &&
        2 * count_in(draft.sample, column, load_in) >
            count_in(draft.sample, column, std::not_fn(is_blank))) {
      schema.load = column;
    }
    if (std::ranges::count(schema.where, column, &Condition::column) > 0) {
      continue;
    }
    if (heading == Heading::unit || mostly(draft.sample, column, is_unit)) {
      require_one_kind(draft, column, [](std::string_view cell) {
        return std::string(currency_in(cell)) +
               folded(cell.substr(
                   currency_in(cell).empty() ? 0 : std::min(cell.find('/'), cell.size())));
      });
    } else if (heading == Heading::product && !names_each_contract(draft, column)) {
      require_one_kind(draft, column, product_of);
    }
  }
}

}  // namespace pathwise
