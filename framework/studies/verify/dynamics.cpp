// The test prices options on the prices' levels in closed form from FactorDynamics. They agree with
// simulation only if that capability describes the distribution that is simulated.
#include "studies/verify/dynamics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "fitting/ridges/limits.hpp"
#include "pathwise/toolkit/ridges.hpp"
#include "studies/verify/expectations.hpp"

namespace pathwise {
namespace {

// Strikes in standard deviations of the level. The outer ones detect wrong jumps.
constexpr std::array kStrikes = {-2.5, -1.0, 0.0, 1.0, 2.5};
constexpr int kMaxCommodities = 8;
constexpr int kMaxStages = 16;

class LevelOptions final : public RidgeBasis {
 public:
  explicit LevelOptions(const Problem& problem)
      : RidgeBasis(std::make_shared<MarketState>(problem)), names_(problem.simulation.stages) {}

  /// Adds options on the spot prices, and on their spreads to the next commodity's last delivery.
  void add_stage(int stage) {
    const Problem& problem = state().problem();
    const std::vector<std::string> names = problem.prices->commodities();
    std::vector<Ridge> ridges;
    const auto add = [&](const Vector& level, const std::string& name) {
      for (const double strike : kStrikes) {
        const double deviation = std::sqrt(dot(level, level)) * (strike < 0 ? -1 : 1);
        Ridge ridge{Vector(level.size()), level, -std::abs(strike), 0.05};
        if (std::abs(deviation) > 1e-6) {
          scale_by(ridge.normal, 1 / deviation);
          ridges.push_back(std::move(ridge));
          names_[stage].push_back(
              fmt::format("an option on {}, struck {} deviations out,", name, strike));
        }
      }
    };
    for (int k = 0; k < std::min(problem.commodities, kMaxCommodities); ++k) {
      const int commodity = (stage * kMaxCommodities + k) % problem.commodities;
      const int next = (commodity + 1) % problem.commodities;
      Vector level = state().exposure(stage, commodity, stage);
      add(level, names[commodity]);
      add_scaled(level, -1, state().exposure(stage, next, problem.simulation.stages - 1));
      add(level, fmt::format("{} less the last delivery of {}", names[commodity], names[next]));
    }
    set(stage, ridges);
  }

  [[nodiscard]] std::string function_name(int stage, int function) const override {
    return names_[stage][function];
  }

 private:
  std::vector<std::vector<std::string>> names_;
};

}  // namespace

std::string check_factor_dynamics(const TestBed& bed) {
  const Problem& problem = bed.problem;
  LevelOptions options(problem);
  if (options.state().joint_parts() > kMaxExpectationTerms) {
    return "not tested: too many factors jump for any method to use them";
  }
  std::vector<StagePair> steps;
  for (int stage = 1; stage < problem.simulation.stages; stage += stage < kMaxStages ? 1 : stage) {
    options.add_stage(stage);
    for (const int lag : std::set{1, std::min(problem.longest_action, stage)}) {
      steps.push_back({stage, stage - lag});
    }
  }
  return test_expectations(bed, options, steps, options.maturities() + problem.longest_action);
}

}  // namespace pathwise
