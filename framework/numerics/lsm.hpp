// Regress-later least squares Monte Carlo, which is also where other methods start.
#pragma once

#include <memory>

#include "numerics/graph.hpp"
#include "numerics/linear_values.hpp"
#include "numerics/pathwise_dp.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

/// Going backward, regresses each stage's value on that stage's functions. The value ahead is the
/// later weights times the functions' exact expectations.
std::shared_ptr<LinearValues> fit_lsm(const Graph& graph, const std::shared_ptr<const Basis>& basis,
                                      const Paths& paths, Context& context);

/// Writes a row per free node of the curves' stage: its best action's value given the later
/// `values`, in money of that stage.
void bellman_values(const Graph& graph, const ValueFunction& values, const Curves& curves,
                    PathwiseDp& program, Rows<double> out);

/// The declaration of the option `basis`.
Option basis_option();

/// Builds the basis of that option. Throws InputError if it has more functions than there are
/// training paths.
std::shared_ptr<const Basis> basis_for_values(const Setup& setup);
/// The same, and also if it has no expectations.
std::shared_ptr<const Basis> checked_basis(const Setup& setup);

/// For a method that learns its functions. Throws InputError if there are too few for that.
void require_training_paths(const Setup& setup);

/// The most functions at any stage.
int largest_size(const Problem& problem, const Basis& basis);

double path_memory_bytes(const Problem& problem, int paths, int maturities);
/// With the graph and the training paths. Its threads hold less than those of an evaluation do.
double lsm_memory_bytes(const Graph& graph, const Basis& basis);

}  // namespace pathwise
