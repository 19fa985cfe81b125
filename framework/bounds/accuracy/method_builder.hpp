// How the search for an accuracy gets a method at the sizes that it wants. The host implements this
// with plugins, of which nothing here knows.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "bounds/evaluation/evaluator.hpp"
#include "pathwise/calendar.hpp"
#include "pathwise/effort.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

inline constexpr int kMaxInventoryNodes = 5000;

/// What [simulation] says about how every method is fitted and measured.
struct MeasurementPlan {
  std::uint64_t training_seed = 0;
  std::uint64_t evaluation_seed = 0;
  int evaluation_paths = 0;  ///< As given, or else the default.
  std::optional<double> accuracy;
  double time_limit = HUGE_VAL;     ///< In seconds, for each method.
  std::vector<double> checkpoints;  ///< Rising seconds of fitting.
};

/// The settings that say how large a fit is. Each may be left out.
struct FitSettings {
  std::optional<int> training_paths;
  std::optional<int> inventory_nodes;
  std::optional<double> effort;  ///< The value of the option that the method's Effort names.
};

/// How one method is to be fitted and measured.
struct ValuationSettings {
  MeasurementPlan plan;
  int threads = 1;
  /// With an accuracy, the search keeps to what the user has given, and chooses the rest.
  FitSettings given;
  bool is_sample_given = false;  ///< Whether that includes `evaluation_paths`.
  const Calendar* calendar = nullptr;
  Expectations expectations = Expectations::built_in;
};

/// A method and its problem. It keeps alive all that they depend on.
class BuiltMethod {
 public:
  virtual ~BuiltMethod() = default;

  [[nodiscard]] virtual const Method& method() const = 0;
  [[nodiscard]] virtual const Problem& problem() const = 0;
  /// The bytes that fitting and measuring it hold at their peak. Throws InputError if that is too
  /// much.
  virtual double check_memory() const = 0;
};

class MethodBuilder {
 public:
  virtual ~MethodBuilder() = default;

  /// With the experiment's own settings and their defaults.
  [[nodiscard]] virtual std::shared_ptr<const BuiltMethod> as_configured() const = 0;
  /// With these in their place. Passes on what a plugin throws.
  [[nodiscard]] virtual std::shared_ptr<const BuiltMethod> build(
      const FitSettings& settings) const = 0;

  /// Null if the method offers none. Throws std::runtime_error if it is not sound.
  [[nodiscard]] virtual const Effort* effort() const = 0;
  /// A value of that effort as a setting, whose name is its dotted key.
  [[nodiscard]] virtual Value effort_setting(double value) const = 0;
};

}  // namespace pathwise
