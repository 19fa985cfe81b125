#include "readers/market.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "readers/authors_format.hpp"
#include "readers/csv.hpp"
#include "readers/market_text.hpp"
#include "readers/mistakes.hpp"
#include "readers/tables.hpp"
#include "readers/text.hpp"
#include "readers/time_columns.hpp"

namespace pathwise {
namespace {

Text read_data_file(const Value& name) {
  return decode(name.text, read_bytes(name.text, kLargestDataFile));
}

std::vector<double> growing_curve(const Value& curve, const Simulation& simulation,
                                  Mistakes& mistakes) {
  const double spot = curve["spot"].number;
  const Value& growth = curve["growth"];
  std::vector<double> prices(simulation.stages);
  for (int stage = 0; stage < simulation.stages; ++stage) {
    prices[stage] = spot * std::exp(growth.number * stage / simulation.stages_per_year);
  }
  if (prices.back() <= 0 || !std::isfinite(prices.back())) {
    mistakes.add(growth.error(
        fmt::format("is {}, which takes the last price to {}; it is a rate per year, such as 0.06",
                    growth.number, prices.back())));
  }
  return prices;
}

std::vector<double> inline_curve(const Value& curve, const Simulation& simulation,
                                 Mistakes& mistakes) {
  if (curve.type == Value::Type::table) {
    return growing_curve(curve, simulation, mistakes);
  }
  std::vector<double> prices;
  if (curve.type != Value::Type::list) {
    prices.assign(simulation.stages, curve.number);
    return prices;
  }
  if (std::cmp_less(curve.items.size(), simulation.stages)) {
    mistakes.add(curve.error(
        fmt::format("has {} prices, which is shorter than the horizon: simulation.stages is {}",
                    curve.items.size(), simulation.stages)));
  }
  prices.resize(std::min<std::size_t>(curve.items.size(), simulation.stages));
  for (std::size_t stage = 0; stage < prices.size(); ++stage) {
    prices[stage] = curve.items[stage].number;
  }
  return prices;
}

InitialCurves inline_curves(const Value& table, const std::vector<std::string>& commodities,
                            const Simulation& simulation) {
  Mistakes mistakes;
  InitialCurves curves;
  for (const std::string& commodity : commodities) {
    if (const Value* curve = table.find(commodity)) {
      curves.prices.push_back(inline_curve(*curve, simulation, mistakes));
    } else {
      mistakes.add(table.error("has no curve for the commodity " + in_quotes(commodity)));
    }
  }
  for (const Value& curve : table.items) {
    if (std::ranges::find(commodities, curve.name) == commodities.end()) {
      mistakes.add(curve.error("is not a commodity of the market" +
                               unknown_name_advice(curve.name, commodities)));
    }
  }
  mistakes.throw_if_any();
  return curves;
}

}  // namespace

Option curves_option() {
  const Option growing = Option::record(
      "", "spot * exp(growth * years).",
      {Option::number("spot", "Today's price.").above(0),
       Option::number("growth", "Per year, continuously compounded.").or_default(0.0)});
  const Option curve = Option::one_of(
      "", "One commodity's curve.",
      {Option::number("", "A flat curve.").above(0),
       Option::list("", "A price per stage.", Option::number("", "A price.").above(0)), growing});
  return Option::one_of("curves", "Today's forward curves: a file, or a curve per commodity.",
                        {Option::file("", "A CSV file, or a file in the paper's authors' format."),
                         Option::map("", "A curve per commodity.", curve)});
}

InitialCurves curves_from_text(const Text& text, const std::vector<std::string>& commodities,
                               const Simulation& simulation) {
  const std::optional<Table> table = read_table(text, commodities, time_headers());
  if (table) {
    return curves_from_table(*table, commodities, simulation);
  }
  if (has_authors_format(text)) {
    return read_authors_curves(text, commodities, simulation);
  }
  throw no_header(text, commodities);
}

Loadings loadings_from_text(const Text& text, const std::vector<std::string>& commodities) {
  const std::optional<Table> table = read_table(text, loadings_headers(), {});
  if (table) {
    return loadings_from_table(*table, commodities);
  }
  if (has_authors_format(text)) {
    return read_authors_loadings(text, commodities);
  }
  throw no_header(text, loadings_headers());
}

InitialCurves read_curves(const Value& curves, const std::vector<std::string>& commodities,
                          const Simulation& simulation) {
  if (commodities.empty()) {
    throw curves.error("is for no commodity; the market needs at least one");
  }
  return curves.type == Value::Type::text
             ? curves_from_text(read_data_file(curves), commodities, simulation)
             : inline_curves(curves, commodities, simulation);
}

Loadings read_loadings(const Value& file, const std::vector<std::string>& commodities) {
  if (commodities.empty()) {
    throw file.error("is for no commodity; the market needs at least one");
  }
  return loadings_from_text(read_data_file(file), commodities);
}

}  // namespace pathwise
