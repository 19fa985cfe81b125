// Keeps a fit from seeing other stages' prices.
#pragma once

#include <limits>

#include "pathwise/method.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Curves::forward() checks nothing, and is compiled into plugins. So they get a copy of one
/// stage's curves, with a filler in the place of every other delivery. Use one object per thread.
class Enclosure {
 public:
  explicit Enclosure(const Problem& problem,
                     double filler = std::numeric_limits<double>::quiet_NaN());

  static double memory_bytes(const Problem& problem);

  /// Valid until the next call.
  Curves show(const Curves& curves);

 private:
  double filler_;
  int margin_;  // Rows before the curves.
  Matrix rows_;
  int shown_ = 0;
};

inline bool has_policy(const Fit& fit) { return fit.policy || fit.values; }
inline bool has_own_penalty(const Fit& fit) { return fit.penalty && fit.penalty != fit.values; }

/// The most that any part of a fit declares.
int maturities_of(const Fit& fit);

}  // namespace pathwise
