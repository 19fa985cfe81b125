#include "host/settings/layers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text/mistakes.hpp"
#include "base/text/text.hpp"
#include "host/settings/toml.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLargestExperimentFile = 4 * kMegabyte;
constexpr std::size_t kLongestChain = 32;

// In a case, "a.b" = { ... } sets the table as --set would, and does not merge it.
bool is_quoted_key_of_a_case(const KeyPath& path) {
  return path.size() == 4 && path[0] == "sweep" && path[1] == "cases" &&
         path[3].find('.') != std::string::npos;
}

void add_entries(const Value& table, KeyPath& path, Layer& layer) {
  for (const Value& entry : table.items) {
    path.push_back(entry.name);
    if (entry.type == Value::Type::table && !is_quoted_key_of_a_case(path)) {
      layer.push_back(
          {path, Value{.key = entry.key, .place = entry.place, .folder = entry.folder}, true});
      add_entries(entry, path, layer);
    } else {
      layer.push_back({path, entry, !is_quoted_key_of_a_case(path)});
    }
    path.pop_back();
  }
}

// Returns the file that `extends` names. `chain` has the files read so far, ending with its own.
fs::path extended_file(const Value& extends, const std::vector<fs::path>& chain) {
  if (extends.type != Value::Type::text || extends.text.find('\0') != std::string::npos) {
    throw extends.error("must be the name of one experiment file, in quotes");
  }
  fs::path file = chain.back().parent_path() / extends.text;
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) {
    throw extends.error(
        fmt::format("names {}, but there is no file {}", in_quotes(extends.text),
                    fs::absolute(fs::path(".") / file, ignored).lexically_normal().string()));
  }
  const auto is_same = [&](const fs::path& other) { return fs::equivalent(file, other, ignored); };
  if (auto link = std::ranges::find_if(chain, is_same); link != chain.end()) {
    std::string loop;
    for (; link != chain.end(); ++link) {
      loop += link->string() + " extends ";
    }
    throw extends.error("makes a loop: " + loop + file.string());
  }
  if (chain.size() == kLongestChain) {
    throw extends.error(
        fmt::format("makes too long a chain; the limit is {} files", kLongestChain));
  }
  return file;
}

void set_place(Value& value, std::string_view place) {
  value.place = place;
  value.folder = ".";
  for (Value& item : value.items) {
    set_place(item, place);
  }
}

Change assignment_change(KeyPath path, Value value, std::string_view place) {
  set_place(value, place);
  set_keys(value, join_key(path));
  return {std::move(path), std::move(value)};
}

Value read_settings(const fs::path& file) {
  const Text text = decode(file.string(), read_bytes(file, kLargestExperimentFile));
  return parse_toml(text, file.has_parent_path() ? file.parent_path().string() : ".");
}

std::vector<Layer> follow_chain(Value root, const fs::path& file) {
  std::vector<Layer> layers;
  std::vector<fs::path> chain{file};
  while (const Value* extends = root.find("extends")) {
    chain.push_back(extended_file(*extends, chain));
    std::erase_if(root.items, [](const Value& entry) { return entry.name == "extends"; });
    layers.insert(layers.begin(), merge_changes(root, {}));
    root = read_settings(chain.back());
  }
  layers.insert(layers.begin(), merge_changes(root, {}));
  return layers;
}

// Parses a TOML value. Anything else that is a bare word is taken as text.
Value parse_value(const std::string& key, std::string_view text) {
  const bool is_bare = text.find_first_of("[{\"'") != 0;
  if (is_utf8(text) && (!is_bare || text.find_first_of("#\n") == std::string_view::npos)) {
    try {
      Value root = parse_toml({.content = "value = " + std::string(text)}, "");
      if (root.items.size() == 1) {
        return std::move(root.items.front());
      }
    } catch (const InputError& error) {
      if (!is_bare) {
        const std::string_view message = error.what();
        const std::string_view cause = message.substr(message.find(' ') + 1);
        throw InputError(fmt::format(
            "--set: \"{}\" cannot be {}: {}; inside a list or a table, text needs quotes that the "
            "shell leaves alone",
            key, excerpt(text), cause.substr(0, cause.find(", at `"))));
      }
    }
  }
  if (!is_bare) {
    throw InputError(fmt::format("--set: \"{}\" must be one TOML value, in UTF-8", key));
  }
  return Value{.type = Value::Type::text, .text = std::string(text)};
}

Change parse_assignment(std::string_view assignment) {
  // A quoted part of the key may hold "=", so the key ends at the first one that completes it.
  for (std::size_t equals = assignment.find('='); equals != std::string_view::npos;
       equals = assignment.find('=', equals + 1)) {
    std::optional<KeyPath> path = split_key(assignment.substr(0, equals));
    if (!path || !is_utf8(assignment.substr(0, equals))) {
      continue;
    }
    const std::string key = join_key(*path);
    const std::string_view text = trimmed(assignment.substr(equals + 1));
    if (text.empty()) {
      throw InputError(fmt::format("--set: \"{}\" has no value after the =", key));
    }
    return assignment_change(std::move(*path), parse_value(key, text), kCommandLine);
  }
  throw InputError(fmt::format("--set: {} must have the form KEY=VALUE, such as simulation.seed=2",
                               in_quotes(assignment)));
}

}  // namespace

Layer merge_changes(const Value& table, const KeyPath& path) {
  Layer layer;
  KeyPath growing = path;
  add_entries(table, growing, layer);
  return layer;
}

std::vector<Layer> read_layers(const fs::path& file) {
  return follow_chain(read_settings(file), file);
}

std::vector<fs::path> files_of(const std::vector<Layer>& layers) {
  std::vector<fs::path> files;
  for (const Layer& layer : layers) {
    if (!layer.empty() && !is_override(layer.front().value)) {
      files.emplace_back(file_of(layer.front().value));
    }
  }
  return files;
}

std::vector<Layer> layers_from(Value settings) {
  set_place(settings, kGivenSettings);
  set_keys(settings, "");
  return follow_chain(std::move(settings), {});
}

Layer read_overrides(const Value& table) {
  Layer layer;
  for (const Value& entry : table.items) {
    std::optional<KeyPath> path = split_key(entry.name);
    if (!path) {
      throw InputError(fmt::format(R"({}: {} is not a dotted key such as "simulation.seed")",
                                   kOverrides, in_quotes(entry.name)));
    }
    layer.push_back(assignment_change(std::move(*path), entry, kOverrides));
  }
  return layer;
}

Layer parse_assignments(const std::vector<std::string>& assignments) {
  Layer layer;
  Mistakes mistakes;
  for (const std::string& assignment : assignments) {
    try {
      layer.push_back(parse_assignment(assignment));
    } catch (const InputError& error) {
      mistakes.add(error);
    }
  }
  mistakes.throw_if_any();
  return layer;
}

}  // namespace pathwise
