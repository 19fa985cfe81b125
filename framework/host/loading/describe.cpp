#include "host/loading/describe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <map>
#include <span>
#include <sstream>
#include <vector>

#include "data/tables/keys.hpp"

namespace pathwise {
namespace {

using Type = Option::Type;

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
  return fmt::format("{}", fmt::join(words, separator));
}

std::string range_in_words(const Option& option) {
  // Bounds this far out only guard against overflow, and would clutter the reference.
  const double far = option.type == Type::integer ? std::numeric_limits<int>::max() : 1e15;
  const bool low = option.minimum > -far;
  const bool high = option.maximum < far;
  if (low && high && !option.excludes_minimum) {
    return fmt::format(" from {} to {}", option.minimum, option.maximum);
  }
  return (low ? fmt::format(" {} {}", option.excludes_minimum ? ">" : ">=", option.minimum) : "") +
         (high ? fmt::format("{} <= {}", low ? " and" : "", option.maximum) : "");
}

std::string type_in_words(const Option& option) {
  if (option.name == kTableForm) {
    return "a table in a file";
  }
  std::vector<std::string> parts(option.parts.size());
  std::ranges::transform(option.parts, parts.begin(), type_in_words);
  switch (option.type) {
    case Type::boolean:
      return "true or false";
    case Type::integer:
      return "integer" + range_in_words(option);
    case Type::number:
      return "number" + range_in_words(option);
    case Type::text:
      return option.choices.empty() ? "text" : '"' + joined(option.choices, "\" or \"") + '"';
    case Type::file_or_folder:
      return "file or folder";
    case Type::file:
      return "file";
    case Type::basis:
      return "basis plugin";
    case Type::lp:
      return "lp plugin";
    case Type::list:
      return "[" + joined(parts, ", ") + ", ...]";
    case Type::tuple:
      return "[" + joined(parts, ", ") + "]";
    case Type::record:
    case Type::map:
      return "table";
    case Type::one_of:
      break;
  }
  if (parts.size() > 2 && parts[1] == "[" + parts[0] + ", ...]" &&
      option.parts[2].name == kDatedForm) {
    return parts[0] + "; or such by stage or date, or a table in a file";
  }
  std::vector<std::string> forms;
  for (const std::string& part : parts) {
    if (std::ranges::count(forms, part) == 0) {
      forms.push_back(part);
    }
  }
  return joined(forms, " or ");
}

std::string default_in_words(const Option& option) {
  if (!option.fallback) {
    return option.required ? "required" : "optional";
  }
  const Value& value = *option.fallback;
  switch (value.type) {
    case Value::Type::boolean:
      return fmt::format("{}", value.boolean);
    case Value::Type::integer:
      return fmt::format("{}", value.integer);
    case Value::Type::number:
      return fmt::format("{}", value.number);
    case Value::Type::text:
      return '"' + value.text + '"';
    default:
      return "optional";
  }
}

struct Entry {
  std::string key;
  std::string type;
  std::string fallback;
  std::string help;
  bool has_default = false;
};

void add_entry(const Option& option, const std::string& key, std::vector<Entry>& entries);

// Adds an entry for each key of the tables that an option's value may hold.
void add_inner_entries(const Option& option, const std::string& key, std::vector<Entry>& entries) {
  // The keys of a table in a file are nearly the same for every term, so terms do not list them.
  const bool is_term = std::ranges::count(option.parts, kDatedForm, &Option::name) > 0;
  for (const Option& part : option.parts) {
    if (is_term && part.name == kTableForm) {
      continue;
    }
    if (option.type == Type::record) {
      add_entry(part, key + "." + part.name, entries);
    } else if (option.type == Type::map && !part.help.empty()) {
      Option entry = part;
      entry.required = false;  // The user chooses the names in a map, so none is required.
      add_entry(entry, key + ".NAME", entries);
    } else {
      const char* suffix = option.type == Type::map ? ".NAME" : "[]";
      add_inner_entries(part, option.type == Type::one_of ? key : key + suffix, entries);
    }
  }
}

void add_entry(const Option& option, const std::string& key, std::vector<Entry>& entries) {
  entries.push_back({key, type_in_words(option), default_in_words(option), option.help,
                     option.fallback.has_value()});
  add_inner_entries(option, key, entries);
}

std::vector<Entry> entries_of(const std::vector<Option>& options) {
  std::vector<Entry> entries;
  for (const Option& option : options) {
    add_entry(option, option.name, entries);
  }
  return entries;
}

// Wraps `text` for a terminal. It starts with `lead`, and later lines are indented to match.
std::string paragraph(const std::string& lead, const std::string& text) {
  constexpr std::size_t kWidth = 100;
  std::string done;
  std::string line = lead;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (line.size() > lead.size() && line.size() + 1 + word.size() > kWidth) {
      done += line + '\n';
      line.assign(lead.size(), ' ');
    }
    line += (line.size() > lead.size() ? " " : "") + word;
  }
  return text.empty() ? "" : done + line + '\n';
}

