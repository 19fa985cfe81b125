#include "toolkit/readers/curves/quoted_curve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "toolkit/readers/curves/deliveries.hpp"
#include "toolkit/readers/curves/discounting.hpp"
#include "toolkit/readers/curves/headings.hpp"
#include "toolkit/readers/curves/stage_prices.hpp"
#include "toolkit/readers/curves/table_cells.hpp"
#include "toolkit/readers/text/text.hpp"
#include "toolkit/readers/time/labels.hpp"

namespace pathwise {
namespace {

/// A table of the settings whose keys are periods.
class SettingCells final : public QuoteCells {
 public:
  explicit SettingCells(const Value& table) : table_(table) {}

  std::optional<double> price(int row, Mistakes& /*mistakes*/) const override {
    return table_.items[row].number;
  }
  [[nodiscard]] std::string about_time(int row, std::string_view problem) const override {
    const Value& entry = table_.items[row];
    return fmt::format(R"({}: "{}" has {}, {})", entry.place, table_.key, in_quotes(entry.name),
                       problem);
  }
  [[nodiscard]] std::string about_price(int row, std::string_view problem) const override {
    return table_.items[row]
        .error(fmt::format("is {}, {}", table_.items[row].number, problem))
        .what();
  }
  [[nodiscard]] std::string name(int row) const override {
    return in_quotes(table_.items[row].name);
  }
  [[nodiscard]] std::string advice(std::string_view key, std::string_view value) const override {
    return fmt::format("add {} = {} to the table", key, value);
  }

