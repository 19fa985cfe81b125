// Builds the plugins of one run and joins them together.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/loading/registry.hpp"
#include "host/settings/experiment.hpp"
#include "host/wiring/market_record.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// A plugin that was built, and the key of the table that asked for it.
struct BuiltPlugin {
  std::string key;
  const Plugin* plugin = nullptr;
  std::shared_ptr<const Component> component;
  Value options;
};

struct WiredMethod {
  std::string name;
  std::shared_ptr<const Method> method;  ///< Null if building it failed.
  std::string error;                     ///< Why, if so. That fails this method alone.
  std::vector<BuiltPlugin> parts;        ///< The method's own plugin, then its basis and backend.
  const Problem* problem = nullptr;      ///< Its run's `problem` or `listed`.
};

struct WiredRun {
  std::shared_ptr<const Calendar> calendar;
  BuiltPlugin prices;
  BuiltPlugin asset;
  Problem problem;
  /// The same with listed actions, if `problem` has none and a method needs them.
  std::optional<Problem> listed;
  std::vector<WiredMethod> methods;
  std::vector<std::string> warnings;
  MarketRecord market;
  /// The run's, with the defaults that plugins have filled in, less those that an accuracy
  /// replaces.
  Value settings;
};

struct WiringOptions {
  bool with_methods = true;
  const LoadedData* loaded_data = nullptr;  ///< If null, every file is loaded anew.
  StopCheck check_stop;
};

/// Computes nothing. Throws InputError with the mistakes that plugins find in their settings, and
/// std::runtime_error, naming the plugin, if the price model or the asset is faulty.
std::unique_ptr<WiredRun> wire(const RunSettings& run, Registry& registry,
                               const WiringOptions& options = {});

/// The same market and asset with one of its methods alone, built anew from `options` at the size
/// that `settings` gives. It has no `market` or `settings`. Throws as wire() does.
std::unique_ptr<WiredRun> rewire(const WiredRun& run, int method, const RunSettings& settings,
                                 const Value& options);

/// The run's price model, built anew from other options. Throws as wire() does.
std::shared_ptr<const PriceModel> rebuild_prices(const WiredRun& run, const RunSettings& settings,
                                                 const Value& options);

}  // namespace pathwise
