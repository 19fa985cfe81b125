// Prepares TOML text for toml11, which has no limits of its own.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "base/text/text.hpp"

namespace pathwise {

/// The same document without comments, and with each item of a list on a line of its own:
/// toml11 takes time in proportion to the line's length for every value on it. The text ends early
/// at a mistake that toml11 would not report well if it went on.
struct GuardedToml {
  std::string content;
  std::vector<std::size_t> line_starts;  ///< Offsets into `content`.
  std::vector<int> source_lines;         ///< By line of `content`: where the user wrote it.

  [[nodiscard]] int source_line_at(std::size_t offset) const;
};

/// The length of the string that `text` begins with, quotes included. One that is not closed ends
/// with its line or with the text, and is left for the parser to report.
std::size_t toml_string_length(std::string_view text);

/// The guard hides the opening brackets in strings. This puts them back in what toml11 returns.
std::string with_brackets_restored(std::string text);

/// Throws InputError if the text nests too deep or holds too much, or if a list of numbers seems
/// to have decimal commas, which TOML would read as twice as many whole numbers.
GuardedToml guard_toml(const Text& text);

}  // namespace pathwise
