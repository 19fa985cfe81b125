#include "bounds/accuracy/fit_sizes.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

// The levels of a method that declares no Effort: it can only be given more training paths.
Effort more_paths(double paths) {
  constexpr double kCostOfTrainingPath = 8;
  Effort effort;
  for (const int factor : {1, 2, 4, 8}) {
    effort.levels.push_back(
        {0, static_cast<int>(std::min(factor * paths, 1e9)), kCostOfTrainingPath * factor * paths});
  }
  return effort;
}

}  // namespace

FitSizes::FitSizes(const MethodBuilder& builder, const ValuationSettings& settings)
    : builder_(builder), settings_(settings) {
  const std::shared_ptr<const BuiltMethod> configured = builder.as_configured();
  const int default_paths = configured->problem().simulation.training_paths;
  const Effort* effort = settings.plan.accuracy ? builder.effort() : nullptr;
  if (effort == nullptr) {
    range_.patience.level = 1;  // Its fits are dear, and so its pilots are sharp.
  }
  chooses_effort_ = effort != nullptr && !settings.given.effort;
  take_levels(effort != nullptr ? *effort : more_paths(default_paths), default_paths);
  // Without an Effort, the smallest fit is that of the defaults: it may be the only one.
  take_nodes(configured->problem(), effort != nullptr);
}

// A given effort leaves one level. Given training paths allow the usual effort, and any higher one
// that needs no more paths than those.
void FitSizes::take_levels(const Effort& effort, int default_paths) {
  const std::vector<Effort::Level>& all = effort.levels;
  const int given_paths = settings_.given.training_paths.value_or(0);
  const std::optional<double>& given = settings_.given.effort;
  is_held_ = given || given_paths > 0;
  if (given) {
    const auto level = std::find_if(all.begin(), all.end() - 1, [&](const Effort::Level& each) {
      return each.value >= *given;
    });
    levels_ = {*level};
  } else if (given_paths > 0) {
    levels_ = {all[effort.usual]};
    std::copy_if(all.begin() + effort.usual + 1, all.end(), std::back_inserter(levels_),
                 [&](const Effort::Level& level) {
                   return chooses_effort_ && level.training_paths <= given_paths;
                 });
  } else {
    levels_ = all;
    // The usual level may have far fewer paths than the default. Two more levels make up for that.
    const bool has_fewer = all[effort.usual].training_paths < default_paths;
    range_.usual.level = std::min(effort.usual + (has_fewer ? 2 : 0), count_of(all) - 1);
  }
  range_.largest.level = count_of(levels_) - 1;
  range_.costs.clear();
  for (Effort::Level& level : levels_) {
    level.training_paths = given_paths > 0 ? given_paths : level.training_paths;
    range_.costs.push_back(level.fit_cost);
  }
}

void FitSizes::take_nodes(const Problem& problem, bool starts_small) {
  constexpr int kMaxDoublings = 4;  // Of the usual number.
  const std::optional<NodeDensity> density = problem.state->node_density();
  if (!density || density->is_exact) {
    return;
  }
  if (settings_.given.inventory_nodes || !settings_.plan.accuracy) {
    is_held_ = true;
    first_nodes_ = density->per_stage;
    return;
  }
  chooses_nodes_ = true;
  first_nodes_ = starts_small ? (density->per_stage + 1) / 2 : density->per_stage;
  range_.usual.doublings = starts_small ? 1 : 0;
  while (range_.largest.doublings < range_.usual.doublings + kMaxDoublings &&
         first_nodes_ << (range_.largest.doublings + 1) <= kMaxInventoryNodes) {
    ++range_.largest.doublings;
  }
}

std::vector<FitCaps> FitSizes::caps() const {
  constexpr FitCaps kTightest{.paths = 256, .nodes = 8};
  std::vector<FitCaps> all;
  for (FitCaps caps = kTightest; caps.paths < training_paths({}, {}) || caps.nodes < nodes({}, {});
       caps = {2 * caps.paths, 2 * caps.nodes}) {
    all.push_back(caps);
  }
  all.emplace_back();
  return all;
}

int FitSizes::training_paths(FitSize size, FitCaps caps) const {
  return std::min(levels_[size.level].training_paths, caps.paths);
}

int FitSizes::nodes(FitSize size, FitCaps caps) const {
  return std::min(first_nodes_ << size.doublings, caps.nodes);
}

FitSettings FitSizes::settings(FitSize size, FitCaps caps) const {
  if (!settings_.plan.accuracy && caps == FitCaps()) {
    return {};
  }
  FitSettings settings{.training_paths = training_paths(size, caps)};
  if (nodes(size, caps) > 1) {
    settings.inventory_nodes = nodes(size, caps);
  }
  if (chooses_effort_) {
    settings.effort = levels_[size.level].value;
  }
  return settings;
}

std::shared_ptr<const BuiltMethod> FitSizes::build(FitSize size, FitCaps caps) const {
  const FitSettings chosen = settings(size, caps);
  return chosen.training_paths ? builder_.build(chosen) : builder_.as_configured();
}

Value FitSizes::choices(FitSize size, FitCaps caps, int paths, bool are_paths_cut) const {
  Value table;
  if (!settings_.given.training_paths || caps.paths < training_paths(size, {})) {
    table.items.push_back(integer_value("simulation.training_paths", training_paths(size, caps)));
  }
  if (chooses_paths() || are_paths_cut) {
    table.items.push_back(integer_value("simulation.evaluation_paths", paths));
  }
  if (chooses_nodes_ || caps.nodes < nodes(size, {})) {
    table.items.push_back(integer_value("simulation.inventory_nodes", nodes(size, caps)));
  }
  if (chooses_effort_) {
    table.items.push_back(builder_.effort_setting(levels_[size.level].value));
  }
  return table;
}

}  // namespace pathwise
