// No policy earns more than a dual bound. If one seems to, beyond noise, a bound is false.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "host/results/summary.hpp"

namespace pathwise {

/// By index: the methods of a run whose bounds must be withheld for that, each with its error.
std::map<int, std::string> crossed_methods(const std::vector<MethodSummary>& methods);

}  // namespace pathwise
