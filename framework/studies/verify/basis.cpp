#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "pathwise/sampling.hpp"
#include "studies/verify/checks.hpp"
#include "studies/verify/expectations.hpp"
#include "studies/verify/sample.hpp"

namespace pathwise {
namespace {

// Room for a basis that computes in single precision.
constexpr double kRounding = 1e-4;

// Pairs each stage with earlier ones, at lags of `shortest`, 1, 2, 3 and the longest action. Lags
// above `longest` are left out.
std::vector<StagePair> stage_pairs_of(const Problem& problem, int shortest, int longest) {
  std::vector<StagePair> steps;
  for (int stage = 1; stage < problem.simulation.stages; ++stage) {
    for (const int lag : std::set{shortest, 1, 2, 3, problem.longest_action}) {
      if (lag <= std::min(stage, longest)) {
        steps.push_back({stage, stage - lag});
      }
    }
  }
  return steps;
}

struct BasisUnderTest {
  const TestBed& bed;
  const Basis& basis;

  [[nodiscard]] int longest_lag() const {
    return find_capability<ValuesOnly>(basis) != nullptr ? 0 : bed.problem.longest_action;
  }

  [[nodiscard]] int maturities() const {
    return std::min(basis.maturities(), bed.problem.simulation.stages) + bed.problem.longest_action;
  }

  [[nodiscard]] Curves curves(const StagePair& step, const NanMatrix& prices) const {
    return {step.from, bed.problem.commodities, prices.view()};
  }

  [[nodiscard]] NanMatrix evaluate(const StagePair& step, const NanMatrix& prices) const {
    NanMatrix functions(basis.size(step.stage), prices.view().columns());
    basis.evaluate(step.stage, curves(step, prices), functions.view());
    return functions;
  }

  void fail_if(std::optional<int> function, const StagePair& step, std::string_view fault) const {
    if (function) {
      throw std::runtime_error(fmt::format("{} at stage {}, seen from stage {}, {}",
                                           basis.function_name(step.stage, *function), step.stage,
                                           step.from, fault));
    }
  }

  [[nodiscard]] std::string check_values() const {
    if (basis.maturities() < 1) {
      throw std::runtime_error("maturities() must be at least 1");
    }
    // Simulate spare contracts, so that a basis which reads too far is caught instead of crashing.
    const auto prices =
        simulate(bed.problem, draw_shocks(bed, 2 * kPathMultiple), maturities() + 64);
    const std::vector<StagePair> steps = stage_pairs_of(bed.problem, 0, longest_lag());
    bed.context.parallel_for(static_cast<int>(steps.size()), [&](int index) {
      const StagePair& step = steps[index];
      if (basis.size(step.stage) < 0) {
        throw std::runtime_error(fmt::format("size({}) is negative", step.stage));
      }
      const NanMatrix wide = evaluate(step, prices[step.from]);
      fail_if(row_not_finite(wide.view()), step, "is not finite, or not written");

      NanMatrix moved = reversed_batch(prices[step.from].view());
      const NanMatrix narrow = evaluate(step, moved);
      fail_if(row_that_differs(reversed_batch(wide.view()).view(), narrow.view()), step,
              "changes with the path's batch");

      const long declared = (long{basis.maturities()} + step.stage - step.from);
      for (long row = declared * bed.problem.commodities; row < moved.view().rows(); ++row) {
        std::ranges::fill(moved.view()[static_cast<int>(row)], NAN);
      }
      fail_if(row_that_differs(narrow.view(), evaluate(step, moved).view()), step,
              "uses a contract beyond maturities()");
    });
    return {};
  }

  void check_combine(const StagePair& step, const NanMatrix& prices,
                     Rows<const double> functions) const {
    const NanMatrix weights = draw(bed, 3, functions.rows());
    NanMatrix combined(3, kPathMultiple);
    basis.combine(step.stage, curves(step, prices), weights.view(), combined.view());
    for (int row = 0; row < 3; ++row) {
      for (int path = 0; path < kPathMultiple; ++path) {
        double sum = 0;
        double size = 1e-8;
        for (int function = 0; function < functions.rows(); ++function) {
          const double term = weights.view()[row][function] * functions[function][path];
          sum += term;
          size += std::abs(term);
        }
        if (!(std::abs(combined.view()[row][path] - sum) <= kRounding * size)) {
          throw std::runtime_error(
              fmt::format("combine() at stage {}, seen from stage {}, gives {:.7g} where "
                          "evaluate() gives {:.7g}",
                          step.stage, step.from, combined.view()[row][path], sum));
        }
      }
    }
  }

  void check_correlate(const StagePair& step, const NanMatrix& prices,
                       Rows<const double> functions) const {
    const NanMatrix series = draw(bed, 3, kPathMultiple);
    NanMatrix sums(3, functions.rows());
    constexpr double kBefore = 0.25;  // correlate() must add to the sums, not overwrite them.
    std::ranges::fill(sums.view().all(), kBefore);
    basis.correlate(step.stage, curves(step, prices), series.view(), sums.view());
    for (int row = 0; row < 3; ++row) {
      for (int function = 0; function < functions.rows(); ++function) {
        double sum = kBefore;
        double size = kBefore;
        for (int path = 0; path < kPathMultiple; ++path) {
          const double term = series.view()[row][path] * functions[function][path];
          sum += term;
          size += std::abs(term);
        }
        if (const double given = sums.view()[row][function];
            !(std::abs(given - sum) <= kRounding * size)) {
          fail_if(
              function, step,
              fmt::format("sums to {:.7g} by correlate() but {:.7g} by evaluate()", given, sum));
        }
      }
    }
  }

  [[nodiscard]] std::string check_combine_and_correlate() const {
    const auto prices = simulate(bed.problem, draw_shocks(bed, kPathMultiple), maturities());
    for (const StagePair& step : stage_pairs_of(bed.problem, 0, longest_lag())) {
      const NanMatrix functions = evaluate(step, prices[step.from]);
      check_combine(step, prices[step.from], functions.view());
      check_correlate(step, prices[step.from], functions.view());
    }
    return {};
  }

  [[nodiscard]] std::string check_expectations() const {
    return test_expectations(bed, basis, stage_pairs_of(bed.problem, 1, longest_lag()),
                             maturities());
  }
};

}  // namespace

std::vector<Check> basis_checks(const TestBed& bed, const Basis& basis) {
  const BasisUnderTest subject{bed, basis};
  std::vector<Check> checks{
      {"functions are finite and depend only on their own path and maturities",
       [subject] { return subject.check_values(); }, true},
      {"combine() and correlate() agree with evaluate()",
       [subject] { return subject.check_combine_and_correlate(); }}};
  if (subject.longest_lag() > 0) {
    checks.push_back(
        {"expectations agree with simulation", [subject] { return subject.check_expectations(); }});
  }
  return checks;
}

}  // namespace pathwise
