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

// Rounded up, so that a width which misses never reads as one that is met.
std::string width_text(double width) {
  const double unit = width > 0 ? std::pow(10, std::floor(std::log10(width)) - 2) : 1;
  return format_digits(100 * std::ceil(width / unit) * unit, 3) + "%";
}

const char* shortfall_of(const AccuracySummary& accuracy) {
  return accuracy.width || accuracy.stop == Stop::one_bound
             ? cause_of(accuracy.stop)
             : "an accuracy is a share of the value, which cannot be told from zero";
}

}  // namespace

std::string accuracy_text(const AccuracySummary& accuracy) {
  const bool is_reached = accuracy.stop == Stop::accuracy;
  std::string text =
      fmt::format("accuracy of {}% is {}reached: ", format_digits(100 * accuracy.asked, 6),
                  is_reached ? "" : "NOT ");
  if (accuracy.width) {
    text += fmt::format("with two standard errors at each end, the width is {}{}",
                        width_text(*accuracy.width), is_reached ? "" : ", and ");
  }
  const bool gave_up =
      accuracy.width && (accuracy.stop == Stop::gap || accuracy.stop == Stop::noise);
  return text + shortfall_of(accuracy) +
         (gave_up ? ". A looser accuracy, or simulation.time_limit, may get closer" : "");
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
  return fmt::format("{}{}{}{}{}",
                     accuracy.width ? "width " + width_text(*accuracy.width) : "no width",
                     choices.empty() ? "" : " with ", fmt::join(choices, ", "),
                     accuracy.stop == Stop::accuracy ? "" : "; ", shortfall_of(accuracy));
}

}  // namespace pathwise
