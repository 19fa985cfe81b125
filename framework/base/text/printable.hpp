// Keeps users' text from commanding a terminal. A control here is any character that a terminal
// obeys instead of showing it: C0 and C1 controls, line separators, and marks of writing direction.
#pragma once

#include <string>
#include <string_view>

namespace pathwise {

/// One line, with a space for each control and U+FFFD for bytes that are not UTF-8.
std::string printable(std::string_view text);

/// The same, but it keeps the line ends.
std::string printable_lines(std::string_view text);

/// For JSON and TOML, which read the result as the same text: writes each control as \uXXXX, except
/// for the line ends.
std::string with_escaped_controls(std::string_view document);

}  // namespace pathwise
