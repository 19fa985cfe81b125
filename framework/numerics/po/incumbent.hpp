// The best iterate so far: on the training paths, or on separate validation paths.
#pragma once

#include <memory>
#include <vector>

#include "numerics/po/pathwise_problem.hpp"

namespace pathwise {

class Incumbent {
 public:
  Incumbent(PathwiseProblem& problem, Point start);

  /// Says whether `point`, whose training objective is given, is the new best.
  bool offer(const Point& point, double objective);

  [[nodiscard]] const Point& point() const { return point_; }
  /// Its training objective.
  [[nodiscard]] double objective() const { return objective_; }

  /// With validation: whether several offers in a row did worse than an earlier one.
  [[nodiscard]] bool overfitting(int patience) const {
    return validation_ && setbacks_ >= patience;
  }

  void report(Diagnostics& diagnostics) const;

 private:
  PathwiseProblem& problem_;
  Point point_;
  double objective_;
  std::unique_ptr<const Paths> validation_;
  std::vector<double> start_values_;  // By validation path.
  std::vector<double> history_;       // The validation objective of the start and of each offer.
  double change_ = 0;                 // A cautious estimate of the best point's, from the start.
  int chosen_ = 0;
  int setbacks_ = 0;
};

}  // namespace pathwise
