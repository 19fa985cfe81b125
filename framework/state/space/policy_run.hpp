// Follows a policy along a batch of paths, showing it one stage at a time.
#pragma once

#include <array>
#include <cmath>
#include <memory>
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

/// StateSpace::follow() makes one. Use one object per thread.
class PolicyRun {
 public:
  static double memory_bytes(const Graph& graph, bool has_policy);

  PolicyRun(const PolicyRun&) = delete;
  PolicyRun& operator=(const PolicyRun&) = delete;
  virtual ~PolicyRun() = default;

  /// Makes a stage's decisions; stage 0 starts a new batch. `control` must have observed the stage,
  /// and `payoffs` hold it. Gives a decision per path, valid until the next call.
  std::span<const Decision> step(const Curves& curves, Rows<const double> payoffs);

  /// Puts every path there, for a step() at that position's stage and out of turn.
  virtual void place(const Position& position) = 0;
  /// The inventories to which its decisions can lead. Empty if the asset has none.
  [[nodiscard]] virtual std::optional<Interval> reach(int stage,
                                                      const Position& position) const = 0;

  /// What the policy expects of a decision, in today's money, and where that lands.
  struct Prospect {
    double value = 0;
    GridPoint landing;  ///< Among the graph's landings.
  };
  /// After a step() from `position`: what a path would have expected of `decision` there.
  [[nodiscard]] virtual Prospect prospect(int stage, const Position& position,
                                          const Decision& decision, Rows<const double> payoffs,
                                          int path) const = 0;

  /// The choices that were open at stage 0. Call it after the step of that stage.
  [[nodiscard]] virtual std::vector<Alternative> first_decision(
      Rows<const double> payoffs) const = 0;
  /// After the step of stage 0: whether no later price matters to the policy.
  [[nodiscard]] bool is_certain() const { return landings_[0][0].node == graph_.no_landing(); }

  /// Each path's discounted cash flow so far, and after the last step the sum of its penalties.
  [[nodiscard]] std::span<const double> cash_flows() const { return cash_flows_; }
  void paid_penalties(std::span<double> out) const;

 protected:
  struct Outcome {
    Decision decision;
    double reward = 0;  ///< In today's money.
    GridPoint landing;  ///< Among the graph's landings.
  };

  /// The estimated value of a choice, in today's money.
  struct ChoiceValue {
    double reward = 0;  ///< What it earns at once, unless a policy has included that in `ahead`.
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
  /// Of the stage at hand, in its own money, if there is a policy().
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
  BasicMatrix<GridPoint> landings_;  // By stage.
  std::array<Decision, kBatch> decisions_{};
  std::array<double, kBatch> cash_flows_{};
};

}  // namespace pathwise
