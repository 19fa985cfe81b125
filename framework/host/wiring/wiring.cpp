#include "host/wiring/wiring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <stdexcept>

#include "data/terms/term_table.hpp"
#include "host/loading/failure.hpp"
#include "host/settings/checker.hpp"
#include "host/wiring/asset_on_nodes.hpp"
#include "host/wiring/problem.hpp"
#include "pathwise/effort.hpp"
#include "pathwise/inventory.hpp"
#include "pathwise/schemas.hpp"
#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/settings/advice.hpp"

namespace pathwise {
namespace {

void add_once(std::vector<std::string>& lines, const std::string& line) {
  if (std::ranges::find(lines, line) == lines.end()) {
    lines.push_back(line);
  }
}

Value* with_key(Value& value, const std::string& key) {
  Value* found = value.key == key ? &value : nullptr;
  for (Value& item : value.items) {
    found = found == nullptr && key.starts_with(item.key) ? with_key(item, key) : found;
  }
  return found;
}

void add_missing(Value& table, const Value& whole) {
  for (const Value& entry : whole.items) {
    const auto known = std::ranges::find(table.items, entry.name, &Value::name);
    if (known == table.items.end()) {
      table.items.push_back(entry);
    } else if (known->type == Value::Type::table) {
      add_missing(*known, entry);
    }
  }
}

// A fault of a plugin, not of its settings. The message names the plugin already.
class PluginFault : public std::runtime_error {
 public:
  PluginFault(const Part& part, std::string_view cause)
      : std::runtime_error(fmt::format("the plugin \"{}\" of \"{}\" failed: {}", part.plugin->name,
                                       part.key, cause)) {}
};

struct Workshop {
  const RunSettings& settings;
  std::function<const Plugin&(Kind kind, const Value& table)> plugin_of;
  WiredRun& run;
  std::map<std::string, std::vector<std::pair<int, Value>>> transcribed;  // By key.
  std::deque<Value> tables;        // Those of the price model and the asset.
  const Value* method = nullptr;   // The table of the method that is being built,
  const Problem* taken = nullptr;  // and the problem that it has asked for.

  // Throws InputError, naming the method, if the asset lists no actions.
  const Problem& listed_problem();

