#include "host/settings/experiment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "base/calendar/calendar.hpp"
#include "base/text/mistakes.hpp"
#include "host/settings/checker.hpp"
#include "host/settings/data_files.hpp"
#include "host/settings/labels.hpp"
#include "host/settings/layers.hpp"
#include "host/settings/merge.hpp"
#include "host/settings/simulation.hpp"
#include "studies/backtest/backtest_settings.hpp"
#include "studies/decision/positions.hpp"

namespace pathwise {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

std::string name_of(const ExperimentSource& source) {
  return source.settings ? std::string(kGivenSettings) : source.file.string();
}

std::vector<Layer> layers_of(const ExperimentSource& source) {
  std::vector<Layer> layers =
      source.settings ? layers_from(*source.settings) : read_layers(source.file);
  layers.push_back(parse_assignments(source.assignments));
  std::ranges::move(read_overrides(source.overrides), std::back_inserter(layers.back()));
  return layers;
}

// Grid values label their runs, so a file among them gets the name that results use for it.
void use_result_file_names(Value& value, const std::vector<DataFile>& files) {
  const auto file = std::ranges::find(files, value.text, &DataFile::written);
  if (file != files.end()) {
    value.text = file->name;
  }
  for (Value& item : value.items) {
    use_result_file_names(item, files);
  }
}

Value grid_table(const Layer& point) {
  Value table;
  for (const Change& change : point) {
    table.items.emplace_back(change.value).name = join_key(change.path);
  }
  return table;
}

std::vector<Option> optional_sections() {
  std::vector<Option> sections = label_options();
  sections.insert(sections.end(), {model_risk_option(), backtest_option(), positions_option()});
  return sections;
}

void check_sections_exist(const Value& settings, Mistakes& mistakes) {
  const std::vector<std::string> sections{"simulation", "asset", "prices", "methods"};
  std::vector<std::string> known = sections;
  std::ranges::transform(optional_sections(), std::back_inserter(known), &Option::name);
  const std::vector<std::string> accepted = known;
  known.insert(known.end(), {"sweep", "extends"});
  std::vector<std::string> misspelt;
  for (const Value& entry : settings.items) {
    if (!contains(accepted, entry.name)) {
      mistakes.add(unknown_key(entry, known));
      misspelt.push_back(closest(entry.name, known));
    }
  }
  for (const std::string& section : sections) {
    if (settings.find(section) == nullptr && !contains(misspelt, section) &&
        !contains(misspelt, "extends")) {
      mistakes.add(fmt::format("{}: missing table [{}]", settings.place,
                               section == "methods" ? "methods.NAME" : section));
    }
  }
}

void check_names_a_method(const Value& name, const Value& methods, Mistakes& mistakes) {
  if (name.type == Value::Type::text && methods.find(name.text) == nullptr) {
    mistakes.add(name.error(fmt::format("is {}, which names no method{}", in_quotes(name.text),
                                        unknown_name_advice(name.text, entry_names(methods)))));
  }
}

void check_revaluing_methods(const Value& settings, Mistakes& mistakes) {
  const Value* table = settings.find("model_risk");
  if (const Value* names = table != nullptr ? table->find("methods") : nullptr) {
    if (names->type == Value::Type::list && names->items.empty()) {
      mistakes.add(names->error("must name at least one method"));
    }
    for (const Value& name : names->items) {
      check_names_a_method(name, settings["methods"], mistakes);
    }
  }
}

// `stages` is required unless `end` is given.
Option simulation_table(const Value& simulation) {
  Option table = Option::record("simulation", "", simulation_options());
  std::ranges::find(table.parts, "stages", &Option::name)->required =
      simulation.find("end") == nullptr;
  return table;
}

// A reference value holds for one asset, market and horizon. Changing those outdates it.
void drop_outdated_reference(const Layer& layer, Value& settings) {
  const auto changes_the_problem = [](const Change& change) {
    const KeyPath& path = change.path;
    const auto is_of_horizon = [](const std::string& key) {
      return contains({"stages", "stages_per_year", "start", "end", "step", "time_zone"}, key);
    };
    return path[0] == "asset" || path[0] == "prices" ||
           (path[0] == "simulation" &&
            (path.size() > 1 ? is_of_horizon(path[1])
                             : std::ranges::any_of(entry_names(change.value), is_of_horizon)));
  };
  if (std::ranges::any_of(layer, changes_the_problem)) {
    std::erase_if(settings.items, [](const Value& entry) { return entry.name == "reference"; });
  }
}

}  // namespace

struct Experiment::State {
  explicit State(const ExperimentSource& from)
      : source(from),
        layers(layers_of(from)),
        files(files_of(layers)),
        sweep(layers),
        finder(from) {}

