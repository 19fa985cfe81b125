// Declarations that the assets' terms share.
#pragma once

#include "readers/time/term.hpp"

namespace pathwise {

/// The largest term in absolute value. It serves to say that there is no limit.
inline constexpr double kLargestTerm = 1e30;

inline Option volume_option(const char* name, const char* help) {
  return Option::number(name, help).between(0, kLargestTerm);
}

inline Option money_option(const char* name, const char* help) {
  return Option::number(name, help).between(-kLargestTerm, kLargestTerm);
}

/// It may change by date, and is zero if left out.
inline Option money_term(const char* name, const char* help) {
  return term_option(money_option(name, help).or_default(0.0));
}

}  // namespace pathwise
