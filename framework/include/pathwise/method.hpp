// The interface of a method, which fits a policy, a penalty or both on training paths.
//
// The framework measures the bounds on fresh paths. The policy's mean cash flow is the lower bound.
// The dual (upper) bound is an information relaxation: the mean of the most that a plan with
// perfect foresight earns, after it pays penalties that average zero for any plan without
// foresight.
#pragma once

#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "pathwise/batch.hpp"
#include "pathwise/component.hpp"

namespace pathwise {

/// An approximation V of the value of being in a mode at a stage, in money of that stage. An action
/// that leads there is charged the penalty V - E[V | prices at the action's start].
class PATHWISE_API ValueFunction : public Component {
 public:
  /// How many maturities `curves` must hold in expected(), where the horizon allows. They count
  /// from `curves.stage()`, which is up to Problem::longest_action before `stage`. So a V that uses
  /// the nearest n contracts of its own stage needs n + longest_action: 2 at least, for the spot.
  [[nodiscard]] virtual int maturities() const = 0;

  /// Writes a row per listed mode: V at `stage` if that is `curves.stage()`, else its exact
  /// expectation given `curves`.
  virtual void expected(int stage, std::span<const int> modes, const Curves& curves,
                        Rows<double> out) const = 0;
};

/// A rule for choosing actions. It is shown one stage's prices at a time, never later ones.
class PATHWISE_API Policy : public Component {
 public:
  /// How many maturities `curves` must hold in action_values(), where the horizon allows: 1 for the
  /// spot prices alone. A fit that reads more than it declares gives no bounds.
  [[nodiscard]] virtual int maturities() const = 0;

  /// Writes a row per action of Problem::actions[curves.stage()]: its estimated value in money of
  /// that stage. On each path the framework takes the best action of the current mode. For a method
  /// that calls any_problem(), see Graph::estimates() instead.
  virtual void action_values(const Curves& curves, Rows<double> out) const = 0;
};

/// What a method reports about its fit, under names of its own. The results list all of it.
using Diagnostics = std::map<std::string, std::variant<double, std::vector<double>, std::string>>;

/// Any method may report these diagnostics, which have columns in results.csv: the value of its
/// objective on the training paths, and the seconds that it spent in an LP backend. The report also
/// draws any series named "objective_by_STEP", such as "objective_by_iteration".
inline constexpr const char* kObjective = "objective";
inline constexpr const char* kLpSeconds = "lp_seconds";

/// The result of a method's training. Each part is optional.
struct Fit {
  /// The policy whose mean cash flow is the lower bound.
  std::shared_ptr<const Policy> policy;
  /// Its penalties serve as a control variate, which reduces the lower bound's noise. If `policy`
  /// is null, the framework acts greedily on these values.
  std::shared_ptr<const ValueFunction> values;
  /// The function whose penalties give the dual bound. It may be the same object as `values`.
  std::shared_ptr<const ValueFunction> penalty;
  /// These are copied into the results.
  Diagnostics diagnostics;
};

/// Simulated paths, held in memory in batches of equal width. Paths 2k and 2k + 1 are an antithetic
/// pair: they have opposite shocks. The last batch is padded with paths that are not in the sample.
class PATHWISE_API Paths : public Component {
 public:
  [[nodiscard]] virtual int count() const = 0;
  [[nodiscard]] virtual int batches() const = 0;
  /// The view is valid as long as this object.
  [[nodiscard]] virtual Curves curves(int batch, int stage) const = 0;
};

/// The independent samples that a method may see. The evaluation paths are not among them.
enum class Sample { training, validation };

/// Thrown when the user interrupts. Plugins must not catch it.
class PATHWISE_API Interrupted : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "interrupted"; }
};

/// The framework's services during a fit. Tasks may call progress(), warn() and interrupted().
class PATHWISE_API Context : public Component {
 public:
  /// The first `count` paths of a sample, which are the same for every method.
  [[nodiscard]] virtual std::unique_ptr<const Paths> simulate(Sample sample, int count,
                                                              int maturities) = 0;

  /// Runs task(0) ... task(count - 1) in parallel, and throws Interrupted when the user asks.
  /// Results stay independent of the thread count if each task has its own output and the outputs
  /// are added in order. If several tasks throw, the exception of the lowest index is rethrown.
  virtual void parallel_for(int count, const std::function<void(int)>& task) = 0;

  /// Reports progress to the user. `fraction` is in [0, 1].
  virtual void progress(std::string_view activity, double fraction) = 0;
  virtual void warn(std::string_view message) = 0;
  [[nodiscard]] virtual bool interrupted() const = 0;
};

class PATHWISE_API Method : public Component {
 public:
  /// About how many bytes fit() holds at its peak, paths included. The host refuses a run that
  /// would not fit in memory.
  [[nodiscard]] virtual double memory_bytes() const { return 0; }

  /// Trains the method. The method outlives the result, which may therefore refer to it.
  [[nodiscard]] virtual Fit fit(Context& context) const = 0;
};

/// Capability of a method, which makes the estimate of its memory more precise.
class PATHWISE_API MemoryUse {
 public:
  static constexpr std::string_view kName = "memory_use";

  struct Needs {
    double thread_bytes = 0;  ///< What all threads together add to Method::memory_bytes().
    bool policy = true;       ///< Whether the fit may have a Policy.
    int value_functions = 2;  ///< The most distinct value functions that the fit has.
  };
  [[nodiscard]] virtual Needs needs(int threads) const = 0;

 protected:
  ~MemoryUse() = default;
};

}  // namespace pathwise
