// Files, --set, a case and a point of the grid are each a layer of changes to the settings.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/settings/keys.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// The Value::place of settings that come from no file.
constexpr std::string_view kCommandLine = "--set";
constexpr std::string_view kOverrides = "overrides";
constexpr std::string_view kGivenSettings = "settings";

inline bool is_override(const Value& value) {
  return value.place == kCommandLine || value.place == kOverrides;
}

struct Change {
  KeyPath path;
  Value value;
  bool merges = false;  ///< Whether it comes from a table that is merged, rather than assigned.

  /// If so, `value` is empty, and the table's entries follow as changes of their own.
  [[nodiscard]] bool opens_table() const { return merges && value.type == Value::Type::table; }
};

using Layer = std::vector<Change>;

/// The changes that merge the entries of `table` into the table at `path`.
Layer merge_changes(const Value& table, const KeyPath& path);

/// Returns a layer for each file in the chain of `extends`, the base file first. Throws InputError.
std::vector<Layer> read_layers(const std::filesystem::path& file);

/// The files that the layers come from, as Value::place gives them.
std::vector<std::filesystem::path> files_of(const std::vector<Layer>& layers);

/// As read_layers(), for settings that come from no file. Their folder is the current one.
std::vector<Layer> layers_from(Value settings);

/// The layer of a table whose entries are named by dotted key. Throws InputError.
Layer read_overrides(const Value& table);

/// The layer of the arguments of --set. Throws InputError.
Layer parse_assignments(const std::vector<std::string>& assignments);

}  // namespace pathwise
