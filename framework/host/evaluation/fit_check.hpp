// Checks that a fit's answers depend on the prices of one path that it asked for, and on no more.
#pragma once

#include <cstdint>

#include "pathwise/method.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// Shows each stage of one batch twice: amid another filler, and with the paths in reverse. Throws
/// std::runtime_error, with the cause, if a part of the fit then answers differently: it keeps
/// state, or reads contracts beyond maturities_of(fit).
void check_fit(const Graph& graph, const Fit& fit, std::uint64_t seed, Context& context);

/// What that holds beyond what one thread of an evaluation does.
double fit_check_bytes(const Graph& graph, bool has_policy);

/// Throws std::runtime_error if a part of the fit gives two answers to these curves. Call it while
/// other threads use the fit, since state that they share shows only then.
void check_repeats(const Graph& graph, const Fit& fit, const Curves& curves);

}  // namespace pathwise
