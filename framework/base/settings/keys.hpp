// Dotted keys, such as methods.po.lp or sweep.grid."simulation.seed".
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// How deep tables and lists may nest, and so how many parts a key may have.
constexpr int kDeepestNesting = 32;

using KeyPath = std::vector<std::string>;

/// Splits a key at its dots. Returns nothing if a part is empty, a quote is not closed, or there
/// are too many parts.
std::optional<KeyPath> split_key(std::string_view key);

/// The key of the entry `name` in the table `parent`.
std::string child_key(const std::string& parent, const std::string& name);
std::string join_key(const KeyPath& path);

/// Sets the key of `value`, and those of the values nested in it, such as "a.b" and "a.b[0]".
void set_keys(Value& value, std::string key);

std::vector<std::string> entry_names(const Value& table);

/// Adds a setting that nobody wrote, such as a default, as if it stood where its table does.
Value& add_entry(Value& table, const std::string& name, Value entry);

/// Adds an entry to a table, in the place of any other with its name.
void set_entry(Value& table, Value entry);

/// The setting with that full key, within `value` or `value` itself. Null if there is none.
Value* find_by_key(Value& value, const std::string& key);

}  // namespace pathwise
