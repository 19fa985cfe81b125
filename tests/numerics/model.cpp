#include "model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "base/machine/cores.hpp"
#include "bounds/paths/context.hpp"
#include "state/problem/problem.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

class OptionsOnly final : public Setup {
 public:
  Value table;

  [[nodiscard]] const Value& options() const override { return table; }
  [[nodiscard]] const Simulation& simulation() const override { throw std::logic_error("none"); }
  [[nodiscard]] const PriceModel& prices() const override { throw std::logic_error("none"); }
  [[nodiscard]] const Problem& problem() const override { throw std::logic_error("none"); }
  [[nodiscard]] std::shared_ptr<const Basis> basis(std::string_view) const override { return {}; }
  [[nodiscard]] std::shared_ptr<const LpBackend> lp(std::string_view) const override { return {}; }
  void warn(std::string_view) const override {}
};

RunSettings first_run(const std::string& name, const std::vector<std::string>& assignments,
                      Registry& registry) {
  ExperimentSource source{.file = experiment(name), .assignments = assignments};
  if (const auto folder = published_data()) {
    source.data_path.push_back(*folder);
  }
  return Experiment(source).run(0, registry);
}

}  // namespace

Model::Model(const std::string& name, const std::vector<std::string>& assignments)
    : registry_({PATHWISE_PLUGIN_DIR}),
      settings_(first_run(name, assignments, registry_)),
      run_(wire(settings_, registry_)),
      paths_(simulated_paths(run_->problem, settings_.plan.training_seed)),
      context_(make_context(*paths_, available_threads(), {})) {}

Problem Model::listed_problem() const {
  return make_listed_problem(problem().simulation, *problem().asset, *problem().prices);
}

const WiredMethod& Model::find(const std::string& method) const {
  const auto found = std::ranges::find(run_->methods, method, &WiredMethod::name);
  if (found == run_->methods.end() || !found->method) {
    throw std::runtime_error("no method " + method + " could be built");
  }
  return *found;
}

std::shared_ptr<const Basis> Model::basis(const std::string& method) const {
  return std::static_pointer_cast<const Basis>(find(method).parts.at(1).component);
}

Fit Model::fit(const std::string& method) const { return find(method).method->fit(*context_); }

Evaluation Model::evaluate(const Fit& fit) const {
  const Evaluator evaluator(*paths_, fit, settings_.plan.evaluation_seed, *context_);
  return evaluator.measure(settings_.plan.evaluation_seed,
                           evaluator.paths_for(settings_.plan.evaluation_paths));
}

std::unique_ptr<LinearProgram> linear_program(const std::string& name, std::vector<Value> options) {
  static Registry registry({PATHWISE_PLUGIN_DIR});
  OptionsOnly setup;
  setup.table.items = std::move(options);
  const auto backend = registry.require(Kind::lp, {.text = name}).create(setup);
  return static_cast<const LpBackend&>(*backend).create();
}

std::string refusal(const std::string& name, const std::vector<std::string>& assignments) {
  try {
    const Model model(name, assignments);
    return "accepted";
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string set(const std::string& key, double value) { return fmt::format("{}={}", key, value); }

std::string set(const std::string& key, const std::vector<double>& values) {
  return fmt::format("{}=[{}]", key, fmt::join(values, ", "));
}

}  // namespace pathwise::test
