// Whether the accuracy was reached, why not, and what was chosen for it.
#include <fmt/format.h>

#include <cmath>

#include "host/tables/numbers.hpp"
#include "host/tables/tables.hpp"

namespace pathwise {
namespace {

const char* cause_of(Stop stop) {
  switch (stop) {
    case Stop::accuracy:
      break;
    case Stop::time_limit:
      return "the time limit stopped it";
    case Stop::memory:
      return "a larger fit does not fit in memory";
    case Stop::settings:
      return R"(the paths, nodes or effort that were given hold it back; "unset" frees them)";
    case Stop::gap:
      return "no fit within reach closes the gap that far";
    case Stop::noise:
      return "no sample within reach brings the noise down that far";
    case Stop::one_bound:
      return "no method gives both bounds";
  }
  return "";
}

std::string asked_text(double accuracy) { return format_digits(100 * accuracy, 6) + "%"; }

// Rounded up, so that a width which misses never reads as one that is met.
std::string width_text(const std::optional<double>& width) {
  if (width.value_or(0) <= 0) {
    return width ? "0%" : "unknown as a share of the value";
  }
  const double unit = std::pow(10, std::floor(std::log10(*width)) - 2);
  return format_digits(100 * std::ceil(*width / unit) * unit, 3) + "%";
}

}  // namespace

std::string accuracy_text(const AccuracySummary& accuracy) {
  if (accuracy.stop == Stop::accuracy) {
    return fmt::format(
        "accuracy of {} is reached: with two standard errors at each end, the width is {}",
        asked_text(accuracy.asked), width_text(accuracy.width));
  }
  const bool gave_up = accuracy.stop == Stop::gap || accuracy.stop == Stop::noise;
  return fmt::format(
      "accuracy of {} is NOT reached: the width is {}, and {}{}", asked_text(accuracy.asked),
      width_text(accuracy.width), cause_of(accuracy.stop),
      gave_up ? "; ask for less, or set simulation.time_limit to get the best in that time" : "");
}

std::string choices_text(const AccuracySummary& accuracy) {
  if (accuracy.stop == Stop::one_bound) {
    return "";
  }
  std::vector<std::string> choices;
  choices.reserve(accuracy.chosen.size());
  for (const auto& [key, value] : accuracy.chosen) {
    choices.push_back(
        key.substr(key.rfind('.') + 1) + " = " +
        (value == std::trunc(value) ? format_count(std::llround(value)) : format_digits(value, 6)));
  }
  return fmt::format("width {}{}{}{}{}", width_text(accuracy.width),
                     choices.empty() ? "" : " with ", fmt::join(choices, ", "),
                     accuracy.stop == Stop::accuracy ? "" : "; ", cause_of(accuracy.stop));
}

}  // namespace pathwise
