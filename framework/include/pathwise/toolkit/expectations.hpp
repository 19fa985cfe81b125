// Toolkit: a basis with expectations under any price model. Where it has no closed form, they are
// means over inner samples, as in Desai, Farias and Moallemi. A method then takes three steps:
//
//     basis = basis_with_expectations(setup);                      // In its constructor.
//     paths = simulate_for(*basis, problem, Sample::training, count, context);
//     values = for_evaluation(fitted_values, graph, *paths, context);
//
// With a closed form, these give the basis, the paths and the values themselves.
#pragma once

#include <memory>

#include "pathwise/toolkit/regression.hpp"

namespace pathwise {

/// The declaration of the option `inner_samples`, which a method need not offer.
Option inner_samples_option();

/// Builds the option `basis`, as basis_for_values() does. If it takes inner samples, it has
/// expectations only on the paths of simulate_for().
std::shared_ptr<const Basis> basis_with_expectations(const Setup& setup);

/// The paths of Context::simulate(), with all that the basis needs for its expectations.
std::unique_ptr<const Paths> simulate_for(const Basis& basis, const Problem& problem, Sample sample,
                                          int count, Context& context);
/// The memory of that.
double path_memory_bytes(const Problem& problem, int paths, const Basis& basis);

/// Makes values that were fitted on `paths` ready for a Fit. Under inner samples, their penalties
/// take fresh ones. A policy may not see those, so it acts on a regression of the expected values.
std::shared_ptr<const ValueFunction> for_evaluation(std::shared_ptr<const LinearValues> values,
                                                    const Graph& graph, const Paths& paths,
                                                    Context& context);

}  // namespace pathwise
