#include "pathwise/toolkit/po.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "base/algebra/descent.hpp"
#include "pathwise/effort.hpp"

namespace pathwise {
namespace {

struct Level {
  double temperature;  // As a share of the spread of the path values.
  double budget;       // The share of all passes that may be spent by its end.
};
constexpr std::array kLevels = {Level{0.03, 0.3}, Level{0.01, 0.65}, Level{0.003, 1.0}};
constexpr int kPatience = 6;
constexpr int kFewestParts = 16;

// Only their last iterate is any good, which would leave validation nothing to choose from.
int passes_in_parts(const PathwiseProblem& problem, int max_passes) {
  constexpr int kFewestPathsInPart = 1024;
  if (problem.settings().validate || problem.paths().count() < kFewestParts * kFewestPathsInPart) {
    return 0;
  }
  const double passes = kLevels.front().budget * std::max(max_passes, kDefaultPasses);
  return std::min(static_cast<int>(std::lround(passes)), max_passes - 2);
}

// Adam (Kingma and Ba, 2015) with Nesterov's momentum, on one part of the paths after another. Its
// rate falls to zero, and the temperature from the first level's to the last's.
void descend_in_parts(PathwiseProblem& problem, Point& point, double spread, int passes) {
  constexpr int kMostPathsInPart = 4096;
  constexpr double kRate = 0.03;  // As a share of the spread.
  constexpr double kFirstSteps = 10;
  constexpr double kMomentum = 0.9;
  constexpr double kMemory = 0.99;
  constexpr double kFlat = 1e-6;  // Slopes have no unit, and are at most 1.
  const int parts = std::max(kFewestParts, problem.paths().count() / kMostPathsInPart);
  const double steps = 1.0 * passes * parts;
  std::vector<double> means(point.size());
  std::vector<double> squares(point.size());
  for (int step = 0; step < steps; ++step) {
    const double done = step / steps;
    problem.context().progress("smoothing, on parts of the paths", done);
    const double tau = spread * std::pow(kLevels.front().temperature, 1 - done) *
                       std::pow(kLevels.back().temperature, done);
    const std::vector<double> slopes = problem.smoothed(point, tau, step % parts, parts).gradient;
    const double rate = kRate * spread * std::min((step + 1) / kFirstSteps, 1.0) * (1 - done);
    const double filled = 1 - std::pow(kMemory, step + 1);
    for (int k = 0; k < count_of(point); ++k) {
      means[k] += (1 - kMomentum) * (slopes[k] - means[k]);
      squares[k] += (1 - kMemory) * (slopes[k] * slopes[k] - squares[k]);
      const double ahead = kMomentum * means[k] + (1 - kMomentum) * slopes[k];
      point[k] -= rate * ahead / (std::sqrt(squares[k] / filled) + kFlat);
    }
  }
}

/// What a descent has done, also if the time limit ends it.
struct Course {
  std::vector<double> objectives;
  int passes = 0;
  Point under_way;  ///< Of the steps on parts, until it is offered.

  void offer_steps_on_parts(PathwiseProblem& problem, Incumbent& incumbent) {
    if (!under_way.empty() && incumbent.offer(under_way, problem.objective(under_way))) {
      objectives.push_back(incumbent.objective());
    }
    under_way = Point();
  }
};

void descend_smoothly(PathwiseProblem& problem, int max_passes, Incumbent& incumbent,
                      Course& course) {
  std::vector<double>& objectives = course.objectives;
  const double spread = problem.spread(incumbent.point());
  // Paths of equal value mean that the penalty is ideal already, or that nothing is random.
  const bool room = problem.size() > 0 && spread > 1e-12 * std::abs(objectives[0]);
  const int spent = room ? passes_in_parts(problem, max_passes) : 0;
  if (spent > 0) {
    course.under_way = incumbent.point();
    descend_in_parts(problem, course.under_way, spread, spent);
    course.passes = spent;
    course.offer_steps_on_parts(problem, incumbent);
  }
  // After a gain in parts, a higher temperature would only blur the result.
  const double gain = objectives.front() - objectives.back();
  Descent descent(incumbent.point());
  double objective = 0;  // Unsmoothed, of the last pass.
  for (const Level& level : std::span(kLevels).last(gain > 0 ? 1 : kLevels.size())) {
    const int budget = static_cast<int>(std::ceil(level.budget * (max_passes - spent)));
    if (!room || descent.evaluations() + 2 > budget) {
      continue;
    }
    const double tau = level.temperature * spread;
    descent.set_function([&problem, &objective, &course, tau](const Point& point) {
      PathwiseProblem::Smoothed pass = problem.smoothed(point, tau);
      objective = pass.objective;
      ++course.passes;
      return Descent::Tangent{pass.value, std::move(pass.gradient)};
    });
    for (int slow = 0, steps = 0; slow < 3 && descent.evaluations() < budget; ++steps) {
      const double decrease = descent.step(0.1 * spread, budget);
      if (decrease == 0) {
        break;
      }
      slow = decrease < 3e-4 * std::max(tau, gain) ? slow + 1 : 0;
      objectives.push_back(objective);
      incumbent.offer(descent.point(), objective);
      problem.context().progress(fmt::format("smoothing: objective {:.6g}", objective),
                                 1.0 * (spent + descent.evaluations()) / max_passes);
      if (incumbent.overfitting(kPatience) && steps + 1 >= kPatience) {
        break;
      }
    }
  }
}

}  // namespace

void minimize_smoothed(PathwiseProblem& problem, int max_passes, Incumbent& incumbent,
                       Diagnostics& diagnostics) {
  Course course{{incumbent.objective()}};
  while_time_lasts(problem.context(),
                   [&] { descend_smoothly(problem, max_passes, incumbent, course); });
  course.offer_steps_on_parts(problem, incumbent);
  diagnostics["passes"] = 1.0 * course.passes;
  diagnostics["objective_by_iteration"] = course.objectives;
}

}  // namespace pathwise
