#include "host/settings/toml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "base/settings/keys.hpp"
#include "base/text/mistakes.hpp"
#include "host/settings/toml_errors.hpp"
#include "host/settings/toml_guard.hpp"
#include "host/settings/toml_library.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMaxEntries = 10'000;

Toml parse_text(const std::string& content) {
  std::istringstream stream(content + '\n');
  return read_toml(stream);
}

// Where a value first appears in the guarded text.
struct Origin {
  std::size_t offset = 0;
  std::string_view spelling;  // A number or a date has its characters here.
  std::size_t items = 0;      // A list counts here the items that have been passed.
};

using Origins = std::unordered_map<const Toml*, Origin>;

// Finds the origin of each value, in one pass over a text that toml11 has accepted. toml11's own
// location() will not do: in version 3, each call counts the lines from the start of the file.
class Locator {
 public:
  explicit Locator(std::string_view content) : content_(content), rest_(content) {}

  Origins run(const Toml& root) && {
    take("\xEF\xBB\xBF");  // toml11 skips a byte-order mark.
    note(root);
    const Toml* table = &root;
    for (skip_space(); !rest_.empty(); skip_space()) {
      if (take("[[")) {
        const Toml& list = pass_key(root);
        table = &list.as_array().at(origins_.at(&list).items++);
        note(*table);
        take("]]");
      } else if (take("[")) {
        table = &pass_key(root);
        take("]");
      } else {
        pass_entry(*table);
      }
    }
    return std::move(origins_);
  }

 private:
  void pass_entry(const Toml& table) {
    const Toml& value = pass_key(table);
    take("=");
    pass_value(value);
  }

  // Returns the value that a key, such as a."b c".d, names within `table`.
  const Toml& pass_key(const Toml& table) {
    const Toml* value = &table;
    do {
      if (value->is_array()) {
        value = &value->as_array().at(origins_.at(value).items - 1);
      }
      value = &value->as_table().at(pass_name());
      note(*value);
    } while (take("."));
    return *value;
  }

  std::string pass_name() {
    skip_space();
    if (!rest_.starts_with('"') && !rest_.starts_with('\'')) {
      return std::string(pass(rest_.find_first_of(" .=]")));
    }
    const std::string quoted(pass(toml_string_length(rest_)));
    const bool has_escapes = quoted.find('\\') != std::string::npos;
    return has_escapes ? toml::find<std::string>(parse_text("name = " + quoted), "name")
                       : quoted.substr(1, quoted.size() - 2);
  }

  void pass_value(const Toml& value) {
    skip_space();
    Origin& origin = note(value);
    if (take("[")) {
      while (!take("]")) {
        pass_value(value.as_array().at(origin.items++));
        take(",");
      }
    } else if (take("{")) {
      while (!take("}")) {
        pass_entry(value);
        take(",");
      }
    } else if (value.is_string()) {
      pass(toml_string_length(rest_));
    } else {
      origin.spelling = trimmed(pass(rest_.find_first_of(",]}\n")));
    }
  }

  Origin& note(const Toml& value) {
    const Origin here{.offset = content_.size() - rest_.size()};
    return origins_.try_emplace(&value, here).first->second;
  }

  // Passes `symbol` if it comes next.
  bool take(std::string_view symbol) {
    skip_space();
    const bool is_next = rest_.starts_with(symbol);
    pass(is_next ? symbol.size() : 0);
    return is_next;
  }

  void skip_space() { pass(rest_.find_first_not_of(" \n")); }

  std::string_view pass(std::size_t count) {
    const std::string_view passed = rest_.substr(0, count);
    rest_.remove_prefix(passed.size());
    return passed;
  }

  std::string_view content_;
  std::string_view rest_;
  Origins origins_;
};

// From the digits, since toml11 saturates or fails on overflow, and follows the global locale.
void read_number(const Toml& source, std::string digits, Value& value) {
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
  const Origins& origins;
  const std::string& folder;

  [[nodiscard]] Value convert(const Toml& source, int depth) const {
    const Origin& origin = origins.at(&source);
    Value value{.place = text.place(guarded.source_line_at(origin.offset)), .folder = folder};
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
      read_number(source, std::string(origin.spelling), value);
    } else {
      value.type = Value::Type::text;
      value.text = source.is_string() ? with_brackets_restored(toml::get<std::string>(source))
                                      : std::string(origin.spelling);
    }
    return value;
  }

  void add_entries(const Toml& source, int depth, Value& table) const {
    std::multimap<std::size_t, const Toml::table_type::value_type*> in_order;
    for (const auto& entry : source.as_table()) {
      in_order.emplace(origins.at(&entry.second).offset, &entry);
    }
    for (const auto& [offset, entry] : in_order) {
      table.items.push_back(convert(entry->second, depth + 1));
      table.items.back().name = with_brackets_restored(entry->first);
    }
  }
};

// Entries are found by name one after another, so a table must stay short.
void check_table_sizes(const Value& value) {
  if (value.type == Value::Type::table && value.items.size() > kMaxEntries) {
    throw InputError(fmt::format("{}: {} has {} entries; the limit is {}", value.place,
                                 value.key.empty() ? "the file" : in_quotes(value.key),
                                 value.items.size(), kMaxEntries));
  }
  std::ranges::for_each(value.items, check_table_sizes);
}

Toml parse_guarded(const Text& text, const GuardedToml& guarded) {
  try {
    return parse_text(guarded.content);
  } catch (const toml::syntax_error& error) {
    throw syntax_error(text, guarded, report_of(error, guarded.content));
  } catch (const toml::exception& error) {
    throw syntax_error(text, guarded, {error.what(), last_quoted_line(error.what())});
  } catch (const std::logic_error& error) {
    throw syntax_error(text, guarded, {error.what()});
  }
}

}  // namespace

Value parse_toml(const Text& text, const std::string& folder) {
  const GuardedToml guarded = guard_toml(text);
  const Toml document = parse_guarded(text, guarded);
  const Origins origins = Locator(guarded.content).run(document);
  Value root = Converter{text, guarded, origins, folder}.convert(document, 0);
  root.place = text.name;
  set_keys(root, "");
  check_table_sizes(root);
  return root;
}

}  // namespace pathwise
