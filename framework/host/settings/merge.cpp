#include "host/settings/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "base/text/mistakes.hpp"
#include "host/settings/checker.hpp"
#include "host/settings/simulation.hpp"

namespace pathwise {
namespace {

// A value in the settings, and the kind of plugin that it names, if it does.
struct Slot {
  Value* value = nullptr;
  std::optional<Kind> kind;
};

const Option* find_option(const Plugin* plugin, const std::string& name) {
  if (plugin == nullptr) {
    return nullptr;
  }
  const std::vector<Option>& options = plugin->description.options;
  const auto found = std::ranges::find(options, name, &Option::name);
  return found == options.end() ? nullptr : &*found;
}

Value& entry_of(Value& table, const std::string& name, const Value& origin) {
  const auto found = std::ranges::find(table.items, name, &Value::name);
  if (found != table.items.end()) {
    return *found;
  }
  return table.items.emplace_back(
      Value{.name = name, .place = origin.place, .folder = origin.folder});
}

class Merger {
 public:
  Merger(const Layer& layer, Registry& registry, Value& settings)
      : layer_(layer), registry_(registry), settings_(settings) {}

  void apply(const Change& change) {
    Slot parent;
    Slot slot{&settings_};
    for (std::size_t depth = 0; depth < change.path.size(); ++depth) {
      make_table(slot, change.value);
      parent = slot;
      if (!change.merges && depth >= 2 && depth + 1 < change.path.size()) {
        refuse_if_misspelt(*parent.value, change, depth);
      }
      slot.kind = kind_at(change.path, depth, parent);
      slot.value = &entry_of(*parent.value, change.path[depth], change.value);
    }
    const Value& value = change.value;
    const bool is_section =
        slot.kind || change.path == KeyPath{"simulation"} || change.path == KeyPath{"units"};
    if (change.opens_table()) {
      make_table(slot, value);
    } else if (is_unset(change, parent, slot)) {
      std::erase_if(parent.value->items,
                    [&](const Value& entry) { return entry.name == change.path.back(); });
    } else if (is_section && value.type == Value::Type::table && value.find("plugin") == nullptr) {
      for (const Change& part : merge_changes(value, change.path)) {
        apply(part);
      }
    } else if (change.merges && accepts_plugin_name(slot) && value.type == Value::Type::text &&
               !slot.value->items.empty()) {
      Change plugin = change;
      plugin.path.emplace_back("plugin");
      apply(plugin);
    } else {
      const Value former = std::exchange(*slot.value, value);
      slot.value->name = change.path.back();
      if (parent.kind && change.path.back() == "plugin") {
        drop_former_options(parent, former, change.path);
      } else if (change.path.size() == 2 && change.path[0] == "simulation") {
        drop_alternative(*parent.value, change.path[1]);
      }
    }
  }

 private:
  // Whether the change is "unset" on a setting that can be removed. Elsewhere the word is ordinary
  // text, so that a misspelt key is still refused.
  bool is_unset(const Change& change, const Slot& parent, const Slot& slot) {
    const KeyPath& path = change.path;
    if (change.value.type != Value::Type::text || change.value.text != "unset") {
      return false;
    }
    if (path.size() == 2 && path[0] == "simulation") {
      return std::ranges::count(simulation_options(), path[1], &Option::name) > 0;
    }
    if (path.size() == 3 && parent.kind == Kind::method) {
      const Option* option =
          find_option(find_plugin(Kind::method, parent.value->find("plugin")), path[2]);
      return option != nullptr &&
             (option->type == Option::Type::number || option->type == Option::Type::integer);
    }
    return slot.kind == Kind::method && !slot.value->items.empty();
  }

  // Where the user chooses the names, a typo would silently add an entry. This refuses near misses.
  static void refuse_if_misspelt(const Value& table, const Change& change, std::size_t depth) {
    const std::string& name = change.path[depth];
    if (table.find(name) != nullptr) {
      return;
    }
    std::vector<std::string> others;
    for (const Value& entry : table.items) {
      if (entry.type == Value::Type::table && entry.place != change.value.place) {
        others.push_back(entry.name);
      }
    }
    if (const std::string advice = suggestion(name, others); !advice.empty()) {
      const KeyPath parent(change.path.begin(), change.path.begin() + depth);
      throw InputError(fmt::format(
          R"({}: "{}" has no entry {}{} To add one, give it a whole table, as in {} = {{ ... }})",
          change.value.place, join_key(parent), in_quotes(name), advice,
          child_key(join_key(parent), name)));
    }
  }

