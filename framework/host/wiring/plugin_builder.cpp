#include "host/wiring/plugin_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/settings/keys.hpp"
#include "base/text/failure.hpp"
#include "pathwise/inventory.hpp"
#include "pathwise/toolkit/horizon.hpp"
#include "state/problem/problem.hpp"

namespace pathwise {
namespace {

void add_once(std::vector<std::string>& lines, const std::string& line) {
  if (std::ranges::find(lines, line) == lines.end()) {
    lines.push_back(line);
  }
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

}  // namespace

PluginFault::PluginFault(const BuiltPlugin& part, std::string_view cause)
    : std::runtime_error(fmt::format(R"(the plugin "{}" of "{}" failed: {})", part.plugin->name,
                                     part.key, cause)) {}

class PluginBuilder::PluginSetup final : public Setup, public Transcript {
 public:
  PluginSetup(PluginBuilder& builder, const Value& table, std::vector<BuiltPlugin>& parts)
      : builder_(builder), table_(table), parts_(parts) {}

  [[nodiscard]] const Value& options() const override { return table_; }

  [[nodiscard]] const Simulation& simulation() const override {
    return builder_.settings_.simulation;
  }

  [[nodiscard]] const PriceModel& prices() const override {
    if (!builder_.run_.prices.component) {
      throw std::logic_error("Setup::prices() is for assets, bases and methods");
    }
    return static_cast<const PriceModel&>(*builder_.run_.prices.component);
  }

  [[nodiscard]] const Problem& problem() const override {
    if (builder_.method_ == nullptr) {
      throw std::logic_error("Setup::problem() is for bases and methods");
    }
    return builder_.method_problem_ != nullptr ? *builder_.method_problem_
                                               : builder_.listed_problem();
  }

  [[nodiscard]] const Problem& problem_of_any_state() const override {
    if (builder_.method_problem_ == nullptr && &table_ == builder_.method_) {
      builder_.method_problem_ = &builder_.run_.problem;
    }
    return problem();
  }

  [[nodiscard]] std::shared_ptr<const Basis> basis(std::string_view option) const override {
    return std::static_pointer_cast<const Basis>(nested(Kind::basis, option));
  }

  [[nodiscard]] std::shared_ptr<const LpBackend> lp(std::string_view option) const override {
    auto backend = std::static_pointer_cast<const LpBackend>(nested(Kind::lp, option));
    return builder_.method_ == nullptr
               ? backend
               : recording_backend(backend, builder_.run_.methods.back().lp_files);
  }

  void warn(std::string_view message) const override {
    const bool placed = message.find('"' + table_.key) != std::string_view::npos;
    add_once(builder_.run_.warnings,
             placed ? std::string(message) : fmt::format("{}: {}", table_.key, message));
  }

  void note(std::string_view text) const override {
    add_once(builder_.run_.market.notes, std::string(text));
  }

  void term(const Value& setting, int stage, const Value& value) const override {
    if (stage < 0 || stage >= simulation().stages) {
      throw std::logic_error("Transcript::term() was given a stage outside the horizon");
    }
    builder_.terms_[setting.key].emplace_back(stage, value);
  }

  void schema(const Value& keys) const override { builder_.run_.market.schemas.push_back(keys); }

  void fill_in(const Value& table, const Value& whole) const override {
    if (Value* shown = find_by_key(builder_.run_.settings, table.key)) {
      add_missing(*shown, whole);
    }
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    if (name == Calendar::kName) {
      return builder_.run_.calendar.get();
    }
    if (name == EndDate::kName) {
      return dynamic_cast<const EndDate*>(builder_.run_.calendar.get());
    }
    if (const std::optional<NamedVariant>& own = builder_.settings_.variant;
        own && name == ModelVariant::kName) {
      return &own->variant;
    }
    if (const std::optional<LaterStart>& later = builder_.settings_.later_start;
        later && name == LaterStart::kName) {
      return &*later;
    }
    if (name == LoadedData::kName) {
      return builder_.loaded_data_;
    }
    return name == Transcript::kName ? static_cast<const Transcript*>(this) : nullptr;
  }

 private:
  [[nodiscard]] std::shared_ptr<const Component> nested(Kind kind, std::string_view option) const {
    const Value& table = table_[option];
    const auto built = std::ranges::find_if(parts_, [&](const BuiltPlugin& part) {
      return part.key == table.key && part.plugin->kind == kind && part.component;
    });
    return built != parts_.end() ? built->component : builder_.build(kind, table, parts_).component;
  }

  PluginBuilder& builder_;
  const Value& table_;
  std::vector<BuiltPlugin>& parts_;
};

PluginBuilder::PluginBuilder(const RunSettings& settings, PluginFinder find_plugin, WiredRun& run,
                             const LoadedData* loaded_data)
    : settings_(settings),
      find_plugin_(std::move(find_plugin)),
      run_(run),
      loaded_data_(loaded_data) {}

const Problem& PluginBuilder::listed_problem() {
  const Problem& problem = run_.problem;
  if (problem.modes == 0 && !run_.listed) {
    const Value& plugin = (*method_)["plugin"];
    if (has_continuous_inventory(*problem.asset)) {
      const std::string step = find_capability<Inventory>(*problem.asset)->step_option();
      throw plugin.error(fmt::format(
          R"(is "{}", which needs listed actions and cannot take the continuous inventory of "{}"; )"
          "{}use a method that can",
          plugin.text, run_.asset.plugin->name,
          step.empty() ? "" : fmt::format(R"(set "asset.{}", or )", step)));
    }
    try {
      run_.listed = make_listed_problem(problem.simulation, *problem.asset, *problem.prices);
    } catch (const InputError& error) {
      throw plugin.error(
          fmt::format(R"(is "{}", which needs listed actions, but {})", plugin.text, error.what()));
    }
  }
  method_problem_ = run_.listed ? &*run_.listed : &problem;
  return *method_problem_;
}

BuiltPlugin PluginBuilder::build(Kind kind, const Value& table, std::vector<BuiltPlugin>& parts) {
  BuiltPlugin part{.key = table.key, .plugin = &find_plugin_(kind, table), .options = table};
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

BuiltPlugin PluginBuilder::build(Kind kind, const Value& table) {
  std::vector<BuiltPlugin> parts;
  return build(kind, table, parts);
}

void PluginBuilder::with_setup(const Value& table, const std::function<void(const Setup&)>& use) {
  std::vector<BuiltPlugin> parts;
  use(PluginSetup(*this, table, parts));
}

void PluginBuilder::add_method(const Value& table, std::shared_ptr<LpFiles> lp_files) {
  WiredMethod& method = run_.methods.emplace_back(
      WiredMethod{.name = table.name, .problem = &run_.problem, .lp_files = std::move(lp_files)});
  method_ = &table;
  method_problem_ = nullptr;
  try {
    const BuiltPlugin part = build(Kind::method, table, method.parts);
    method.problem = method_problem_ != nullptr ? method_problem_ : &listed_problem();
    method.method = std::static_pointer_cast<const Method>(part.component);
  } catch (const PluginFault& fault) {
    method.error = fault.what();
  }
}

}  // namespace pathwise
