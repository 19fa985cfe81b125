// Builds the plugins of one run and joins them together.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/loading/registry.hpp"
#include "host/settings/experiment.hpp"
#include "host/wiring/data_cache.hpp"
#include "host/wiring/market_record.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "studies/lp_files/recorder.hpp"

namespace pathwise {

/// A plugin that was built, and the key of the table of settings that names it.
struct BuiltPlugin {
  std::string key;
  const Plugin* plugin = nullptr;
  std::shared_ptr<const Component> component;
  Value options;
};

struct WiredMethod {
  std::string name;
  std::shared_ptr<const Method> method;  ///< Null if building it failed.
  std::string error;  ///< Why building it failed. The run's other methods are unaffected.
  std::vector<BuiltPlugin> parts;     ///< The method's own plugin, then its basis and backend.
  const Problem* problem = nullptr;   ///< It points to its run's `problem` or `listed`.
  std::shared_ptr<LpFiles> lp_files;  ///< Where its backends write their LPs, if anywhere.
};

struct WiredRun {
  std::shared_ptr<const Calendar> calendar;
  BuiltPlugin prices;
  BuiltPlugin asset;
  Problem problem;
  /// The problem with listed actions, if `problem` has none and a method needs them.
  std::optional<Problem> listed;
  std::vector<WiredMethod> methods;
  std::vector<std::string> warnings;
  MarketRecord market;
  std::optional<BacktestInputs> backtest;
  DataCache loaded_data;  ///< What its plugins have loaded, for a backtest's refits.
  /// The run's settings with the plugins' defaults, except for sizes chosen for an accuracy.
  Value settings;
};

struct WiringOptions {
  bool with_methods = true;
  const DataCache* loaded_data = nullptr;  ///< If null, every file is loaded anew.
  StopCheck check_stop;
};

/// Builds a run's plugins, but values nothing. Throws InputError with the mistakes that plugins
/// find, and std::runtime_error, naming the plugin, if the price model or the asset is faulty.
std::unique_ptr<WiredRun> wire(const RunSettings& run, Registry& registry,
                               const WiringOptions& options = {});

/// Rebuilds one method from `options`, at the size that `settings` gives, on the same market and
/// asset. The result has no other method, `market` or `settings`. Throws as wire() does.
std::unique_ptr<WiredRun> rewire(const WiredRun& run, int method, const RunSettings& settings,
                                 const Value& options);

/// The run's price model, built anew from other options. Throws as wire() does.
std::shared_ptr<const PriceModel> rebuild_prices(const WiredRun& run, const RunSettings& settings,
                                                 const Value& options);

}  // namespace pathwise