std::string heading(const Plugin& plugin) {
  return fmt::format("{} ({}, version {})\n{}  file:    {}\n", plugin.name, kind_name(plugin.kind),
                     plugin.description.version, paragraph("  ", plugin.description.summary),
                     plugin.file.string());
}

std::string table_cell(std::string_view text) {
  std::string cell;
  for (const char letter : text) {
    cell += letter == '|' || letter == '*' ? "\\" : "";
    cell += letter;
  }
  return cell;
}

constexpr const char* kTableHeader = "| option | value | default | meaning |\n|---|---|---|---|\n";

std::string table_rows(std::span<const Entry> entries) {
  std::string text;
  for (const Entry& entry : entries) {
    text += fmt::format("| `{0}` | {1} | {2}{3}{2} | {4} |\n", entry.key, table_cell(entry.type),
                        entry.has_default ? "`" : "", entry.fallback, table_cell(entry.help));
  }
  return text;
}

// A long option that plugins share is listed once. `seen` maps its rows to the first
// plugin.
std::string plugin_table(const Plugin& plugin, std::map<std::string, std::string>& seen) {
  constexpr std::size_t kLong = 5;
  std::string text = kTableHeader;
  for (const Option& option : plugin.description.options) {
    std::vector<Entry> entries = entries_of({option});
    const auto [first, is_new] = seen.try_emplace(table_rows(entries), plugin.name);
    if (!is_new && entries.size() > kLong) {
      entries.resize(1);
      entries[0].help += fmt::format(" Its keys are as for [{0}](#{0}).", first->second);
    }
    text += table_rows(entries);
  }
  return text;
}

}  // namespace

std::string list_plugins(Registry& registry) {
  std::vector<std::string> blocks;
  for (const Plugin* plugin : registry.load_all()) {
    std::vector<std::string> names(plugin->description.options.size());
    std::ranges::transform(plugin->description.options, names.begin(), &Option::name);
    blocks.push_back(heading(*plugin) +
                     paragraph("  options: ", names.empty() ? "none" : joined(names, ", ")));
  }
  return joined(blocks, "\n");
}

std::string describe_plugin(Registry& registry, const std::string& name) {
  std::vector<std::string> blocks;
  for (const Plugin* plugin : registry.named(name)) {
    const std::vector<Entry> entries = entries_of(plugin->description.options);
    std::string block = heading(*plugin) + (entries.empty() ? "  options: none\n" : "  options:\n");
    for (const Entry& entry : entries) {
      block += fmt::format("    {}: {}; {}{}\n{}", entry.key, entry.type,
                           entry.has_default ? "default " : "", entry.fallback,
                           paragraph("        ", entry.help));
    }
    blocks.push_back(block);
  }
  return joined(blocks, "\n");
}

std::string option_table(const std::vector<Option>& options) {
  return kTableHeader + table_rows(entries_of(options));
}

std::string option_reference(Registry& registry) {
  constexpr std::array kTitles{"Assets", "Price models", "Bases", "LP backends", "Methods"};
  std::string text;
  std::map<std::string, std::string> seen;
  const Plugin* previous = nullptr;
  for (const Plugin* plugin : registry.load_all()) {
    if (previous == nullptr || previous->kind != plugin->kind) {
      text += fmt::format("\n## {}\n", kTitles.at(static_cast<std::size_t>(plugin->kind)));
    }
    previous = plugin;
    const Description& description = plugin->description;
    text += fmt::format("\n### {}\n\n{}{}", plugin->name, description.summary,
                        description.options.empty() ? " It has no options.\n"
                                                    : "\n\n" + plugin_table(*plugin, seen));
  }
  return text;
}

}  // namespace pathwise
