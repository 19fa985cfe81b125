#include "host/settings/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "base/text/mistakes.hpp"

namespace pathwise {
namespace {

constexpr int kMaxRuns = 10'000;

// The change without the first `skipped` parts of its key, and with a quoted key taken apart.
std::optional<Change> inner_change(Change change, int skipped, Mistakes& mistakes) {
  std::optional<KeyPath> path = split_key(change.path[skipped]);
  if (!path) {
    mistakes.add(change.value.error("is not a dotted key such as \"simulation.seed\""));
    return std::nullopt;
  }
  path->insert(path->end(), change.path.begin() + skipped + 1, change.path.end());
  change.path = std::move(*path);
  return change;
}

}  // namespace

Sweep::Sweep(std::vector<Layer>& layers) {
  Mistakes mistakes;
  const auto is_of_sweep = [](const Change& change) { return change.path.front() == "sweep"; };
  for (Layer& layer : layers) {
    for (const Change& change : layer) {
      if (is_of_sweep(change)) {
        add(change, mistakes);
      }
    }
    std::erase_if(layer, is_of_sweep);
  }
  mistakes.throw_if_any();
  count_runs();
}

void Sweep::add(const Change& change, Mistakes& mistakes) {
  const KeyPath& path = change.path;
  if (path.size() > 1 && path[1] != "cases" && path[1] != "grid") {
    if (path.size() == 2 || !change.merges) {
      mistakes.add(fmt::format("{}: unknown key \"{}\"{}", change.value.place,
                               child_key("sweep", path[1]),
                               unknown_name_advice(path[1], {"cases", "grid"})));
    }
  } else if (path.size() > 3 && path[1] == "cases") {
    if (std::optional<Change> inner = inner_change(change, 3, mistakes)) {
      case_named(path[2]).changes.push_back(std::move(*inner));
    }
  } else if (change.value.type == Value::Type::table) {
    add_table(change, mistakes);
  } else if (path.size() > 2 && path[1] == "grid") {
    if (std::optional<Change> inner = inner_change(change, 2, mistakes)) {
      add_axis(std::move(*inner), mistakes);
    }
  } else {
    mistakes.add(change.value.error(
        path.size() == 3
            ? "must be a table of the keys that the case sets, such as { \"simulation.seed\" = 2 }"
            : "must be a table"));
  }
}

// A table that is assigned, and not merged, first clears what was there.
void Sweep::add_table(const Change& change, Mistakes& mistakes) {
  const KeyPath& path = change.path;
  const bool is_case = path.size() == 3 && path[1] == "cases";
  if (path.size() <= 2) {
    place_ = change.value.place;
  }
  if (is_case) {
    case_named(path[2]);
  }
  if (change.opens_table()) {
    return;
  }
  if (is_case) {
    case_named(path[2]).changes.clear();
  }
  if (path.size() <= 2 && path.back() != "grid") {
    cases_.clear();
  }
  if (path.size() <= 2 && path.back() != "cases") {
    axes_.clear();
  }
  for (const Change& part : merge_changes(change.value, path)) {
    add(part, mistakes);
  }
}

void Sweep::add_axis(Change axis, Mistakes& mistakes) {
  if (axis.value.type != Value::Type::list || axis.value.items.empty()) {
    mistakes.add(axis.value.error("must be a list of one or more values to try, such as [1, 2]"));
    return;
  }
  place_ = axis.value.place;
  const auto same = std::ranges::find(axes_, axis.path, &Change::path);
  if (same == axes_.end()) {
    axes_.push_back(std::move(axis));
  } else if (!is_override(axis.value) && file_of(axis.value) == file_of(same->value)) {
    mistakes.add(axis.value.error("is in the grid already, at " + same->value.place));
  } else {
    *same = std::move(axis);
  }
}

Sweep::Case& Sweep::case_named(const std::string& name) {
  const auto found = std::find_if(cases_.rbegin(), cases_.rend(),
                                  [&](const Case& known) { return known.name == name; });
  return found != cases_.rend() ? *found : cases_.emplace_back(Case{.name = name});
}

void Sweep::count_runs() {
  double runs = std::max<std::size_t>(cases_.size(), 1);
  for (const Change& axis : axes_) {
    runs *= axis.value.items.size();
  }
  if (runs > kMaxRuns) {
    throw InputError(fmt::format("{}: \"sweep\" has {:.15g} runs, but the limit is {}; split it",
                                 place_.empty() ? kCommandLine : place_, runs, kMaxRuns));
  }
  run_count_ = static_cast<int>(runs);
}

const Sweep::Case* Sweep::case_of(int run) const {
  return cases_.empty() ? nullptr : &cases_.at(run / (run_count_ / cases_.size()));
}

Layer Sweep::point_of(int run) const {
  Layer point(axes_.size());
  for (std::size_t i = axes_.size(); i-- > 0;) {
    const std::vector<Value>& values = axes_[i].value.items;
    point[i] = {axes_[i].path, values[run % values.size()]};
    run /= values.size();
  }
  return point;
}

std::vector<std::string> Sweep::method_names() const {
  std::vector<std::string> names;
  const auto add_names = [&](const Layer& layer) {
    for (const Change& change : layer) {
      if (change.path.size() > 1 && change.path[0] == "methods") {
        names.push_back(change.path[1]);
      }
    }
  };
  add_names(axes_);
  for (const Case& each : cases_) {
    add_names(each.changes);
  }
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

}  // namespace pathwise
