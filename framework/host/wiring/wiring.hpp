// Builds the plugins of one run and joins them together.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/loading/registry.hpp"
#include "host/settings/experiment.hpp"
#include "host/wiring/market.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// A plugin that was built, and the key of the table that asked for it.
struct Part {
  std::string key;
  const Plugin* plugin = nullptr;
  std::shared_ptr<const Component> component;
  Value options;
};

struct WiredMethod {
  std::string name;
  std::shared_ptr<const Method> method;  ///< Null if building it failed.
  std::string error;                     ///< Why, if so. That fails this method alone.
  std::vector<Part> parts;               ///< The method's own plugin, then its basis and backend.
  const Problem* problem = nullptr;      ///< The one of its run that it works on.
};

struct WiredRun {
  std::shared_ptr<const Calendar> calendar;
  Part prices;
  Part asset;
  std::unique_ptr<const Asset> on_nodes;  ///< Stands in for the asset, if `problem` is on nodes.
  Problem problem;
  /// Beside one on nodes, the problem of listed actions, if a method needs it.
  std::optional<Problem> listed;
  std::vector<WiredMethod> methods;
  std::vector<std::string> warnings;
  Market market;
  /// The run's, with the defaults that plugins have filled in, less those that a Goal replaces.
  Value settings;
};

/// Computes nothing. Throws InputError with the mistakes that plugins find in their settings, and
/// std::runtime_error, naming the plugin, if the price model or the asset is faulty.
std::unique_ptr<WiredRun> wire(const RunSettings& run, Registry& registry, bool with_methods = true,
                               const StopCheck& check_stop = {});

/// The same market and asset with one of its methods alone, built anew from `options` at the size
/// that `settings` gives. It has no `market` or `settings`. Throws as wire() does.
std::unique_ptr<WiredRun> rewire(const WiredRun& run, int method, const RunSettings& settings,
                                 const Value& options);

}  // namespace pathwise
