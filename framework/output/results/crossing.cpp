#include "output/results/crossing.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <optional>

namespace pathwise {
namespace {

std::optional<std::string> crossing_error(const Json& low, const Json& high) {
  constexpr double kStandardErrors = 4;
  constexpr double kRounding = 1e-9;
  const std::optional<Estimate> lower = estimate_in(entry_of(low, "lower"));
  const std::optional<Estimate> dual = estimate_in(entry_of(high, "dual"));
  if (!lower || !dual) {
    return std::nullopt;
  }
  const double excess = lower->mean - dual->mean;
  const double noise = std::hypot(lower->se, dual->se);
  if (excess <= kStandardErrors * noise + kRounding * std::abs(dual->mean)) {
    return std::nullopt;
  }
  return fmt::format(
      R"(the bounds cross, so it gives none: the lower bound of "{}", {:.6g}, is {:.2g} above the )"
      R"(dual bound of "{}", with a standard error of only {:.2g}. One of the two is false. Raise )"
      "simulation.evaluation_paths; if they still cross, a policy sees later prices or a penalty "
      "is biased, which --verify tests",
      text_in(low["name"]), lower->mean, excess, text_in(high["name"]), noise);
}

// Returns an error for each method whose bounds cross. One whose own two bounds cross is not
// compared with the others. If two methods cross, both fail, since either may be wrong.
std::map<int, std::string> crossed_methods(const Json& methods) {
  std::map<int, std::string> errors;
  std::vector<int> others;
  for (int index = 0; index < std::ssize(methods); ++index) {
    if (const std::optional<std::string> error = crossing_error(methods[index], methods[index])) {
      errors.emplace(index, *error);
    } else {
      others.push_back(index);
    }
  }
  for (const int low : others) {
    for (const int high : others) {
      if (const std::optional<std::string> error = crossing_error(methods[low], methods[high])) {
        errors.emplace(low, *error);
        errors.emplace(high, *error);
      }
    }
  }
  return errors;
}

}  // namespace

std::vector<int> withhold_crossed_bounds(Json& methods) {
  std::vector<int> withheld;
  for (const auto& [index, error] : crossed_methods(methods)) {
    methods[index].update({{"status", "failed"}, {"error", error}});
    for (const char* name : {"lower", "lower_plain", "dual", "gap", "gap_se", "accuracy"}) {
      methods[index][name] = nullptr;
    }
    methods[index]["trace"] = Json::array();
    withheld.push_back(index);
  }
  return withheld;
}

}  // namespace pathwise
