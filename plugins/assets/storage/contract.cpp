#include "contract.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "numerics/matrix.hpp"

namespace pathwise {
namespace {

constexpr int kMostLevels = 5'000;
constexpr double kMostTrades = 20e6;

enum class Round { down, nearest, up };

/// Puts volumes on the grid. Limits and rates are rounded to the safe side.
class Grid {
 public:
  explicit Grid(const Setup& setup)
      : setup_(setup), step_(setup.options()["inventory_step"].number) {}

  [[nodiscard]] double steps(const Value& volume) const { return volume.number / step_; }

  [[nodiscard]] int level(const Value& volume, Round round) const {
    const double steps = this->steps(volume);
    if (steps >= kMostLevels) {
      return kMostLevels;  // More than any store holds.
    }
    // 0.3 / 0.1 is not quite 3.
    if (std::abs(steps - std::round(steps)) <= 1e-9 * std::max(steps, 1.0)) {
      return static_cast<int>(std::round(steps));
    }
    const double level = round == Round::down ? std::floor(steps)
                         : round == Round::up ? std::ceil(steps)
                                              : std::round(steps);
    setup_.warn(volume
                    .error(fmt::format("is {:.12g}, which is not a multiple of the inventory step "
                                       "{:.12g}; using {:.12g}",
                                       volume.number, step_, level * step_))
                    .what());
    return static_cast<int>(level);
  }

 private:
  const Setup& setup_;
  double step_;
};

std::vector<int> read_rates(const Value& rates, const Grid& grid, int top) {
  if (rates.type != Value::Type::list) {
    std::vector<int> constant(top + 1, grid.level(rates, Round::down));
    return constant;
  }
  if (rates.items.empty() || rates.items[0].items[0].number != 0) {
    throw rates.error("must start with the rate at inventory 0, as in [[0, 2], [5, 1]]");
  }
  std::vector<int> by_level(top + 1);
  double previous = -1;
  for (const Value& ratchet : rates.items) {
    const Value& from = ratchet.items[0];
    if (from.number <= previous) {
      throw from.error(fmt::format("is {:.12g}, after {:.12g}; the inventories must rise",
                                   from.number, previous));
    }
    previous = from.number;
    const int first = std::min(grid.level(from, Round::up), top + 1);
    std::fill(by_level.begin() + first, by_level.end(), grid.level(ratchet.items[1], Round::down));
  }
  return by_level;
}

/// Tightens `limits` with a setting that is one volume, or a list by stage.
void apply_limits(const Value* setting, const Grid& grid, Round round, std::vector<Limit>& limits) {
  if (setting == nullptr) {
    return;
  }
  const bool by_stage = setting->type == Value::Type::list;
  if (by_stage && setting->items.size() != limits.size()) {
    throw setting->error(fmt::format("has {} entries, but it needs one for each of the {} stages",
                                     setting->items.size(), limits.size()));
  }
  const int constant = by_stage ? 0 : grid.level(*setting, round);
  for (int stage = 0; stage < count_of(limits); ++stage) {
    const int level = by_stage ? grid.level(setting->items[stage], round) : constant;
    if (round == Round::up ? level > limits[stage].level : level < limits[stage].level) {
      limits[stage] = {level, setting};
    }
  }
}

int level_in_store(const Value& volume, const Value& capacity, const Grid& grid, int top) {
  if (volume.number > capacity.number) {
    throw volume.error(fmt::format(R"(is {:.12g}, which is more than "{}" ({:.12g}))",
                                   volume.number, capacity.key, capacity.number));
  }
  const bool above_grid = grid.steps(volume) > top;
  return grid.level(volume, above_grid ? Round::down : Round::nearest);
}

}  // namespace

std::string Contract::volume_text(int level) const { return fmt::format("{:.12g}", level * step); }

Contract read_contract(const Setup& setup) {
  const Value& options = setup.options();
  const Value& capacity = options["capacity"];
  const Value& step = options["inventory_step"];
  const int stages = setup.simulation().stages;
  const Grid grid(setup);

  Contract contract{.step = step.number, .top = grid.level(capacity, Round::down)};
  if (contract.top < 1 || contract.top >= kMostLevels) {
    throw step.error(fmt::format(
        "is {:.12g}, which gives {:.12g} inventory levels; there must be between 2 and the limit "
        "of {} modes",
        step.number, std::floor(grid.steps(capacity)) + 1, kMostLevels));
  }
  contract.initial = level_in_store(options["initial_inventory"], capacity, grid, contract.top);
  contract.max_injection = read_rates(options["max_injection"], grid, contract.top);
  contract.max_withdrawal = read_rates(options["max_withdrawal"], grid, contract.top);
  double trades = 0;
  for (int level = 0; level <= contract.top; ++level) {
    contract.max_injection[level] = std::min(contract.max_injection[level], contract.top - level);
    contract.max_withdrawal[level] = std::min(contract.max_withdrawal[level], level);
    trades += 1.0 * stages * (contract.highest_from(level) - contract.lowest_from(level) + 1);
  }
  if (trades > kMostTrades) {
    throw step.error(fmt::format(
        "is {:.12g}, which gives {:.0f} actions over all stages; the limit is {:.0f}, so use a "
        "larger step",
        step.number, trades, kMostTrades));
  }

  contract.floors.assign(stages, {0, &capacity});
  contract.ceilings.assign(stages, {contract.top, &capacity});
  apply_limits(options.find("min_inventory"), grid, Round::up, contract.floors);
  apply_limits(options.find("max_inventory"), grid, Round::down, contract.ceilings);
  if (const Value* final = options.find("final_inventory")) {
    const Limit limit{level_in_store(*final, capacity, grid, contract.top), final};
    if (limit.level >= contract.floors.back().level) {
      contract.floors.back() = limit;
    }
    if (limit.level <= contract.ceilings.back().level) {
      contract.ceilings.back() = limit;
    }
  }
  return contract;
}

}  // namespace pathwise
