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

struct SmoothingLevel {
  double temperature;      // As a share of the spread of the path values.
  double share_of_passes;  // May be spent by the end of this level.
};
constexpr std::array kLevels = {SmoothingLevel{0.03, 0.3}, SmoothingLevel{0.01, 0.65},
                                SmoothingLevel{0.003, 1.0}};
constexpr int kPatience = 6;
constexpr int kFewestMinibatches = 16;

// How many passes go to minibatch steps. None do under validation, which needs several good
// iterates to choose from: of these steps, only the last is good.
int minibatch_passes(const PathwiseProblem& problem, int max_passes) {
  constexpr int kFewestMinibatchPaths = 1024;
  if (problem.settings().validate ||
      problem.paths().count() < kFewestMinibatches * kFewestMinibatchPaths) {
    return 0;
  }
  const double passes = kLevels.front().share_of_passes * std::max(max_passes, kDefaultPasses);
  return std::min(static_cast<int>(std::lround(passes)), max_passes - 2);
}

/// What a descent has achieved so far. It survives if the time limit ends the descent.
struct DescentProgress {
  std::vector<double> objectives;
  int passes = 0;
  Point minibatch_point;  ///< Empty once it has been offered.

  void offer_minibatch_point(PathwiseProblem& problem, Incumbent& incumbent) {
    if (!minibatch_point.empty() &&
        incumbent.offer(minibatch_point, problem.objective(minibatch_point))) {
      objectives.push_back(incumbent.objective());
    }
    minibatch_point = Point();
  }
};

// Adam (Kingma and Ba, 2015) with Nesterov's momentum, on one minibatch of paths after another. The
// learning rate falls to zero, and the temperature from the first level's to the last's.
void descend_by_minibatches(PathwiseProblem& problem, const Incumbent& incumbent, double spread,
                            int passes, DescentProgress& progress) {
  constexpr int kMaxMinibatchPaths = 4096;
  constexpr double kLearningRate = 0.03;  // As a share of the spread.
  constexpr double kWarmUpSteps = 10;
  constexpr double kMomentum = 0.9;
  constexpr double kSquaresDecay = 0.99;
  constexpr double kEpsilon = 1e-6;  // Slopes have no unit, and are at most 1.
  Point& point = progress.minibatch_point = incumbent.point();
  const int parts = std::max(kFewestMinibatches, problem.paths().count() / kMaxMinibatchPaths);
  const double steps = 1.0 * passes * parts;
  std::vector<double> means(point.size());
  std::vector<double> squares(point.size());
  for (int step = 0; step < steps; ++step) {
    const double done = step / steps;
    problem.context().progress("smoothing, on parts of the paths", done);
    incumbent.offer_checkpoint(point);
    const double tau = spread * std::pow(kLevels.front().temperature, 1 - done) *
                       std::pow(kLevels.back().temperature, done);
    const std::vector<double> slopes = problem.smoothed(point, tau, step % parts, parts).gradient;
    const double rate =
        kLearningRate * spread * std::min((step + 1) / kWarmUpSteps, 1.0) * (1 - done);
    const double bias_correction = 1 - std::pow(kSquaresDecay, step + 1);
    for (int k = 0; k < count_of(point); ++k) {
      means[k] += (1 - kMomentum) * (slopes[k] - means[k]);
      squares[k] += (1 - kSquaresDecay) * (slopes[k] * slopes[k] - squares[k]);
      const double ahead = kMomentum * means[k] + (1 - kMomentum) * slopes[k];
      point[k] -= rate * ahead / (std::sqrt(squares[k] / bias_correction) + kEpsilon);
    }
    progress.passes = step / parts + 1;
  }
}

void descend_smoothly(PathwiseProblem& problem, int max_passes, Incumbent& incumbent,
                      DescentProgress& progress) {
  std::vector<double>& objectives = progress.objectives;
  const double spread = problem.spread(incumbent.point());
  // Paths of equal value mean that the penalty is ideal already, or that nothing is random.
  const bool can_improve = problem.size() > 0 && spread > 1e-12 * std::abs(objectives[0]);
  const int spent = can_improve ? minibatch_passes(problem, max_passes) : 0;
  if (spent > 0) {
    descend_by_minibatches(problem, incumbent, spread, spent, progress);
    progress.offer_minibatch_point(problem, incumbent);
  }
  // If the minibatch steps gained anything, only the lowest temperature can improve on them.
  const double gain = objectives.front() - objectives.back();
  Descent descent(incumbent.point());
  double objective = 0;  // Unsmoothed, of the last pass.
  for (const SmoothingLevel& level : std::span(kLevels).last(gain > 0 ? 1 : kLevels.size())) {
    const int budget = static_cast<int>(std::ceil(level.share_of_passes * (max_passes - spent)));
    if (!can_improve || descent.evaluations() + 2 > budget) {
      continue;
    }
    const double tau = level.temperature * spread;
    descent.set_function([&problem, &objective, &progress, tau](const Point& point) {
      PathwiseProblem::Smoothed pass = problem.smoothed(point, tau);
      objective = pass.objective;
      ++progress.passes;
      return Descent::Tangent{pass.value, std::move(pass.gradient)};
    });
    for (int slow_steps = 0, steps = 0; slow_steps < 3 && descent.evaluations() < budget; ++steps) {
      const double decrease = descent.step(0.1 * spread, budget);
      if (decrease == 0) {
        break;
      }
      slow_steps = decrease < 3e-4 * std::max(tau, gain) ? slow_steps + 1 : 0;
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
  DescentProgress progress{{incumbent.objective()}};
  if (!while_time_lasts(problem.context(),
                        [&] { descend_smoothly(problem, max_passes, incumbent, progress); })) {
    diagnostics["stop_reason"] = "time limit";
  }
  progress.offer_minibatch_point(problem, incumbent);
  diagnostics["passes"] = 1.0 * progress.passes;
  diagnostics["objective_by_iteration"] = progress.objectives;
}

}  // namespace pathwise
