// What the tests of contracts share.
#pragma once

#include <gmock/gmock.h>

#include <cmath>
#include <string>
#include <vector>

#include "numerics/model.hpp"

namespace pathwise::test {

using testing::AllOf;
using testing::HasSubstr;

inline std::string contract(const std::string& name) {
  return PATHWISE_SOURCE_DIR "/tests/contracts/cases/" + name + ".toml";
}

inline Settings operator+(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// With nothing random: the method `fixed` finds `exact`, and the others' bounds hold it.
inline void expect_optimum(const Model& model, double exact, double allowed,
                           const std::vector<std::string>& others) {
  const Evaluation plan = model.evaluate(model.fit("fixed"));
  EXPECT_NEAR(plan.lower->mean, exact, allowed);
  // On a grid, that method gives no dual bound.
  const Estimate dual = plan.dual ? *plan.dual : *model.evaluate(model.fit("seer")).dual;
  EXPECT_NEAR(dual.mean, exact, allowed);
  EXPECT_LE(plan.lower->mean, dual.mean + 1e-9 * std::abs(dual.mean));
  for (const std::string& method : others) {
    const Evaluation result = model.evaluate(model.fit(method));
    ASSERT_FALSE(result.withheld) << method << ": " << *result.withheld;
    EXPECT_LE(result.lower.value_or(*plan.lower).mean, exact + allowed) << method;
    EXPECT_GE(result.dual.value_or(dual).mean, exact - allowed) << method;
  }
}

}  // namespace pathwise::test
