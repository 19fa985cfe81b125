// Makes settings from what was fitted.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

inline Value number_value(std::string name, double number) {
  return {.type = Value::Type::number, .number = number, .name = std::move(name)};
}

inline Value integer_value(std::string name, int integer) {
  return {.type = Value::Type::integer,
          .integer = integer,
          .number = 1.0 * integer,
          .name = std::move(name)};
}

inline Value text_value(std::string name, std::string text) {
  return {.type = Value::Type::text, .text = std::move(text), .name = std::move(name)};
}

inline Value list_value(std::string name, std::vector<Value> items = {}) {
  return {.type = Value::Type::list, .items = std::move(items), .name = std::move(name)};
}

inline Value table_value(std::string name, std::vector<Value> entries = {}) {
  return {.items = std::move(entries), .name = std::move(name)};
}

/// Takes the place of an entry with its name, if there is one.
inline void set_entry(Value& table, Value entry) {
  std::erase_if(table.items, [&](const Value& each) { return each.name == entry.name; });
  table.items.push_back(std::move(entry));
}

}  // namespace pathwise