  [[nodiscard]] bool is_chosen(const Value& method) const {
    return source.only.empty() || contains(source.only, method.name);
  }

  // --only may name a method that only other runs of the sweep have.
  void check_only(const Value& methods, Mistakes& mistakes) const {
    for (const std::string& name : source.only) {
      if (methods.find(name) == nullptr && !contains(sweep.method_names(), name)) {
        mistakes.add(fmt::format("--only: {} has no method {}{}", name_of(source), in_quotes(name),
                                 unknown_name_advice(name, entry_names(methods))));
      }
    }
  }

  void check_methods(Value& methods, Checker& chosen, Checker& others, Mistakes& mistakes) const {
    if (methods.type != Value::Type::table || methods.items.empty()) {
      mistakes.add(methods.error("must hold at least one table [methods.NAME]"));
      return;
    }
    check_only(methods, mistakes);
    if (const Value* name = sweep.baseline_method()) {
      check_names_a_method(*name, methods, mistakes);
    }
    for (Value& method : methods.items) {
      if (method.name.empty()) {
        mistakes.add(method.error("needs a name"));
      }
      (is_chosen(method) ? chosen : others).check_plugin(method, Kind::method);
    }
    std::erase_if(methods.items, [&](const Value& method) { return !is_chosen(method); });
    if (methods.items.empty() && mistakes.count() == 0) {
      mistakes.add("--only: a run of the sweep has none of the methods " +
                   quoted_list(source.only));
    }
  }

  void check(RunSettings& run, Registry& registry) const {
    Value& settings = run.settings;
    Mistakes mistakes;
    Checker checker(registry, finder, mistakes, true);
    Checker unused_checker(registry, finder, mistakes, false);
    check_sections_exist(settings, mistakes);
    const std::vector<Option> others = optional_sections();
    for (Value& section : settings.items) {
      if (const auto other = std::ranges::find(others, section.name, &Option::name);
          other != others.end()) {
        checker.check(section, *other);
      } else if (section.name == "simulation") {
        checker.check(section, simulation_table(section));
      } else if (section.name == "asset" || section.name == "prices") {
        checker.check_plugin(section, section.name == "asset" ? Kind::asset : Kind::prices);
      } else if (section.name == "methods") {
        check_revaluing_methods(settings, mistakes);
        check_methods(section, checker, unused_checker, mistakes);
      }
    }
    mistakes.throw_if_any();
    run.data_files = checker.data_files();
    run.defaults = checker.defaults();
    run.term_tables = checker.term_tables();
  }

  ExperimentSource source;
  std::vector<Layer> layers;
  std::vector<std::filesystem::path> files;
  Sweep sweep;
  DataFinder finder;
};

Experiment::Experiment(const ExperimentSource& source) : state_(std::make_unique<State>(source)) {}

Experiment::~Experiment() = default;

const Sweep& Experiment::sweep() const { return state_->sweep; }

RunSettings Experiment::run(int index, Registry& registry, int variant) const {
  RunSettings run;
  run.settings.place = name_of(state_->source);
  run.experiment_files = state_->files;
  run.replication = sweep().replication_of(index);
  const auto apply = [&](const Layer& layer) {
    drop_outdated_reference(layer, run.settings);
    apply_layer(layer, registry, run.settings);
  };
  const Sweep::Case* chosen = sweep().case_of(index);
  if (chosen != nullptr) {
    run.case_name = chosen->name;
    std::ranges::copy(files_of(chosen->instance), std::back_inserter(run.experiment_files));
    std::ranges::for_each(chosen->instance, apply);
  }
  std::ranges::for_each(state_->layers, apply);
  if (chosen != nullptr) {
    apply(chosen->changes);
  }
  const Layer point = sweep().point_of(index);
  apply(point);
  run.grid = grid_table(point);

  set_keys(run.settings, "");
  state_->check(run, registry);
  use_result_file_names(run.grid, run.data_files);

  Value& simulation = *std::ranges::find(run.settings.items, "simulation", &Value::name);
  run.calendar = resolve_horizon(simulation);
  run.simulation = {.stages = simulation["stages"].as_int(),
                    .stages_per_year = simulation["stages_per_year"].number,
                    .training_paths = simulation["training_paths"].as_int()};
  reseed(simulation, run.replication.value_or(1));
  run.plan = measurement_plan(simulation);
  const Value* nodes = simulation.find("inventory_nodes");
  run.inventory_nodes = nodes != nullptr ? nodes->as_int() : 0;
  if (variant > 0) {
    run.variant = model_variants(run.settings).at(variant - 1);
    run.plan = plan_for_variants(run.plan);
  }
  return run;
}

}  // namespace pathwise
