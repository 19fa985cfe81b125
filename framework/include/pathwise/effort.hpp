// How a method lets `simulation.accuracy` choose its size.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pathwise {

/// Capability of a method. The host builds it anew at one level after another, and sets only what
/// the user has left out. Without it, a method keeps its defaults.
struct Effort {
  static constexpr std::string_view kName = "effort";

  struct Level {
    double value = 0;  ///< Of the option.
    int training_paths = 0;
    double fit_cost = 0;  ///< About how many of its evaluation paths take as long as its fit.
  };

  std::string option;  ///< A number or an integer that the method declares.
  /// At least one, from the quickest on. Each takes about twice as long as the one before.
  std::vector<Level> levels;
  int usual = 0;  ///< The level of the option's default.
};

}  // namespace pathwise
