// Whether the accuracy was reached, why not, and which sizes were chosen for it.
#include <fmt/format.h>

#include <cmath>
#include <map>

#include "output/summary/number_text.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

// Rounds up, so that a width which misses the target never reads as meeting it.
std::string width_text(double width) {
  constexpr double kRoundingError = 1e-10;
  if (width < kRoundingError) {
    return "0%";
  }
  const double unit = std::pow(10, std::floor(std::log10(width)) - 2);
  return format_digits(100 * std::ceil(width / unit) * unit, 3) + "%";
}

/// Says why the accuracy was not reached. Empty if it was.
std::string shortfall_reason(const Json& accuracy) {
  static const std::map<std::string, std::string> causes{
      {"accuracy", ""},
      {"time_limit", "the time limit stopped it"},
      {"memory", "a larger fit does not fit in memory"},
      {"settings",
       R"(the paths, nodes or effort that were given hold it back; "unset" frees them)"},
      {"gap", "no fit within reach closes the gap that far"},
      {"noise", "no sample within reach brings the noise down that far"},
      {"one_bound", "no method gives both bounds"}};
  return accuracy["width"].is_number() || accuracy["stopped_by"] == "one_bound"
             ? causes.at(accuracy["stopped_by"])
             : "an accuracy is a share of the value, which cannot be told from zero";
}

}  // namespace

std::string accuracy_text(const Json& accuracy) {
  const std::string asked = format_digits(100 * accuracy["asked"].get<double>(), 6);
  const std::optional<double> width = number_in(accuracy["width"]);
  if (accuracy["reached"] == true) {
    return fmt::format("accuracy of {}% is reached: gap and sampling error come to {} of the value",
                       asked, width_text(width.value_or(0)));
  }
  return fmt::format(
      "accuracy of {}% is NOT reached: {}{}", asked,
      width ? "gap and sampling error come to " + width_text(*width) + " of the value, and " : "",
      shortfall_reason(accuracy));
}

std::string chosen_sizes_text(const Json& accuracy) {
  if (accuracy["stopped_by"] == "one_bound") {
    return "";
  }
  const std::optional<double> width = number_in(accuracy["width"]);
  std::string text = width ? "width " + width_text(*width) : "no width";
  const char* separator = " with ";
  for (const auto& choice : accuracy["chosen"].items()) {
    const double value = choice.value();
    text += fmt::format(
        "{}{} = {}", separator, choice.key().substr(choice.key().rfind('.') + 1),
        value == std::trunc(value) ? format_count(std::llround(value)) : format_digits(value, 6));
    separator = ", ";
  }
  return accuracy["reached"] == true ? text : text + "; " + shortfall_reason(accuracy);
}

}  // namespace pathwise
