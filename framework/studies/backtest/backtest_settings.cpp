#include "studies/backtest/backtest_settings.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/time/civil.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

Every every_named(const std::string& name) {
  return name == "day"     ? Every::day
         : name == "week"  ? Every::week
         : name == "month" ? Every::month
                           : Every::never;
}

}  // namespace

Option backtest_option() {
  const auto cost = [](const char* help) {
    return Option::number("", help).between(0, kLargestTerm);
  };
  return Option::record(
             "backtest",
             "Runs each method's policy through the prices that the histories hold after the "
             "start.",
             {Option::text("refit", "When the model and the policy are fitted again.",
                           {"day", "week", "month", "never"})
                  .or_default("week"),
              Option::text(
                  "rehedge",
                  R"(When the hedges are traded; "never" sells once, and "none" not at all.)",
                  {"day", "week", "month", "never", "none"})
                  .or_default("day"),
              Option::one_of(
                  "hedge_cost", "Per unit of futures that is bought or sold.",
                  {cost("For all commodities."), Option::map("", "By commodity.", cost(""))})
                  .or_default(0.0)})
      .optional();
}

int period_number(Every every, const Horizon& horizon, int stage) {
  const Seconds first = midnight(horizon.start());
  const Seconds today = midnight(horizon.clock().civil(horizon.time(stage)));
  const int months = month_of(today) - month_of(first);
  switch (every) {
    case Every::day:
      return static_cast<int>((today - first) / kDay);
    case Every::week:
      return static_cast<int>((today - first) / kWeek);
    case Every::month:
      return add_months(first, months) <= today ? months : months - 1;
    default:
      return 0;
  }
}

double stages_per_period(Every every, const Horizon& horizon) {
  constexpr std::array kYears{1 / 365.0, 7 / 365.0, 1 / 12.0, HUGE_VAL};
  return std::max(kYears.at(static_cast<int>(every)) * horizon.stages_per_year(), 1.0);
}

BacktestSettings::BacktestSettings(const Value& table, const PriceModel& model)
    : refit(every_named(table["refit"].text)),
      hedges(table["rehedge"].text != "none"),
      rehedge(every_named(table["rehedge"].text)),
      hedge_costs(model.commodities().size(), table["hedge_cost"].number) {
  for (const Value& cost : table["hedge_cost"].items) {
    hedge_costs[find_commodity(model, cost, cost.name)] = cost.number;
  }
}

}  // namespace pathwise
