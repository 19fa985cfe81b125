#include "pathwise/toolkit/po.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "toolkit/algebra/descent.hpp"

namespace pathwise {
namespace {

struct Level {
  double temperature;  // As a share of the spread of the path values.
  double budget;       // The share of all passes that may be spent by its end.
};
constexpr std::array kLevels = {Level{0.03, 0.3}, Level{0.01, 0.65}, Level{0.003, 1.0}};
constexpr int kPatience = 6;

}  // namespace

void minimize_smoothed(PathwiseProblem& problem, int max_passes, Incumbent& incumbent,
                       Diagnostics& diagnostics) {
  std::vector<double> objectives = {incumbent.objective()};
  const double spread = problem.spread(incumbent.point());
  Descent descent(incumbent.point());
  double objective = 0;  // Unsmoothed, of the last pass.
  // Paths of equal value mean that the penalty is ideal already, or that nothing is random.
  const bool room = problem.size() > 0 && spread > 1e-12 * std::abs(objectives[0]);
  for (const Level& level : kLevels) {
    const int budget = static_cast<int>(std::ceil(level.budget * max_passes));
    if (!room || descent.evaluations() + 2 > budget) {
      continue;
    }
    const double tau = level.temperature * spread;
    descent.set_function([&problem, &objective, tau](const Point& point) {
      PathwiseProblem::Smoothed pass = problem.smoothed(point, tau);
      objective = pass.objective;
      return Descent::Tangent{pass.value, std::move(pass.gradient)};
    });
    for (int slow = 0, steps = 0; slow < 3 && descent.evaluations() < budget; ++steps) {
      const double decrease = descent.step(0.1 * spread, budget);
      if (decrease == 0) {
        break;
      }
      slow = decrease < 3e-4 * tau ? slow + 1 : 0;
      objectives.push_back(objective);
      incumbent.offer(descent.point(), objective);
      problem.context().progress(fmt::format("smoothing: objective {:.6g}", objective),
                                 1.0 * descent.evaluations() / max_passes);
      if (incumbent.overfitting(kPatience) && steps + 1 >= kPatience) {
        break;
      }
    }
  }
  diagnostics["passes"] = 1.0 * descent.evaluations();
  diagnostics["objective_by_iteration"] = objectives;
}

}  // namespace pathwise
