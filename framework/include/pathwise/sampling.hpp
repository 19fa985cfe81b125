// Capabilities for value functions and bases that have no exact expectations.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <string_view>

#include "pathwise/basis.hpp"
#include "pathwise/dynamics.hpp"
#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

/// Capability of a value function whose expected() is only an estimate at earlier stages. A greedy
/// policy acts on that estimate, but penalties use nested simulation: the mean of V over fresh
/// one-step samples (inner samples) that the framework draws.
struct InnerSamples {
  static constexpr std::string_view kName = "inner_samples";

  int count = 0;  ///< The number of inner samples for each path and stage. At least 2.
};

/// Capability of a basis, with nothing to implement: it gives values but no expectations, so it is
/// only called with `curves.stage() == stage`. Methods then take inner samples, or are refused.
struct ValuesOnly {
  static constexpr std::string_view kName = "values_only";
};

/// Training paths from which inner samples branch off. They are thread-safe, and take little memory
/// however long the horizon is.
class PATHWISE_API BranchingPaths : public Component {
 public:
  /// Whether a path is among the quarter that have enlarged shocks, so that a fit also sees the
  /// tails.
  static bool is_spread(int path) { return path / 2 % 4 == 3; }

  /// The number of stages between two stored states of the price model. Those between are simulated
  /// again when they are needed.
  static int stored_stride(const Problem& problem, int count) {
    constexpr double kUsualBytes = 3e8;  // The memory budget, which only a large state exceeds.
    constexpr double kLongest = 64;
    return static_cast<int>(
        std::clamp(std::ceil(bytes_of_all_states(problem, count) / kUsualBytes), 1.0, kLongest));
  }
  /// The memory that `count` paths take.
  static double stored_bytes(const Problem& problem, int count) {
    return bytes_of_all_states(problem, count) / stored_stride(problem, count);
  }

  /// Writes one batch's prices at the stage of `curves`.
  virtual void write(int batch, const WritableCurves& curves) const = 0;

  /// As write(), and also writes to `means` a row for each of the Graph's landings that start at
  /// that stage: the mean of `later` over `count` inner samples, in today's money.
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

/// Asks for the means of a basis over inner samples, on the paths that Context::simulate() gives.
struct BasisMeans {
  const Problem& problem;
  const Basis& basis;
  Sample sample = Sample::training;
  int paths = 0;
  int inner_samples = 0;
  /// Where the means that are seen from one stage of a batch go. For each of the Graph's hops that
  /// start there, in turn, it has a row per function of the stage where the hop ends.
  std::function<Rows<double>(int batch, int stage)> place;
};

/// Capability of the Context, which takes inner samples for a fit.
class PATHWISE_API Branching {
 public:
  static constexpr std::string_view kName = "branching";

  [[nodiscard]] virtual std::unique_ptr<const BranchingPaths> branching_paths(
      const Problem& problem, int count, Context& context) const = 0;
  virtual void write_means(const BasisMeans& means, Context& context) const = 0;

 protected:
  ~Branching() = default;
};

}  // namespace pathwise
