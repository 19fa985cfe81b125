// All that is known of a run before its methods start.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/json/json_fwd.hpp"
#include "host/settings/experiment.hpp"
#include "host/wiring/market_record.hpp"

namespace pathwise {

struct PluginUse {
  std::string key;  ///< The table of settings that names it, such as "methods.po.lp".
  Kind kind = Kind::method;
  std::string name;
  std::string version;
  std::string sha256;  ///< The checksum of its file.
};

struct RunHeader {
  int index = 0;
  RunSettings settings;
  std::vector<PluginUse> plugins;
  std::vector<std::string> warnings;
  std::optional<MarketRecord> market;  ///< Empty if there is an error.
  std::optional<std::string> error;    ///< Why none of its methods can run.
};

/// An element of `runs` without its results, as --show gives it.
Json json_of(const RunHeader& header);

/// Such as "Jan, simulation.seed = 2". Empty outside a sweep.
std::string label_of(const RunSettings& run);

/// Returns "label: message", or just the message if the label is empty.
std::string labelled(const std::string& label, const std::string& message);

}  // namespace pathwise
