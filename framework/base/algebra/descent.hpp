// Minimises a smooth function by L-BFGS, a step at a time, so that the caller sees each iterate.
#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace pathwise {

class Descent {
 public:
  /// The steps that it remembers.
  static constexpr int kHistory = 30;

  struct Tangent {
    double value = 0;  ///< Infinite or NaN where a step must not go.
    std::vector<double> gradient;
  };
  using Function = std::function<Tangent(const std::vector<double>& point)>;

  explicit Descent(std::vector<double> start);
  ~Descent();

  /// Evaluates it at the point. The curvature learned from an earlier function is kept.
  void set_function(Function function);

  /// One step with a backtracking line search, which stops at so many evaluations in all. Until any
  /// curvature is known, the step is `first_rate` times the gradient. Gives the decrease, or 0 if
  /// there is none. After a decrease, the last evaluation was at the new point.
  double step(double first_rate, int most_evaluations);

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
