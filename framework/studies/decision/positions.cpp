#include "studies/decision/positions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/calendar/delivery.hpp"
#include "base/time/periods.hpp"
#include "bounds/behaviour/instruments.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

Period period_named(const std::string& name, const Value& setting) {
  const Period period = read_setting_period(name, setting, "a period such as 2025-01 or Q1-25");
  if (period.unit == Period::Unit::time) {
    throw setting.error("is a time, but must be a period such as 2025-01 or Q1-25");
  }
  return period;
}

// A quoted contract for another period stands for the position as it does for a delta.
double share_in_contract(const ForwardContract& contract, const TimeSpan& span,
                         const Horizon& horizon) {
  double share = 0;
  for (const auto& [stage, of_price] : contract.shares) {
    share += of_price * std::max(delivery_of_stage(horizon, stage).overlap(span).length(), 0.0);
  }
  return share / span.length();
}

void add_position(const Value& position, int commodity, const Instruments& instruments,
                  const Horizon& horizon, std::vector<HeldVolume>& held) {
  const auto span_of_month = [&](int index) {
    return delivery_of_period(horizon, period_named(held[index].period, position));
  };
  const Period period = period_named(position.name, position);
  const TimeSpan span = delivery_of_period(horizon, period);
  const TimeSpan rest{std::max(span.begin, horizon.delivery(0)), span.end};
  const int last = instruments.months() - 1;
  if (rest.is_empty() || rest.end > span_of_month(last).end) {
    throw position.error(fmt::format(
        "{}; list only what is sold for {} to {}",
        rest.is_empty() ? "is delivered before the start" : "delivers after the horizon",
        held[0].period, held[last].period));
  }
  for (int index = 0; index < count_of(held); ++index) {
    const Instrument& instrument = instruments.all()[index];
    if (instrument.commodity != commodity) {
      continue;
    }
    const double share =
        !instrument.is_quoted
            ? std::max(span_of_month(index).overlap(rest).length(), 0.0) / span.length()
        : instrument.contract.name == period_text(period.begin, period.after())
            ? rest.length() / span.length()
            : share_in_contract(instrument.contract, span, horizon);
    held[index].volume += position.number * share;
  }
}

}  // namespace

Option positions_option() {
  return Option::map(
             "positions", "The hedges that are already sold, by commodity.",
             Option::map("", "By period, such as 2025-01 or Q1-25.",
                         Option::number("", "The whole period's volume; negative if bought.")
                             .between(-kLargestTerm, kLargestTerm)))
      .optional();
}

std::vector<HeldVolume> read_positions(const Value& table, const Problem& problem,
                                       const Calendar* calendar) {
  if (calendar == nullptr) {
    throw table.error(R"(needs "simulation.start", without which the stages have no dates)");
  }
  const Instruments instruments(problem, calendar);
  const std::vector<std::string> names = problem.prices->commodities();
  std::vector<HeldVolume> held(instruments.all().size());
  std::ranges::transform(instruments.all(), held.begin(), [&](const Instrument& each) {
    return HeldVolume{names[each.commodity], each.is_quoted, each.contract.name};
  });
  for (const Value& own : table.items) {
    const int commodity = find_commodity(*problem.prices, own, own.name);
    for (const Value& position : own.items) {
      add_position(position, commodity, instruments, Horizon(problem.simulation, calendar), held);
    }
  }
  return held;
}

}  // namespace pathwise
