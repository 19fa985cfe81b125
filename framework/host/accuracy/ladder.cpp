#include "host/accuracy/ladder.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "host/settings/keys.hpp"
#include "host/settings/simulation.hpp"
#include "host/wiring/memory.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "toolkit/graph/nodes.hpp"

namespace pathwise {
namespace {

// The share of its gap that a method usually keeps at the next level.
constexpr double kFallWithEffort = 0.65;
constexpr double kFallWithPaths = 0.85;

Effort more_paths(double paths) {
  constexpr double kCostOfTrainingPath = 8;
  Effort effort;
  for (const int factor : {1, 2, 4, 8}) {
    effort.levels.push_back(
        {0, static_cast<int>(std::min(factor * paths, 1e9)), kCostOfTrainingPath * factor * paths});
  }
  return effort;
}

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

Value number_named(std::string name, double number, bool is_whole = true) {
  return {.type = is_whole ? Value::Type::integer : Value::Type::number,
          .integer = is_whole ? std::llround(number) : 0,
          .number = number,
          .name = std::move(name)};
}

}  // namespace

Ladder::Ladder(const RunSettings& settings, std::shared_ptr<const WiredRun> run, int method)
    : settings_(settings), run_(std::move(run)), method_(method), sizes_{.fit_costs = {0}} {
  if (settings.goal) {
    const auto* effort = find_capability<Effort>(*run_->methods[method].method);
    sizes_.fall = effort != nullptr ? kFallWithEffort : kFallWithPaths;
    option_ =
        effort != nullptr ? &option_of(*effort, *run_->methods[method].parts[0].plugin) : nullptr;
    take_levels(effort != nullptr ? *effort : more_paths(settings.simulation.training_paths));
    take_nodes();
    // Without an Effort, the first fit is that of the defaults: it may be the only one.
    sizes_.first = effort != nullptr ? Size{} : sizes_.usual;
  }
}

bool Ladder::chooses(const char* key_in_simulation) const {
  return settings_.goal && run_->settings["simulation"].find(key_in_simulation) == nullptr;
}

// A given effort has one level. Given training paths bear the usual effort, and any higher one that
// needs no more of them.
void Ladder::take_levels(const Effort& effort) {
  const std::vector<Effort::Level>& all = effort.levels;
  const int given_paths = chooses("training_paths") ? 0 : settings_.simulation.training_paths;
  const Value* given = run_->settings["methods"].items[method_].find(effort.option);
  is_held_ = given != nullptr || given_paths > 0;
  if (given != nullptr) {
    const auto level = std::find_if(all.begin(), all.end() - 1, [&](const Effort::Level& each) {
      return each.value >= given->number;
    });
    levels_ = {*level};
    option_ = nullptr;
  } else if (given_paths > 0) {
    levels_ = {all[effort.usual]};
    std::copy_if(all.begin() + effort.usual + 1, all.end(), std::back_inserter(levels_),
                 [&](const Effort::Level& level) {
                   return option_ != nullptr && level.training_paths <= given_paths;
                 });
  } else {
    levels_ = all;
    // A hard problem has use for the defaults' many paths, which some more effort makes up for.
    const bool has_fewer = all[effort.usual].training_paths < settings_.simulation.training_paths;
    sizes_.usual.level = std::min(effort.usual + (has_fewer ? 2 : 0), count_of(all) - 1);
  }
  sizes_.top.level = count_of(levels_) - 1;
  sizes_.fit_costs.clear();
  for (Effort::Level& level : levels_) {
    level.training_paths = given_paths > 0 ? given_paths : level.training_paths;
    sizes_.fit_costs.push_back(level.fit_cost);
  }
}

void Ladder::take_nodes() {
  constexpr int kMostDoublings = 5;
  const auto* inventory = find_capability<InventoryNodes>(*run_->methods[method_].problem->asset);
  if (inventory == nullptr || inventory->resolution().step > 0 || !inventory->nodes(0).is_thinned) {
    return;
  }
  if (!chooses("inventory_nodes")) {
    is_held_ = true;
    first_nodes_ = inventory->wanted();
    return;
  }
  chooses_nodes_ = true;
  first_nodes_ = (inventory->wanted() + 1) / 2;
  sizes_.usual.doublings = 1;
  while (sizes_.top.doublings < kMostDoublings &&
         first_nodes_ << (sizes_.top.doublings + 1) <= kMostInventoryNodes) {
    ++sizes_.top.doublings;
  }
}

std::vector<Caps> Ladder::caps() const {
  constexpr Caps kTightest{.paths = 256, .nodes = 8};
  std::vector<Caps> all;
  for (Caps caps = kTightest;
       caps.paths < training_paths(sizes_.first, {}) || caps.nodes < nodes(sizes_.first, {});
       caps = {2 * caps.paths, 2 * caps.nodes}) {
    all.push_back(caps);
  }
  all.emplace_back();
  return all;
}

int Ladder::training_paths(Size size, Caps caps) const {
  return std::min(levels_[size.level].training_paths, caps.paths);
}

int Ladder::nodes(Size size, Caps caps) const {
  return std::min(first_nodes_ << size.doublings, caps.nodes);
}

Ladder::Built Ladder::build(Size size, Caps caps) const {
  if (!settings_.goal) {
    return {run_, &run_->methods[method_]};
  }
  RunSettings settings = settings_;
  const Effort::Level& level = levels_[size.level];
  settings.simulation.training_paths = training_paths(size, caps);
  if (nodes(size, caps) > 1) {
    settings.inventory_nodes = nodes(size, caps);
  }
  Value options = run_->methods[method_].parts[0].options;
  if (option_ != nullptr) {
    std::erase_if(options.items, [&](const Value& entry) { return entry.name == option_->name; });
    add_entry(options, option_->name,
              number_named("", level.value, option_->type == Option::Type::integer));
  }
  const std::shared_ptr<const WiredRun> run = rewire(*run_, method_, settings, options);
  if (!run->methods[0].method) {
    throw std::runtime_error(run->methods[0].error);
  }
  return {run, run->methods.data()};
}

Value Ladder::choices(Size size, Caps caps, int paths, bool are_paths_cut) const {
  Value table;
  if (chooses("training_paths") || caps.paths < training_paths(size, {})) {
    table.items.push_back(number_named("simulation.training_paths", training_paths(size, caps)));
  }
  if (chooses_paths() || are_paths_cut) {
    table.items.push_back(number_named("simulation.evaluation_paths", paths));
  }
  if (chooses_nodes_ || caps.nodes < nodes(size, {})) {
    table.items.push_back(number_named("simulation.inventory_nodes", nodes(size, caps)));
  }
  if (option_ != nullptr) {
    table.items.push_back(
        number_named(child_key(run_->methods[method_].parts[0].key, option_->name),
                     levels_[size.level].value, option_->type == Option::Type::integer));
  }
  return table;
}

double check_first_memory(const RunSettings& settings, const std::shared_ptr<const WiredRun>& run,
                          int threads) {
  if (!settings.goal) {
    return check_memory(*run, threads, settings.evaluation_paths);
  }
  double peak = 0;
  for (int method = 0; method < count_of(run->methods); ++method) {
    try {
      if (run->methods[method].method) {
        const Ladder ladder(settings, run, method);
        peak = std::max(peak, check_memory(*ladder.build(ladder.sizes().first).run, threads,
                                           settings.evaluation_paths));
      }
    } catch (const InputError&) {
      throw;
    } catch (const std::runtime_error&) {
      continue;  // A fault of its plugin fails the method alone, when it runs.
    }
  }
  return peak;
}

}  // namespace pathwise
