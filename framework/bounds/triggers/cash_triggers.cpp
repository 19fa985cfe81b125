// With the curves unchanged, continuation values do not depend on the cash price. So the fit is
// asked only about today's curves, and the cash price changes only today's rewards.
#include "bounds/triggers/cash_triggers.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "bounds/evaluation/fit_parts.hpp"
#include "bounds/triggers/decision_scan.hpp"
#include "pathwise/dynamics.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "state/space/fixed_plan.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

/// Keeps a policy's continuation values on today's curves, and recomputes today's rewards at the
/// spot prices that it is shown.
class RepricedPolicy final : public Policy {
 public:
  RepricedPolicy(const Graph& graph, const Policy& policy, const Curves& today)
      : graph_(graph), estimates_(graph.estimates(0), kBatch) {
    if (estimates_.rows() > 0) {
      policy.action_values(today, estimates_);
    }
    add_rewards(today, -1, estimates_);
  }

  [[nodiscard]] int maturities() const override { return 1; }

  void action_values(const Curves& curves, Rows<double> out) const override {
    std::ranges::copy(estimates_.all(), out.data());
    add_rewards(curves, 1, out);
  }

 private:
  void add_rewards(const Curves& curves, double times, Rows<double> out) const {
    state_of(graph_).add_spot_rewards(graph_.problem(), curves, times, out);
  }

  const Graph& graph_;
  Matrix estimates_;
};

class CashScanner {
 public:
  CashScanner(const Problem& problem, const Fit& fit)
      : graph_(problem), program_(PathwiseDp::make(graph_)), spots_(problem.commodities, kBatch) {
    Matrix prices;

    const Curves today = unmoved_curves(problem, 0, maturities_of(fit), prices);
    if (fit.policy) {
      repriced_.emplace(graph_, *fit.policy, today);
    } else {
      control_.emplace(graph_).expect(*fit.values, today);
    }
    policy_ = state_of(graph_).make_policy_run(graph_, repriced_ ? &*repriced_ : nullptr,
                                               control_ ? &*control_ : nullptr);
    start_ = state_of(graph_).position_at(graph_, graph_.nodes()[0]);
  }

  ActionBands scan(int commodity) {
    constexpr int kCashScans = 6;
    const std::vector<DecisionRange> ranges =
        scan_decisions(range(commodity), kCashScans, policy_->reach(0, start_),
                       [&](std::span<const double> prices) { return ask(commodity, prices); });
    return {0, commodity, state_of(graph_).name_of(graph_, start_),
            bands_of(ranges, graph_.problem().asset->action_names(), std::identity())};
  }

 private:
  std::span<const Decision> ask(int commodity, std::span<const double> prices) {
    write_forwards(graph_.problem(), 0, spots_);
    std::ranges::copy(prices, spots_[commodity].begin());
    program_->set_payoffs(0, spots_);
    return policy_->step({0, spots_.rows(), spots_}, program_->payoffs());
  }

  /// The prices to scan: from half to twice today's, and further each way while the decision still
  /// changes. A price that can be negative moves by multiples of its curve's largest price instead.
  Interval range(int commodity) {
    const PriceModel& model = *graph_.problem().prices;
    const auto* factors = find_capability<FactorDynamics>(model);
    bool is_positive = factors == nullptr || !factors->is_normal(commodity);
    double size = 0;
    for (int stage = 0; stage < graph_.stages(); ++stage) {
      is_positive = is_positive && model.initial_forward(commodity, stage) > 0;
      size = std::max(size, std::abs(model.initial_forward(commodity, stage)));
    }
    const double spot = model.initial_forward(commodity, 0);
    const auto end = [&](int way) {
      constexpr int kDoublings = 10;
      std::vector<double> prices(kBatch);
      for (int k = 0; k < kBatch; ++k) {
        const double factor = std::ldexp(1.0, std::min(k + 1, kDoublings));
        prices[k] = is_positive ? spot * std::pow(factor, way)
                                : spot + way * (factor - 1) * (size > 0 ? size : 1);
      }
      const std::span<const Decision> taken = ask(commodity, prices);
      int last = kDoublings - 1;
      while (last > 0 && taken[last - 1].name == taken[last].name &&
             taken[last - 1].volume == taken[last].volume) {
        --last;
      }
      return prices[last];
    };
    return {end(-1), end(1)};
  }

  Graph graph_;
  std::unique_ptr<PathwiseDp> program_;
  Matrix spots_;
  std::optional<RepricedPolicy> repriced_;
  std::optional<Penalties> control_;
  std::unique_ptr<PolicyRun> policy_;
  Position start_;
};

}  // namespace

std::vector<ActionBands> find_cash_triggers(const Problem& problem, const Fit& fit) {
  CashScanner scanner(problem, fit);
  std::vector<ActionBands> triggers;
  triggers.reserve(problem.commodities);
  for (int commodity = 0; commodity < problem.commodities; ++commodity) {
    triggers.push_back(scanner.scan(commodity));
  }
  return triggers;
}

}  // namespace pathwise
