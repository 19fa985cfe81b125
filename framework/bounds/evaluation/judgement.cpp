#include "bounds/evaluation/judgement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "pathwise/toolkit/programs.hpp"

namespace pathwise {
namespace {

constexpr double kRoundingError = 1e-10;

/// The size of the problem's amounts of money, for tolerances. It does not depend on the fit.
struct MoneyScale {
  double reward = 0;  ///< The size of a large single reward.
  double total = 0;   ///< The larger of `reward` and the value under perfect foresight.
};

// Measures the scale on one batch. Its first path is replaced by today's curves, since under very
// high volatility almost all simulated prices lie far below them.
MoneyScale scale_of(const Graph& graph, PathReader& paths) {
  const Problem& problem = graph.problem();
  paths.start(0);
  const auto program = PathwiseDp::make(graph);
  Matrix spots(problem.commodities, kBatch);
  for (int stage = 0; stage < graph.stages(); ++stage) {
    std::ranges::copy(paths.at(stage).spots().all(), spots[0].data());
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      spots[commodity][0] = problem.prices->initial_forward(commodity, stage);
    }
    program->set_payoffs(stage, spots);
  }
  MoneyScale scale{.reward = std::max(program->largest_reward(0), program->largest_reward(1))};
  const std::span<const double> perfect_foresight = program->solve({});
  scale.total = std::max(
      {scale.reward, std::abs(perfect_foresight[0]),
       std::abs(std::reduce(perfect_foresight.begin(), perfect_foresight.end())) / kBatch});
  return scale;
}

// The martingale test: spot prices must average to today's forward prices. A sample in which they
// do not has missed the paths that matter, whatever its standard errors say.
std::optional<std::string> martingale_fault(const Problem& problem, const Tally& tally) {
  constexpr double kStandardErrors = 6;
  constexpr double kRounding = 1e-4;  // Room for single precision, and for a model's time steps.
  const int stages = problem.simulation.stages;
  for (int commodity = 0; commodity < problem.commodities; ++commodity) {
    double forwards = 0;
    double size = 0;
    for (int stage = 0; stage < stages; ++stage) {
      forwards += problem.prices->initial_forward(commodity, stage);
      size += std::abs(problem.prices->initial_forward(commodity, stage));
    }
    const Estimate spots = tally.spots[commodity].estimate();
    // If all forward prices are zero, there is no scale for the rounding error.
    if (size > 0 &&
        !(std::abs(spots.mean - forwards) <= kStandardErrors * spots.se + kRounding * size)) {
      return fmt::format(
          R"(the evaluation paths do not represent the market, so it gives no bounds: the spot )"
          R"(prices of "{}" average {:.4g}, with standard error {:.2g}, but today's forward prices )"
          "average {:.4g}. The rest lies on paths too rare to draw, unless the price model drifts. "
          "Check that volatilities are fractions per year, shorten the horizon, or raise "
          "simulation.evaluation_paths",
          problem.prices->commodities()[commodity], spots.mean / stages, spots.se / stages,
          forwards / stages);
    }
  }
  return std::nullopt;
}

class Judge {
 public:
  Judge(const Graph& graph, const PathSource& source, const Fit& fit, const Tally& tally,
        std::uint64_t seed)
      : graph_(graph),
        fit_(fit),
        tally_(tally),
        scale_(scale_of(graph, *source.trial_paths(seed, 1))),
        unreachable_probability_(source.features().unreachable_probability) {}

  [[nodiscard]] Evaluation result() const {
    Evaluation result{.withheld = martingale_fault(graph_.problem(), tally_)};
    if (!result.withheld && has_policy(fit_)) {
      result.withheld = tail_fault(tally_.cash_flow, "the asset's rewards",
                                   "Shorten the horizon, or check the volatilities");
    }
    if (result.withheld) {
      return result;
    }
    if (has_policy(fit_)) {
      result.lower_plain = widened_estimate(tally_.cash_flow, tally_.policy_is_certain);
    }
    result.withheld = penalty_fault();
    if (!result.withheld && (fit_.values || fit_.penalty)) {
      result.penalty_check = penalty_check();
    }
    if (result.penalty_check && !result.penalty_check->passed) {
      result.withheld = fmt::format(
          "its penalties do not average zero, so it gives no bounds: {}. An expectation in a "
          "plugin is probably wrong; --verify tests them",
          result.penalty_check->worst);
    }
    if (!result.withheld && has_policy(fit_)) {
      // Drop a control variate that adds noise. The factor 2 keeps chance from making that choice.
      const Estimate controlled =
          widened_estimate(tally_.lower, tally_.policy_is_certain || tally_.lower_is_exact);
      const bool helps = controlled.se <= 2 * result.lower_plain->se;
      result.lower = helps ? controlled : *result.lower_plain;
      result.lower_errors = (helps ? tally_.lower : tally_.cash_flow).error_parts(result.lower->se);
    }
    if (!result.withheld && fit_.penalty) {
      result.dual = widened_estimate(tally_.dual, graph_.landing_count() == 0);
      result.dual_errors = tally_.dual.error_parts(result.dual->se);
    }
    if (!result.withheld) {
      result.possible_error = possible_error();
    }
    return result;
  }

