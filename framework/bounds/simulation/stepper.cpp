#include "bounds/simulation/stepper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "base/kernels/unwritten.hpp"
#include "bounds/simulation/simulator.hpp"

namespace pathwise {

Stepper::Stepper(const Problem& problem)
    : problem_(problem),
      model_(find_capability<SingleStep>(*problem.prices)),
      shocks_(problem.prices->shocks()) {
  if (model_ != nullptr) {
    state_ = branched_ = Matrix(model_->state_size(), kBatch);
    return;
  }
  const int commodities = problem.commodities;
  normals_ = Matrix(shock_rows(problem), kBatch);
  spots_ = Matrix(problem.simulation.stages * commodities, kBatch);
  views_.reserve(problem.simulation.stages);
  for (int stage = 0; stage < problem.simulation.stages; ++stage) {
    views_.emplace_back(stage, commodities, spots_.view().slice(stage * commodities, commodities));
  }
}

void Stepper::restart() {
  stage_ = 0;
  std::ranges::fill(state_.all(), 0.0);
  std::ranges::fill(normals_.all(), 0.0);
}

void Stepper::restart(int stage, Rows<const double> state) {
  stage_ = stage;
  std::ranges::copy(state.all(), state_.all().begin());
}

void Stepper::advance(Rows<const double> normals) {
  if (model_ != nullptr) {
    model_->step(stage_, normals, state_);
  } else {
    std::ranges::copy(normals.all(), normals_.view().slice(stage_ * shocks_, shocks_).data());
  }
  ++stage_;
}

Curves Stepper::branch(int steps, Rows<const double> normals, int maturities) {
  const int stage = stage_ + steps;
  const int window = std::clamp(maturities, 1, problem_.simulation.stages - stage);
  const WritableCurves curves(
      stage, problem_.commodities,
      mark_unwritten(prices_.reshape(window * problem_.commodities, kBatch)));
  if (model_ == nullptr) {
    simulate_again(normals.slice(0, steps * shocks_), curves);
  } else {
    std::ranges::copy(state_.all(), branched_.all().begin());
    for (int step = 0; step < steps; ++step) {
      model_->step(stage_ + step, normals.slice(step * shocks_, shocks_), branched_);
    }
    model_->write_curves(branched_, curves);
  }
  require_finite(curves);
  return curves;
}

void Stepper::simulate_again(Rows<const double> normals, const WritableCurves& curves) {
  std::ranges::copy(normals.all(), normals_.view().slice(stage_ * shocks_, normals.rows()).data());
  const WritableCurves spots = std::exchange(views_[curves.stage()], curves);
  problem_.prices->simulate(normals_, views_);
  views_[curves.stage()] = spots;
}

void check_state_size(const Problem& problem) {
  if (find_capability<SingleStep>(*problem.prices) == nullptr || problem.simulation.stages == 1) {
    return;
  }
  Stepper paths(problem);
  try {
    paths.advance(Matrix(problem.prices->shocks(), kBatch));
  } catch (const std::out_of_range& error) {
    throw std::runtime_error(
        fmt::format("the price model's step() uses more rows than it has: its state_size() is {} "
                    "and its shocks() is {}, but {}",
                    paths.state().rows(), problem.prices->shocks(), error.what()));
  }
}

void check_single_steps(const Problem& problem, std::uint64_t seed, int maturities) {
  constexpr double kAllowed = 1e-6;
  if (find_capability<SingleStep>(*problem.prices) == nullptr) {
    return;
  }
  const int shocks = problem.prices->shocks();
  Matrix shocks_of_paths(shock_rows(problem), kBatch);
  draw_normals(seed, Stream::verification, 0, shocks_of_paths);
  scale_by(shocks_of_paths.all(), 1.2);  // Larger shocks make some paths jump.
  const Rows<const double> normals = shocks_of_paths;
  CurveStream whole(problem, maturities);
  whole.start(normals);
  Stepper stepper(problem);
  for (int stage = 0; stage < problem.simulation.stages; ++stage) {
    const Rows<const double> simulated = whole.at(stage).prices();
    if (stage > 0) {
      stepper.advance(normals.slice((stage - 1) * shocks, shocks));
    }
    const Rows<const double> stepped = stepper.branch(0, {}, maturities).prices();
    for (int row = 0; row < stepped.rows(); ++row) {
      const double size = std::sqrt(dot(simulated[row], simulated[row]) / kBatch);
      const auto [ours, theirs] = std::ranges::mismatch(
          stepped[row], simulated[row],
          [size](double a, double b) { return std::abs(a - b) <= kAllowed * size; });
      if (ours != stepped[row].end()) {
        throw std::runtime_error(fmt::format(
            "the price model's single steps give {:.7g} for {} at stage {}, where simulate() gives "
            "{:.7g}; the state must start at zero, and hold all that the future depends on",
            *ours, problem.prices->commodities()[row % problem.commodities], stage, *theirs));
      }
    }
  }
}

}  // namespace pathwise
