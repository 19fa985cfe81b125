#include "contract.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "numerics/matrix.hpp"

namespace pathwise {
namespace {

constexpr int kMostLevels = 5'000;
constexpr double kMostTrades = 20e6;
constexpr int kMostWarnings = 20;

enum class Round { down, nearest, up };

/// Puts volumes on the grid. Limits and rates are rounded to the safe side.
class Grid {
 public:
  explicit Grid(const Setup& setup)
      : setup_(setup), step_(setup.options()["inventory_step"].number) {}

  [[nodiscard]] double steps(double volume) const { return volume / step_; }

  /// Without the last digits that 3 * 0.1 has.
  [[nodiscard]] Value volume(int level) const {
    const std::string text = fmt::format("{:.14g}", level * step_);
    Value shown = number_value(0);
    std::from_chars(text.data(), text.data() + text.size(), shown.number);
    return shown;
  }

  [[nodiscard]] int level(const Value& volume, Round round) const {
    const double steps = this->steps(volume.number);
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
    if (++warnings_ <= kMostWarnings) {
      setup_.warn(
          volume
              .error(fmt::format("is {:.12g}, which is not a multiple of the inventory step "
                                 "{:.12g}; using {:.12g}",
                                 volume.number, step_, level * step_))
              .what());
    }
    return static_cast<int>(level);
  }

 private:
  const Setup& setup_;
  double step_;
  mutable int warnings_ = 0;
};

Rate read_rate(const Value& rate, const Grid& grid) {
  if (rate.type != Value::Type::list) {
    return {{{0, grid.level(rate, Round::down)}}};
  }
  if (rate.items.empty() || rate.items[0].items[0].number != 0) {
    throw rate.error("must start with the rate at inventory 0, as in [[0, 2], [5, 1]]");
  }
  Rate result;
  double previous = -1;
  for (const Value& ratchet : rate.items) {
    const Value& from = ratchet.items[0];
    if (from.number <= previous) {
      throw from.error(fmt::format("is {:.12g}, after {:.12g}; the inventories must rise",
                                   from.number, previous));
    }
    previous = from.number;
    result.ratchets.emplace_back(grid.level(from, Round::up),
                                 grid.level(ratchet.items[1], Round::down));
  }
  return result;
}

Term<Rate> read_rates(const Setup& setup, const Value& setting, const Grid& grid) {
  const auto show = [&](const Rate& rate) {
    Value list{.type = Value::Type::list};
    for (const auto& [from, most] : rate.ratchets) {
      list.items.push_back(
          {.type = Value::Type::list, .items = {grid.volume(from), grid.volume(most)}});
    }
    return list.items.size() == 1 ? list.items[0].items[1] : list;
  };
  return {setup, setting, {[&](const Value& rate) { return read_rate(rate, grid); }, show}};
}

/// `before` is the level that holds until a table's first date, if one may.
Term<int> read_levels(const Setup& setup, const Value& setting, const Grid& grid, Round round,
                      std::optional<int> before = std::nullopt) {
  return {setup,
          setting,
          {[&](const Value& volume) { return grid.level(volume, round); },
           std::bind_front(&Grid::volume, &grid), before}};
}

/// Tightens `limits` with a setting, if it is given.
void apply_limits(const Setup& setup, const Value* setting, const Grid& grid, Round round, int top,
                  std::vector<Limit>& limits) {
  if (setting == nullptr) {
    return;
  }
  const Term<int> levels = read_levels(setup, *setting, grid, round, round == Round::up ? 0 : top);
  for (int stage = 0; stage < count_of(limits); ++stage) {
    const int level = levels[stage];
    if (round == Round::up ? level > limits[stage].level : level < limits[stage].level) {
      limits[stage] = {level, setting};
    }
  }
}

double largest_in(const Value& setting) {
  double largest = setting.number;
  for (const Value& item : setting.items) {
    largest = std::max(largest, item.number);
  }
  return largest;
}

int level_in_store(const Setup& setup, const Value& volume, const Grid& grid, int top) {
  const Value& capacity = setup.options()["capacity"];
  if (volume.number > largest_in(capacity) || grid.steps(volume.number) >= top + 1) {
    throw volume.error(
        fmt::format(R"(is {:.12g}, which is more than "{}" ({:.12g}))", volume.number, capacity.key,
                    capacity.items.empty() ? capacity.number : grid.volume(top).number));
  }
  const int level =
      grid.level(volume, grid.steps(volume.number) > top ? Round::down : Round::nearest);
  if (const auto* transcript = find_capability<Transcript>(setup)) {
    transcript->term(volume, 0, grid.volume(level));
  }
  return level;
}

void check_size(const Contract& contract, const Value& step, int stages) {
  double trades = 0;
  for (int stage = 0; stage < stages && trades <= kMostTrades; ++stage) {
    for (int level = 0; level <= contract.top; ++level) {
      trades += contract.highest_from(stage, level) - contract.lowest_from(stage, level) + 1;
    }
    if (trades > kMostTrades) {
      throw step.error(
          fmt::format("is {:.12g}, which gives about {:.0f} actions over all stages; the limit is "
                      "{:.0f}, so use "
                      "a larger step",
                      step.number, trades * stages / (stage + 1), kMostTrades));
    }
  }
}

}  // namespace

std::string Contract::volume_text(int level) const { return fmt::format("{:.12g}", level * step); }

Contract read_contract(const Setup& setup) {
  const Value& options = setup.options();
  const Value& capacity = options["capacity"];
  const Value& step = options["inventory_step"];
  const int stages = setup.simulation().stages;
  const Grid grid(setup);

  const Term<int> capacities = read_levels(setup, capacity, grid, Round::down);
  Contract contract{.step = step.number, .top = std::ranges::max(capacities.values())};
  if (contract.top < 1 || contract.top >= kMostLevels) {
    throw step.error(fmt::format(
        "is {:.12g}, which gives {:.12g} inventory levels; there must be between 2 and the limit "
        "of {} modes",
        step.number, std::floor(grid.steps(largest_in(capacity))) + 1, kMostLevels));
  }
  contract.initial = level_in_store(setup, options["initial_inventory"], grid, contract.top);
  contract.max_injection = read_rates(setup, options["max_injection"], grid);
  contract.max_withdrawal = read_rates(setup, options["max_withdrawal"], grid);
  check_size(contract, step, stages);

  contract.floors.assign(stages, {0, &capacity});
  for (int stage = 0; stage < stages; ++stage) {
    contract.ceilings.push_back({capacities[stage], &capacity});
  }
  apply_limits(setup, options.find("min_inventory"), grid, Round::up, contract.top,
               contract.floors);
  apply_limits(setup, options.find("max_inventory"), grid, Round::down, contract.top,
               contract.ceilings);
  if (const Value* final = options.find("final_inventory")) {
    const Limit limit{level_in_store(setup, *final, grid, contract.top), final};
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