 private:
  // Widens the standard error for what the sample may have missed. If nearly all pairs have the
  // same value, the sample says nothing of the size of a rare difference, so one pair is assumed to
  // differ by a large reward. Paths at or beyond the edge of the sample add a further term.
  [[nodiscard]] Estimate widened_estimate(const WeightedMean& mean, bool certain) const {
    constexpr double kLeastVariedPairs = 10;
    Estimate estimate = mean.estimate();
    if (!certain && !graph_.problem().is_certain) {
      const double unseen =
          mean.varied_pairs() < kLeastVariedPairs ? scale_.reward / mean.pairs() : 0;
      const double unreachable = unreachable_probability_ * scale_.total;
      const double unsampled = tally_.lacks_tail_paths ? unsampled_tail_error(mean) : 0;
      estimate.se = std::hypot(std::max(estimate.se, unsampled), unseen,
                               mean.edge_contribution() + unreachable);
    }
    if (estimate.se == 0 && std::abs(estimate.mean) < kRoundingError * scale_.total) {
      // Otherwise rounding error would look like a gap, or like bounds that cross.
      estimate.mean = 0;
    }
    return estimate;
  }

  [[nodiscard]] std::optional<std::string> tail_fault(const WeightedMean& mean, const char* subject,
                                                      const char* remedy) const {
    constexpr double kNegligible = 1e-6;
    const Estimate estimate = mean.estimate();
    if (std::isfinite(estimate.mean + estimate.se) &&
        mean.edge_contribution() <= std::max(estimate.se / 2, kNegligible * scale_.total)) {
      return std::nullopt;
    }
    return fmt::format(
        "{} grow too fast in the tails of the prices, so it gives no bounds: the rarest paths that "
        "can be drawn still move the mean by {:.2g}. {}",
        subject, mean.edge_contribution(), remedy);
  }

  [[nodiscard]] std::optional<std::string> penalty_fault() const {
    constexpr const char* kRemedy =
        "Use functions that grow no faster than the prices do, or raise simulation.training_paths";
    for (const WeightedMean* mean : {&tally_.lower, &tally_.dual}) {
      const char* subject =
          fit_.values || mean == &tally_.lower ? "its penalties" : "the rewards less its penalties";
      if (std::optional<std::string> fault = tail_fault(*mean, subject, kRemedy)) {
        return fault;
      }
    }
    if (const Estimate dual = tally_.dual.estimate(); scale_.total > 0 && dual.se > scale_.total) {
      return fmt::format(
          "its fit is wild on rare paths, so it gives no bounds: the dual bound has a standard "
          "error of {:.2g}, where the sums at stake are about {:.2g}. {} and "
          "simulation.evaluation_paths",
          dual.se, scale_.total, kRemedy);
    }
    return std::nullopt;
  }

  [[nodiscard]] PenaltyCheck penalty_check() const {
    PenaltyCheck check;
    for (const std::optional<PenaltyTally>* penalties : {&tally_.control, &tally_.penalty}) {
      if (*penalties) {
        (*penalties)->test(scale_.reward, check);
      }
    }
    return check;
  }

  // Empty if the penalties are zero on every path, since no expectation then matters.
  [[nodiscard]] std::optional<double> possible_error() const {
    const double error =
        std::max(tally_.control ? tally_.control->possible_error(scale_.reward) : 0,
                 tally_.penalty ? tally_.penalty->possible_error(scale_.reward) : 0);
    return error > 0 ? std::optional(error) : std::nullopt;
  }

  const Graph& graph_;
  const Fit& fit_;
  const Tally& tally_;
  MoneyScale scale_;
  double unreachable_probability_;
};

}  // namespace

Evaluation judge(const Graph& graph, const PathSource& source, const Fit& fit, const Tally& tally,
                 std::uint64_t seed) {
  return Judge(graph, source, fit, tally, seed).result();
}

}  // namespace pathwise
