#include "data/files/delimited.hpp"

#include <algorithm>

#include "base/text/formulas.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kLongestQuotedCell = 32'768;

class Splitter {
 public:
  Splitter(const Text& text, char separator) : rest_(text.content), separator_(separator) {}

  [[nodiscard]] bool has_more() const { return !rest_.empty(); }

  void add_row(Grid& grid) {
    const int line = line_;
    const bool is_quoted = rest_.starts_with('"');
    for (bool more = true; more;) {
      const std::string_view cell = take_quoted_cell() ? quoted_ : take_plain_cell();
      const bool may_be_guarded = cell.find('\'') != std::string_view::npos;
      grid.add_cell(may_be_guarded ? without_formula_guards(cell) : cell, line);
      more = rest_.starts_with(separator_);
      rest_.remove_prefix(rest_.empty() ? 0 : 1);
    }
    ++line_;
    grid.end_row(line, is_quoted);
  }

 private:
  [[nodiscard]] bool ends_cell(char c) const { return c == separator_ || c == '\n'; }

  std::string_view take_plain_cell() {
    const std::string_view cell(rest_.begin(),
                                std::ranges::find_if(rest_, [&](char c) { return ends_cell(c); }));
    rest_.remove_prefix(cell.size());
    return cell;
  }

  void skip_spaces(std::string_view& text) const {
    while (!text.empty() && !ends_cell(text.front()) && leading_space(text) > 0) {
      text.remove_prefix(leading_space(text));
    }
  }

  // Returns false unless quotes enclose the whole cell, so that a stray quote swallows no rows.
  bool take_quoted_cell() {
    std::string_view rest = rest_;
    skip_spaces(rest);
    if (!rest.starts_with('"')) {
      return false;
    }
    quoted_.clear();
    do {  // A doubled quote stands for one.
      const std::size_t close = rest.substr(0, kLongestQuotedCell).find('"', 1);
      if (close == std::string_view::npos) {
        return false;
      }
      quoted_ += rest.substr(1, close);
      rest.remove_prefix(close + 1);
    } while (rest.starts_with('"'));
    quoted_.pop_back();
    skip_spaces(rest);
    if (!rest.empty() && !ends_cell(rest.front())) {
      return false;
    }
    line_ += std::ranges::count(quoted_, '\n');
    rest_ = rest;
    return true;
  }

  std::string_view rest_;
  char separator_;
  int line_ = 1;
  std::string quoted_;
};

}  // namespace

Grid split_text(const Text& text, char separator, int most_rows) {
  Grid grid({text.name, separator});
  for (Splitter splitter(text, separator); splitter.has_more() && grid.size() < most_rows;) {
    splitter.add_row(grid);
  }
  return grid;
}

}  // namespace pathwise
