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

// The first line of a report, without the name of the function that made it.
std::string cause(std::string_view report) {
  if (contains(report, "actual type is empty")) {
    return "a key adds to an empty list as if it were a table";
  }
  std::string_view line = take_line(report);
  // toml11 4 takes a word such as Texas or index for a misspelling of true or inf.
  if (contains(line, "in lowercase")) {
    return "unknown value";
  }
  if (line.starts_with("[error] ")) {
    line.remove_prefix(8);
  }
  const std::string_view first_word = line.substr(0, line.find(' '));
  if (contains(first_word, "_") || contains(first_word, "::")) {
    // The space after the name's colon is sometimes missing.
    const std::size_t colon = first_word.rfind(':');
    const bool ends_name = colon != std::string_view::npos && first_word.rfind("::") != colon - 1;
    line.remove_prefix(ends_name ? colon + 1 : first_word.size());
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

InputError syntax_error(const Text& text, const GuardedToml& guarded, const TomlReport& report) {
  const int number =
      guarded
          .source_lines[std::clamp<std::size_t>(report.line, 1, guarded.source_lines.size()) - 1];
  std::string_view rest = text.content;
  std::string_view line;
  for (int i = 0; i < number; ++i) {
    line = trimmed(take_line(rest));
  }
  const std::string problem = cause(with_brackets_restored(report.text));
  return InputError{text.place(number) + ": not valid TOML: " + problem +
                    (line.empty() ? "" : ", at `" + excerpt(line) + "`") +
                    (contains(problem, "already exists") ? "" : advice(line))};
}

}  // namespace pathwise
