// What a Fit consists of, and what its parts declare.
#pragma once

#include <algorithm>

#include "pathwise/sampling.hpp"

namespace pathwise {

/// Without a Policy, the framework acts greedily on the fit's values.
inline bool has_policy(const Fit& fit) { return fit.policy || fit.values; }
inline bool has_own_penalty(const Fit& fit) { return fit.penalty && fit.penalty != fit.values; }

/// The most maturities that any part declares.
inline int maturities_of(const Fit& fit) {
  return std::max({fit.policy ? fit.policy->maturities() : 1,
                   fit.values ? fit.values->maturities() : 1,
                   fit.penalty ? fit.penalty->maturities() : 1});
}

/// The inner samples that each path takes at each stage, or 0 if the expectations are exact.
inline int inner_samples(const ValueFunction* values) {
  const auto* inner = values != nullptr ? find_capability<InnerSamples>(*values) : nullptr;
  return inner != nullptr ? std::max(inner->count, 2) : 0;
}
inline int inner_samples(const Fit& fit) {
  return std::max(inner_samples(fit.values.get()), inner_samples(fit.penalty.get()));
}

}  // namespace pathwise
