#include "contract.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"
#include "volume_grid.hpp"

namespace pathwise {
namespace {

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

class ContractReader {
 public:
  explicit ContractReader(const Setup& setup)
      : setup_(setup),
        options_(setup.options()),
        is_linear_(options_["ratchets"].text == "linear"),
        grid_(options_) {}

  Contract read() && {
    const Value& capacity = options_["capacity"];
    const Term<double> capacities = volumes(capacity);
    contract_.step = grid_.step();
    contract_.capacity = std::ranges::max(capacities.values());
    contract_.standing_loss = averaged_term(setup_, options_["standing_loss"]);
    check_step();
    contract_.initial = read_inventory(options_["initial_inventory"]);
    contract_.max_injection = rates(options_["max_injection"]);
    contract_.max_withdrawal = rates(options_["max_withdrawal"]);
    if (const Value* daily = options_.find("max_daily_withdrawal")) {
      contract_.max_daily_withdrawal = volumes(*daily, kLargestTerm);
    }

    auto& [floors, ceilings] = contract_.limits;
    auto& [later_floors, later_ceilings] = contract_.later_limits;
    floors.assign(setup_.simulation().stages, {0, &capacity});
    for (int stage = 0; stage < count_of(floors); ++stage) {
      ceilings.push_back({capacities[stage], &capacity});
    }
    later_ceilings = capacities.later();
    tighten(options_.find("min_inventory"), 0, std::greater(), floors, later_floors);
    tighten(options_.find("max_inventory"), contract_.capacity, std::less(), ceilings,
            later_ceilings);
    if (const Value* final = options_.find("final_inventory")) {
      const Limit limit{read_inventory(*final), final};
      floors.back() = limit.volume >= floors.back().volume ? limit : floors.back();
      ceilings.back() = limit.volume <= ceilings.back().volume ? limit : ceilings.back();
    }
    grid_.check(contract_);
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
        top < 1 || top >= VolumeGrid::kMaxLevels) {
      throw step->error(fmt::format(
          "is {:.12g}, which gives too {} inventory levels; there must be between 2 and the limit "
          "of {}. Without this key, any volume can be traded",
          step->number, top < 1 ? "few" : "many", VolumeGrid::kMaxLevels));
    }
    if (std::ranges::max(contract_.standing_loss.values()) > 0) {
      throw options_["standing_loss"].error(
          fmt::format(R"(takes the inventory off the grid of "{}"; leave that out{})", step->key,
                      daily != nullptr ? fmt::format(R"(, and "{}" with it)", daily->key) : ""));
    }
  }

  /// `before` is the volume until a table's first date. Without it, the table must cover the start.
  Term<double> volumes(const Value& setting, std::optional<double> before = std::nullopt) {
    return {setup_,
            setting,
            {[&](const Value& volume) { return grid_.snapped(volume.number); },
             std::bind_front(&VolumeGrid::shown, &grid_), before}};
  }

  void tighten(const Value* setting, double before,
               const std::function<bool(double, double)>& is_tighter, std::vector<Limit>& limits,
               std::vector<LaterEntry>& later) {
    if (setting == nullptr) {
      return;
    }
    const Term<double> given = volumes(*setting, before);
    for (int stage = 0; stage < count_of(limits); ++stage) {
      if (is_tighter(given[stage], limits[stage].volume)) {
        limits[stage] = {given[stage], setting};
      }
    }
    later.insert(later.end(), given.later().begin(), given.later().end());
  }

  double read_inventory(const Value& volume) {
    const double stored = grid_.snapped(volume.number);
    if (stored > contract_.capacity) {
      throw volume.error(fmt::format(R"(is {:.12g}, which is more than "{}" ({:.12g}))",
                                     volume.number, options_["capacity"].key, contract_.capacity));
    }
    if (const auto* transcript = find_capability<Transcript>(setup_)) {
      transcript->term(volume, 0, grid_.shown(stored));
    }
    return stored;
  }

  [[nodiscard]] Rate ratcheted_rate(const Value& ratchets) const {
    Rate rate;
    for (const Value& ratchet : ratchets.items) {
      const double from = grid_.snapped(ratchet.items[0].number);
      if (!is_linear_ && !rate.empty()) {
        rate.push_back({from, rate.back().value});
      }
      rate.push_back({from, grid_.snapped(ratchet.items[1].number)});
    }
    return rate;
  }

  // The mean of several rates has a ratchet wherever one of them has one.
  [[nodiscard]] Rate average_rate(std::span<const Share<Rate>> parts) const {
    std::set<double> inventories;
    for (const Share<Rate>& part : parts) {
      for (const Knot& knot : part.value) {
        inventories.insert(knot.inventory);
      }
    }
    Rate mean;
    for (const double inventory : inventories) {
      if (!is_linear_ && !mean.empty()) {
        mean.push_back({inventory, mean.back().value});
      }
      mean.push_back({inventory, 0});
      for (const auto& [rate, share] : parts) {
        mean.back().value += share * value_at(rate, inventory, 0);
      }
    }
    return mean;
  }

  Term<Rate> rates(const Value& setting) {
    const auto read = [&](const Value& rate) {
      if (rate.type != Value::Type::list) {
        return Rate{{0, grid_.snapped(rate.number)}};
      }
      check_ratchets(rate);
      return ratcheted_rate(rate);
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
    return {setup_,
            setting,
            {.read = read,
             .show = show,
             .average = std::bind_front(&ContractReader::average_rate, this)}};
  }

  const Setup& setup_;
  const Value& options_;
  bool is_linear_;
  VolumeGrid grid_;
  Contract contract_;
};

}  // namespace

Contract read_contract(const Setup& setup) { return ContractReader(setup).read(); }

}  // namespace pathwise
