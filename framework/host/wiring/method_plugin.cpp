#include "host/wiring/method_plugin.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "base/settings/keys.hpp"
#include "bounds/accuracy/fit_sizes.hpp"
#include "host/wiring/memory.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

class MethodInRun final : public BuiltMethod {
 public:
  MethodInRun(std::shared_ptr<const WiredRun> run, int method, int threads, int evaluation_paths)
      : run_(std::move(run)),
        wired_(run_->methods[method]),
        threads_(threads),
        evaluation_paths_(evaluation_paths) {
    if (!wired_.method) {
      throw std::runtime_error(wired_.error);
    }
  }

  [[nodiscard]] const Method& method() const override { return *wired_.method; }
  [[nodiscard]] const Problem& problem() const override { return *wired_.problem; }
  double check_memory() const override {
    return pathwise::check_memory(*run_, threads_, evaluation_paths_);
  }

 private:
  std::shared_ptr<const WiredRun> run_;
  const WiredMethod& wired_;
  int threads_;
  int evaluation_paths_;
};

/// Returns the option that an Effort names. Throws std::runtime_error if the Effort is invalid.
const Option& option_of(const Effort& effort, const Plugin& plugin) {
  const std::vector<Option>& options = plugin.description.options;
  const auto option = std::ranges::find(options, effort.option, &Option::name);
  const auto is_sound = [&](const Effort::Level& level) {
    return level.value >= option->minimum && level.value <= option->maximum &&
           level.training_paths > 0 && level.fit_cost >= 0 && std::isfinite(level.fit_cost);
  };
  if (option == options.end() ||
      (option->type != Option::Type::number && option->type != Option::Type::integer) ||
      effort.usual < 0 || effort.usual >= count_of(effort.levels) ||
      !std::ranges::all_of(effort.levels, is_sound)) {
    throw std::runtime_error(
        "its Effort must name a number that it declares, and have levels within that option's "
        "range, each with training paths, of which one is the usual");
  }
  return *option;
}

// A plugin is built in only if it has this release's version and lies in the built-in folder.
bool is_outside(const BuiltPlugin& part) {
  std::error_code error;
  return part.plugin->description.version != PATHWISE_VERSION ||
         !std::filesystem::equivalent(part.plugin->file.parent_path(),
                                      plugin_search_path({}).back(), error);
}

// A fit's exact expectations depend on the method, its basis and the price model, but not on an LP.
Expectations expectations_of(const WiredRun& run, const WiredMethod& method) {
  const auto supplies_outside_expectations = [](const BuiltPlugin& part) {
    return part.plugin->kind != Kind::lp && is_outside(part);
  };
  return is_outside(run.prices) || std::ranges::any_of(method.parts, supplies_outside_expectations)
             ? Expectations::outside
             : Expectations::built_in;
}

}  // namespace

MethodPlugin::MethodPlugin(const RunSettings& settings, std::shared_ptr<const WiredRun> run,
                           int method, int threads)
    : settings_(settings), run_(std::move(run)), method_(method), threads_(threads) {}

// Under an accuracy, the run's settings have only the sizes that the user gave.
ValuationSettings MethodPlugin::valuation_settings() const {
  const Value& simulation = run_->settings["simulation"];
  const auto count = [&](const char* name) {
    const Value* setting = simulation.find(name);
    return setting != nullptr ? std::optional(setting->as_int()) : std::nullopt;
  };
  const auto* effort = find_capability<Effort>(*wired().method);
  const Value* option =
      effort != nullptr ? run_->settings["methods"].items[method_].find(effort->option) : nullptr;
  return {.plan = settings_.plan,
          .threads = threads_,
          .given = {count("training_paths"), count("inventory_nodes"),
                    option != nullptr ? std::optional(option->number) : std::nullopt},
          .is_sample_given = count("evaluation_paths").has_value(),
          .calendar = settings_.calendar.get(),
          .expectations = expectations_of(*run_, wired())};
}

std::shared_ptr<const BuiltMethod> MethodPlugin::as_configured() const {
  return std::make_shared<MethodInRun>(run_, method_, threads_, settings_.plan.evaluation_paths);
}

std::shared_ptr<const BuiltMethod> MethodPlugin::build(const FitSettings& fit) const {
  RunSettings settings = settings_;
  settings.simulation.training_paths =
      fit.training_paths.value_or(settings.simulation.training_paths);
  settings.inventory_nodes = fit.inventory_nodes.value_or(settings.inventory_nodes);
  Value options = wired().parts[0].options;
  if (fit.effort) {
    const Value option = effort_option(*fit.effort);
    std::erase_if(options.items, [&](const Value& entry) { return entry.name == option.name; });
    add_entry(options, option.name, option);
  }
  return std::make_shared<MethodInRun>(rewire(*run_, method_, settings, options), 0, threads_,
                                       settings_.plan.evaluation_paths);
}

const Effort* MethodPlugin::effort() const {
  const auto* effort = find_capability<Effort>(*wired().method);
  if (effort != nullptr) {
    option_of(*effort, *wired().parts[0].plugin);
  }
  return effort;
}

Value MethodPlugin::effort_option(double value) const {
  const Option& option = option_of(*effort(), *wired().parts[0].plugin);
  return option.type == Option::Type::integer
             ? integer_value(option.name, static_cast<int>(std::lround(value)))
             : number_value(option.name, value);
}

Value MethodPlugin::effort_setting(double value) const {
  Value setting = effort_option(value);
  setting.name = child_key(wired().parts[0].key, setting.name);
  return setting;
}

double check_initial_memory(const RunSettings& settings, const std::shared_ptr<const WiredRun>& run,
                            int threads) {
  if (!settings.plan.accuracy) {
    return check_memory(*run, threads, settings.plan.evaluation_paths);
  }
  double peak = 0;
  for (int method = 0; method < count_of(run->methods); ++method) {
    try {
      if (run->methods[method].method) {
        const MethodPlugin plugin(settings, run, method, threads);
        const ValuationSettings valuation = plugin.valuation_settings();
        const FitSizes sizes(plugin, valuation);
        peak = std::max(peak, sizes.build({})->check_memory());
      }
    } catch (const InputError&) {
      throw;
    } catch (const std::runtime_error&) {
      continue;  // A faulty plugin fails only its own method, when that runs.
    }
  }
  return peak;
}

}  // namespace pathwise
