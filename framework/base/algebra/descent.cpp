#include "base/algebra/descent.hpp"

#include <Eigen/Core>
// This header compiles only after the one above.
#include <LBFGSpp/BFGSMat.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

Eigen::Map<const Eigen::VectorXd> as_vector(const std::vector<double>& values) {
  return {values.data(), count_of(values)};
}

}  // namespace

/// LBFGS++'s solver does not show its iterates, so its inverse Hessian is driven directly.
struct Descent::Curvature {
  void learn(const Eigen::VectorXd& move, const Eigen::VectorXd& change) {
    if (move.dot(change) > 1e-10 * move.norm() * change.norm()) {
      hessian.add_correction(move, change);
      is_known = true;
    }
  }

  LBFGSpp::BFGSMat<double> hessian;
  bool is_known = false;
};

Descent::Descent(std::vector<double> start)
    : point_(std::move(start)), curvature_(std::make_unique<Curvature>()) {
  curvature_->hessian.reset(count_of(point_), kHistory);
}

Descent::~Descent() = default;

void Descent::set_function(Function function) {
  function_ = std::move(function);
  ++evaluations_;
  tangent_ = function_(point_);
}

double Descent::step(double first_rate, int max_evaluations) {
  Eigen::VectorXd direction;
  curvature_->hessian.apply_Hv(as_vector(tangent_.gradient),
                               curvature_->is_known ? -1 : -first_rate, direction);
  const double slope = direction.dot(as_vector(tangent_.gradient));
  for (double length = 1; slope < 0 && length > 1e-8 && evaluations_ < max_evaluations;) {
    std::vector<double> next = point_;
    add_scaled(next, length, {direction.data(), next.size()});
    ++evaluations_;
    Tangent trial = function_(next);
    const double decrease = tangent_.value - trial.value;
    if (decrease >= -1e-4 * length * slope) {
      curvature_->learn(length * direction,
                        as_vector(trial.gradient) - as_vector(tangent_.gradient));
      point_ = std::move(next);
      tangent_ = std::move(trial);
      return decrease;
    }
    // Backtrack to the minimum of the parabola that matches both values and the slope.
    const double share = length * slope / (2 * (decrease + length * slope));
    length *= std::isnan(share) ? 0.1 : std::clamp(share, 0.1, 0.5);
  }
  return 0;
}

}  // namespace pathwise
