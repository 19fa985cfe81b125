// Finding what settings refer to, with errors that say how to mend them.
#include <fmt/format.h>

#include <algorithm>

#include "base/settings/advice.hpp"
#include "base/text/mistakes.hpp"
#include "pathwise/dynamics.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {

int find_commodity(const PriceModel& prices, const Value& setting, const std::string& name) {
  const std::vector<std::string> names = prices.commodities();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw setting.error(
        fmt::format(R"(names the commodity "{}", which the market lacks; it has {})", name,
                    fmt::join(names, ", ")));
  }
  return static_cast<int>(found - names.begin());
}

int find_name(const Value& setting, const std::string& name, const std::vector<std::string>& names,
              std::string_view kind) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw setting.error(fmt::format("names {}, which is no {}{}", in_quotes(name), kind,
                                    unknown_name_advice(name, names)));
  }
  return static_cast<int>(found - names.begin());
}

std::vector<Term<double>> terms_by_commodity(const Setup& setup, const Value* table) {
  std::vector<Term<double>> terms(setup.prices().commodities().size());
  if (table != nullptr) {
    for (const Value& entry : table->items) {
      terms[find_commodity(setup.prices(), entry, entry.name)] = averaged_term(setup, entry);
    }
  }
  return terms;
}

std::string advice_on_methods(const PriceModel& prices) {
  return fmt::format(
      R"(. The method {}"nested_lsm" can take this price model, and needs no basis)",
      find_capability<FactorDynamics>(prices) != nullptr ? R"("adaptive_lsm" or )" : "");
}

InputError detail::missing_capability(const Setup& setup, const Component& component,
                                      std::string_view role, std::string_view name) {
  const Value& plugin = setup.options()["plugin"];
  return plugin.error(fmt::format(
      R"(is "{}", which needs the capability "{}", but the {} does not offer it{})", plugin.text,
      name, role, &component == &setup.prices() ? advice_on_methods(setup.prices()) : ""));
}

}  // namespace pathwise
