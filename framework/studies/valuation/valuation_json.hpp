// A method's valuation, as an element of the results' `methods`.
#pragma once

#include <optional>
#include <string>

#include "base/json/json_fwd.hpp"
#include "studies/valuation/valuation.hpp"

namespace pathwise {

/// The name that the user gave a method, and those of its plugins.
struct MethodLabel {
  std::string name;
  std::string plugin;
  std::optional<std::string> basis;
  std::optional<std::string> lp;
};

/// Returns the JSON as one line of text.
std::string method_json(const MethodLabel& label, const MethodValuation& valuation);

/// Adds the fields that say what the policy does. They are null if the method has none.
void add_behaviour(const MethodValuation& method, Json& json);

}  // namespace pathwise
