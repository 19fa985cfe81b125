#include "bounds/behaviour/instruments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/time/civil.hpp"
#include "pathwise/toolkit/horizon.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

void add_delivery(std::vector<ForwardContract>& periods, const std::string& name, int stage,
                  double share) {
  if (periods.empty() || periods.back().name != name) {
    periods.push_back({name});
  }
  periods.back().shares.push_back({stage, share});
}

// Here and in dated_periods(), a stage that spans two months is split between them by time.
std::vector<ForwardContract> undated_periods(const Horizon& horizon) {
  constexpr double kSlack = 1e-9;
  const double length = 12 / horizon.stages_per_year();  // A stage's length in months.
  std::vector<ForwardContract> periods;
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    if (length >= 1) {
      add_delivery(periods, horizon.name(stage), stage, 1);
      continue;
    }
    const int month = static_cast<int>(stage * length + kSlack);
    const double share = (month + 1) / length - stage;
    add_delivery(periods, fmt::format("month {}", month + 1), stage,
                 share < 1 - kSlack ? share : 1);
    if (share < 1 - kSlack) {
      add_delivery(periods, fmt::format("month {}", month + 2), stage, 1 - share);
    }
  }
  return periods;
}

std::vector<ForwardContract> dated_periods(const Horizon& horizon) {
  const Clock& clock = horizon.clock();
  const int length = horizon.months_per_stage();
  const Seconds day_start = horizon.day_start();
  std::vector<ForwardContract> periods;
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    const Seconds begin = horizon.delivery(stage);
    const Seconds end = horizon.delivery(stage + 1);
    int month = month_of(clock.civil(begin) - (length > 0 ? 0 : day_start));
    if (length > 0) {
      add_delivery(periods, months_text(month, length), stage, 1);
      continue;
    }
    for (Seconds from = begin; from < end; ++month) {
      const Seconds to = std::min(end, clock.moment(begin_of_month(month + 1) + day_start));
      if (to > from) {
        add_delivery(periods, month_text(month), stage, 1.0 * (to - from) / (end - begin));
        from = to;
      }
    }
  }
  return periods;
}

double total_share(const ForwardContract& contract) {
  double total = 0;
  for (const auto& [stage, share] : contract.shares) {
    total += share;
  }
  return total;
}

}  // namespace

Instruments::Instruments(const Problem& problem, const Calendar* calendar)
    : legs_(problem.simulation.stages) {
  const Horizon horizon(problem.simulation, calendar);
  const std::vector<ForwardContract> periods =
      horizon.has_dates() ? dated_periods(horizon) : undated_periods(horizon);
  for (int commodity = 0; commodity < problem.commodities; ++commodity) {
    for (ForwardContract period : periods) {
      for (const auto& [stage, share] : period.shares) {
        period.price += share * problem.prices->initial_forward(commodity, stage);
      }
      period.price /= total_share(period);
      add({commodity, false, std::move(period)});
    }
  }
  months_ = count_of(all_);
  const auto* quoted = find_capability<QuotedContracts>(*problem.prices);
  for (int commodity = 0; commodity < problem.commodities && quoted != nullptr; ++commodity) {
    for (const ForwardContract& contract : quoted->contracts(commodity)) {
      add({commodity, true, contract});
    }
  }
}

void Instruments::add(Instrument instrument) {
  const double total = total_share(instrument.contract);
  for (const auto& [stage, share] : instrument.contract.shares) {
    legs_[stage].push_back(
        {count_of(all_), instrument.commodity, share, instrument.is_quoted ? 0 : share / total});
  }
  all_.push_back(std::move(instrument));
}

}  // namespace pathwise
