#include "base/settings/keys.hpp"

#include <utility>

#include "base/text/mistakes.hpp"
#include "base/text/text.hpp"

namespace pathwise {

std::optional<KeyPath> split_key(std::string_view key) {
  KeyPath path;
  while (path.size() < kDeepestNesting) {
    key = trimmed(key);
    const bool is_quoted = key.starts_with('"') || key.starts_with('\'');
    const std::size_t end =
        is_quoted ? key.find(key.front(), 1) : std::min(key.find('.'), key.size());
    if (end == std::string_view::npos) {
      break;
    }
    path.emplace_back(is_quoted ? key.substr(1, end - 1) : trimmed(key.substr(0, end)));
    key = trimmed(key.substr(is_quoted ? end + 1 : end));
    if (path.back().empty() || !(key.empty() || key.starts_with('.'))) {
      break;
    }
    if (key.empty()) {
      return path;
    }
    key.remove_prefix(1);
  }
  return std::nullopt;
}

std::string child_key(const std::string& parent, const std::string& name) {
  const bool needs_quotes = name.empty() || name.find('.') != std::string::npos;
  const std::string part = needs_quotes ? "'" + excerpt(name) + "'" : excerpt(name);
  return parent.empty() ? part : parent + "." + part;
}

std::string join_key(const KeyPath& path) {
  std::string key;
  for (const std::string& name : path) {
    key = child_key(key, name);
  }
  return key;
}

void set_keys(Value& value, std::string key) {
  value.key = std::move(key);
  int index = 0;
  for (Value& item : value.items) {
    set_keys(item, value.type == Value::Type::table
                       ? child_key(value.key, item.name)
                       : value.key + "[" + std::to_string(index++) + "]");
  }
}

std::vector<std::string> entry_names(const Value& table) {
  std::vector<std::string> names;
  names.reserve(table.items.size());
  for (const Value& entry : table.items) {
    names.push_back(entry.name);
  }
  return names;
}

Value& add_entry(Value& table, const std::string& name, Value entry) {
  entry.name = name;
  entry.place = table.place;
  entry.folder = table.folder;
  set_keys(entry, child_key(table.key, name));
  return table.items.emplace_back(std::move(entry));
}

void set_entry(Value& table, Value entry) {
  std::erase_if(table.items, [&](const Value& each) { return each.name == entry.name; });
  table.items.push_back(std::move(entry));
}

Value* find_by_key(Value& value, const std::string& key) {
  Value* found = value.key == key ? &value : nullptr;
  for (Value& item : value.items) {
    found = found == nullptr && key.starts_with(item.key) ? find_by_key(item, key) : found;
  }
  return found;
}

}  // namespace pathwise
