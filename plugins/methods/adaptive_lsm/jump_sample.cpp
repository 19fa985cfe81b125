#include "jump_sample.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace pathwise {
namespace {

constexpr double kNegligibleDecay = 0.01;
constexpr double kDeviations = 6;
constexpr double kRarest = 1e-6;

double upper_tail(double distance, double variance) {
  return variance > 0 ? std::erfc(distance / std::sqrt(2 * variance)) / 2 : distance <= 0 ? 1 : 0;
}

}  // namespace

JumpSample::JumpSample(const MarketState& state, int source, int count)
    : state_(state),
      law_(state.jump_law(source, 1)),
      decay_(state.jump_decay(source)),
      source_(source),
      sums_(count),
      likeliest_mean_(std::ranges::max_element(law_, {}, &NormalPart::probability)->mean) {
  const int last = state.problem().simulation.stages - 1;
  for (; summed_steps_ < last && std::pow(decay_, summed_steps_) > kNegligibleDecay;
       ++summed_steps_) {
    add_step(summed_steps_, 1);
  }
  const double deviation = std::sqrt(state_.jump_variance(source_));
  const double least =
      kRarest *
      std::min(1.0, 1e3 * (1 - std::ranges::max(law_, {}, &NormalPart::probability).probability));
  step_reach_ = {-deviation, deviation};
  for (double* end : {&step_reach_.first, &step_reach_.second}) {
    while (step_chance(*end) > least) {
      *end *= 1.1;
    }
  }
}

// Steps are identically distributed, so a stage's sum is that of draws of ages 0, 1, ..., each
// decayed by its age. The stage before lacks the oldest, which is drawn again and subtracted.
void JumpSample::add_step(int age, double sign) {
  std::seed_seq seeds{source_, age};
  std::mt19937_64 random(seeds);
  std::uniform_real_distribution<double> uniform;
  std::normal_distribution<double> normal;
  const double share = sign * std::pow(decay_, age);
  for (double& sum : sums_) {
    auto part = law_.begin();
    for (double pick = uniform(random); part + 1 != law_.end() && pick >= part->probability;) {
      pick -= (part++)->probability;
    }
    sum += share *
           (part->mean + (part->variance > 0 ? std::sqrt(part->variance) * normal(random) : 0));
  }
}

void JumpSample::move_to(int stage, double tilt) {
  while (summed_steps_ > stage) {
    add_step(--summed_steps_, -1);
  }
  const auto series = [&](double ratio) {
    return ratio < 1 - 1e-9 ? (1 - std::pow(ratio, stage)) / (1 - ratio) : stage;
  };
  effective_steps_ = series(decay_);
  variance_ = state_.jump_variance(source_) * series(decay_ * decay_);
  Vector some(sums_.begin(), sums_.begin() + std::min(count_of(sums_), 255));
  std::ranges::nth_element(some, some.begin() + count_of(some) / 2);
  median_ = some[some.size() / 2];

  const double spread = kDeviations * std::sqrt(variance_);
  reach_ = {std::min(step_reach_.first, -spread), std::max(step_reach_.second, spread)};
  // Upward jumps put some of a price's mean on runs of jumps. Chernoff's bound gives their reach.
  double run = HUGE_VAL;
  for (double extra = 1; extra < 100 && std::abs(tilt) > 1e-9; extra *= 1.5) {
    const double growth = series(decay_ * decay_) * state_.jump_growth(source_, (1 + extra) * tilt);
    run = std::min(run, (growth - std::log(kRarest)) / (extra * std::abs(tilt)));
  }
  if (double& end = tilt > 0 ? reach_.second : reach_.first; std::isfinite(run)) {
    end = std::copysign(std::max(std::abs(end), std::min(run, 3 * std::abs(end))), tilt);
  }
}

double JumpSample::step_chance(double extra) const {
  double sum = 0;
  for (const NormalPart& part : law_) {
    const double distance = likeliest_mean_ + extra - part.mean;
    sum += part.probability * upper_tail(extra > 0 ? distance : -distance, part.variance);
  }
  return sum;
}

double JumpSample::chance(double extra) const {
  return std::min(
      std::max(effective_steps_ * step_chance(extra), upper_tail(std::abs(extra), variance_)), 0.5);
}

}  // namespace pathwise
