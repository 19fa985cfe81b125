#include "host/settings/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "base/text/mistakes.hpp"
#include "host/settings/checker.hpp"
#include "host/settings/instances.hpp"
#include "pathwise/toolkit/matrix.hpp"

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

std::vector<Option> comparison_options() {
  return {Option::integer("replications",
                          "How often each run is made, on new training and evaluation paths.")
              .between(1, kMaxRuns)
              .optional(),
          Option::text("baseline", "The method that the others are compared with.").optional(),
          Option::text("baseline_case", "The case that the others are compared with.").optional(),
          Option::list("instances", "Experiment files, which take the place of cases.",
                       Option::text("", R"(A file's name, or a pattern such as "suite/*.toml".)"))
              .optional()};
}

Sweep::Sweep(std::vector<Layer>& layers) {
  const std::vector<std::filesystem::path> files = files_of(layers);  // Some may have only [sweep].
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
  add_instances(layers, files);
  find_baseline_case();
  count_runs();
}

void Sweep::add(const Change& change, Mistakes& mistakes) {
  const KeyPath& path = change.path;
  if (path.size() > 1 && path[1] != "cases" && path[1] != "grid") {
    const std::vector<Option> options = comparison_options();
    const auto option = std::ranges::find(options, path[1], &Option::name);
    if (path.size() == 2 && option != options.end()) {
      add_option(change.value, *option, mistakes);
    } else if (path.size() == 2 || !change.merges) {
      std::vector<std::string> known{"cases", "grid"};
      std::ranges::transform(options, std::back_inserter(known), &Option::name);
      mistakes.add(fmt::format("{}: unknown key \"{}\"{}", change.value.place, join_key(path),
                               unknown_name_advice(path[1], known)));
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

void Sweep::add_option(Value value, const Option& option, Mistakes& mistakes) {
  const auto is_text = [](const Value& item) { return item.type == Value::Type::text; };
  std::erase_if(options_.items, [&](const Value& entry) { return entry.name == option.name; });
  if (is_text(value) && value.text == "unset") {
    return;
  }
  if (option.type == Option::Type::list) {
    value.items = is_text(value) ? std::vector{value} : value.items;
    if (value.type == Value::Type::table || value.items.empty() ||
        !std::ranges::all_of(value.items, is_text)) {
      mistakes.add(value.error(R"(must be a list of experiment files, such as ["suite/*.toml"])"));
    }
  } else if (!accepts_type(option, value)) {
    mistakes.add(value.error(option.type == Option::Type::text ? "must be one name, in quotes"
                                                               : "must be a whole number"));
  } else if (option.type == Option::Type::integer) {
    check_number(value, option, mistakes);
    place_ = value.place;
  }
  value.name = option.name;
  options_.items.push_back(std::move(value));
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
  if (path.size() == 1) {
    options_.items.clear();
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

void Sweep::add_instances(const std::vector<Layer>& study,
                          const std::vector<std::filesystem::path>& files) {
  const Value* patterns = options_.find("instances");
  if (patterns == nullptr) {
    return;
  }
  if (!cases_.empty()) {
    throw patterns->error(R"(takes the place of "sweep.cases", so give only one of them. )"
                          "To vary a setting in every instance, use [sweep.grid]");
  }
  place_ = patterns->place;
  for (Instance& instance : read_instances(*patterns, study, files)) {
    cases_.push_back({.name = instance.name, .instance = std::move(instance.layers)});
  }
}

void Sweep::find_baseline_case() {
  const Value* name = options_.find("baseline_case");
  if (name == nullptr) {
    return;
  }
  std::vector<std::string> names(cases_.size());
  std::ranges::transform(cases_, names.begin(), &Case::name);
  const auto found = std::ranges::find(names, name->text);
  if (found == names.end()) {
    throw name->error(fmt::format(
        "is {}, which names no case{}", in_quotes(name->text),
        names.empty() ? "; there is no [sweep.cases]" : unknown_name_advice(name->text, names)));
  }
  baseline_case_ = static_cast<int>(found - names.begin());
}

void Sweep::count_runs() {
  if (const Value* replications = options_.find("replications")) {
    replications_ = replications->as_int();
  }
  double runs = 1.0 * replications_ * std::max<std::size_t>(cases_.size(), 1);
  for (const Change& axis : axes_) {
    runs *= axis.value.items.size();
  }
  if (runs > kMaxRuns) {
    throw InputError(fmt::format("{}: \"sweep\" has {:.15g} runs, but the limit is {}; split it",
                                 place_.empty() ? kCommandLine : place_, runs, kMaxRuns));
  }
  run_count_ = static_cast<int>(runs);
}

int Sweep::runs_per_case() const { return run_count_ / std::max(count_of(cases_), 1); }

const Sweep::Case* Sweep::case_of(int run) const {
  return cases_.empty() ? nullptr : &cases_.at(run / runs_per_case());
}

std::optional<int> Sweep::replication_of(int run) const {
  return options_.find("replications") != nullptr ? std::optional(run % replications_ + 1)
                                                  : std::nullopt;
}

std::optional<int> Sweep::baseline_of(int run) const {
  return baseline_case_ ? std::optional(*baseline_case_ * runs_per_case() + run % runs_per_case())
                        : std::nullopt;
}

int Sweep::next_to_start(int started) const {
  const int first = baseline_case_.value_or(0) * runs_per_case();
  if (started < runs_per_case()) {
    return first + started;
  }
  return started < first + runs_per_case() ? started - runs_per_case() : started;
}

Layer Sweep::point_of(int run) const {
  run /= replications_;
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
    std::ranges::for_each(each.instance, add_names);
  }
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

}  // namespace pathwise
