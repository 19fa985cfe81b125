// Any number of factors per commodity, each with mean reversion, a seasonal weight and jumps.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "pathwise/toolkit/markets.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

// Beyond this, a volatility is more likely in percent, unless its factor fades within days.
constexpr double kLargestLastingVolatility = 10;
constexpr double kLargestInMoney = 1e12;
constexpr double kMaxJumpsPerStage = 1000;
constexpr const char* kIfInMoney = R"(If it is in money, make the commodity's "dynamics" normal)";

/// `order` says how many there are, such as "twelve numbers, from January on".
std::vector<double> read_weights(const Value& setting, int count, const char* order,
                                 bool has_history) {
  if (setting.type == Value::Type::text && !has_history) {
    throw setting.error(R"(is "fitted", but its commodity has no "history" or "spot_history")");
  }
  if (setting.type == Value::Type::list && std::ssize(setting.items) != count) {
    throw setting.error(fmt::format("needs {}, but has {}", order, setting.items.size()));
  }
  std::vector<double> weights(count, kLeftOut);
  std::ranges::transform(setting.items, weights.begin(), &Value::number);
  return weights;
}

Jumps read_jumps(const Value& table) {
  const auto or_zero = [&](const char* name) {
    return table.find(name) != nullptr ? table[name].number : 0;
  };
  const Value* size =
      table.find(table.find("jump_mean") != nullptr ? "jump_mean" : "jump_deviation");
  const Value* rate = table.find("jumps_per_year");
  if (size != nullptr && rate == nullptr) {
    throw size->error(R"(has no effect without "jumps_per_year")");
  }
  if (size == nullptr && rate != nullptr) {
    throw rate->error(R"(needs the size of a jump: "jump_mean", "jump_deviation" or both)");
  }
  return {or_zero("jumps_per_year"), or_zero("jump_mean"), or_zero("jump_deviation")};
}

void check_lognormal(const Factor& factor, const Value& table) {
  if (factor.volatility > kLargestLastingVolatility &&
      (is_left_out(factor.mean_reversion) ||
       factor.volatility > std::sqrt(kLargestLastingVolatility * factor.mean_reversion))) {
    throw table["volatility"].error(fmt::format(
        "is {}, which is {:g}% a year; 30% is written 0.3. Above {}, it needs a mean "
        "reversion of at least a tenth of its square. {}",
        factor.volatility, 100 * factor.volatility, kLargestLastingVolatility, kIfInMoney));
  }
  for (const auto& [name, most] : {std::pair("jump_mean", 5), std::pair("jump_deviation", 2)}) {
    if (const Value* size = table.find(name); size != nullptr && std::abs(size->number) > most) {
      throw size->error(
          fmt::format("is {}, but it moves the log price, where 0.7 doubles the price and the "
                      "limit is {}. {}",
                      size->number, most, kIfInMoney));
    }
  }
}

Factor read_factor(const Setup& setup, const Value& table, const std::string& commodity) {
  const bool has_history =
      std::ranges::any_of(std::array{"history", "spot_history"}, [&](const char* key) {
        return setup.options().find(key) != nullptr &&
               setup.options()[key].find(commodity) != nullptr;
      });
  Factor factor{.name = table.name,
                .volatility = parameter_in(&table, "volatility"),
                .mean_reversion = parameter_in(&table, "mean_reversion"),
                .jumps = read_jumps(table)};
  if (const Value* peak = table.find("peak_month")) {
    factor.peak_month = peak->as_int();
  }
  if (const Value* months = table.find("by_month")) {
    factor.by_month = read_weights(*months, 12, "twelve numbers, from January on", has_history);
  }
  if (const Value* hours = table.find("by_hour")) {
    factor.by_hour = read_weights(*hours, 24, "24 numbers, from midnight on", has_history);
  }
  if (factor.has_weights() && find_capability<Calendar>(setup) == nullptr) {
    throw table.error(fmt::format(R"({}, so it needs "simulation.start")",
                                  factor.is_seasonal() ? "is seasonal" : "changes by hour"));
  }
  if (const Value* rate = table.find("jumps_per_year")) {
    factor.volatility = is_left_out(factor.volatility) ? 0 : factor.volatility;
    factor.mean_reversion = is_left_out(factor.mean_reversion) ? 0 : factor.mean_reversion;
    if (const double count = jumps_felt(factor, 1 / setup.simulation().stages_per_year);
        count > kMaxJumpsPerStage) {
      throw rate->error(fmt::format(
          R"(gives {:.4g} jumps in a stage; the limit is {}, and so many act as a "volatility")",
          count, kMaxJumpsPerStage));
    }
  }
  if (is_left_out(factor.volatility) && !has_history) {
    throw table.error(R"(needs a "volatility", since its commodity has no "history")");
  }
  if (!has_normal_dynamics(setup.options(), commodity)) {
    check_lognormal(factor, table);
  }
  return factor;
}

