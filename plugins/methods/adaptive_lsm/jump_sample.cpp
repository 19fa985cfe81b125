#include "jump_sample.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace pathwise {
namespace {

constexpr double kFaded = 0.01;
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
      likeliest_(std::ranges::max_element(law_, {}, &NormalPart::probability)->mean) {
  const int last = state.problem().simulation.stages - 1;
  for (; ages_ < last && std::pow(decay_, ages_) > kFaded; ++ages_) {
    add_step(ages_, 1);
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

// The sum of a stage has the law of its first steps with the order of their ages reversed. So an
// earlier stage's is this one's without the oldest, whose random numbers are drawn again.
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
  while (ages_ > stage) {
    add_step(--ages_, -1);
  }
  const auto series = [&](double ratio) {
    return ratio < 1 - 1e-9 ? (1 - std::pow(ratio, stage)) / (1 - ratio) : stage;
  };
  memory_ = series(decay_);
  variance_ = state_.jump_variance(source_) * series(decay_ * decay_);
  Vector some(sums_.begin(), sums_.begin() + std::min(count_of(sums_), 255));
  std::ranges::nth_element(some, some.begin() + count_of(some) / 2);
  median_ = some[some.size() / 2];

  const double spread = kDeviations * std::sqrt(variance_);
  reach_ = {std::min(step_reach_.first, -spread), std::max(step_reach_.second, spread)};
  // A price that jumps upward has some of its mean on runs of jumps. By Chernoff's bound:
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
    const double distance = likeliest_ + extra - part.mean;
    sum += part.probability * upper_tail(extra > 0 ? distance : -distance, part.variance);
  }
  return sum;
}

double JumpSample::chance(double extra) const {
  return std::min(std::max(memory_ * step_chance(extra), upper_tail(std::abs(extra), variance_)),
                  0.5);
}

}  // namespace pathwise
