#include "host/settings/toml_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "host/machine/printable.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kLongestInline = 120;

std::string quoted(const std::string& text) {
  std::string result = "\"";
  for (const char c : text) {
    result += c == '"' || c == '\\' ? std::string{'\\', c} : c == '\n' ? "\\n" : std::string{c};
  }
  return with_escaped_controls(result) + '"';
}

std::string key_text(const std::string& name) {
  const auto is_bare = [](char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '-'; };
  return !name.empty() && std::ranges::all_of(name, is_bare) ? name : quoted(name);
}

bool is_filled_table(const Value& value) {
  return value.type == Value::Type::table && !value.items.empty();
}

struct Writer {
  int digits = 0;

  [[nodiscard]] std::vector<std::string> items(const Value& value) const {
    std::vector<std::string> texts(value.items.size());
    std::ranges::transform(value.items, texts.begin(), [&](const Value& item) {
      return (value.type == Value::Type::table ? key_text(item.name) + " = " : "") + one_line(item);
    });
    return texts;
  }

  [[nodiscard]] std::string one_line(const Value& value) const {
    switch (value.type) {
      case Value::Type::boolean:
        return value.boolean ? "true" : "false";
      case Value::Type::integer:
        return std::to_string(value.integer);
      case Value::Type::number:
        return digits > 0 ? fmt::format("{:.{}g}", value.number, digits)
                          : fmt::format("{}", value.number);
      case Value::Type::text:
        return quoted(value.text);
      case Value::Type::list:
        return fmt::format("[{}]", fmt::join(items(value), ", "));
      case Value::Type::table:
        break;
    }
    return value.items.empty() ? "{}" : fmt::format("{{ {} }}", fmt::join(items(value), ", "));
  }

  [[nodiscard]] std::string lines(const std::string& key, const Value& value) const {
    std::string text = one_line(value);
    if (text.size() > kLongestInline && is_filled_table(value)) {
      text.clear();
      for (const Value& entry : value.items) {
        text += lines(key + '.' + key_text(entry.name), entry);
      }
      return text;
    }
    if (text.size() > kLongestInline && !value.items.empty() && !value.items[0].items.empty()) {
      text = fmt::format("[\n  {},\n]", fmt::join(items(value), ",\n  "));
    }
    return fmt::format("{} = {}\n", key, text);
  }
};

}  // namespace

std::string toml_section(const std::string& name, const Value& table, int digits) {
  const Writer writer{digits};
  std::string text = fmt::format("[{}]\n", name);
  std::string tables;
  for (const Value& option : table.items) {
    if (!is_filled_table(option)) {
      text += writer.lines(key_text(option.name), option);
      continue;
    }
    tables += fmt::format("\n[{}.{}]\n", name, key_text(option.name));
    for (const Value& entry : option.items) {
      tables += writer.lines(key_text(entry.name), entry);
    }
  }
  return text + tables;
}

std::string experiment_toml(const Value& settings) {
  Value simulation = settings["simulation"];
  std::erase_if(simulation.items, [&](const Value& entry) {
    return (entry.name == "stages" && settings["simulation"].find("end") != nullptr) ||
           (entry.name == "stages_per_year" && settings["simulation"].find("step") != nullptr);
  });
  std::string text;
  if (const Value* title = settings.find("title")) {
    text += Writer().lines("title", *title) + '\n';
  }
  if (const Value* units = settings.find("units")) {
    text += toml_section("units", *units) + '\n';
  }
  text += fmt::format("{}\n{}\n{}", toml_section("simulation", simulation),
                      toml_section("asset", settings["asset"]),
                      toml_section("prices", settings["prices"]));
  for (const Value& method : settings["methods"].items) {
    text += '\n' + toml_section("methods." + key_text(method.name), method);
  }
  return text;
}

}  // namespace pathwise
