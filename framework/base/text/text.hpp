// The one place where files become text. Nothing here depends on the locale.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace pathwise {

constexpr std::size_t kMegabyte = 1'000'000;
constexpr std::size_t kLargestDataFile = 64 * kMegabyte;

/// UTF-8 with "\n" line ends, and the name by which messages call it.
struct Text {
  std::string name;
  std::string content;

  /// Such as "curves.csv:14".
  [[nodiscard]] std::string place(int line) const { return name + ":" + std::to_string(line); }
};

/// All of a file or a pipe. Throws InputError if it cannot be read or is longer than `limit`.
std::string read_bytes(const std::string& path, std::size_t limit);

/// Converts to UTF-8 from the encoding that ICU detects, and normalises line ends. Throws
/// InputError if the bytes are not text.
Text decode(std::string name, std::string_view bytes);

bool is_utf8(std::string_view bytes);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// The length in bytes of the space that `text` begins with, or 0. No-break and thin spaces count.
std::size_t leading_space(std::string_view text);
std::string_view trimmed(std::string_view text);

/// Whether `word` is in a list such as " mon tue wed ", which has a space around every word.
bool is_in_word_list(std::string_view word, std::string_view words);

/// The name in lower case without spaces or punctuation, so "Natural Gas" equals "natural_gas".
std::string folded(std::string_view name);

}  // namespace pathwise
