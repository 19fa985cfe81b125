// A spreadsheet runs a cell that starts with =, +, - or @ as a formula, even in quotes. An
// apostrophe in front stops that.
#pragma once

#include <string>
#include <string_view>

namespace pathwise {

/// Guards the start of the text, and also what follows a semicolon, a tab or another separator: a
/// spreadsheet that splits a CSV file at those ignores the quotes around a cell, and starts one
/// there.
std::string with_formulas_guarded(std::string_view text);

/// Takes those apostrophes out again, so that a table that we wrote reads back as it was.
std::string without_formula_guards(std::string_view text);

/// The text as a cell of a CSV file: in quotes, and with its formulas guarded.
std::string quoted_cell(std::string_view text);

}  // namespace pathwise
