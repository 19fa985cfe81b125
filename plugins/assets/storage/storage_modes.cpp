#include "storage_modes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr int kMaxModes = 5'000;
constexpr double kSlack = 1e-6;  // In steps.

}  // namespace

StorageModes::StorageModes(const Setup& setup, const Contract& contract)
    : contract_(contract),
      stages_(setup.simulation().stages),
      levels_(level_of(contract.capacity) + 1) {
  if (const Value* setting = setup.options().find("max_daily_withdrawal")) {
    read_days(setup, *setting);
    check_days(setup, *setting);
  }
}

int StorageModes::level_of(double volume) const {
  return static_cast<int>(std::min(std::floor(volume / contract_.step + kSlack), 1e9));
}

template <typename Visit>
void StorageModes::for_each_trade(int stage, int mode, const Visit& visit) const {
  const auto [total, from] = std::div(mode, levels_);
  const auto most = [&, from = from](const Term<Rate>& rate) {
    return level_of(value_at(rate[stage], from * contract_.step, kSlack * contract_.step));
  };
  const int allowed = tracks_daily_total() ? std::max(daily_limits_[stage] - total, 0) : levels_;
  const int lowest = std::max(from - std::min(most(contract_.max_withdrawal), allowed),
                              level_of(contract_.limits.floors[stage].volume));
  const int highest = std::min(from + most(contract_.max_injection),
                               level_of(contract_.limits.ceilings[stage].volume));
  const auto can_continue = [&, total = total, from = from](int to) {
    const bool counts = tracks_daily_total() && !ends_day_[stage];
    return visit(
        to + levels_ * (counts ? std::min(total + std::max(from - to, 0), daily_totals_ - 1) : 0));
  };
  for (int to = std::min(from, highest); to >= lowest; --to) {
    if (!can_continue(to)) {
      return;
    }
  }
  for (int to = std::max(from + 1, lowest); to <= highest && can_continue(to); ++to) {
  }
}

void StorageModes::read_days(const Setup& setup, const Value& setting) {
  const Horizon horizon(setup);
  if (!horizon.has_dates()) {
    throw setting.error(R"(needs "simulation.start", to tell where a day begins)");
  }
  if (horizon.stages_per_year() < 365) {
    throw setting.error(fmt::format(
        R"(needs stages of a day or less; for longer ones, "{}.max_withdrawal" is the limit)",
        setup.options().key));
  }
  double possible = 0;  // So far that day, were there no limit.
  bool binds = false;
  for (int stage = 0; stage < stages_; ++stage) {
    daily_limits_.push_back(level_of((*contract_.max_daily_withdrawal)[stage]));
    ends_day_.push_back(stage + 1 == stages_ || horizon.date(stage + 1) != horizon.date(stage));
    const double before = possible;
    const double rate = std::ranges::max(contract_.max_withdrawal[stage], {}, &Knot::value).value;
    possible += std::min(level_of(rate), levels_ - 1);
    if (possible > daily_limits_[stage]) {
      binds = true;
      // Totals above every limit that can bind need not be told apart.
      daily_totals_ = std::max(
          daily_totals_, static_cast<int>(std::min<double>(daily_limits_[stage], before)) + 1);
    }
    possible = ends_day_[stage] ? 0 : possible;
  }
  daily_limits_.resize(binds ? stages_ : 0);
  if (binds && 1.0 * levels_ * daily_totals_ > kMaxModes) {
    throw setting.error(fmt::format(
        R"(gives {} daily totals for each of {} inventory levels, and the limit is {} in all; )"
        R"(raise "{}.inventory_step")",
        daily_totals_, levels_, kMaxModes, setup.options().key));
  }
}

// Without the daily limit the contract is feasible, so that limit is one of the terms that clash.
void StorageModes::check_days(const Setup& setup, const Value& setting) const {
  std::vector<bool> reached(modes());
  reached[initial_mode()] = true;
  for (int stage = 0; stage < stages_ && tracks_daily_total(); ++stage) {
    std::vector<bool> next(modes());
    bool can_continue = false;
    for (int mode = 0; mode < modes(); ++mode) {
      if (reached[mode]) {
        for_each_trade(stage, mode, [&](int to) { return next[to] = can_continue = true; });
      }
    }
    if (!can_continue) {
      const Limit& ceiling = contract_.limits.ceilings[stage];
      throw ceiling.source->error(fmt::format(
          R"(cannot be met {}: it needs an inventory of at most {:.12g}, but "{}" leaves more)",
          when_text(Horizon(setup), stage), ceiling.volume, setting.key));
    }
    reached = std::move(next);
  }
}

void StorageModes::find_viable() const {
  viable_.assign(stages_, std::vector<bool>(modes(), true));
  for (int stage = stages_ - 1; stage > 0; --stage) {
    for (int mode = 0; mode < modes(); ++mode) {
      bool continues = false;
      for_each_trade(stage, mode, [&](int to) {
        continues = viable_[stage][to];
        return !continues;
      });
      viable_[stage - 1][mode] = continues;
    }
  }
}

std::vector<std::string> StorageModes::mode_names() const {
  std::vector<std::string> names;
  names.reserve(modes());
  for (int mode = 0; mode < modes(); ++mode) {
    const auto [total, level] = std::div(mode, levels_);
    names.push_back(
        fmt::format("inventory {:.12g}", level * contract_.step) +
        (total > 0 ? fmt::format(", {:.12g} withdrawn that day", total * contract_.step) : ""));
  }
  return names;
}

double StorageModes::inventory_after(int stage, int mode, int choice) const {
  std::call_once(viable_found_, &StorageModes::find_viable, this);
  int chosen = mode;
  for_each_trade(stage, mode, [&](int next) {
    chosen = next;
    return !viable_[stage][next] || choice-- > 0;
  });
  return inventory_in(chosen);
}

std::vector<Action> StorageModes::actions(int stage, const InventoryTerms& terms) const {
  std::call_once(viable_found_, &StorageModes::find_viable, this);
  std::vector<Action> actions;
  for (int mode = 0; mode < modes(); ++mode) {
    for_each_trade(stage, mode, [&](int next) {
      if (viable_[stage][next]) {
        const int level = next % levels_;
        const int change = level - mode % levels_;
        const UnitReward& unit = change > 0 ? terms.added : terms.removed;
        const double moved = std::abs(change) * contract_.step;
        const double amount = moved * unit.amount + terms.held.amount * level * contract_.step;
        actions.push_back({.name = (change == 0 ? terms.held : unit).name,
                           .from = mode,
                           .to = stage + 1 == stages_ ? kEnd : next,
                           .cash = moved * unit.cash + terms.held.cash * level * contract_.step,
                           .payoff = change == 0 && amount == 0 ? kNoPayoff : 0,
                           .amount = amount});
      }
      return true;
    });
  }
  return actions;
}

}  // namespace pathwise
