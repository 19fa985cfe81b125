// Keeps users' text from commanding a terminal. A control here is any character that a terminal
// obeys instead of showing it: C0 and C1 controls, line separators, and marks of writing direction.
#pragma once

#include <string>
#include <string_view>

namespace pathwise {

/// Replaces each control, including line ends, with a space, and invalid UTF-8 with U+FFFD.
std::string printable(std::string_view text);

/// Like printable(), but keeps the line ends.
std::string printable_lines(std::string_view text);

/// Writes each control except line ends as \uXXXX. JSON and TOML read that as the same text.
std::string with_escaped_controls(std::string_view document);

}  // namespace pathwise
