#include "host/settings/toml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <map>
#include <stdexcept>
#include <toml.hpp>
#include <utility>
#include <vector>

#include "base/settings/keys.hpp"
#include "base/text/mistakes.hpp"
#include "host/settings/toml_errors.hpp"
#include "host/settings/toml_guard.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMostEntries = 10'000;

// toml11 3.7 calls back() on an empty array when it meets `a = []` and then `a.b = 1`.
template <typename T, typename... Rest>
struct CheckedArray : std::vector<T, Rest...> {
  using std::vector<T, Rest...>::vector;

  T& back() {
    if (this->empty()) {
      throw std::invalid_argument("a key adds to an empty list as if it were a table");
    }
    return std::vector<T, Rest...>::back();
  }
};

using Toml = toml::basic_value<toml::discard_comments, std::map, CheckedArray>;

const toml::detail::region* region_of(const Toml& value) {
  return dynamic_cast<const toml::detail::region*>(toml::detail::get_region(value));
}

// Where a value, or anything in it, first appears.
std::size_t first_offset(const Toml& value) {
  const toml::detail::region* region = region_of(value);
  std::size_t offset = region == nullptr ? std::string::npos : region->first() - region->begin();
  if (value.is_table()) {
    for (const auto& [name, entry] : value.as_table()) {
      offset = std::min(offset, first_offset(entry));
    }
  }
  return offset;
}

// From the digits, since toml11 saturates on overflow and follows the global locale.
void read_number(const Toml& source, Value& value) {
  std::string digits = region_of(source)->str();
  std::erase_if(digits, [](char c) { return c == '_' || c == '+'; });
  const int base = digits.starts_with("0x")   ? 16
                   : digits.starts_with("0o") ? 8
                   : digits.starts_with("0b") ? 2
                                              : 10;
  const char* first = digits.data() + (base == 10 ? 0 : 2);
  const char* last = digits.data() + digits.size();
  if (source.is_integer() && std::from_chars(first, last, value.integer, base).ec == std::errc{}) {
    value.type = Value::Type::integer;
    value.number = static_cast<double>(value.integer);
    return;
  }
  value.type = Value::Type::number;
  if (base != 10 || std::from_chars(first, last, value.number).ec != std::errc{}) {
    const bool is_tiny = digits.find('-', 1) != std::string::npos;
    value.number = is_tiny ? 0 : std::numeric_limits<double>::infinity();
  }
}

struct Converter {
  const Text& text;
  const GuardedToml& guarded;
  const std::string& folder;

  [[nodiscard]] Value convert(const Toml& source, int depth) const {
    Value value{.place = text.place(guarded.source_line_at(first_offset(source))),
                .folder = folder};
    if (depth > kDeepestNesting) {
      throw InputError(
          fmt::format("{}: nests too deep; the limit is {} levels", value.place, kDeepestNesting));
    }
    if (source.is_table()) {
      add_entries(source, depth, value);
    } else if (source.is_array()) {
      value.type = Value::Type::list;
      for (const Toml& item : source.as_array()) {
        value.items.push_back(convert(item, depth + 1));
      }
    } else if (source.is_boolean()) {
      value.type = Value::Type::boolean;
      value.boolean = source.as_boolean();
    } else if (source.is_integer() || source.is_floating()) {
      read_number(source, value);
    } else {
      value.type = Value::Type::text;
      value.text = source.is_string() ? source.as_string().str : region_of(source)->str();
    }
    return value;
  }

  void add_entries(const Toml& source, int depth, Value& table) const {
    std::multimap<std::size_t, const Toml::table_type::value_type*> in_order;
    for (const auto& entry : source.as_table()) {
      in_order.emplace(first_offset(entry.second), &entry);
    }
    for (const auto& [offset, entry] : in_order) {
      table.items.push_back(convert(entry->second, depth + 1));
      table.items.back().name = entry->first;
    }
  }
};

// Entries are found by name one after another, so a table must stay short.
void check_table_sizes(const Value& value) {
  if (value.type == Value::Type::table && value.items.size() > kMostEntries) {
    throw InputError(fmt::format("{}: {} has {} entries; the limit is {}", value.place,
                                 value.key.empty() ? "the file" : in_quotes(value.key),
                                 value.items.size(), kMostEntries));
  }
  std::ranges::for_each(value.items, check_table_sizes);
}

Toml parse_guarded(const Text& text, const GuardedToml& guarded) {
  toml::detail::location position("", guarded.content + '\n');
  std::string report;
  try {
    auto parsed = toml::detail::parse_toml_file<Toml>(position);
    if (parsed) {
      return std::move(parsed.unwrap());
    }
    report = parsed.unwrap_err();
  } catch (const toml::exception& error) {
    report = error.what();
  } catch (const std::logic_error& error) {
    report = error.what();
  }
  throw syntax_error(text, guarded, report, position.iter() - position.begin());
}

}  // namespace

Value parse_toml(const Text& text, const std::string& folder) {
  const GuardedToml guarded = guard_toml(text);
  Value root = Converter{text, guarded, folder}.convert(parse_guarded(text, guarded), 0);
  root.place = text.name;
  set_keys(root, "");
  check_table_sizes(root);
  return root;
}

}  // namespace pathwise
