// A small experiment in a folder of its own, read with the built-in plugins.
#pragma once

#include <string>
#include <vector>

#include "host/settings/experiment.hpp"
#include "host/wiring/wiring.hpp"
#include "input/helpers.hpp"
#include "support/runexp.hpp"

namespace pathwise {

inline const std::string kPut = R"([simulation]
stages = 3

[asset]
plugin = "option"
payoff = "put"
underlyings = ["gas"]
strike = 4

[prices]
plugin = "two_factor"
interest_rate = 0.05
curves = { gas = [3, 3.5, 4] }
volatility = { gas = { long = 0.2 } }

[methods.zulu]
plugin = "lsm"
basis = "polynomial"

[methods.alpha]
plugin = "static"
)";

class ExperimentTest : public testing::Test {
 protected:
  using Texts = std::vector<std::string>;

  Experiment load(const std::string& text, const Texts& assignments = {}, const Texts& only = {}) {
    return Experiment(
        {folder_.write("e.toml", text), assignments, only, {folder_.path() / "data"}});
  }

  Value settings(const std::string& text, const Texts& assignments = {}) {
    return load(text, assignments).run(0, registry_).settings;
  }

  /// Why the experiment is refused before any computing; empty if it is not.
  std::string refusal_of(const std::string& text, const Texts& assignments = {},
                         const Texts& only = {}) {
    return refusal([&] { wire(load(text, assignments, only).run(0, registry_), registry_); });
  }

  test::TempFolder folder_;
  Registry registry_{{PATHWISE_BINARY_DIR "/lib/pathwise/plugins"}};
};

}  // namespace pathwise
