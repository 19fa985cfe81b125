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

/// The problem's own units of money, which no fit affects.
struct MoneyScale {
  double reward = 0;  ///< A large reward.
  double whole = 0;   ///< That, or what perfect foresight earns if that is more.
};

// On one batch, whose first path is today's curves: in a wild market no other may be as high.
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
  const std::span<const double> foreseen = program->solve({});
  scale.whole = std::max({scale.reward, std::abs(foreseen[0]),
                          std::abs(std::reduce(foreseen.begin(), foreseen.end())) / kBatch});
  return scale;
}

// Every spot price averages to today's forward price. A sample in which they do not has missed the
// paths that matter, whatever its standard errors say.
std::optional<std::string> market_fault(const Problem& problem, const Tally& tally) {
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
    // Mirrored prices about a forward price of zero cancel but for rounding, which has no scale.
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
        unseen_chance_(source.features().unseen_chance) {}

  [[nodiscard]] Evaluation result() const {
    Evaluation result{.withheld = market_fault(graph_.problem(), tally_)};
    if (!result.withheld && has_policy(fit_)) {
      result.withheld = tail_fault(tally_.cash_flow, "the asset's rewards",
                                   "Shorten the horizon, or check the volatilities");
    }
    if (result.withheld) {
      return result;
    }
    if (has_policy(fit_)) {
      result.lower_plain = bound(tally_.cash_flow, tally_.policy_is_certain);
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
      // A control variate that adds noise is left out. The margin keeps luck out of the choice.
      const Estimate controlled =
          bound(tally_.lower, tally_.policy_is_certain || tally_.lower_is_exact);
      result.lower = controlled.se <= 2 * result.lower_plain->se ? controlled : *result.lower_plain;
    }
    if (!result.withheld && fit_.penalty) {
      result.dual = bound(tally_.dual, graph_.no_landing() == 0);
    }
    if (!result.withheld) {
      result.possible_error = possible_error();
    }
    return result;
  }

 private:
  // Under random prices, paths that hardly ever differ only show that a difference is rare. Nothing
  // is known of its size, so one pair is allowed a large reward.
  [[nodiscard]] Estimate bound(const WeightedMean& mean, bool certain) const {
    constexpr double kTellingPairs = 10;
    Estimate estimate = mean.estimate();
    if (!certain && !graph_.problem().is_certain) {
      const double unseen = mean.varied_pairs() < kTellingPairs ? scale_.reward / mean.pairs() : 0;
      const double unresolved = unseen_chance_ * scale_.whole;
      const double hidden = tally_.lacks_tail_paths ? hidden_error(mean) : 0;
      estimate.se = std::hypot(std::max(estimate.se, hidden), unseen, mean.edge() + unresolved);
    }
    if (estimate.se == 0 && std::abs(estimate.mean) < kRoundingError * scale_.whole) {
      estimate.mean = 0;  // Or noise would pass for a gap, or for bounds that cross.
    }
    return estimate;
  }

  [[nodiscard]] std::optional<std::string> tail_fault(const WeightedMean& mean, const char* subject,
                                                      const char* remedy) const {
    constexpr double kNegligible = 1e-6;
    const Estimate estimate = mean.estimate();
    if (std::isfinite(estimate.mean + estimate.se) &&
        mean.edge() <= std::max(estimate.se / 2, kNegligible * scale_.whole)) {
      return std::nullopt;
    }
    return fmt::format(
        "{} grow too fast in the tails of the prices, so it gives no bounds: the rarest paths that "
        "can be drawn still move the mean by {:.2g}. {}",
        subject, mean.edge(), remedy);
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
    if (const Estimate dual = tally_.dual.estimate(); scale_.whole > 0 && dual.se > scale_.whole) {
      return fmt::format(
          "its fit is wild on rare paths, so it gives no bounds: the dual bound has a standard "
          "error of {:.2g}, where the sums at stake are about {:.2g}. {} and "
          "simulation.evaluation_paths",
          dual.se, scale_.whole, kRemedy);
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

  // Penalties that are zero on every path rest on no expectation.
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
  double unseen_chance_;
};

}  // namespace

Evaluation judge(const Graph& graph, const PathSource& source, const Fit& fit, const Tally& tally,
                 std::uint64_t seed) {
  return Judge(graph, source, fit, tally, seed).result();
}

}  // namespace pathwise
