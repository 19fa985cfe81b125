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

inline double gap(const Evaluation& result) {
  return (result.dual->mean - result.lower->mean) / std::abs(result.dual->mean);
}

/// The bounds are consistent with a true value somewhere in [low, high].
inline void expect_covers(const Evaluation& result, double low, double high) {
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
