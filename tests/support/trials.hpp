#pragma once

#include <cstdlib>
#include <string>

namespace pathwise::test {

/// The number of random cases that a property test tries. PATHWISE_TRIALS overrides it.
inline int trials(int usual) {
  const char* count = std::getenv("PATHWISE_TRIALS");
  return count != nullptr ? std::stoi(count) : usual;
}

}  // namespace pathwise::test
