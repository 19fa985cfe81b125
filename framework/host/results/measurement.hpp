// What the host records of a run and of each method in it, before it becomes JSON.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/accuracy/record.hpp"
#include "host/evaluation/evaluation.hpp"
#include "host/settings/experiment.hpp"
#include "host/wiring/market.hpp"
#include "pathwise/run.hpp"

namespace pathwise {

struct PluginUse {
  std::string key;  ///< The table that asked for it, such as "methods.po.lp".
  Kind kind = Kind::method;
  std::string name;
  std::string version;
  std::string sha256;  ///< Of its file.
};

/// All that is known of a run before its methods start.
struct RunHeader {
  int index = 0;
  RunSettings settings;
  std::vector<PluginUse> plugins;
  std::vector<std::string> warnings;
  std::optional<Market> market;      ///< Empty if there is an error.
  std::optional<std::string> error;  ///< Why none of its methods can run.
  /// The value of the best plan on today's curves. In the place of a standard error stands how much
  /// too low it may be, which is zero unless the plan's value function had to be thinned.
  std::optional<Bound> intrinsic;
};

struct Measurement {
  std::string name;
  std::string plugin;
  std::optional<std::string> basis;
  std::optional<std::string> lp;
  std::optional<std::string> error;
  bool bad_input = false;  ///< The error is the user's to mend.
  Evaluation evaluation;
  std::optional<AccuracyRecord> accuracy;
  std::vector<ActionBands> cash_triggers;
  std::vector<ActionBands> action_map;
  Diagnostics diagnostics;
  double fit_seconds = 0;
  double evaluate_seconds = 0;
  std::vector<std::string> warnings;
  std::vector<std::string> actions;      ///< The names of Behaviour's rows.
  std::vector<std::string> commodities;  ///< Likewise.
};

}  // namespace pathwise
