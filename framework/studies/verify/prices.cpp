#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bounds/simulation/stepper.hpp"
#include "studies/verify/checks.hpp"
#include "studies/verify/dynamics.hpp"
#include "studies/verify/expectations.hpp"
#include "studies/verify/sample.hpp"

namespace pathwise {
namespace {

std::string contract_name(const Problem& problem, int stage, int row) {
  return fmt::format("the stage-{1} price of {0}",
                     problem.prices->commodities().at(row % problem.commodities),
                     stage + row / problem.commodities);
}

void fail_if(std::optional<int> row, const Problem& problem, int stage, std::string_view fault) {
  if (row) {
    throw std::runtime_error(
        fmt::format("at stage {}, {} {}", stage, contract_name(problem, stage, *row), fault));
  }
}

// Presents the forward prices as a basis that claims each price's expectation is its earlier value.
// test_expectations() then tests that they are martingales.
class Forwards final : public Basis {
 public:
  Forwards(const Problem& problem, int maturities) : problem_(problem), maturities_(maturities) {}

  [[nodiscard]] int size(int stage) const override {
    return problem_.commodities * std::min(maturities_, problem_.simulation.stages - stage);
  }
  [[nodiscard]] int maturities() const override { return maturities_; }
  [[nodiscard]] std::string function_name(int stage, int function) const override {
    return contract_name(problem_, stage, function);
  }

  void evaluate(int stage, const Curves& curves, Rows<double> out) const override {
    for (int row = 0; row < out.rows(); ++row) {
      const int commodity = row % problem_.commodities;
      const int delivery = stage + row / problem_.commodities;
      if (curves.stage() == 0) {
        std::ranges::fill(out[row], problem_.prices->initial_forward(commodity, delivery));
      } else {
        std::ranges::copy(curves.forward(commodity, delivery), out[row].begin());
      }
    }
  }

