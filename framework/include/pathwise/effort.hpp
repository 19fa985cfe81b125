// How a method lets `simulation.accuracy` choose its size, `simulation.time_limit` cut it short,
// and `simulation.checkpoints` follow its progress. All three are optional.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/method.hpp"

namespace pathwise {

/// Capability of a method: one option that trades time for quality, such as the size of a basis. To
/// reach an accuracy, the framework rebuilds the method at rising levels of that option, and
/// changes only the settings that the user has left out. A method without it keeps its defaults.
struct Effort {
  static constexpr std::string_view kName = "effort";

  struct Level {
    double value = 0;  ///< The option's value at this level.
    int training_paths = 0;
    /// The time of a fit, as the number of evaluation paths that take as long.
    double fit_cost = 0;
  };

  std::string option;  ///< The name of a number or integer option that the method declares.
  /// At least one level, the quickest first. Each takes about twice as long as the one before.
  std::vector<Level> levels;
  int usual = 0;  ///< The index of the level that matches the option's default.
};

/// Capability of the Context. Methods use it through while_time_lasts().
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

/// Capability of the Context. Methods use it through offer_checkpoint().
class PATHWISE_API Checkpoints {
 public:
  static constexpr std::string_view kName = "checkpoints";

  virtual void offer(const std::function<Fit()>& finish_fit) const = 0;

 protected:
  ~Checkpoints() = default;
};

/// Says that the fit could end here. If a checkpoint is due, the framework calls `finish_fit` and
/// measures the bounds of what it returns, with the clock stopped. Otherwise it costs nothing, so
/// call it at every iteration: from the thread of fit(), and not from a task. `finish_fit` must not
/// change how the fit goes on.
inline void offer_checkpoint(const Context& context, const std::function<Fit()>& finish_fit) {
  if (const auto* host = find_capability<Checkpoints>(context)) {
    host->offer(finish_fit);
  }
}

}  // namespace pathwise
