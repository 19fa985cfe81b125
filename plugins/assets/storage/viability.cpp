// Which inventories keep a contract feasible, and why an impossible one is impossible.
#include <fmt/core.h>

#include <algorithm>

#include "contract.hpp"
#include "numerics/matrix.hpp"

namespace pathwise {
namespace {

/// One end of the range of inventories that can be reached, and the term that last held it back.
struct Reach {
  int level = 0;
  std::string origin;
};

std::string origin_text(const Contract& contract, const Limit& limit, const std::string& when) {
  return fmt::format(R"("{}" ({} {}))", limit.source->key, contract.volume_text(limit.level), when);
}

[[noreturn]] void refuse(const Contract& contract, const std::string& when, const Limit& limit,
                         const char* side, const std::string& obstacle) {
  throw limit.source->error(fmt::format("cannot be met {}: it needs an inventory of {} {}, but {}",
                                        when, side, contract.volume_text(limit.level), obstacle));
}

// Holding is always allowed, so the levels that can be reached form one range.
void check_feasible(const Contract& contract, const Value& options, const Horizon& horizon) {
  const std::string start = fmt::format(R"("{}" ({}))", options["initial_inventory"].key,
                                        contract.volume_text(contract.initial));
  Reach low{contract.initial, start};
  Reach high{contract.initial, start};
  for (int stage = 0; stage < count_of(contract.floors); ++stage) {
    const std::string when = (horizon.has_dates() ? "on " : "at ") + horizon.name(stage);
    const Limit& floor = contract.floors[stage];
    const Limit& ceiling = contract.ceilings[stage];
    for (int level = low.level, last = high.level; level <= last; ++level) {
      low.level = std::min(low.level, contract.lowest_from(stage, level));
      high.level = std::max(high.level, contract.highest_from(stage, level));
    }
    if (floor.level > ceiling.level) {
      refuse(contract, when, floor, "at least",
             fmt::format(R"("{}" allows at most {})", ceiling.source->key,
                         contract.volume_text(ceiling.level)));
    }
    if (floor.level > high.level) {
      refuse(
          contract, when, floor, "at least",
          fmt::format(R"("{}" allows at most {}, starting from {})", options["max_injection"].key,
                      contract.volume_text(high.level), high.origin));
    }
    if (ceiling.level < low.level) {
      refuse(
          contract, when, ceiling, "at most",
          fmt::format(R"("{}" leaves at least {}, starting from {})", options["max_withdrawal"].key,
                      contract.volume_text(low.level), low.origin));
    }
    if (floor.level > low.level) {
      low = {floor.level, origin_text(contract, floor, when)};
    }
    if (ceiling.level < high.level) {
      high = {ceiling.level, origin_text(contract, ceiling, when)};
    }
  }
}

}  // namespace

std::vector<std::vector<bool>> viable_levels(const Contract& contract, const Setup& setup) {
  check_feasible(contract, setup.options(), Horizon(setup));
  const int stages = count_of(contract.floors);
  std::vector<std::vector<bool>> viable(stages, std::vector<bool>(contract.top + 1));
  for (int stage = stages - 1; stage >= 0; --stage) {
    for (int level = contract.floors[stage].level; level <= contract.ceilings[stage].level;
         ++level) {
      bool continues = stage == stages - 1;
      for (int next = contract.lowest_from(stage + 1, level);
           !continues && next <= contract.highest_from(stage + 1, level); ++next) {
        continues = viable[stage + 1][next];
      }
      viable[stage][level] = continues;
    }
  }
  return viable;
}

}  // namespace pathwise