 private:
  const Problem& problem_;
  int maturities_;
};

std::string check_start(const TestBed& bed, int maturities) {
  const Problem& problem = bed.problem;
  check_state_size(problem);
  const auto prices = simulate(problem, draw_shocks(bed, kPathMultiple), maturities);
  for (int stage = 0; stage < problem.simulation.stages; ++stage) {
    fail_if(row_not_finite(prices[stage].view()), problem, stage, "is not finite, or not written");
  }
  NanMatrix today = prices[0];
  Forwards(problem, maturities)
      .evaluate(0, {0, problem.commodities, prices[0].view()}, today.view());
  fail_if(row_that_differs(today.view(), prices[0].view()), problem, 0, "is not initial_forward()");
  return {};
}

std::string check_batching(const TestBed& bed, int maturities) {
  const Problem& problem = bed.problem;
  const NanMatrix shocks = draw_shocks(bed, 2 * kPathMultiple);
  const auto wide = simulate(problem, shocks, maturities);
  const auto compare = [&](int count, std::string_view fault) {
    const auto narrow = simulate(problem, reversed_batch(shocks.view()), count);
    for (int stage = 0; stage < problem.simulation.stages; ++stage) {
      fail_if(row_that_differs(reversed_batch(wide[stage].view()).view(), narrow[stage].view()),
              problem, stage, fault);
    }
  };
  compare(maturities, "changes when its path is simulated again in another batch");
  compare(1, "changes when fewer maturities are simulated");
  compare(std::min(2, maturities), "changes when fewer maturities are simulated");
  bed.context.parallel_for(
      32, [&](int) { compare(maturities, "changes when threads simulate at the same time"); });
  return {};
}

std::string check_no_foresight(const TestBed& bed, int maturities) {
  const Problem& problem = bed.problem;
  const int stages = problem.simulation.stages;
  const NanMatrix shocks = draw_shocks(bed, kPathMultiple);
  const auto prices = simulate(problem, shocks, maturities);
  for (int stage = 0; stage + 1 < stages; stage += 1 + stages / 64) {
    NanMatrix other = shocks;
    const std::size_t past = stage * problem.prices->shocks() * kPathMultiple;
    for (double& shock : other.view().all().subspan(past)) {
      shock = 0.5 - shock;
    }
    fail_if(
        row_that_differs(prices[stage].view(), simulate(problem, other, maturities)[stage].view()),
        problem, stage, "depends on the random numbers of later steps");
  }
  return {};
}

// Path k gets a shock of 1 in factor k at every step, and the last path none. Their log moves then
// give the loadings and the drift.
std::string check_loadings(const TestBed& bed, const GaussianLogPrices& model, int maturities) {
  const Problem& problem = bed.problem;
  const int factors = problem.prices->shocks();
  NanMatrix shocks((problem.simulation.stages - 1) * factors,
                   (factors / kPathMultiple + 1) * kPathMultiple);
  std::ranges::fill(shocks.view().all(), 0.0);
  for (int row = 0; row < shocks.view().rows(); ++row) {
    shocks.view()[row][row % factors] = 1;
  }
  const auto prices = simulate(problem, shocks, maturities + 1);
  std::vector<double> loadings(factors);
  for (int stage = 1; stage < problem.simulation.stages; ++stage) {
    const Rows<const double> before = prices[stage - 1].view();
    for (int row = 0; row + problem.commodities < before.rows(); ++row) {
      const auto move = [&](int path) {
        return std::log(prices[stage].view()[row][path] / before[row + problem.commodities][path]);
      };
      model.loadings(stage - 1, row % problem.commodities, stage + row / problem.commodities,
                     loadings);
      const double variance =
          std::inner_product(loadings.begin(), loadings.end(), loadings.begin(), 0.0);
      for (int path = 0; path <= factors; ++path) {
        const double claimed = (path < factors ? loadings[path] : 0) - variance / 2;
        if (!(std::abs(move(path) - claimed) <= 1e-5)) {
          fail_if(row, problem, stage,
                  fmt::format("has moved by {:.5g} in logs, where its loadings say {:.5g}",
                              move(path), claimed));
        }
      }
    }
  }
  return {};
}

std::string check_martingales(const TestBed& bed, int maturities) {
  std::vector<StagePair> steps;
  for (int stage = 1; stage < bed.problem.simulation.stages; ++stage) {
    steps.push_back({stage, stage - 1});
    if (stage > 1) {
      steps.push_back({stage, 0});  // A drift too small to see in one step adds up from stage 0.
    }
  }
  return test_expectations(bed, Forwards(bed.problem, maturities), steps, maturities + 1);
}

}  // namespace

std::vector<Check> price_checks(const TestBed& bed, int maturities) {
  std::vector<Check> checks{{"prices are finite and start from today's curves",
                             [&bed, maturities] { return check_start(bed, maturities); }, true},
                            {"prices do not depend on batching",
                             [&bed, maturities] { return check_batching(bed, maturities); }, true},
                            {"prices do not foresee later shocks",
                             [&bed, maturities] { return check_no_foresight(bed, maturities); }},
                            {"prices are martingales",
                             [&bed, maturities] { return check_martingales(bed, maturities); }}};
  if (const auto* model = find_capability<GaussianLogPrices>(*bed.problem.prices)) {
    checks.push_back({"log prices move as their loadings say", [&bed, model, maturities] {
                        return check_loadings(bed, *model, maturities);
                      }});
  }
  if (find_capability<FactorDynamics>(*bed.problem.prices) != nullptr) {
    checks.push_back(
        {"prices move as their factors say", [&bed] { return check_factor_dynamics(bed); }});
  }
  if (find_capability<SingleStep>(*bed.problem.prices) != nullptr) {
    checks.push_back({"single steps give the prices of whole paths", [&bed, maturities] {
                        check_single_steps(bed.problem, bed.seed, maturities);
                        return std::string();
                      }});
  }
  return checks;
}

}  // namespace pathwise
