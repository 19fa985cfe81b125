// Capabilities for value functions and bases that have no exact expectations.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <string_view>

#include "pathwise/dynamics.hpp"
#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

/// Capability of a value function: from an earlier stage, expected() is only an estimate. A greedy
/// policy acts on it, but penalties take the mean of V over fresh steps that the host draws.
struct InnerSamples {
  static constexpr std::string_view kName = "inner_samples";

  int count = 0;  ///< Of those steps, for each path and stage. At least 2.
};

/// Capability of a basis, with nothing to implement: it is only ever given the curves of the stage
/// that is asked for. Methods that need expectations are refused.
struct ValuesOnly {
  static constexpr std::string_view kName = "values_only";
};

/// Training paths from which fresh steps branch off. They are safe from many threads, and take
/// little memory however long the horizon is.
class PATHWISE_API BranchingPaths : public Component {
 public:
  /// A quarter of them have larger shocks than the model's, so that a fit also sees the tails.
  static bool is_spread(int path) { return path / 2 % 4 == 3; }

  /// The price model's state is stored at one stage in so many. The others are simulated again.
  static int stored_stride(const Problem& problem, int count) {
    constexpr double kUsualBytes = 3e8;  // About the most that is stored, unless a state is large.
    constexpr double kLongest = 64;
    return static_cast<int>(
        std::clamp(std::ceil(bytes_of_all_states(problem, count) / kUsualBytes), 1.0, kLongest));
  }
  /// The memory that `count` paths take.
  static double stored_bytes(const Problem& problem, int count) {
    return bytes_of_all_states(problem, count) / stored_stride(problem, count);
  }

  /// Fills a batch's curves of their stage.
  virtual void write(int batch, const WritableCurves& curves) const = 0;

  /// The same, and a row for each of the Graph's landings that start there: the mean of the value
  /// ahead over so many fresh steps, in today's money.
  virtual void branch(int batch, const WritableCurves& curves, const ValueFunction& later,
                      int count, Rows<double> means) const = 0;

 private:
  static double bytes_of_all_states(const Problem& problem, int count) {
    const auto* model = find_capability<SingleStep>(*problem.prices);
    const double paths = std::ceil(1.0 * count / kPathMultiple) * kPathMultiple;
    return model == nullptr
               ? 0
               : paths * problem.simulation.stages * model->state_size() * sizeof(double);
  }
};

/// Capability of the host's Context.
class PATHWISE_API Branching {
 public:
  static constexpr std::string_view kName = "branching";

  [[nodiscard]] virtual std::unique_ptr<const BranchingPaths> branching_paths(
      const Problem& problem, int count, Context& context) const = 0;

 protected:
  ~Branching() = default;
};

}  // namespace pathwise
