// Runs an experiment with the faulty plugins at hand.
#pragma once

#include "support/runexp.hpp"

namespace pathwise::test {

inline constexpr const char* kFaultyPlugins = PATHWISE_BINARY_DIR "/tests/faulty";
inline constexpr const char* kCall = PATHWISE_SOURCE_DIR "/tests/loading/faulty/call.toml";

inline Outcome run_faulty(Arguments arguments, const Arguments& settings,
                          const Surroundings& surroundings = {}) {
  arguments.insert(arguments.end(), {"--plugin-path", kFaultyPlugins});
  for (const std::string& setting : settings) {
    arguments.insert(arguments.end(), {"--set", setting});
  }
  return runexp(arguments, surroundings);
}

}  // namespace pathwise::test
