// Minimises a smooth function by L-BFGS, a step at a time, so that the caller sees each iterate.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace pathwise {

class Descent {
 public:
  /// L-BFGS estimates the curvature from this many past steps.
  static constexpr int kHistory = 30;

  /// The value and the gradient of the function at one point.
  struct Tangent {
    double value = 0;  ///< Infinite or NaN where a step must not go.
    std::vector<double> gradient;
  };
  using Function = std::function<Tangent(const std::vector<double>& point)>;

  explicit Descent(std::vector<double> start);
  ~Descent();

  /// Replaces the function and evaluates it at the current point. The curvature learned from an
  /// earlier function is kept.
  void set_function(Function function);

  /// Takes one step with a backtracking line search, which gives up when evaluations() reaches
  /// `max_evaluations`. Until any curvature is known, the step is `first_rate` times the gradient.
  /// Returns the decrease, or 0 if there is none. After a decrease, the last evaluation was at the
  /// new point.
  double step(double first_rate, int max_evaluations);

  [[nodiscard]] int evaluations() const { return evaluations_; }
  [[nodiscard]] const std::vector<double>& point() const { return point_; }
  [[nodiscard]] const Tangent& tangent() const { return tangent_; }

 private:
  struct Curvature;

  Function function_;
  std::vector<double> point_;
  Tangent tangent_;
  std::unique_ptr<Curvature> curvature_;
  int evaluations_ = 0;
};

}  // namespace pathwise
