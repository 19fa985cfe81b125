// Statements about bounds, with tolerances in standard errors.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <variant>
#include <vector>

#include "numerics/model.hpp"

namespace pathwise::test {

inline Evaluation measure(const Model& model, const std::string& method) {
  Evaluation result = model.evaluate(model.fit(method));
  if (result.withheld) {
    throw std::runtime_error(method + ": " + *result.withheld);
  }
  return result;
}

/// Bounds that cross by more than noise fail here: their gap would be below any limit.
inline double gap(const Evaluation& result) {
  const Estimate lower = result.lower.value();
  const Estimate dual = result.dual.value();
  EXPECT_LE(lower.mean - dual.mean, 4 * (lower.se + dual.se) + 1e-9 * std::abs(dual.mean));
  return (dual.mean - lower.mean) / std::abs(dual.mean);
}

/// The bounds are consistent with a true value somewhere in [low, high].
inline void expect_covers(const Evaluation& result, double low, double high) {
  ASSERT_TRUE(result.lower && result.dual);
  EXPECT_LE(result.lower->mean - 4 * result.lower->se, high);
  EXPECT_GE(result.dual->mean + 4 * result.dual->se, low);
}

inline double number(const Fit& fit, const std::string& name) {
  return std::get<double>(fit.diagnostics.at(name));
}

inline std::vector<double> series(const Fit& fit, const std::string& name) {
  return std::get<std::vector<double>>(fit.diagnostics.at(name));
}

}  // namespace pathwise::test
