// Plugins and their options in words: --list-plugins, --describe, and the reference in the docs.
#pragma once

#include <string>

#include "host/loading/registry.hpp"

namespace pathwise {

/// Lists each plugin's kind, version, summary, file and the names of its options.
std::string list_plugins(Registry& registry);

/// Describes one plugin with all its options. Throws InputError if there is none of that name.
std::string describe_plugin(Registry& registry, const std::string& name);

/// Returns the options as a Markdown table.
std::string option_table(const std::vector<Option>& options);

/// Returns every plugin's options, as Markdown.
std::string option_reference(Registry& registry);

}  // namespace pathwise
