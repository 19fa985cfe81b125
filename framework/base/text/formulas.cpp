#include "base/text/formulas.hpp"

#include <algorithm>
#include <array>

#include "base/text/text.hpp"

namespace pathwise {
namespace {

// Commas are not listed, since a reader that splits at commas respects our quotes.
bool may_start_a_cell(std::string_view text, std::size_t at) {
  return at == 0 || std::string_view(";\t|\r\n").find(text[at - 1]) != std::string_view::npos;
}

// Readers drop spaces and quotes in front. Passing over apostrophes too makes the guard reversible.
bool starts_like_a_formula(std::string_view text) {
  // East Asian spreadsheets also take the full-width signs.
  constexpr std::array kSigns{"=", "+", "-", "@", "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"};
  while (const std::size_t skipped =
             text.starts_with('"') || text.starts_with('\'') ? 1 : leading_space(text)) {
    text.remove_prefix(skipped);
  }
  return std::ranges::any_of(kSigns, [&](const char* sign) { return text.starts_with(sign); });
}

}  // namespace

std::string with_formulas_guarded(std::string_view text) {
  std::string guarded;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (may_start_a_cell(text, at) && starts_like_a_formula(text.substr(at))) {
      guarded += '\'';
    }
    guarded += text[at];
  }
  return guarded;
}

std::string without_formula_guards(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\'' || !may_start_a_cell(text, at) ||
        !starts_like_a_formula(text.substr(at))) {
      plain += text[at];
    }
  }
  return plain;
}

std::string quoted_cell(std::string_view text) {
  std::string cell = "\"";
  for (const char letter : with_formulas_guarded(text)) {
    cell.append(letter == '"' ? 2 : 1, letter);
  }
  return cell + '"';
}

}  // namespace pathwise
