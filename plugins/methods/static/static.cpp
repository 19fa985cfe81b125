// The best plan on today's forward curves, followed whatever prices do.
#include <algorithm>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {
namespace {

class PlanPolicy final : public Policy, public FixedPlan {
 public:
  PlanPolicy(const Problem& problem, const Context& context)
      : problem_(problem),
        plan_(best_plan(Graph(problem), {[&] { return context.interrupted(); }})) {}

  [[nodiscard]] double value() const { return plan_.value; }

  [[nodiscard]] int maturities() const override { return 1; }

  void action_values(const Curves& curves, Rows<double> out) const override {
    const int stage = curves.stage();
    for (int row = 0; row < out.rows(); ++row) {
      std::ranges::fill(out[row], plan_.estimates[stage][row] / problem_.discount[stage]);
    }
  }

  [[nodiscard]] std::span<const double> inventories() const override { return plan_.inventories; }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == FixedPlan::kName ? static_cast<const FixedPlan*>(this) : nullptr;
  }

 private:
  const Problem& problem_;
  Plan plan_;
};

class Static final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "The best fixed plan on today's forward curves: the intrinsic value.",
            {}};
  }

  explicit Static(const Setup& setup) : problem_(any_problem(setup)) {}

  [[nodiscard]] double memory_bytes() const override {
    const Graph graph(problem_);
    return graph.memory_bytes() + plan_memory_bytes(graph);
  }
  [[nodiscard]] Needs needs(int /*threads*/) const override {
    return {.value_functions = needs_foresight_bound() ? 1 : 0};
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    const auto plan = std::make_shared<PlanPolicy>(problem_, context);
    return {.policy = plan,
            .penalty = needs_foresight_bound() ? std::make_shared<NoPenalty>() : nullptr,
            .diagnostics = {{kObjective, plan->value()}}};
  }

 private:
  /// On a continuous inventory not every plan can be tried. If prices are certain, the bound of
  /// perfect foresight proves that none is better.
  [[nodiscard]] bool needs_foresight_bound() const {
    return has_continuous_inventory(*problem_.asset) && problem_.is_certain;
  }

  const Problem& problem_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, static, pathwise::Static)
