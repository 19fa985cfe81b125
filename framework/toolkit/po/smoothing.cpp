#include "toolkit/po/smoothing.hpp"

#include <fmt/core.h>

#include <Eigen/Core>
// It relies on the header above.
#include <LBFGSpp/BFGSMat.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <utility>

namespace pathwise {
namespace {

struct Level {
  double temperature;  // As a share of the spread of the path values.
  double budget;       // The share of all passes that may be spent by its end.
};
constexpr std::array kLevels = {Level{0.03, 0.3}, Level{0.01, 0.65}, Level{0.003, 1.0}};
constexpr int kPatience = 6;

Eigen::Map<const Eigen::VectorXd> as_vector(const std::vector<double>& values) {
  return {values.data(), count_of(values)};
}

/// LBFGS++'s solver does not show its iterates, so this drives its inverse Hessian directly.
class Descent {
 public:
  Descent(PathwiseProblem& problem, Point start, double spread)
      : problem_(problem), point_(std::move(start)), spread_(spread) {
    hessian_.reset(count_of(point_), kHistory);
  }

  [[nodiscard]] int passes() const { return passes_; }
  [[nodiscard]] const Point& point() const { return point_; }
  [[nodiscard]] double objective() const { return current_.objective; }

  /// The curvature learned so far is kept: it changes little with the temperature.
  void set_temperature(double tau) {
    tau_ = tau;
    current_ = evaluate(point_);
  }

  /// One step with a backtracking line search. Gives the decrease, or 0 if there is none.
  double step(int max_passes) {
    Eigen::VectorXd direction;
    hessian_.apply_Hv(as_vector(current_.gradient), curved_ ? -1 : -0.1 * spread_, direction);
    const double slope = direction.dot(as_vector(current_.gradient));
    for (double length = 1; slope < 0 && length > 1e-8 && passes_ < max_passes;) {
      Point next = point_;
      add_scaled(next, length, {direction.data(), next.size()});
      PathwiseProblem::Smoothed trial = evaluate(next);
      const double decrease = current_.value - trial.value;
      if (decrease >= -1e-4 * length * slope) {
        learn(length * direction, as_vector(trial.gradient) - as_vector(current_.gradient));
        point_ = std::move(next);
        current_ = std::move(trial);
        return decrease;
      }
      // To the minimum of the parabola through what is known.
      length *= std::clamp(length * slope / (2 * (decrease + length * slope)), 0.1, 0.5);
    }
    return 0;
  }

 private:
  PathwiseProblem::Smoothed evaluate(const Point& point) {
    ++passes_;
    return problem_.smoothed(point, tau_);
  }

  void learn(const Eigen::VectorXd& move, const Eigen::VectorXd& change) {
    if (move.dot(change) > 1e-10 * move.norm() * change.norm()) {
      hessian_.add_correction(move, change);
      curved_ = true;
    }
  }

  PathwiseProblem& problem_;
  Point point_;
  double spread_;
  double tau_ = 0;
  PathwiseProblem::Smoothed current_;
  LBFGSpp::BFGSMat<double> hessian_;
  bool curved_ = false;
  int passes_ = 0;
};

}  // namespace

void minimize_smoothed(PathwiseProblem& problem, int max_passes, Incumbent& incumbent,
                       Diagnostics& diagnostics) {
  std::vector<double> objectives = {incumbent.objective()};
  const double spread = problem.spread(incumbent.point());
  Descent descent(problem, incumbent.point(), spread);
  // Paths of equal value mean that the penalty is ideal already, or that nothing is random.
  const bool room = problem.size() > 0 && spread > 1e-12 * std::abs(objectives[0]);
  for (const Level& level : kLevels) {
    const int budget = static_cast<int>(std::ceil(level.budget * max_passes));
    if (!room || descent.passes() + 2 > budget) {
      continue;
    }
    const double tau = level.temperature * spread;
    descent.set_temperature(tau);
    for (int slow = 0, steps = 0; slow < 3 && descent.passes() < budget; ++steps) {
      const double decrease = descent.step(budget);
      if (decrease == 0) {
        break;
      }
      slow = decrease < 3e-4 * tau ? slow + 1 : 0;
      objectives.push_back(descent.objective());
      incumbent.offer(descent.point(), descent.objective());
      problem.context().progress(fmt::format("smoothing: objective {:.6g}", descent.objective()),
                                 1.0 * descent.passes() / max_passes);
      if (incumbent.overfitting(kPatience) && steps + 1 >= kPatience) {
        break;
      }
    }
  }
  diagnostics["passes"] = 1.0 * descent.passes();
  diagnostics["objective_by_iteration"] = objectives;
}

}  // namespace pathwise
