#include "contract.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"
#include "volume_grid.hpp"

namespace pathwise {
namespace {

double largest_in(const Value& setting) {
  double largest = setting.number;
  for (const Value& item : setting.items) {
    largest = std::max(largest, item.number);
  }
  return largest;
}

void check_ratchets(const Value& rate) {
  if (rate.items.empty() || rate.items[0].items[0].number != 0) {
    throw rate.error("must start with the rate at inventory 0, as in [[0, 2], [5, 1]]");
  }
  for (int k = 1; k < count_of(rate.items); ++k) {
    const Value& from = rate.items[k].items[0];
    if (const double previous = rate.items[k - 1].items[0].number; from.number <= previous) {
      throw from.error(fmt::format("is {:.12g}, after {:.12g}; the inventories must rise",
                                   from.number, previous));
    }
  }
}

class Reader {
 public:
  explicit Reader(const Setup& setup)
      : setup_(setup),
        options_(setup.options()),
        is_linear_(options_["ratchets"].text == "linear"),
        grid_(setup) {}

  Contract read() && {
    const Value& capacity = options_["capacity"];
    const Term<double> capacities = volumes(capacity, Round::down);
    contract_.step = grid_.step();
    contract_.capacity = std::ranges::max(capacities.values());
    contract_.standing_loss = {setup_, options_["standing_loss"]};
    check_step();
    contract_.initial = in_store(options_["initial_inventory"]);
    contract_.max_injection = rates(options_["max_injection"]);
    contract_.max_withdrawal = rates(options_["max_withdrawal"]);
    if (const Value* daily = options_.find("max_daily_withdrawal")) {
      contract_.max_daily_withdrawal = volumes(*daily, Round::down, kLargestTerm);
    }

    auto& [floors, ceilings] = contract_.limits;
    floors.assign(setup_.simulation().stages, {0, &capacity});
    for (int stage = 0; stage < count_of(floors); ++stage) {
      ceilings.push_back({capacities[stage], &capacity});
    }
    tighten(options_.find("min_inventory"), Round::up, floors);
    tighten(options_.find("max_inventory"), Round::down, ceilings);
    if (const Value* final = options_.find("final_inventory")) {
      const Limit limit{in_store(*final), final};
      floors.back() = limit.volume >= floors.back().volume ? limit : floors.back();
      ceilings.back() = limit.volume <= ceilings.back().volume ? limit : ceilings.back();
    }
    contract_.rounding = grid_.rounding();
    return std::move(contract_);
  }

 private:
  void check_step() const {
    const Value* step = options_.find("inventory_step");
    const Value* daily = options_.find("max_daily_withdrawal");
    if (step == nullptr) {
      if (daily != nullptr) {
        throw daily->error(fmt::format(
            R"(needs "{}.inventory_step", since each day's total so far is then part of the state)",
            options_.key));
      }
      return;
    }
    if (const double top = std::round(contract_.capacity / step->number);
        top < 1 || top >= VolumeGrid::kMostLevels) {
      throw step->error(fmt::format(
          "is {:.12g}, which gives {:.12g} inventory levels; there must be between 2 and the limit "
          "of {}. Without this key, any volume can be traded",
          step->number, std::floor(largest_in(options_["capacity"]) / step->number) + 1,
          VolumeGrid::kMostLevels));
    }
    if (std::ranges::max(contract_.standing_loss.values()) > 0) {
      throw options_["standing_loss"].error(
          fmt::format(R"(takes the inventory off the grid of "{}"; leave that out{})", step->key,
                      daily != nullptr ? fmt::format(R"(, and "{}" with it)", daily->key) : ""));
    }
  }

  /// `before` is the volume that holds until a table's first date, if one may.
  Term<double> volumes(const Value& setting, Round round,
                       std::optional<double> before = std::nullopt) {
    return {setup_,
            setting,
            {[&](const Value& volume) { return grid_.rounded(volume, round); },
             std::bind_front(&VolumeGrid::shown, &grid_), before}};
  }

  void tighten(const Value* setting, Round round, std::vector<Limit>& limits) {
    if (setting == nullptr) {
      return;
    }
    const Term<double> given =
        volumes(*setting, round, round == Round::up ? 0 : contract_.capacity);
    for (int stage = 0; stage < count_of(limits); ++stage) {
      const double volume = given[stage];
      if (round == Round::up ? volume > limits[stage].volume : volume < limits[stage].volume) {
        limits[stage] = {volume, setting};
      }
    }
  }

  double in_store(const Value& volume) {
    const Value& capacity = options_["capacity"];
    const double top = contract_.capacity;
    if (volume.number > largest_in(capacity) ||
        (volume.number > top && volume.number >= top + grid_.step())) {
      throw volume.error(fmt::format(R"(is {:.12g}, which is more than "{}" ({:.12g}))",
                                     volume.number, capacity.key,
                                     capacity.items.empty() ? capacity.number : top));
    }
    const double stored = grid_.rounded(volume, volume.number > top ? Round::down : Round::nearest);
    if (const auto* transcript = find_capability<Transcript>(setup_)) {
      transcript->term(volume, 0, grid_.shown(stored));
    }
    return stored;
  }

  Rate linear_rate(const Value& ratchets) {
    Rate rate;
    for (const Value& ratchet : ratchets.items) {
      rate.push_back({ratchet.items[0].number, ratchet.items[1].number});
    }
    for (int level = 0; grid_.step() > 0 && level * grid_.step() <= contract_.capacity; ++level) {
      if (const double most = value_at(rate, level * grid_.step(), 0); !grid_.holds(most)) {
        grid_.warn(ratchets,
                   fmt::format("is {:.12g} at inventory {:.12g}, which is not a multiple of "
                               "the inventory step {:.12g}; rounding every rate down",
                               most, level * grid_.step(), grid_.step()));
        break;
      }
    }
    return rate;
  }

  Rate step_rate(const Value& ratchets) {
    Rate rate;
    for (const Value& ratchet : ratchets.items) {
      const double from = grid_.rounded(ratchet.items[0], Round::up);
      if (!rate.empty() && rate.back().inventory == from) {
        rate.pop_back();
      } else if (!rate.empty()) {
        rate.push_back({from, rate.back().value});
      }
      rate.push_back({from, grid_.rounded(ratchet.items[1], Round::down)});
    }
    return rate;
  }

  Term<Rate> rates(const Value& setting) {
    const auto read = [&](const Value& rate) {
      if (rate.type != Value::Type::list) {
        return Rate{{0, grid_.rounded(rate, Round::down)}};
      }
      check_ratchets(rate);
      return is_linear_ ? linear_rate(rate) : step_rate(rate);
    };
    const auto show = [&](const Rate& rate) {
      Value list{.type = Value::Type::list};
      for (int k = 0; k < count_of(rate); k += is_linear_ ? 1 : 2) {
        list.items.push_back(
            {.type = Value::Type::list,
             .items = {grid_.shown(rate[k].inventory), grid_.shown(rate[k].value)}});
      }
      return list.items.size() == 1 ? list.items[0].items[1] : list;
    };
    return {setup_, setting, {read, show}};
  }

  const Setup& setup_;
  const Value& options_;
  bool is_linear_;
  VolumeGrid grid_;
  Contract contract_;
};

}  // namespace

Contract read_contract(const Setup& setup) { return Reader(setup).read(); }

}  // namespace pathwise