std::vector<Factor> read(const Setup& setup, const Value* entry) {
  if (entry == nullptr) {
    return {{"long", kLeftOut, 0}, {"medium"}, {"short"}};
  }
  std::vector<Factor> factors;
  factors.reserve(entry->items.size());
  for (const Value& table : entry->items) {
    factors.push_back(read_factor(setup, table, entry->name));
  }
  return factors;
}

void write_weights(const char* name, std::span<const double> weights, Value& table) {
  if (!weights.empty()) {
    Value& list = table.items.emplace_back(list_value(name));
    std::ranges::transform(weights, std::back_inserter(list.items), show_number);
  }
}

std::vector<Value> write(std::span<const Factor> factors) {
  std::vector<Value> tables;
  for (const Factor& factor : factors) {
    Value& table = tables.emplace_back(
        table_value(factor.name, {number_value("volatility", factor.volatility),
                                  number_value("mean_reversion", factor.mean_reversion)}));
    if (factor.jumps.per_year > 0) {
      table.items.insert(table.items.end(),
                         {number_value("jumps_per_year", factor.jumps.per_year),
                          number_value("jump_mean", factor.jumps.mean),
                          number_value("jump_deviation", factor.jumps.deviation)});
    }
    if (factor.peak_month != 0) {
      table.items.push_back(integer_value("peak_month", factor.peak_month));
    }
    write_weights("by_month", factor.by_month, table);
    write_weights("by_hour", factor.by_hour, table);
  }
  return tables;
}

class MultiFactor final : public FactorModel {
 public:
  static Description describe() {
    const Option factor = Option::record(
        "",
        "dX = -mean_reversion X dt + volatility dW + J dN. The factors' sum moves the log price, "
        "or under normal dynamics the price.",
        {Option::number("volatility",
                        "Per year: a fraction, or money under normal dynamics. If left out, it is "
                        "fitted, or 0 beside jumps.")
             .between(0, kLargestInMoney)
             .optional(),
         Option::number("mean_reversion",
                        "Per year. If left out: fitted to a history unless it jumps, or else 0.")
             .between(0, 1e6)
             .optional(),
         Option::number(
             "jumps_per_year",
             "How often it jumps, on average. A factor that you give jumps is not fitted.")
             .between(0, 1e6)
             .optional(),
         Option::number("jump_mean",
                        "Of the normal size J: in logs, or money under normal dynamics.")
             .between(-kLargestInMoney, kLargestInMoney)
             .optional(),
         Option::number("jump_deviation", "The standard deviation of that size.")
             .between(0, kLargestInMoney)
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
             .optional(),
         Option::one_of(
             "by_hour", "Multiplies it by the local hour of delivery.",
             {Option::list("", "From the hour that begins at midnight on.",
                           Option::number("", "").between(-24, 24)),
              Option::text("", "To the spot history, with a mean square of 1.", {"fitted"})})
             .optional()});
    std::vector<Option> options =
        with_history_options({dynamics_option(),
                              Option::map("factors",
                                          "By commodity. One that has only futures gets long, "
                                          "medium and short, and a spot history adds its own.",
                                          Option::map("", "By names of your own.", factor))
                                  .optional(),
                              correlations_option()});
    std::ranges::move(spot_history_options(), std::back_inserter(options));
    return {PATHWISE_VERSION,
            "Lognormal or normal forward curves with any number of fading, seasonal and jumping "
            "factors.",
            options};
  }

  explicit MultiFactor(const Setup& setup) : FactorModel(setup, {"factors", "{}", read, write}) {}
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(prices, multi_factor, pathwise::MultiFactor)
