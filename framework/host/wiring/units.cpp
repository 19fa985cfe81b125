#include "host/wiring/units.hpp"

#include <algorithm>

#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

std::vector<std::string> by_commodity(const Value* setting, const Problem& problem) {
  if (setting == nullptr) {
    return std::vector<std::string>(problem.commodities);
  }
  std::vector<std::string> units(problem.commodities, setting->text);
  for (const Value& entry : setting->items) {
    units[find_commodity(*problem.prices, entry, entry.name)] = entry.text;
  }
  return units;
}

// The volume unit of the commodities in the asset's margins, or of all without margins. It is empty
// if they differ.
std::string inventory_unit(const std::vector<std::string>& volumes, const Asset& asset) {
  const auto* offer = find_capability<Margins>(asset);
  const std::vector<Margin> margins = offer != nullptr ? offer->margins(0) : std::vector<Margin>();
  std::vector<std::string> used;
  for (int commodity = 0; commodity < count_of(volumes); ++commodity) {
    const auto has_it = [&](const Margin& margin) {
      return commodity < count_of(margin.quantities) && margin.quantities[commodity] != 0;
    };
    if (margins.empty() || std::ranges::any_of(margins, has_it)) {
      used.push_back(volumes[commodity]);
    }
  }
  return !used.empty() && std::ranges::count(used, used[0]) == count_of(used) ? used[0] : "";
}

}  // namespace

Units read_units(const Value& settings, const Problem& problem) {
  const Value* table = settings.find("units");
  const auto find = [&](const char* name) {
    return table != nullptr ? table->find(name) : nullptr;
  };
  Units units{.money = find("money") != nullptr ? find("money")->text : "",
              .volumes = by_commodity(find("volume"), problem),
              .prices = by_commodity(find("price"), problem)};
  for (int commodity = 0; commodity < problem.commodities; ++commodity) {
    const std::string& volume = units.volumes[commodity];
    if (units.prices[commodity].empty() && !units.money.empty() && !volume.empty()) {
      units.prices[commodity] = units.money + "/" + volume;
    }
  }
  if (table != nullptr) {
    units.inventory = inventory_unit(units.volumes, *problem.asset);
  }
  return units;
}

}  // namespace pathwise
