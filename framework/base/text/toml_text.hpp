// Settings made from plain values, and as the text of an experiment file.
#pragma once

#include <concepts>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

inline Value setting_of(Value value) { return value; }
inline Value setting_of(std::string_view text) {
  return {.type = Value::Type::text, .text = std::string(text)};
}
inline Value setting_of(int count) {
  return {.type = Value::Type::integer, .integer = count, .number = 1.0 * count};
}
Value setting_of(std::same_as<bool> auto flag) {
  return {.type = Value::Type::boolean, .boolean = flag};
}

/// A list's items, or else the value itself.
inline std::span<const Value> one_or_all(const Value& value) {
  return value.type == Value::Type::list ? std::span(value.items) : std::span(&value, 1);
}

/// The inverse of one_or_all(): a single item by itself, or else a list.
inline Value one_or_list(std::vector<Value> items) {
  return items.size() == 1 ? items[0] : Value{.type = Value::Type::list, .items = std::move(items)};
}

std::string toml_string(std::string_view text);

/// The name as a TOML key, in quotes if it needs them.
std::string toml_key(std::string_view name);

/// The value as one line of TOML. Numbers get `digits` significant digits, or all if that is 0.
std::string toml_value(const Value& value, int digits = 0);

/// Applies toml_value() to each item of a list. A table's entries come as `key = value`.
std::vector<std::string> toml_items(const Value& value, int digits = 0);

}  // namespace pathwise
