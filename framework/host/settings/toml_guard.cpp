#include "host/settings/toml_guard.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <string_view>
#include <utility>

#include "base/settings/keys.hpp"
#include "pathwise/value.hpp"

namespace pathwise {
namespace {

constexpr int kMaxValues = 100'000;
constexpr std::size_t kLongestLine = 10'000;

// After a mistake, toml11 4 may go on from the middle of a string, and would follow the brackets
// there without limit. These stand in for them. Unicode reserves both for a program's own use.
constexpr std::string_view kHiddenBracket = "\uFDD0";
constexpr std::string_view kHiddenBrace = "\uFDD1";

// An open bracket, and how the commas directly inside it are spaced.
struct Bracket {
  bool is_list = false;
  int line = 0;
  int tight_commas = 0;   // As in 2,35
  int spaced_commas = 0;  // As in 35, 2
  bool last_was_tight = false;
  bool rules_out_decimal_commas = false;
};

class Guard {
 public:
  explicit Guard(const Text& text) : text_(text), rest_(text.content) { start_line(); }

  GuardedToml run() && {
    while (!rest_.empty()) {
      step();
    }
    return std::move(result_);
  }

 private:
  void step() {
    const char next = rest_.front();
    if (next == '#') {
      rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
    } else if (next == '"' || next == '\'') {
      copy_string();
    } else if ((next == '[' || next == '{') && !may_open_bracket()) {
      // toml11 4 accepts `a = 1 [b]`, and never returns from `a = [1, [2 [b = 3`. Every version
      // reports a stray character in the bracket's place.
      result_.content += '?';
      rest_ = {};
    } else if (next == '\n' && line_length() == 0) {
      rest_.remove_prefix(1);
      result_.source_lines.back() = ++line_;
    } else if (const std::size_t size = next == '\n' ? 0 : leading_space(rest_)) {
      rest_.remove_prefix(size);
      if (line_length() > 0 && result_.content.back() != ' ') {
        result_.content += ' ';
      }
    } else {
      follow_structure(next);
      copy(1);
      if (next == ',' && !open_.empty() && open_.back().is_list) {
        result_.content += '\n';
        start_line();
      }
    }
  }

  void copy_string() {
    const std::string_view string = rest_.substr(0, toml_string_length(rest_));
    const std::string triple(3, string.front());
    if (string.starts_with(triple) && !string.substr(3).ends_with(triple)) {
      // It is never closed. toml11 4 blames the last line, so the text ends with this one.
      copy(triple.size());
      rest_ = {};
      return;
    }
    for (const char c : string) {
      if (c == '[' || c == '{') {
        result_.content += c == '[' ? kHiddenBracket : kHiddenBrace;
        rest_.remove_prefix(1);
      } else {
        copy(1);
      }
    }
  }

  // A bracket begins a table's header or a value.
  [[nodiscard]] bool may_open_bracket() const {
    if (open_.empty() && line_length() == 0) {
      return true;
    }
    const char last = result_.content[result_.content.find_last_not_of(" \n")];
    return last == '=' || last == '[' || (last == ',' && !open_.empty());
  }

  void follow_structure(char next) {
    if (next == '[' || next == '{') {
      open_.push_back({.is_list = next == '[', .line = line_});
    } else if ((next == ']' || next == '}') && !open_.empty()) {
      close();
    } else if (next == ',' && !open_.empty()) {
      note_comma(open_.back());
    } else if (next == '.') {
      ++dots_;
      if (!open_.empty()) {
        open_.back().rules_out_decimal_commas = true;
      }
    }
    if (next == ',' || next == '=' || next == '[') {
      ++values_;
    }
    if (next == ',' || next == '=' || next == '\n') {
      dots_ = 0;
    }
    if (open_.size() > kDeepestNesting || dots_ >= kDeepestNesting) {
      fail(line_, fmt::format("nests too deep; the limit is {} levels", kDeepestNesting));
    }
    if (values_ > kMaxValues) {
      fail(line_, fmt::format("too many values; the limit is {}", kMaxValues));
    }
  }

  void note_comma(Bracket& bracket) const {
    const bool tight = is_digit(result_.content.back()) && rest_.size() > 1 && is_digit(rest_[1]);
    bracket.tight_commas += tight ? 1 : 0;
    bracket.spaced_commas += rest_.size() > 2 && rest_[1] == ' ' && is_digit(rest_[2]) ? 1 : 0;
    bracket.rules_out_decimal_commas |= tight && bracket.last_was_tight;
    bracket.last_was_tight = tight;
  }

  void close() {
    const Bracket& bracket = open_.back();
    if (bracket.is_list && bracket.tight_commas >= 2 && bracket.spaced_commas >= 1 &&
        !bracket.rules_out_decimal_commas) {
      fail(bracket.line,
           "this list seems to have decimal commas, as in [2,35, 2,40]; write decimal points, or "
           "put a space after every comma if the numbers are whole");
    }
    open_.pop_back();
  }

  void copy(std::size_t count) {
    for (const char c : rest_.substr(0, count)) {
      result_.content += c;
      if (c == '\n') {
        ++line_;
        start_line();
      } else if (line_length() > kLongestLine) {
        fail(line_, fmt::format("the line is too long; the limit, lists and comments aside, is {} "
                                "characters",
                                kLongestLine));
      }
    }
    rest_.remove_prefix(count);
  }

  void start_line() {
    result_.line_starts.push_back(result_.content.size());
    result_.source_lines.push_back(line_);
  }

  [[nodiscard]] std::size_t line_length() const {
    return result_.content.size() - result_.line_starts.back();
  }

  [[noreturn]] void fail(int line, const std::string& problem) const {
    throw InputError(text_.place(line) + ": " + problem);
  }

  const Text& text_;
  std::string_view rest_;
  GuardedToml result_;
  std::vector<Bracket> open_;
  int line_ = 1;
  int dots_ = 0;
  int values_ = 0;
};

}  // namespace

std::size_t toml_string_length(std::string_view text) {
  const char quote = text.front();
  const std::string triple(3, quote);
  const bool is_multiline = text.starts_with(triple);
  for (std::size_t i = is_multiline ? 3 : 1; i < text.size(); ++i) {
    if (text[i] == '\\' && quote == '"') {
      ++i;
    } else if (is_multiline && text.substr(i).starts_with(triple)) {
      return std::min({text.find_first_not_of(quote, i), i + 5, text.size()});
    } else if (!is_multiline && (text[i] == quote || text[i] == '\n')) {
      return i + 1;
    }
  }
  return text.size();
}

std::string with_brackets_restored(std::string text) {
  boost::replace_all(text, kHiddenBracket, "[");
  boost::replace_all(text, kHiddenBrace, "{");
  return text;
}

int GuardedToml::source_line_at(std::size_t offset) const {
  return source_lines[std::ranges::upper_bound(line_starts, offset) - line_starts.begin() - 1];
}

GuardedToml guard_toml(const Text& text) { return Guard(text).run(); }

}  // namespace pathwise
