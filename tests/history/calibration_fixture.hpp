// An option on a market with a history, run as a user would.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "input/helpers.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {

using Json = nlohmann::ordered_json;
using Settings = std::vector<std::string>;

class CalibrationTest : public testing::Test {
 protected:
  Outcome run(const Settings& settings, Arguments arguments = {"--show", "--json"}) {
    arguments.push_back(folder_.write("e.toml", experiment_));
    for (const std::string& setting : settings) {
      arguments.push_back("--set=" + setting);
    }
    return runexp(arguments);
  }

  Json shown(const Settings& settings = {}) {
    const Outcome outcome = run(settings);
    if (outcome.status != 0) {
      throw std::runtime_error(outcome.err);
    }
    return Json::parse(outcome.out)["runs"][0];
  }

  Json calibrate(const Settings& settings = {}) { return shown(settings)["market"]["calibration"]; }

  /// All of the market but the notes, which name files.
  Json numbers(const Settings& settings = {}) {
    Json market = shown(settings)["market"];
    market.erase("notes");
    return market;
  }

  void expect_refusal(const Settings& settings, const std::vector<std::string>& parts) {
    const Outcome outcome = run(settings);
    EXPECT_EQ(outcome.status, 2) << outcome.err;
    expect_mentions(outcome.err, parts);
  }

  TempFolder folder_;
  std::string experiment_ = R"(
      simulation = { start = 2023-12-29, stages = 4, training_paths = 1000, evaluation_paths = 500 }
      asset = { plugin = "option", payoff = "call", underlyings = ["gas"], strike = 3 }
      prices = { plugin = "two_factor", history = { gas = "gas.csv" } }
      methods.plan.plugin = "static")";
};

}  // namespace pathwise::test
