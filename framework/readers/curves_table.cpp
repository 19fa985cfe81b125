#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "readers/numbers.hpp"
#include "readers/schedule.hpp"
#include "readers/tables.hpp"

namespace pathwise {
namespace {

// Reads prices, and decides whether 1.234 is about one or about a thousand.
class PriceReader {
 public:
  PriceReader(const Table& table, const std::vector<int>& columns, const std::vector<int>& rows)
      : table_(table), log_levels_(columns.size()) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      double log_sum = 0;
      int count = 0;
      for (const int row : rows) {
        const Readings readings = read_number(table.rows[row].at(columns[i]));
        shows_point_ |= readings.with_point && !readings.with_comma;
        shows_comma_ |= readings.with_comma && !readings.with_point;
        if (!readings.is_ambiguous() && readings.as_decimal() > 0) {
          log_sum += std::log(*readings.as_decimal());
          ++count;
        }
      }
      if (count > 0) {
        log_levels_[i] = log_sum / count;
      }
    }
  }

  // The decimal mark that the file shows elsewhere must agree with the size of the column's other
  // prices. Empty if it does not, or if nothing tells.
  [[nodiscard]] std::optional<double> decide(const Readings& readings, int commodity) const {
    const auto [decimal, grouped] = std::minmax(*readings.with_point, *readings.with_comma);
    const bool has_point = decimal == *readings.with_point;
    const bool shown_as_decimal = has_point ? shows_point_ : shows_comma_;
    const bool shown_as_group = has_point ? shows_comma_ : shows_point_;
    const std::optional<double>& level = log_levels_[commodity];
    const bool column_is_large = level && *level > std::log(decimal * grouped) / 2;
    if (shown_as_group && !shown_as_decimal) {
      return column_is_large ? std::optional(grouped) : std::nullopt;
    }
    if (!shown_as_group && (shown_as_decimal || (has_point && table_.delimiter == ','))) {
      return decimal;
    }
    const bool is_usual_mark = has_point || table_.delimiter == ';';
    return (level ? !column_is_large : is_usual_mark) ? std::optional(decimal) : std::nullopt;
  }

  double price(const Row& row, int column, int commodity, Mistakes& mistakes) const {
    const Readings readings = read_number(row.at(column));
    const std::optional<double> decimal = readings.as_decimal();
    const std::optional<double> number =
        decimal > 0 && readings.is_ambiguous() ? decide(readings, commodity) : decimal;
    if (!decimal) {
      mistakes.add(table_.about(row, column, "but needs a price, which is a finite number"));
    } else if (*decimal <= 0) {
      mistakes.add(table_.about(row, column, "but a lognormal model needs a positive price"));
    } else if (!number) {
      mistakes.add(table_.about(
          row, column,
          fmt::format("which is ambiguous: it may be {} or {}; write prices with one decimal mark "
                      "and no thousands separator",
                      *readings.with_point, *readings.with_comma)));
    }
    return number.value_or(0);
  }

 private:
  const Table& table_;
  std::vector<std::optional<double>> log_levels_;  // By commodity: the mean of its plain prices.
  bool shows_point_ = false;
  bool shows_comma_ = false;
};

}  // namespace

InitialCurves curves_from_table(const Table& table, const std::vector<std::string>& commodities,
                                const Simulation& simulation) {
  const std::vector<int> columns = require_columns(table, commodities);
  Mistakes mistakes;
  const Schedule schedule = find_schedule(table, columns, simulation, mistakes);
  const PriceReader reader(table, columns, schedule.rows);
  InitialCurves curves{.prices = std::vector<std::vector<double>>(columns.size()),
                       .first_month = schedule.first_month};
  const int stages = std::min<std::size_t>(schedule.rows.size(), simulation.stages);
  for (int stage = 0; stage < stages; ++stage) {
    const Row& row = table.rows[schedule.rows[stage]];
    check_alignment(table, row, columns, mistakes);
    for (int commodity = 0; std::cmp_less(commodity, columns.size()); ++commodity) {
      curves.prices[commodity].push_back(
          reader.price(row, columns[commodity], commodity, mistakes));
    }
  }
  if (stages < simulation.stages) {
    mistakes.add(fmt::format(
        "{}: the curves have {} rows, which is shorter than the horizon: simulation.stages is {}",
        table.place(table.rows.empty() ? table.header : table.rows.back()), stages,
        simulation.stages));
  }
  if (mistakes.count() > 0 && std::ranges::any_of(table.header.cells, is_number)) {
    mistakes.add(table.place(table.header) +
                 ": this row was taken as the header; the table needs a column per commodity and a "
                 "row per stage");
  }
  mistakes.throw_if_any();
  return curves;
}

}  // namespace pathwise
