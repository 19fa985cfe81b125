#include "host/results/crossing.hpp"

#include <fmt/core.h>

#include <cmath>
#include <optional>

namespace pathwise {
namespace {

std::optional<std::string> crossing(const MethodSummary& low, const MethodSummary& high) {
  constexpr double kStandardErrors = 4;
  constexpr double kRounding = 1e-9;
  if (!low.lower || !high.dual) {
    return std::nullopt;
  }
  const double excess = low.lower->mean - high.dual->mean;
  const double noise = std::hypot(low.lower->se, high.dual->se);
  if (excess <= kStandardErrors * noise + kRounding * std::abs(high.dual->mean)) {
    return std::nullopt;
  }
  return fmt::format(
      R"(the bounds cross, so it gives none: the lower bound of "{}", {:.6g}, is {:.2g} above the )"
      R"(dual bound of "{}", with a standard error of only {:.2g}. One of the two is false. Raise )"
      "simulation.evaluation_paths; if they still cross, a policy sees later prices or a penalty "
      "is biased, which --verify tests",
      low.name, low.lower->mean, excess, high.name, noise);
}

}  // namespace

// A method that contradicts itself says nothing about the others. Of two that disagree, either may
// be the false one.
std::map<int, std::string> crossed_methods(const std::vector<MethodSummary>& methods) {
  std::map<int, std::string> errors;
  std::vector<int> others;
  for (int index = 0; index < std::ssize(methods); ++index) {
    if (const std::optional<std::string> error = crossing(methods[index], methods[index])) {
      errors.emplace(index, *error);
    } else {
      others.push_back(index);
    }
  }
  for (const int low : others) {
    for (const int high : others) {
      if (const std::optional<std::string> error = crossing(methods[low], methods[high])) {
        errors.emplace(low, *error);
        errors.emplace(high, *error);
      }
    }
  }
  return errors;
}

}  // namespace pathwise
