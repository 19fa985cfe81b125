// Regress-later least squares Monte Carlo, the paper's benchmark.
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/expectations.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {
namespace {

class Lsm final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "Regress-later least squares Monte Carlo: a policy and a penalty from one backward "
            "pass.",
            {basis_option(), inner_samples_option()}};
  }

  explicit Lsm(const Setup& setup)
      : problem_(any_problem(setup)), basis_(basis_with_expectations(setup)) {}

  [[nodiscard]] double memory_bytes() const override {
    return lsm_memory_bytes(Graph(problem_), *basis_);
  }
  [[nodiscard]] Needs needs(int /*threads*/) const override {
    return {.policy = false, .value_functions = 1};
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    const Graph graph(problem_);
    const auto paths = simulate_for(*basis_, problem_, Sample::training,
                                    problem_.simulation.training_paths, context);
    const auto values =
        for_evaluation(fit_lsm(graph, basis_, *paths, context), graph, *paths, context);
    return {.values = values,
            .penalty = values,
            .diagnostics = {{"functions", 1.0 * largest_size(problem_, *basis_)}}};
  }

 private:
  const Problem& problem_;
  std::shared_ptr<const Basis> basis_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, lsm, pathwise::Lsm)