 private:
  const Value& table_;
};

bool interpolates(const Value& setting) {
  const Value* key = setting.find("interpolate");
  return key != nullptr && key->boolean;
}

Curve curve_of(Dating dating, const QuoteCells& cells, const QuoteCells* factors,
               const Value& setting, const CurveRequest& request, bool is_history = false) {
  const Horizon& horizon = request.horizon;
  Curve curve{.remarks = dating.remarks};
  const CurveRules rules{request.smooth, interpolates(setting), dating.traded.has_value(),
                         is_history, request.any_sign};
  const Placement placed = place(std::move(dating), horizon, cells);
  curve.remarks.add(placed.remarks);
  auto [prices, contracts] = stage_prices(placed, cells, horizon, rules, curve.remarks);
  curve.prices = std::move(prices);
  curve.contracts = std::move(contracts);
  if (factors != nullptr) {
    curve.discount = discount_beside_quotes(placed, *factors, horizon, curve.remarks);
  }
  curve.origin = placed.origin;
  curve.first_month = placed.first_month;
  if (!horizon.has_dates() && placed.first_month) {
    curve.remarks.notes.push_back("stage 0 is " + cells.name(placed.spans[0].row));
  }
  return curve;
}

// Under a bare "discount" may also stand a reduction of the price.
std::optional<int> discount_column(const Series& series, const CurveRequest& request,
                                   Remarks& remarks) {
  const Table& table = series.table;
  const std::vector<Row> sample = sample_of(table, series.price);
  std::optional<int> found;
  for (int column = 0; column < table.width(); ++column) {
    const Heading heading = heading_of(table.header.at(column));
    const auto is_empty = [&](const Row& row) { return is_blank(row.at(column)); };
    const auto is_factor = [&](const Row& row) {
      const double number = read_number(row.at(column)).as_decimal().value_or(0);
      return number > 0.5 && number < 1.2;
    };
    if ((heading != Heading::discount && heading != Heading::interest) ||
        std::ranges::count(series.neighbours, column) > 0 ||
        std::ranges::all_of(sample, is_empty)) {
      continue;
    }
    const bool has_factors =
        heading == Heading::discount &&
        (folded(table.header.at(column)) != "discount" || std::ranges::any_of(sample, is_factor));
    if (has_factors && request.wants_discount && found) {
      throw InputError(fmt::format("{}: columns {} and {} both have discount factors; remove one",
                                   table.place(table.header), *found + 1, column + 1));
    }
    if (has_factors && request.wants_discount) {
      found = column;
      remarks.notes.push_back("discount factors from column " + table.column_name(column));
    } else if (has_factors || request.wants_discount) {
      remarks.warnings.push_back(fmt::format(
          "{}: column {} is not used, since {}", table.place(table.header),
          table.column_name(column),
          has_factors ? "\"interest_rate\" is given"
                      : "it has no discount factors; rates belong in \"interest_rate\""));
    }
  }
  return found;
}

std::string origin_note(const Series& series, const Deliveries& deliveries) {
  const Table& table = series.table;
  if (table.melted) {
    return table.name() + ", a column per delivery";
  }
  const std::string names = table.column_names(deliveries.columns);
  return fmt::format(
      "{}, prices from column {}, {}", table.name(), table.column_name(series.price),
      names.empty() ? "a row per stage in the file's order" : "deliveries from " + names);
}

Curve scaled(Curve curve, const Source& source) {
  for (double& price : curve.prices) {
    const bool is_zero = price == 0;
    price *= source.scale();
    if (!is_zero && !std::isnormal(price)) {
      throw source.setting().error("has a price that is too extreme to compute with");
    }
  }
  for (ForwardContract& contract : curve.contracts) {
    contract.price *= source.scale();
  }
  return curve;
}

}  // namespace

Option interpolate_option() {
  return Option::boolean("interpolate", "Fills gaps between quotes along straight lines.")
      .optional();
}

Curve curve_of_history(Dating dating, const QuoteCells& cells, const Source& source,
                       const CurveRequest& request) {
  return scaled(curve_of(std::move(dating), cells, nullptr, source.setting(), request, true),
                source);
}

Curve curve_of_series(const Series& series, const Source& source, const CurveRequest& request) {
  const Table& table = series.table;
  Deliveries deliveries = find_deliveries(series, source, request.horizon);
  Remarks remarks{{origin_note(series, deliveries)}};
  remarks.add(series.remarks);
  const TableCells cells(series, source, series.price, deliveries.columns);
  std::optional<TableCells> factors;
  if (const std::optional<int> column = discount_column(series, request, remarks)) {
    factors.emplace(series, source, *column, deliveries.columns);
  }

  // Of several ways to date the rows, exactly one may fit the horizon.
  std::optional<Curve> found;
  std::optional<InputError> failure;
  for (Dating& dating : deliveries.datings) {
    if (dating.quotes.empty()) {
      throw InputError(table.place(table.header) + ": there are no quotes below this header");
    }
    const int row = dating.quotes[0].row;
    const bool by_trade_date = dating.traded != deliveries.datings[0].traded;
    std::optional<Curve> curve;
    try {
      curve = curve_of(std::move(dating), cells, factors ? &*factors : nullptr, source.setting(),
                       request);
    } catch (const InputError& error) {
      failure = failure.value_or(error);
    }
    if (found && curve &&
        (found->prices != curve->prices || found->first_month != curve->first_month)) {
      throw InputError(cells.about_time(
          row,
          std::string(by_trade_date ? "whose trade date" : "which") +
              " is ambiguous: the table's dates can be read in more than one way; write them in "
              "full, as 2025-01-31"));
    }
    if (!found) {
      found = std::move(curve);
    }
  }
  if (!found) {
    throw InputError(*failure);
  }
  remarks.add(found->remarks);
  found->remarks = std::move(remarks);
  return scaled(*std::move(found), source);
}

Curve curve_of_settings(const Value& quotes, const CurveRequest& request) {
  Dating dating;
  for (int row = 0; std::cmp_less(row, quotes.items.size()); ++row) {
    const Value& entry = quotes.items[row];
    if ((entry.name == "interpolate") != (entry.type == Value::Type::boolean)) {
      throw entry.error(entry.name == "interpolate" ? "must be true or false" : "must be a price");
    }
    if (entry.type != Value::Type::boolean) {
      dating.quotes.push_back(
          {read_setting_period(entry.name, quotes,
                               "a period such as 2025-01, Q1-25 or Sum-25; a curve has such "
                               "quotes, or \"spot\", or \"file\""),
           row});
    }
  }
  if (dating.quotes.empty()) {
    throw quotes.error("needs quotes such as 2025-01 = 3.5, or \"spot\", or \"file\"");
  }
  return curve_of(std::move(dating), SettingCells(quotes), nullptr, quotes, request);
}

}  // namespace pathwise