  static bool accepts_plugin_name(const Slot& slot) {
    return slot.kind == Kind::basis || slot.kind == Kind::lp;
  }

  static void make_table(const Slot& slot, const Value& origin) {
    Value& value = *slot.value;
    if (value.type == Value::Type::table) {
      return;
    }
    Value former = std::exchange(
        value, Value{.name = value.name, .place = origin.place, .folder = origin.folder});
    if (accepts_plugin_name(slot)) {
      former.name = "plugin";
      value.items.push_back(std::move(former));
    }
  }

  // Null if there is no such plugin, which is reported when the settings are checked.
  const Plugin* find_plugin(Kind kind, const Value* name) {
    if (name == nullptr || name->type != Value::Type::text) {
      return nullptr;
    }
    try {
      return &registry_.require(kind, *name);
    } catch (const InputError&) {
      return nullptr;
    }
  }

  std::optional<Kind> kind_at(const KeyPath& path, std::size_t depth, const Slot& parent) {
    if (depth == 0 && (path[0] == "asset" || path[0] == "prices")) {
      return path[0] == "asset" ? Kind::asset : Kind::prices;
    }
    if (depth == 1 && path[0] == "methods") {
      return Kind::method;
    }
    if (!parent.kind || path[depth] == "plugin") {
      return std::nullopt;
    }
    const Option* option =
        find_option(find_plugin(*parent.kind, parent.value->find("plugin")), path[depth]);
    if (option == nullptr) {
      return std::nullopt;
    }
    if (option->type == Option::Type::basis || option->type == Option::Type::lp) {
      return option->type == Option::Type::basis ? Kind::basis : Kind::lp;
    }
    return std::nullopt;
  }

  // After `plugin` (at `path`) has changed, drops the options that only the old plugin accepts. An
  // option that this layer sets stays, so that the checker refuses it.
  void drop_former_options(const Slot& table, const Value& former_name, KeyPath path) {
    const Plugin* former = find_plugin(*table.kind, &former_name);
    if (former == nullptr) {
      return;
    }
    const Plugin* current = find_plugin(*table.kind, table.value->find("plugin"));
    std::erase_if(table.value->items, [&](const Value& entry) {
      path.back() = entry.name;
      const Option* before = find_option(former, entry.name);
      const Option* now = find_option(current, entry.name);
      return before != nullptr && !layer_sets(path) &&
             (now == nullptr || (accepts_type(*before, entry) && !accepts_type(*now, entry)));
    });
  }

  // `end` is an alternative to `stages`, and `step` to `stages_per_year`. Setting one drops the
  // other if it came from an earlier layer.
  void drop_alternative(Value& simulation, const std::string& name) const {
    for (const auto& [one, other] : {std::pair("stages", "end"), {"stages_per_year", "step"}}) {
      const char* dropped = name == one ? other : name == other ? one : nullptr;
      if (dropped != nullptr && !layer_sets({"simulation", dropped})) {
        std::erase_if(simulation.items, [&](const Value& entry) { return entry.name == dropped; });
      }
    }
  }

  [[nodiscard]] bool layer_sets(const KeyPath& path) const {
    return std::ranges::any_of(layer_, [&](const Change& change) {
      const auto [mine, theirs] = std::ranges::mismatch(path, change.path);
      return mine == path.end() || (theirs == change.path.end() && mine + 1 == path.end() &&
                                    change.value.find(*mine) != nullptr);
    });
  }

  const Layer& layer_;
  Registry& registry_;
  Value& settings_;
};

}  // namespace

void apply_layer(const Layer& layer, Registry& registry, Value& settings) {
  Merger merger(layer, registry, settings);
  for (const Change& change : layer) {
    merger.apply(change);
  }
}

}  // namespace pathwise
