#include "base/text/toml_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text/printable.hpp"
#include "base/text/text.hpp"

namespace pathwise {

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    result += c == '"' || c == '\\' ? std::string{'\\', c} : c == '\n' ? "\\n" : std::string{c};
  }
  return with_escaped_controls(result) + '"';
}

std::string toml_key(std::string_view name) {
  const auto is_bare = [](char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '-'; };
  return !name.empty() && std::ranges::all_of(name, is_bare) ? std::string(name)
                                                             : toml_string(name);
}

std::vector<std::string> toml_items(const Value& value, int digits) {
  std::vector<std::string> texts(value.items.size());
  std::ranges::transform(value.items, texts.begin(), [&](const Value& item) {
    return (value.type == Value::Type::table ? toml_key(item.name) + " = " : "") +
           toml_value(item, digits);
  });
  return texts;
}

std::string toml_value(const Value& value, int digits) {
  switch (value.type) {
    case Value::Type::boolean:
      return value.boolean ? "true" : "false";
    case Value::Type::integer:
      return std::to_string(value.integer);
    case Value::Type::number:
      return digits > 0 ? fmt::format("{:.{}g}", value.number, digits)
                        : fmt::format("{}", value.number);
    case Value::Type::text:
      return toml_string(value.text);
    case Value::Type::list:
      return fmt::format("[{}]", fmt::join(toml_items(value, digits), ", "));
    case Value::Type::table:
      break;
  }
  return value.items.empty() ? "{}"
                             : fmt::format("{{ {} }}", fmt::join(toml_items(value, digits), ", "));
}

}  // namespace pathwise
