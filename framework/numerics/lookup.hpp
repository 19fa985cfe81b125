// Finding things that plugins' settings refer to, with errors that say how to mend them.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "pathwise/dynamics.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

/// The index of the commodity that `setting` names as `name`.
inline int find_commodity(const PriceModel& prices, const Value& setting, const std::string& name) {
  const std::vector<std::string> names = prices.commodities();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw setting.error(
        fmt::format(R"(names the commodity "{}", which the market lacks; it has {})", name,
                    fmt::join(names, ", ")));
  }
  return static_cast<int>(found - names.begin());
}

/// How a refusal ends, if it is of the price model: with a method that can take it.
inline std::string advice_on_methods(const PriceModel& prices) {
  return fmt::format(
      R"(. The method {}"nested_lsm" can take this price model, and needs no basis)",
      find_capability<FactorDynamics>(prices) != nullptr ? R"("adaptive_lsm" or )" : "");
}

/// The capability that the plugin being built needs of the "price model" or the "asset".
template <typename Capability>
const Capability& require_capability(const Setup& setup, const Component& component,
                                     std::string_view role) {
  const auto* capability = find_capability<Capability>(component);
  if (capability == nullptr) {
    const Value& plugin = setup.options()["plugin"];
    throw plugin.error(
        fmt::format(R"(is "{}", which needs the capability "{}", but the {} does not offer it{})",
                    plugin.text, Capability::kName, role,
                    &component == &setup.prices() ? advice_on_methods(setup.prices()) : ""));
  }
  return *capability;
}

}  // namespace pathwise
