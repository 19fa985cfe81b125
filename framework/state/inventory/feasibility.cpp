#include "pathwise/toolkit/assets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "state/inventory/rates.hpp"

namespace pathwise {
namespace {

std::string name_of(const Limit& limit) {
  return limit.source != nullptr ? '"' + limit.source->key + '"' : "the asset's own limit";
}

// Throws InputError if a limit after the horizon could restrict trades within it. It cannot if full
// trades meet it in time even from `worst`, the least favourable inventory at the end of the
// horizon. `side` is 1 for floors, and -1 for ceilings.
void check_limits_after_horizon(const Inventory& inventory, std::vector<LaterEntry> limits,
                                double side, double worst, const Horizon& horizon,
                                double tolerance) {
  std::ranges::sort(limits, {}, &LaterEntry::stage);
  double reached = worst;
  int stage = horizon.stages();
  for (const auto& [due, entry] : limits) {
    for (; stage <= due; ++stage) {
      const InventoryTerms terms = inventory.terms(stage);
      const Interval reach = reach_from(terms, reached * terms.kept, tolerance);
      reached = side > 0 ? reach.high : reach.low;
    }
    if (side * (entry->number - reached) > tolerance) {
      throw entry->error(fmt::format(
          R"(falls after the horizon, whose last stage is {}, but limits what may be done within )"
          R"(it: if the {} is {:.12g} then, it cannot be met in time. Move "simulation.end" beyond )"
          "it, or replace it by what must hold at the last stage",
          horizon.name(horizon.stages() - 1), inventory.inventory_name(), worst));
    }
  }
}

}  // namespace

// The dynamic programs add a trade's cost for the whole inventory and subtract it again, so a huge
// cost cancels digits. The limit below leaves ten of the sixteen.
void InventoryAsset::refuse_prohibitive(const Term<double>& cost, const Value& setting,
                                        const Value& rate, int stages) const {
  constexpr double kMaxRatio = 1e6;
  double price = 1;
  for (int stage = 0; stage < stages; ++stage) {
    price = std::max(price, std::abs(prices_.initial_forward(commodity_, stage)));
  }
  for (const double amount : cost.values()) {
    if (std::abs(amount) > kMaxRatio * price) {
      throw setting.error(fmt::format(
          R"(is {:.12g}, over a million times the prices, which rounding would then swamp; to )"
          R"(forbid those trades, set "{}" to 0 on their dates instead)",
          amount, rate.key));
    }
  }
}

std::string when_text(const Horizon& horizon, int stage) {
  return (horizon.has_dates() ? "on " : "at ") + horizon.name(stage);
}

void check_order(const Value& setting, double volume, const Limit& most, const Horizon& horizon,
                 int stage) {
  if (volume > most.volume) {
    throw setting.error(fmt::format(R"(cannot be met {}: it is {:.12g}, but {} is {:.12g})",
                                    when_text(horizon, stage), volume, name_of(most), most.volume));
  }
}

// Propagates the range of reachable inventories forward, stage by stage. They form a single
// interval as long as making no trade is allowed or the rates are constant.
void check_feasible(const Inventory& inventory, const Limits& limits, const Horizon& horizon,
                    const Wording& wording, const LaterLimits& later) {
  if (std::ssize(limits.floors) != horizon.stages() ||
      std::ssize(limits.ceilings) != horizon.stages()) {
    throw std::logic_error("check_feasible() needs a floor and a ceiling for each stage");
  }
  std::vector<InventoryTerms> terms;
  terms.reserve(horizon.stages());
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    terms.push_back(inventory.terms(stage));
  }
  const Resolution resolution(terms, inventory.initial_inventory(), inventory.inventory_step());
  turn_ramps_into_steps(terms, resolution);
  Interval range{inventory.initial_inventory(), inventory.initial_inventory()};
  std::string low_origin = wording.start;  // The term that last limited each end of the range.
  std::string high_origin = wording.start;
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    const Limit& floor = limits.floors[stage];
    const Limit& ceiling = limits.ceilings[stage];
    const auto refuse = [&](const Limit& limit, const char* side, const std::string& obstacle) {
      const std::string problem = fmt::format(
          "cannot be met {}: it needs {} of {} {:.12g}, but {}{}", when_text(horizon, stage),
          wording.subject, side, limit.volume, obstacle, wording.remark);
      throw limit.source != nullptr ? limit.source->error(problem)
                                    : InputError(name_of(limit) + ' ' + problem);
    };
    const auto origin = [&](const Limit& limit) {
      return fmt::format("{} ({:.12g} {})", name_of(limit), limit.volume,
                         when_text(horizon, stage));
    };
    range = reach_from(terms[stage], range, resolution);
    if (resolution.is_empty({floor.volume, ceiling.volume})) {
      refuse(floor, "at least",
             fmt::format("{} allows at most {:.12g}", name_of(ceiling), ceiling.volume));
    }
    if (resolution.is_empty({floor.volume, range.high})) {
      refuse(floor, "at least",
             fmt::format("{} allows at most {:.12g}, starting from {}", wording.rising, range.high,
                         high_origin));
    }
    if (resolution.is_empty({range.low, ceiling.volume})) {
      refuse(ceiling, "at most",
             fmt::format("{} leaves at least {:.12g}, starting from {}", wording.falling, range.low,
                         low_origin));
    }
    low_origin = floor.volume > range.low + resolution.tolerance ? origin(floor) : low_origin;
    high_origin =
        ceiling.volume < range.high - resolution.tolerance ? origin(ceiling) : high_origin;
    const double low = std::min(std::max(range.low, floor.volume), ceiling.volume);
    const double high = std::max(std::min(range.high, ceiling.volume), low);
    range = {terms[stage].kept * low, terms[stage].kept * high};
  }
  check_limits_after_horizon(inventory, later.floors, 1, range.low, horizon, resolution.tolerance);
  check_limits_after_horizon(inventory, later.ceilings, -1, range.high, horizon,
                             resolution.tolerance);
}

}  // namespace pathwise
