// The best plan on today's forward curves, followed whatever prices do.
#include <algorithm>

#include "numerics/pathwise_dp.hpp"
#include "numerics/sized_method.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {
namespace {

class FixedPlan final : public Policy {
 public:
  explicit FixedPlan(const Problem& problem) : graph_(problem), program_(graph_) {
    Matrix forwards(problem.commodities, kBatch);
    for (int stage = 0; stage < graph_.stages(); ++stage) {
      for (int commodity = 0; commodity < problem.commodities; ++commodity) {
        std::ranges::fill(forwards[commodity], problem.prices->initial_forward(commodity, stage));
      }
      program_.set_payoffs(stage, forwards);
    }
    program_.solve({});
  }

  [[nodiscard]] double value() const { return program_.value(0)[0]; }

  [[nodiscard]] int maturities() const override { return 1; }

  void action_values(const Curves& curves, Rows<double> out) const override {
    const auto arcs = graph_.arcs().subspan(graph_.stage(curves.stage()).first_arc);
    const double discount = graph_.problem().discount[curves.stage()];
    for (int action = 0; action < out.rows(); ++action) {
      std::ranges::fill(out[action], program_.arc_value(arcs[action], 0) / discount);
    }
  }

 private:
  Graph graph_;
  PathwiseDp program_;
};

class Static final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "The best fixed plan on today's forward curves: the intrinsic value.",
            {}};
  }

  explicit Static(const Setup& setup) : problem_(setup.problem()) {}

  [[nodiscard]] double memory_bytes() const override {
    const Graph graph(problem_);
    return graph.memory_bytes() + PathwiseDp::memory_bytes(graph);
  }
  [[nodiscard]] Needs needs(int /*threads*/) const override { return {.value_functions = 0}; }

  [[nodiscard]] Fit fit(Context& /*context*/) const override {
    const auto plan = std::make_shared<FixedPlan>(problem_);
    return {.policy = plan, .diagnostics = {{"objective", plan->value()}}};
  }

 private:
  const Problem& problem_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, static, pathwise::Static)
