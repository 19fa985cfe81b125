#include "pathwise/toolkit/po.hpp"

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

const Problem& problem_with_listed_actions(const Setup& setup) {
  try {
    return setup.problem();
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) +
                     R"(. "po_smooth" has the same objective, and can)");
  }
}

}  // namespace

PathwiseSettings::PathwiseSettings(const Setup& setup)
    : PathwiseSettings(setup, problem_with_listed_actions(setup)) {}

PathwiseSettings::PathwiseSettings(const Setup& setup, const Problem& taken)
    : problem(taken),
      basis(basis_with_expectations(setup)),
      validate(find_capability<EasilyOverfitted>(*basis) != nullptr) {
  if (const Value* option = setup.options().find("precondition")) {
    precondition = option->boolean;
  }
  if (const Value* option = setup.options().find("validate")) {
    validate = option->boolean;
  }
}

Option PathwiseSettings::validate_option() {
  return Option::boolean("validate",
                         "Return the iterate that does best on separate paths. If left out: on "
                         "for a basis that overfits easily, such as spread_options.")
      .optional();
}

Option PathwiseSettings::precondition_option() {
  return Option::boolean("precondition", "Rotate each stage and mode's weights by block PCA.")
      .or_default(true);
}

Option PathwiseSettings::lp_option() {
  return Option::lp("lp", "The LP backend.").or_default("clp");
}

// Overfitted penalties fail on rare paths, which a small sample would miss.
int PathwiseSettings::validation_paths() const {
  return std::max(problem.simulation.training_paths / 2, 10'000);
}

}  // namespace pathwise
