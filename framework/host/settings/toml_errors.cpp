#include "host/settings/toml_errors.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "base/text/mistakes.hpp"

namespace pathwise {
namespace {

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// A report quotes lines as " 12 | text". The last is the one at fault. Gives 0 if there is none.
std::size_t last_quoted_line(std::string_view report) {
  std::size_t last = 0;
  while (!report.empty()) {
    const std::string_view line = trimmed(take_line(report));
    std::size_t number = 0;
    const char* end = std::from_chars(line.data(), line.data() + line.size(), number).ptr;
    if (number > 0 && line.substr(end - line.data()).starts_with(" |")) {
      last = number;
    }
  }
  return last;
}

// The first line of a report, without the name of the function that made it.
std::string cause(std::string_view report) {
  std::string_view line = take_line(report);
  if (line.starts_with("[error] ")) {
    line.remove_prefix(8);
  }
  const std::string_view first_word = line.substr(0, line.find(' '));
  if (contains(first_word, "_") || contains(first_word, "::")) {
    line.remove_prefix(first_word.size());
  }
  line = trimmed(line);
  if (line.ends_with('.') || line.ends_with(':')) {
    line.remove_suffix(1);
  }
  return line.empty() ? "cannot be read" : excerpt(line);
}

// The slips that word processors, Windows paths and other languages' habits lead to.
std::string advice(std::string_view line) {
  line = line.substr(0, line.find('#'));
  for (const std::string_view quote : {"“", "”", "‘", "’", "„"}) {
    if (contains(line, quote)) {
      return "; use straight quotes";
    }
  }
  if (contains(line, "−") || contains(line, "–")) {
    return "; write a minus sign as -";
  }
  if (contains(line, "\\")) {
    return "; write / for \\ in a file's name";
  }
  if (std::ranges::count(line, '{') > std::ranges::count(line, '}')) {
    return "; a table in braces must close on its line";
  }
  if (!contains(line, "=")) {
    return "";
  }
  const std::string_view value = trimmed(line.substr(line.find('=') + 1));
  if (folded(value) == "true" || folded(value) == "false") {
    return "; true and false are written in lower case";
  }
  if (!value.empty() && is_letter(value.front())) {
    return "; text needs quotes";
  }
  const bool is_number = !value.empty() && (is_digit(value.front()) || value.front() == '.' ||
                                            value.front() == '-' || value.front() == '$');
  return is_number ? "; write a number as 0.5 or 70_000, with no comma or unit" : "";
}

}  // namespace

InputError syntax_error(const Text& text, const GuardedToml& guarded, std::string_view report,
                        std::size_t offset) {
  const std::size_t quoted = std::min(last_quoted_line(report), guarded.source_lines.size());
  const int number = quoted > 0 ? guarded.source_lines[quoted - 1] : guarded.source_line_at(offset);
  std::string_view rest = text.content;
  std::string_view line;
  for (int i = 0; i < number; ++i) {
    line = trimmed(take_line(rest));
  }
  const std::string problem = cause(report);
  return InputError{text.place(number) + ": not valid TOML: " + problem +
                    (line.empty() ? "" : ", at `" + excerpt(line) + "`") +
                    (contains(problem, "already exists") ? "" : advice(line))};
}

}  // namespace pathwise
