// The interface of a basis: functions of a stage's forward curves, from which methods build value
// functions. Their conditional expectations are known in closed form.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/batch.hpp"
#include "pathwise/component.hpp"

namespace pathwise {

/// Each call below concerns the functions of `stage` (the paper's phi) as seen from `curves`. If
/// `curves.stage() == stage` it gives their values, and otherwise their exact conditional
/// expectations. `stage` is at least 1, and at most Problem::longest_action after `curves.stage()`.
class PATHWISE_API Basis : public Component {
 public:
  [[nodiscard]] virtual int size(int stage) const = 0;

  /// The functions of a stage use the contracts that deliver in this many stages, counting from
  /// that stage. 1 means spot prices only. No others are simulated.
  [[nodiscard]] virtual int maturities() const = 0;

  /// Writes a row per function.
  virtual void evaluate(int stage, const Curves& curves, Rows<double> out) const = 0;

  /// Returns a function's name, for error messages.
  [[nodiscard]] virtual std::string function_name(int /*stage*/, int function) const {
    return "function " + std::to_string(function);
  }

  /// out = weights * functions, for a row of size(stage) weights per row of `out`.
  /// Override it, and correlate(), only to avoid forming the matrix of functions.
  virtual void combine(int stage, const Curves& curves, Rows<const double> weights,
                       Rows<double> out) const {
    std::vector<double> storage;
    const Rows<const double> functions = evaluate_into(stage, curves, storage);
    std::ranges::fill(out.all(), 0.0);
    for (int row = 0; row < out.rows(); ++row) {
      for (int function = 0; function < functions.rows(); ++function) {
        const double weight = weights[row][function];
        std::ranges::transform(out[row], functions[function], out[row].begin(),
                               [weight](double sum, double value) { return sum + weight * value; });
      }
    }
  }

  /// The transpose of combine(): sums[row][f] += the sum over paths of series[row] * function f.
  virtual void correlate(int stage, const Curves& curves, Rows<const double> series,
                         Rows<double> sums) const {
    std::vector<double> storage;
    const Rows<const double> functions = evaluate_into(stage, curves, storage);
    for (int row = 0; row < series.rows(); ++row) {
      for (int function = 0; function < functions.rows(); ++function) {
        sums[row][function] += std::transform_reduce(series[row].begin(), series[row].end(),
                                                     functions[function].begin(), 0.0);
      }
    }
  }

 private:
  Rows<double> evaluate_into(int stage, const Curves& curves, std::vector<double>& storage) const {
    // Starts as NaN, so that a function which evaluate() leaves unwritten cannot pass for zero.
    storage.assign(static_cast<std::size_t>(size(stage)) * curves.paths(),
                   std::numeric_limits<double>::quiet_NaN());
    const Rows<double> functions(storage.data(), size(stage), curves.paths());
    evaluate(stage, curves, functions);
    return functions;
  }
};

/// Capability of a basis, with nothing to implement: it is so flexible that minimising a training
/// objective can overfit. Methods then choose their result on validation paths by default.
struct EasilyOverfitted {
  static constexpr std::string_view kName = "easily_overfitted";
};

}  // namespace pathwise
