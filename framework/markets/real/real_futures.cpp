#include "markets/real/real_futures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/algebra/ranking.hpp"
#include "base/calendar/delivery.hpp"
#include "markets/calibration/plausibility.hpp"
#include "markets/model/histories.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// Enough of the past to tell quotes from fillers, and to find an expired contract's last price.
constexpr double kYearsBack = 0.4;

void check_lasts(const History& history, const Horizon& horizon, const Value& source) {
  constexpr Seconds kLongWeekend = 4 * kDay;
  constexpr Seconds kLongestGap = 2 * kWeek;
  const std::vector<History::Day>& days = history.days;
  std::vector<double> spacings(days.size() - 1);
  for (int day = 0; day < count_of(spacings); ++day) {
    spacings[day] = static_cast<double>(days[day + 1].date - days[day].date);
  }
  const auto usual = static_cast<Seconds>(quantile_of(spacings, 0.5));
  const int last = horizon.stages() - 1;
  if (last_trade_date(horizon, last) - days.back().date > std::max(kLongWeekend, usual)) {
    throw source.error(fmt::format(
        R"(ends on {}, but [backtest] needs prices up to the last stage, {}. Add the later prices, )"
        R"(or set an earlier "simulation.start" or a shorter horizon)",
        date_text(days.back().date), horizon.name(last)));
  }
  for (int day = 1; day < count_of(days); ++day) {
    if (days[day].date > horizon.start() && spacings[day - 1] > usual + kLongestGap) {
      throw source.error(fmt::format("has no prices between {} and {}, which [backtest] needs",
                                     date_text(days[day - 1].date), date_text(days[day].date)));
    }
  }
}

// A month without a contract has the price of the next contract.
double last_price_for(int month, const History& history) {
  const int first = std::ranges::upper_bound(history.deliveries, month - history.months) -
                    history.deliveries.begin();
  for (int contract = first; contract < count_of(history.deliveries); ++contract) {
    const auto is_quoted = [&](const History::Day& day) { return day.price(contract) != 0; };
    if (const auto day = std::find_if(history.days.rbegin(), history.days.rend(), is_quoted);
        day != history.days.rend()) {
      return day->price(contract);
    }
  }
  throw InputError(fmt::format("{} has no price for {} or any later month by {}", history.origin,
                               month_text(month), date_text(history.days.back().date)));
}

}  // namespace

Seconds last_trade_date(const Horizon& horizon, int stage) {
  const Seconds today = midnight(horizon.clock().civil(decision_time(horizon, stage)));
  return std::max(today - (horizon.is_finer_than_days() ? kDay : 0), midnight(horizon.start()));
}

RealFutures::RealFutures(const Setup& setup, const Value& source, bool is_normal)
    : horizon_(setup), is_normal_(is_normal), loaded_(loaded_history(setup, source)) {
  const int last = horizon_.stages() - 1;
  const History whole = known_at(last, last);
  check_lasts(whole, horizon_, source);
  check_units(whole, source, kLeastChangeOfUnit);
  months_ = whole.months;
}

History RealFutures::known_at(int stage, int stages_back) const {
  return cut_history(*loaded_, {.horizon = horizon_,
                                .years = kYearsBack + stages_back / horizon_.stages_per_year(),
                                .last_day = last_trade_date(horizon_, stage),
                                .is_normal = is_normal_});
}

Settlements RealFutures::latest(int stage) const {
  const History history = known_at(stage, 1);
  const History::Day& day = history.days.back();
  Settlements settlements{day.date};
  settlements.expired_before =
      day.front > 0 ? history.deliveries[day.front - 1] + history.months : 0;
  for (int contract = day.front; contract < day.front + count_of(day.prices); ++contract) {
    if (day.price(contract) != 0) {
      settlements.contracts.push_back(
          {history.deliveries[contract], history.months, day.price(contract)});
    }
  }
  return settlements;
}

double RealFutures::price_of_stage(int stage) const {
  const History history = known_at(stage, 1);
  const int first = month_of(horizon_.clock().civil(horizon_.delivery(stage)));
  double sum = 0;
  for (int month = first; month < first + horizon_.months_per_stage(); ++month) {
    sum += last_price_for(month, history);
  }
  return sum / horizon_.months_per_stage();
}

}  // namespace pathwise
