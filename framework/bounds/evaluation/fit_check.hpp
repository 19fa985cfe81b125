// Checks that a fit's answer on a path depends only on that path's declared prices.
#pragma once

#include "bounds/paths/path_source.hpp"
#include "pathwise/method.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// Shows the fit each stage of one batch twice, the second time with the paths in reverse. Throws
/// std::runtime_error, with the cause, if a part of it answers differently, or reads a contract
/// that the curves do not hold. `paths` are trial paths: a plugin that remembers what it is shown
/// must not see an evaluation path twice.
void check_fit(const Graph& graph, const Fit& fit, PathReader& paths, Context& context);

/// The memory that check_fit() needs beyond that of one thread of an evaluation.
double fit_check_bytes(const Graph& graph, bool has_policy);

/// Throws std::runtime_error if a part of the fit gives two different answers to the same curves.
/// Call it while other threads use the fit, since a data race shows only then.
void check_repeats(const Graph& graph, const Fit& fit, const Curves& curves);

}  // namespace pathwise
