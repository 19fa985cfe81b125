// The option `basis`: its checks, and how many maturities a basis needs.
#include <fmt/core.h>

#include <algorithm>

#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/methods.hpp"

namespace pathwise {

Option basis_option() {
  return Option::basis("basis", "The functions that approximate the value.")
      .or_default("polynomial");
}

int largest_size(const Problem& problem, const Basis& basis) {
  int largest = 0;
  for (int stage = 1; stage < problem.simulation.stages; ++stage) {
    largest = std::max(largest, basis.size(stage));
  }
  return largest;
}

std::shared_ptr<const Basis> basis_for_values(const Setup& setup) {
  std::shared_ptr<const Basis> basis = setup.basis("basis");
  const int functions = largest_size(setup.problem(), *basis);
  if (setup.simulation().training_paths < functions) {
    throw setup.options()["basis"].error(fmt::format(
        R"(has {} functions, but "simulation.training_paths" is {}; a regression needs more )"
        "paths than functions, and a good one a hundred times as many. Raise the paths, "
        "or shrink the basis: --describe lists its options",
        functions, setup.simulation().training_paths));
  }
  return basis;
}

std::shared_ptr<const Basis> checked_basis(const Setup& setup) {
  if (find_capability<ValuesOnly>(*setup.basis("basis")) != nullptr) {
    throw setup.options()["basis"].error(fmt::format(
        R"(has no expectations in closed form under this price model, which "{}" needs. )"
        R"(The methods "lsm", "po_smooth" and "nested_lsm" can estimate them)",
        setup.options()["plugin"].text));
  }
  return basis_for_values(setup);
}

void require_training_paths(const Setup& setup) {
  constexpr int kFewestPaths = 100;
  if (setup.simulation().training_paths < kFewestPaths) {
    throw setup.options().error(
        fmt::format(R"(needs at least {} paths to fit its basis functions, but )"
                    R"("simulation.training_paths" is {})",
                    kFewestPaths, setup.simulation().training_paths));
  }
}

int maturities_for(const Problem& problem, const Basis& basis) {
  return std::clamp(basis.maturities(), 1, problem.simulation.stages) + problem.longest_action;
}

}  // namespace pathwise
