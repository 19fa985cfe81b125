// At each stage: find the best fixed plan on that stage's forward curves, and take its first step.
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {
namespace {

class RollingPolicy final : public Policy {
 public:
  explicit RollingPolicy(const Problem& problem)
      : graph_(problem), programs_([this] { return PathwiseDp::make(graph_); }) {}

  [[nodiscard]] int maturities() const override { return graph_.stages(); }

  void action_values(const Curves& curves, Rows<double> out) const override {
    const int now = curves.stage();
    const auto program = programs_.borrow();
    for (int stage = now; stage < graph_.stages(); ++stage) {
      program->set_payoffs(stage, curves.forwards(stage));
    }
    program->plan(now, out);
    scale_by(out.all(), 1 / graph_.problem().discount[now]);
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    static constexpr RollingPlan kRolling;
    return name == RollingPlan::kName ? &kRolling : nullptr;
  }

 private:
  Graph graph_;
  mutable Pool<PathwiseDp> programs_;
};

class RollingIntrinsic final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION, "The static plan, re-optimised at each stage on the new curves.", {}};
  }

  explicit RollingIntrinsic(const Setup& setup) : problem_(any_problem(setup)) {}

  [[nodiscard]] double memory_bytes() const override { return Graph(problem_).memory_bytes(); }
  [[nodiscard]] Needs needs(int threads) const override {
    return {.thread_bytes = threads * PathwiseDp::memory_bytes(Graph(problem_)),
            .value_functions = 0};
  }

  [[nodiscard]] Fit fit(Context& /*context*/) const override {
    return {.policy = std::make_shared<RollingPolicy>(problem_)};
  }

 private:
  const Problem& problem_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, rolling_intrinsic, pathwise::RollingIntrinsic)
