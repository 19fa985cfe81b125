// Follows a policy along a batch of paths, showing it one stage at a time.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "host/policies/behaviour.hpp"
#include "pathwise/method.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "toolkit/graph/trades.hpp"

namespace pathwise {

/// What a path does at one stage.
struct Decision {
  static constexpr int kIdle = -1;

  /// So much of one of the asset's payoffs.
  struct Leg {
    int payoff = 0;
    double amount = 0;
  };

  static Leg leg(int payoff, double amount) {
    return payoff == kNoPayoff ? Leg{} : Leg{payoff, amount};
  }

  int name = kIdle;  ///< Of the action.
  bool ends = false;
  std::array<Leg, 2> legs{};
  int node = 0;    ///< At which it was taken, with listed actions,
  int action = 0;  ///< and which of its stage's actions it is.
  /// If the asset has an inventory: what that is afterwards, and by how much it has changed.
  double inventory = 0;
  double volume = 0;
};

/// Use one object per thread.
class PolicyRun {
 public:
  /// Follows `policy`, or if that is null acts greedily on the expectations in `control`.
  static std::unique_ptr<PolicyRun> make(const Graph& graph, const Policy* policy,
                                         const Penalties* control);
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
    Place landing;  ///< Among the graph's landings.
  };
  /// After a step() from that position: had a path made another decision of that position.
  [[nodiscard]] virtual Prospect prospect(int stage, const Position& position,
                                          const Decision& decision, Rows<const double> payoffs,
                                          int path) const = 0;

  /// After the step of stage 0.
  [[nodiscard]] virtual std::vector<Alternative> first_decision(
      Rows<const double> payoffs) const = 0;
  /// Likewise: no later price matters.
  [[nodiscard]] bool is_certain() const { return landings_[0][0].node == graph_.no_landing(); }

  /// Each path's discounted cash flow so far, and after the last step the sum of its penalties.
  [[nodiscard]] std::span<const double> cash_flows() const { return cash_flows_; }
  void paid_penalties(std::span<double> out) const;

 protected:
  struct Outcome {
    Decision decision;
    double reward = 0;  ///< In today's money.
    Place landing;      ///< Among the graph's landings.
  };

  /// A choice's estimate, in today's money.
  struct Worth {
    double now = 0;  ///< As far as the host knows it apart from the rest.
    double rest = 0;

    [[nodiscard]] double total() const { return now + rest; }
    /// By more than rounding, so that a tie is a tie.
    [[nodiscard]] bool beats(const Worth& other) const {
      return total() > other.total() + 1e-13 * (std::abs(now) + std::abs(other.now));
    }
  };

  PolicyRun(const Graph& graph, const Policy* policy, const Penalties* control);

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Policy* policy() const { return policy_; }
  [[nodiscard]] const Penalties* control() const { return control_; }
  /// Of the stage at hand, in its own money, if there is a policy().
  [[nodiscard]] Rows<const double> estimates() const { return estimates_; }

  /// Throws std::runtime_error if an estimate is NaN.
  static Worth checked(Worth estimate, int stage) {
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
  BasicMatrix<Place> landings_;  // By stage.
  std::array<Decision, kBatch> decisions_{};
  std::array<double, kBatch> cash_flows_{};
};

/// The two kinds, between which PolicyRun::make() chooses.
std::unique_ptr<PolicyRun> run_actions(const Graph& graph, const Policy* policy,
                                       const Penalties* control);
std::unique_ptr<PolicyRun> run_trades(const Graph& graph, const Policy* policy,
                                      const Penalties* control);

}  // namespace pathwise
