#include "base/text/toml_writer.hpp"
#include "base/text/toml_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace pathwise {
namespace {

constexpr std::size_t kLongestInline = 120;

bool is_filled_table(const Value& value) {
  return value.type == Value::Type::table && !value.items.empty();
}

std::string lines_of(const std::string& key, const Value& value, int digits = 0) {
  std::string text = toml_value(value, digits);
  if (text.size() > kLongestInline && is_filled_table(value)) {
    text.clear();
    for (const Value& entry : value.items) {
      text += lines_of(key + '.' + toml_key(entry.name), entry, digits);
    }
    return text;
  }
  if (text.size() > kLongestInline && !value.items.empty() && !value.items[0].items.empty()) {
    text = fmt::format("[\n  {},\n]", fmt::join(toml_items(value, digits), ",\n  "));
  }
  return fmt::format("{} = {}\n", key, text);
}

}  // namespace

std::string toml_section(const std::string& name, const Value& table, int digits) {
  std::string text = fmt::format("[{}]\n", name);
  std::string tables;
  for (const Value& option : table.items) {
    if (!is_filled_table(option)) {
      text += lines_of(toml_key(option.name), option, digits);
      continue;
    }
    tables += fmt::format("\n[{}.{}]\n", name, toml_key(option.name));
    for (const Value& entry : option.items) {
      tables += lines_of(toml_key(entry.name), entry, digits);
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
    text += lines_of("title", *title) + '\n';
  }
  if (const Value* units = settings.find("units")) {
    text += toml_section("units", *units) + '\n';
  }
  text += fmt::format("{}\n{}\n{}", toml_section("simulation", simulation),
                      toml_section("asset", settings["asset"]),
                      toml_section("prices", settings["prices"]));
  for (const Value& method : settings["methods"].items) {
    text += '\n' + toml_section("methods." + toml_key(method.name), method);
  }
  return text;
}

}  // namespace pathwise
