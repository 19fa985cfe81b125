// Follows a policy along a batch of paths, showing it one stage at a time.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "base/algebra/interval.hpp"
#include "pathwise/method.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "state/space/position.hpp"

namespace pathwise {

/// StateSpace::make_policy_run() makes one. Use one object per thread.
class PolicyRun {
 public:
  static double memory_bytes(const Graph& graph, bool has_policy);

  PolicyRun(const PolicyRun&) = delete;
  PolicyRun& operator=(const PolicyRun&) = delete;
  virtual ~PolicyRun() = default;

  /// Makes a stage's decisions; stage 0 starts a new batch. control() must have observed the stage,
  /// and `payoffs` must include it. Returns a decision per path, valid until the next call.
  std::span<const Decision> step(const Curves& curves, Rows<const double> payoffs);

  /// Puts every path at `position`, so that step() can be called for its stage out of sequence.
  virtual void move_to(const Position& position) = 0;
  /// After the step of `stage`. Empty if the path has no more decisions.
  [[nodiscard]] virtual std::optional<Turn> next_turn(int stage, int path) const = 0;
  /// The inventories that a decision at `position` can lead to. Empty if the asset has
  /// none.
  [[nodiscard]] virtual std::optional<Interval> reach(int stage,
                                                      const Position& position) const = 0;

  /// The policy's estimate of a decision's value, in today's money, and where the decision lands.
  struct DecisionEstimate {
    double value = 0;
    GridPoint landing;  ///< Its `node` indexes the graph's landings.
  };
  /// After a step() from `position`, estimates `decision` on one path, whether it was taken or not.
  [[nodiscard]] virtual DecisionEstimate estimate_decision(int stage, const Position& position,
                                                           const Decision& decision,
                                                           Rows<const double> payoffs,
                                                           int path) const = 0;

  /// The choices that were open at stage 0. Call it after the step of that stage.
  [[nodiscard]] virtual std::vector<Alternative> first_decision(
      Rows<const double> payoffs) const = 0;
  /// After the step of stage 0: whether no later price matters to the policy.
  [[nodiscard]] bool is_certain() const { return landings_[0][0].node == graph_.no_landing(); }

  /// Each path's discounted cash flow so far.
  [[nodiscard]] std::span<const double> cash_flows() const { return cash_flows_; }
  /// After the last step, writes the sum of the penalties that each path has paid.
  void paid_penalties(std::span<double> out) const;

 protected:
  struct Outcome {
    Decision decision;
    double reward = 0;  ///< In today's money.
    GridPoint landing;  ///< Its `node` indexes the graph's landings.
  };

  /// The estimated value of a choice, in today's money.
  struct ChoiceValue {
    /// The immediate reward. It is zero if a Policy has included that in `ahead`.
    double reward = 0;
    double ahead = 0;

    [[nodiscard]] double total() const { return reward + ahead; }
    /// Whether it is higher by more than rounding error, so that the first of equal choices is
    /// taken.
    [[nodiscard]] bool beats(const ChoiceValue& other) const {
      return total() > other.total() + 1e-13 * (std::abs(reward) + std::abs(other.reward));
    }
  };

  PolicyRun(const Graph& graph, const Policy* policy, const Penalties* control);

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Policy* policy() const { return policy_; }
  [[nodiscard]] const Penalties* control() const { return control_; }
  /// The rows that policy() wrote at the current stage, in money of that stage.
  [[nodiscard]] Rows<const double> estimates() const { return estimates_; }

  /// Throws std::runtime_error if an estimate is NaN.
  static ChoiceValue checked(ChoiceValue estimate, int stage) {
    if (std::isnan(estimate.total())) {
      refuse_nan(stage);
    }
    return estimate;
  }
  [[noreturn]] static void refuse_nan(int stage);

  [[nodiscard]] virtual bool needs_estimates(int /*stage*/) const { return true; }
  virtual Outcome decide(int stage, Rows<const double> payoffs, int path) = 0;

 private:
  const Graph& graph_;
  const Policy* policy_;
  const Penalties* control_;
  Matrix estimates_;
  BasicMatrix<GridPoint> landings_;  // Where each path's decision landed, a row per stage.
  std::array<Decision, kBatch> decisions_{};
  std::array<double, kBatch> cash_flows_{};
};

}  // namespace pathwise