  // Appends the plugin of `table` to `parts`, and then the plugins that it asks for.
  Part build(Kind kind, const Value& table, std::vector<Part>& parts);
};

class PluginSetup final : public Setup,
                          public Transcript,
                          public SchemaTranscript,
                          public AnyProblem {
 public:
  PluginSetup(Workshop& workshop, const Value& table, std::vector<Part>& parts)
      : workshop_(workshop), table_(table), parts_(parts) {}

  [[nodiscard]] const Value& options() const override { return table_; }

  [[nodiscard]] const Simulation& simulation() const override {
    return workshop_.settings.simulation;
  }

  [[nodiscard]] const PriceModel& prices() const override {
    if (!workshop_.run.prices.component) {
      throw std::logic_error("Setup::prices() is for assets, bases and methods");
    }
    return static_cast<const PriceModel&>(*workshop_.run.prices.component);
  }

  [[nodiscard]] const Problem& problem() const override {
    if (workshop_.method == nullptr) {
      throw std::logic_error("Setup::problem() is for bases and methods");
    }
    return workshop_.taken != nullptr ? *workshop_.taken : workshop_.listed_problem();
  }

  [[nodiscard]] const Problem& any_problem() const override {
    if (workshop_.taken == nullptr && &table_ == workshop_.method) {
      workshop_.taken = &workshop_.run.problem;
    }
    return problem();
  }

  [[nodiscard]] std::shared_ptr<const Basis> basis(std::string_view option) const override {
    return std::static_pointer_cast<const Basis>(nested(Kind::basis, option));
  }

  [[nodiscard]] std::shared_ptr<const LpBackend> lp(std::string_view option) const override {
    return std::static_pointer_cast<const LpBackend>(nested(Kind::lp, option));
  }

  void warn(std::string_view message) const override {
    const bool placed = message.find('"' + table_.key) != std::string_view::npos;
    add_once(workshop_.run.warnings,
             placed ? std::string(message) : fmt::format("{}: {}", table_.key, message));
  }

  void note(std::string_view text) const override {
    add_once(workshop_.run.market.notes, std::string(text));
  }

  void term(const Value& setting, int stage, const Value& value) const override {
    if (stage < 0 || stage >= simulation().stages) {
      throw std::logic_error("Transcript::term() was given a stage outside the horizon");
    }
    workshop_.transcribed[setting.key].emplace_back(stage, value);
  }

  void schema(const Value& keys) const override { workshop_.run.market.schemas.push_back(keys); }

  void fill_in(const Value& table, const Value& whole) const override {
    if (Value* shown = with_key(workshop_.run.settings, table.key)) {
      add_missing(*shown, whole);
    }
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    if (name == Calendar::kName) {
      return workshop_.run.calendar.get();
    }
    if (name == EndDate::kName) {
      return dynamic_cast<const EndDate*>(workshop_.run.calendar.get());
    }
    if (name == AnyProblem::kName) {
      return static_cast<const AnyProblem*>(this);
    }
    if (name == SchemaTranscript::kName) {
      return static_cast<const SchemaTranscript*>(this);
    }
    return name == Transcript::kName ? static_cast<const Transcript*>(this) : nullptr;
  }

 private:
  [[nodiscard]] std::shared_ptr<const Component> nested(Kind kind, std::string_view option) const {
    const Value& table = table_[option];
    const auto built = std::ranges::find_if(parts_, [&](const Part& part) {
      return part.key == table.key && part.plugin->kind == kind && part.component;
    });
    return built != parts_.end() ? built->component
                                 : workshop_.build(kind, table, parts_).component;
  }

  Workshop& workshop_;
  const Value& table_;
  std::vector<Part>& parts_;
};

const Problem& Workshop::listed_problem() {
  if (run.on_nodes && !run.listed) {
    const auto& asset = static_cast<const Asset&>(*run.asset.component);
    const Value& plugin = (*method)["plugin"];
    if (has_continuous_inventory(asset)) {
      const std::vector<Option>& options = run.asset.plugin->description.options;
      throw plugin.error(fmt::format(
          R"(is "{}", which needs listed actions and cannot take the continuous inventory of "{}"; )"
          "{}use a method that can",
          plugin.text, run.asset.plugin->name,
          std::ranges::count(options, "inventory_step", &Option::name) > 0
              ? R"(set "asset.inventory_step", or )"
              : ""));
    }
    try {
      run.listed = make_problem(settings.simulation, asset, *run.problem.prices);
    } catch (const InputError& error) {
      throw plugin.error(
          fmt::format(R"(is "{}", which needs listed actions, but {})", plugin.text, error.what()));
    }
  }
  return *(taken = run.listed ? &*run.listed : &run.problem);
}

Part Workshop::build(Kind kind, const Value& table, std::vector<Part>& parts) {
  Part part{.key = table.key, .plugin = &plugin_of(kind, table), .options = table};
  const std::size_t index = parts.size();
  parts.push_back(part);
  try {
    part.component = part.plugin->create(PluginSetup(*this, table, parts));
  } catch (const InputError&) {
    throw;
  } catch (const PluginFault&) {
    throw;
  } catch (...) {
    throw PluginFault(part, current_failure());
  }
  parts[index] = part;
  return part;
}

/// A section of the settings, with the rows of each term's file in place of its name.
Value with_term_tables(const char* section, Workshop& workshop) {
  const RunSettings& run = workshop.settings;
  Value table = run.settings[section];
  Remarks remarks;
  Mistakes mistakes;
  for (const auto& [key, one] : run.term_tables) {
    if (Value* term = with_key(table, key)) {
      *term = read_term_table(*term, one, Horizon(run.simulation, run.calendar.get()), remarks);
      for (Value& entry : term->items) {
        if (entry.type == Value::Type::number) {
          check_number(entry, one, mistakes);
        }
      }
    }
  }
  mistakes.throw_if_any();
  std::ranges::move(remarks.warnings, std::back_inserter(workshop.run.warnings));
  std::ranges::move(remarks.schemas, std::back_inserter(workshop.run.market.schemas));
  return table;
}

void add_terms(const Value& table, const std::string& prefix, Workshop& workshop) {
  std::vector<Market::Term>& terms = workshop.run.market.terms;
  for (const Value& setting : table.items) {
    if (auto changes = workshop.transcribed.extract(setting.key)) {
      terms.push_back({prefix + setting.name, std::move(changes.mapped())});
    } else if (setting.type == Value::Type::table) {
      add_terms(setting, prefix + setting.name + ".", workshop);
    } else if (setting.key != "asset.plugin") {
      terms.push_back({prefix + setting.name, {{0, setting}}});
    }
  }
}

void describe_market(Workshop& workshop) {
  const Problem& problem = workshop.run.problem;
  Market& market = workshop.run.market;
  for (const std::string& commodity : problem.prices->commodities()) {
    market.curves.push_back({commodity});
  }
  for (int stage = 0; stage < problem.simulation.stages; ++stage) {
    if (workshop.run.calendar) {
      market.dates.push_back(workshop.run.calendar->date(stage));
    }
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      market.curves.at(commodity).prices.push_back(
          problem.prices->initial_forward(commodity, stage));
    }
  }
  market.discount = problem.discount;
  market.units = read_units(workshop.settings.settings, problem);
  if (const auto* rounded = find_capability<RoundedContract>(*problem.asset)) {
    market.rounding = rounded->rounding();
  }
  add_terms(workshop.settings.settings["asset"], "", workshop);
  if (const auto* model = find_capability<Calibrated>(*problem.prices)) {
    const FitSummary& fit = market.fit.emplace(summarise_fit(model->calibration(), problem));
    if (const std::string warning = warning_on_margin(fit); !warning.empty()) {
      workshop.run.warnings.push_back(warning);
    }
  }
}

void check_inventory_nodes(const RunSettings& settings, const Asset& asset) {
  if (const Value* nodes = settings.settings["simulation"].find("inventory_nodes");
      nodes != nullptr && !has_continuous_inventory(asset)) {
    throw nodes->error("has no effect, since the asset has no continuous inventory");
  }
}

void pose_problem(const RunSettings& settings, WiredRun& run, const StopCheck& check_stop = {}) {
  const auto& asset = static_cast<const Asset&>(*run.asset.component);
  run.on_nodes =
      AssetOnNodes::of(asset, settings.simulation.stages, settings.inventory_nodes, check_stop);
  run.problem = make_problem(settings.simulation, run.on_nodes ? *run.on_nodes : asset,
                             static_cast<const PriceModel&>(*run.prices.component), check_stop);
  check_inventory_nodes(settings, asset);
}

void wire_problem(Workshop& workshop, const StopCheck& check_stop) {
  WiredRun& run = workshop.run;
  std::vector<Part> parts;
  run.prices = workshop.build(
      Kind::prices, workshop.tables.emplace_back(with_term_tables("prices", workshop)), parts);
  run.asset = workshop.build(
      Kind::asset, workshop.tables.emplace_back(with_term_tables("asset", workshop)), parts);
  try {
    pose_problem(workshop.settings, run, check_stop);
    describe_market(workshop);
  } catch (const InputError&) {
    throw;
  } catch (const Interrupted&) {
    throw;
  } catch (...) {
    throw std::runtime_error(fmt::format(R"(the asset "{}" under the prices "{}" is faulty: {})",
                                         run.asset.plugin->name, run.prices.plugin->name,
                                         current_failure()));
  }
}

void wire_method(const Value& table, Workshop& workshop) {
  WiredMethod& method = workshop.run.methods.emplace_back();
  method.name = table.name;
  method.problem = &workshop.run.problem;
  workshop.method = &table;
  workshop.taken = nullptr;
  try {
    const Part part = workshop.build(Kind::method, table, method.parts);
    method.problem = workshop.taken != nullptr ? workshop.taken : &workshop.listed_problem();
    method.method = std::static_pointer_cast<const Method>(part.component);
  } catch (const PluginFault& fault) {
    method.error = fault.what();
  }
}

void wire_methods(Workshop& workshop) {
  std::vector<std::string> mistakes;
  for (const Value& table : workshop.settings.settings["methods"].items) {
    try {
      wire_method(table, workshop);
    } catch (const InputError& error) {
      add_once(mistakes, error.what());
    }
  }
  if (!mistakes.empty()) {
    throw InputError(fmt::format("{}", fmt::join(mistakes, "\n")));
  }
}

void drop_replaced_defaults(const std::vector<std::string>& defaults, WiredRun& run) {
  const auto drop = [&](const std::string& table, std::string_view name) {
    std::erase_if(with_key(run.settings, table)->items, [&](const Value& entry) {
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

std::unique_ptr<WiredRun> wire(const RunSettings& run, Registry& registry, bool with_methods,
                               const StopCheck& check_stop) {
  auto wired = std::make_unique<WiredRun>();
  wired->calendar = run.calendar;
  wired->settings = run.settings;
  const auto plugin_of = [&](Kind kind, const Value& table) -> const Plugin& {
    return registry.require(kind, table["plugin"]);
  };
  Workshop workshop{run, plugin_of, *wired};
  wire_problem(workshop, check_stop);
  if (with_methods) {
    wire_methods(workshop);
  }
  if (run.goal) {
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
  pose_problem(settings, *wired);
  const auto plugin_of = [&](Kind /*kind*/, const Value& table) -> const Plugin& {
    const std::vector<Part>& parts = run.methods[method].parts;
    const auto part = std::ranges::find(parts, table.key, &Part::key);
    return part != parts.end()
               ? *part->plugin
               : throw std::logic_error("it asks for other plugins at another size");
  };
  Workshop workshop{settings, plugin_of, *wired};
  wire_method(options, workshop);
  return wired;
}

}  // namespace pathwise
