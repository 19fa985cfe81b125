// The units of a run's numbers. A unit that the experiment does not give is empty.
#pragma once

#include <string>
#include <vector>

#include "pathwise/problem.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

struct Units {
  std::string money;
  std::string inventory;
  std::vector<std::string> volumes;  ///< By commodity.
  std::vector<std::string> prices;
};

/// `settings` are those of a whole run. Throws InputError if they name an unknown commodity.
Units read_units(const Value& settings, const Problem& problem);

}  // namespace pathwise
