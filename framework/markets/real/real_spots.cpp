#include "markets/real/real_spots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/calendar/later_calendar.hpp"
#include "data/history/spot_history.hpp"
#include "markets/model/histories.hpp"
#include "markets/model/mistaken_settings.hpp"
#include "markets/real/real_futures.hpp"
#include "markets/spot/plausibility.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// The horizon may end on days of the week that never have a price, such as a gas market's weekend.
void check_lasts(const SpotHistory& history, const Horizon& horizon, const Value& source) {
  const PastSteps& steps = history.steps;
  std::array<bool, 7> is_traded{};
  for (int step = 0; step < steps.count(); ++step) {
    is_traded[weekday_of(steps.civil(step))] |= history.has_price(step);
  }
  Seconds missing = steps.civil(steps.count());
  while (steps.are_days() && !is_traded[weekday_of(missing)]) {
    missing += kDay;
  }
  const Seconds end = horizon.clock().civil(horizon.delivery(horizon.stages()));
  if (missing < end) {
    const auto text = [&](Seconds civil) {
      return steps.are_days() ? date_text(civil) : time_text(civil);
    };
    throw source.error(fmt::format(
        R"(ends on {}, but [backtest] needs prices up to {}. Add the later prices, or set an )"
        R"(earlier "simulation.start" or a shorter horizon)",
        text(steps.civil(steps.count() - 1)), text(end - steps.step())));
  }
}

}  // namespace

RealSpots::RealSpots(const Horizon& horizon, std::span<const double> prices)
    : begins_(prices.size()), prices_(prices.begin(), prices.end()) {
  for (int stage = 0; stage < count_of(prices); ++stage) {
    begins_[stage] = horizon.delivery(stage);
  }
}

RealSpots::RealSpots(const Setup& setup, const Value& source, int months_beyond) {
  constexpr Seconds kBeforeStart = 4 * kWeek;
  const Horizon horizon(setup);
  const double stages_beyond = (months_beyond + 1) * horizon.stages_per_year() / 12;
  const LaterCalendar afterwards(*find_capability<Calendar>(setup),
                                 horizon.stages() + static_cast<int>(std::ceil(stages_beyond)));
  const SpotHistory history =
      cut_spot_history(*loaded_spot_history(setup, source),
                       {Horizon(setup.simulation(), &afterwards),
                        midnight(horizon.clock().civil(horizon.delivery(0))) - kBeforeStart});
  check_lasts(history, horizon, source);
  check_gaps(history, source);
  if (!allows_unusual_volatility(setup.options())) {
    check_one_unit(history, source, kLeastChangeOfUnit);
    check_no_absurd_price(history, source);
  }
  if (history.steps.moment(0) > horizon.time(0)) {
    throw source.error(fmt::format(
        R"(has no price in the four weeks up to "simulation.start", {}, which [backtest] needs)",
        horizon.name(0)));
  }
  for (int step = 0; step < history.steps.count(); ++step) {
    if (history.has_price(step)) {
      begins_.push_back(history.steps.moment(step));
      prices_.push_back(history.prices[step]);
    }
  }
}

int RealSpots::step_at(Seconds moment) const {
  return std::max(static_cast<int>(std::ranges::upper_bound(begins_, moment) - begins_.begin()) - 1,
                  0);
}

// It sums differences from the first price, so that a single price comes back exactly.
double RealSpots::mean(const TimeSpan& span) const {
  const int first = step_at(span.begin);
  double excess = 0;
  for (int step = first + 1; step < count_of(begins_) && begins_[step] < span.end; ++step) {
    const TimeSpan own{begins_[step], step + 1 < count_of(begins_) ? begins_[step + 1] : span.end};
    excess += (prices_[step] - prices_[first]) * own.overlap(span).length();
  }
  return prices_[first] + excess / span.length();
}

}  // namespace pathwise
