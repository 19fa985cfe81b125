// Any number of factors per commodity, each with mean reversion and a seasonal weight.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "markets/correlations.hpp"
#include "markets/factor_model.hpp"
#include "markets/values.hpp"

namespace pathwise {
namespace {

// Beyond this, a volatility is more likely in percent, unless its factor fades within days.
constexpr double kLargestLasting = 10;

std::vector<double> read_months(const Value& months, bool has_history) {
  if (months.type == Value::Type::text && !has_history) {
    throw months.error(R"(is "fitted", but its commodity has no "history")");
  }
  if (months.type == Value::Type::list && months.items.size() != 12) {
    throw months.error(
        fmt::format("needs twelve numbers, from January on, but has {}", months.items.size()));
  }
  std::vector<double> weights(12, kLeftOut);
  std::ranges::transform(months.items, weights.begin(), &Value::number);
  return weights;
}

Factor read_factor(const Setup& setup, const Value& table, bool has_history) {
  Factor factor{table.name, parameter_in(&table, "volatility"),
                parameter_in(&table, "mean_reversion")};
  if (const Value* peak = table.find("peak_month")) {
    factor.peak_month = peak->as_int();
  }
  if (const Value* months = table.find("by_month")) {
    factor.by_month = read_months(*months, has_history);
  }
  if (factor.is_seasonal() && find_capability<Calendar>(setup) == nullptr) {
    throw table.error(R"(is seasonal, so it needs "simulation.start")");
  }
  if (is_left_out(factor.volatility) && !has_history) {
    throw table.error(R"(needs a "volatility", since its commodity has no "history")");
  }
  if (factor.volatility > kLargestLasting &&
      (is_left_out(factor.mean_reversion) ||
       factor.volatility > std::sqrt(kLargestLasting * factor.mean_reversion))) {
    throw table["volatility"].error(
        fmt::format("is {}, which is {:g}% a year; 30% is written 0.3. Above {}, it needs a mean "
                    "reversion of at least a tenth of its square",
                    factor.volatility, 100 * factor.volatility, kLargestLasting));
  }
  return factor;
}

std::vector<Factor> read(const Setup& setup, const Value* entry) {
  if (entry == nullptr) {
    return {{"long", kLeftOut, 0}, {"medium"}, {"short"}};
  }
  const Value* history = setup.options().find("history");
  std::vector<Factor> factors;
  factors.reserve(entry->items.size());
  for (const Value& table : entry->items) {
    factors.push_back(
        read_factor(setup, table, history != nullptr && history->find(entry->name) != nullptr));
  }
  return factors;
}

std::vector<Value> write(std::span<const Factor> factors) {
  std::vector<Value> tables;
  for (const Factor& factor : factors) {
    Value& table = tables.emplace_back(
        table_value(factor.name, {number_value("volatility", factor.volatility),
                                  number_value("mean_reversion", factor.mean_reversion)}));
    if (factor.peak_month != 0) {
      table.items.push_back(integer_value("peak_month", factor.peak_month));
    }
    if (!factor.by_month.empty()) {
      Value& months = table.items.emplace_back(list_value("by_month"));
      for (const double weight : factor.by_month) {
        months.items.push_back(number_value("", weight));
      }
    }
  }
  return tables;
}

class MultiFactor final : public FactorModel {
 public:
  static Description describe() {
    const Option factor = Option::record(
        "", "dX = -mean_reversion X dt + volatility dW. The factors' sum moves the log price.",
        {Option::number("volatility", "Per year, as a fraction. If left out, it is fitted.")
             .between(0, 1e4)
             .optional(),
         Option::number("mean_reversion", "Per year. If left out: fitted to a history, or else 0.")
             .between(0, 1e6)
             .optional(),
         Option::integer("peak_month",
                         "Multiplies it by the cosine of the delivery's distance, around the year, "
                         "from the first of this month.")
             .between(1, 12)
             .optional(),
         Option::one_of("by_month", "Multiplies it by the month of delivery.",
                        {Option::list("", "From January to December.",
                                      Option::number("", "").between(-10, 10)),
                         Option::text("", "To the history, with a mean square of 1.", {"fitted"})})
             .optional()});
    return {
        PATHWISE_VERSION,
        "Lognormal forward curves with any number of fading and seasonal factors.",
        with_market_options(
            {Option::map("factors",
                         "By commodity. One that has only a history gets long, medium and short.",
                         Option::map("", "By names of your own.", factor))
                 .optional(),
             correlations_option()})};
  }

  explicit MultiFactor(const Setup& setup) : FactorModel(setup, {"factors", "{}", read, write}) {}
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(prices, multi_factor, pathwise::MultiFactor)
