#include "host/wiring/wiring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "base/settings/keys.hpp"
#include "base/text/failure.hpp"
#include "data/terms/term_table.hpp"
#include "host/settings/checker.hpp"
#include "host/wiring/plugin_builder.hpp"
#include "pathwise/effort.hpp"
#include "pathwise/toolkit/horizon.hpp"
#include "state/problem/bid_ask.hpp"
#include "state/problem/problem.hpp"

namespace pathwise {
namespace {

/// Returns a section of the settings, with each term's file name replaced by the file's rows.
Value with_term_tables(const char* section, const RunSettings& run, WiredRun& wired) {
  Value table = run.settings[section];
  Remarks remarks;
  Mistakes mistakes;
  for (const auto& [key, one] : run.term_tables) {
    if (Value* term = find_by_key(table, key)) {
      *term = read_term_table(*term, one, Horizon(run.simulation, run.calendar.get()), remarks);
      for (Value& entry : term->items) {
        if (entry.type == Value::Type::number) {
          check_number(entry, one, mistakes);
        }
      }
    }
  }
  mistakes.throw_if_any();
  std::ranges::move(remarks.warnings, std::back_inserter(wired.warnings));
  std::ranges::move(remarks.schemas, std::back_inserter(wired.market.schemas));
  return table;
}

void build_problem(const RunSettings& settings, WiredRun& run, const StopCheck& check_stop = {}) {
  const auto& asset = static_cast<const Asset&>(*run.asset.component);
  run.problem = make_problem(settings.simulation, asset,
                             static_cast<const PriceModel&>(*run.prices.component),
                             settings.inventory_nodes, check_stop);
  if (const Value* nodes = settings.settings["simulation"].find("inventory_nodes");
      nodes != nullptr && !has_continuous_inventory(asset)) {
    throw nodes->error("has no effect, since the asset has no continuous inventory");
  }
}

void wire_problem(const RunSettings& settings, PluginBuilder& builder, WiredRun& run,
                  const StopCheck& check_stop) {
  const Value prices = with_term_tables("prices", settings, run);
  run.prices = builder.build(Kind::prices, prices);
  const Value asset = with_term_tables("asset", settings, run);
  run.asset = builder.build(Kind::asset, asset);
  try {
    run.asset.component = paying_bid_ask(std::static_pointer_cast<const Asset>(run.asset.component),
                                         static_cast<const PriceModel&>(*run.prices.component));
    build_problem(settings, run, check_stop);
    record_market(run.problem, settings, builder.terms(), run.market);
    if (const Value* table = settings.settings.find("backtest");
        table != nullptr && !settings.variant) {
      builder.with_setup(prices, [&](const Setup& setup) {
        run.market.backtest = run.backtest.emplace(*table, setup, run.problem, check_stop).outcome;
      });
    }
  } catch (const InputError&) {
    throw;
  } catch (const Interrupted&) {
    throw;
  } catch (...) {
    throw std::runtime_error(fmt::format(R"(the asset "{}" under the prices "{}" is faulty: {})",
                                         run.asset.plugin->name, run.prices.plugin->name,
                                         current_failure()));
  }
  if (run.market.calibration) {
    std::ranges::move(warnings_on(*run.market.calibration), std::back_inserter(run.warnings));
  }
}

void wire_methods(const RunSettings& settings, PluginBuilder& builder) {
  Mistakes mistakes;
  for (const Value& table : settings.settings["methods"].items) {
    try {
      builder.add_method(table, std::make_shared<LpFiles>());
    } catch (const InputError& error) {
      mistakes.add_lines(error);
    }
  }
  mistakes.throw_if_any();
}

// Under an accuracy, the sizes that the user has left out are chosen, and so have no default.
void drop_replaced_defaults(const std::vector<std::string>& defaults, WiredRun& run) {
  const auto drop = [&](const std::string& table, std::string_view name) {
    std::erase_if(find_by_key(run.settings, table)->items, [&](const Value& entry) {
      return entry.name == name && std::ranges::count(defaults, entry.key) > 0;
    });
  };
  drop("simulation", "training_paths");
  drop("simulation", "evaluation_paths");
  for (const WiredMethod& wired : run.methods) {
    if (const auto* effort = wired.method ? find_capability<Effort>(*wired.method) : nullptr) {
      drop(wired.parts[0].key, effort->option);
    }
  }
}

}  // namespace

std::unique_ptr<WiredRun> wire(const RunSettings& run, Registry& registry,
                               const WiringOptions& options) {
  auto wired = std::make_unique<WiredRun>();
  wired->calendar = run.calendar;
  wired->settings = run.settings;
  const auto find_plugin = [&](Kind kind, const Value& table) -> const Plugin& {
    return registry.require(kind, table["plugin"]);
  };
  PluginBuilder builder(run, find_plugin, *wired, options.loaded_data);
  wire_problem(run, builder, *wired, options.check_stop);
  if (wired->backtest && options.loaded_data != nullptr) {
    wired->loaded_data = *options.loaded_data;
  }
  if (options.with_methods) {
    wire_methods(run, builder);
  }
  if (run.plan.accuracy) {
    drop_replaced_defaults(run.defaults, *wired);
  }
  return wired;
}

std::unique_ptr<WiredRun> rewire(const WiredRun& run, int method, const RunSettings& settings,
                                 const Value& options) {
  auto wired = std::make_unique<WiredRun>();
  wired->calendar = run.calendar;
  wired->prices = run.prices;
  wired->asset = run.asset;
  build_problem(settings, *wired);
  const auto find_plugin = [&](Kind /*kind*/, const Value& table) -> const Plugin& {
    const std::vector<BuiltPlugin>& parts = run.methods[method].parts;
    const auto part = std::ranges::find(parts, table.key, &BuiltPlugin::key);
    return part != parts.end()
               ? *part->plugin
               : throw std::logic_error("it asks for other plugins at another size");
  };
  PluginBuilder(settings, find_plugin, *wired).add_method(options, run.methods[method].lp_files);
  return wired;
}

std::shared_ptr<const PriceModel> rebuild_prices(const WiredRun& run, const RunSettings& settings,
                                                 const Value& options) {
  WiredRun scratch{.calendar = settings.calendar};
  const auto find_plugin = [&](Kind /*kind*/, const Value& /*table*/) -> const Plugin& {
    return *run.prices.plugin;
  };
  return std::static_pointer_cast<const PriceModel>(
      PluginBuilder(settings, find_plugin, scratch,
                    settings.later_start ? &run.loaded_data : nullptr)
          .build(Kind::prices, options)
          .component);
}

}  // namespace pathwise
