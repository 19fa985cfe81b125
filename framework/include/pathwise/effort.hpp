// How a method lets `simulation.accuracy` choose its size, and `simulation.time_limit` cut it
// short.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/method.hpp"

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

/// Capability of the host's Context, behind while_time_lasts().
class PATHWISE_API EarlyStopping {
 public:
  static constexpr std::string_view kName = "early_stopping";

  [[nodiscard]] virtual bool try_steps(const std::function<void()>& steps) const = 0;

 protected:
  ~EarlyStopping() = default;
};

/// Runs steps that only improve a fit, such as the iterations of a descent. If a time limit leaves
/// too little for them, they are skipped or interrupted, and it returns false: finish the fit from
/// the best point so far. Call it from the thread of fit(), and not from a task.
inline bool while_time_lasts(const Context& context, const std::function<void()>& steps) {
  if (const auto* host = find_capability<EarlyStopping>(context)) {
    return host->try_steps(steps);
  }
  steps();
  return true;
}

}  // namespace pathwise
