#include "host/results/csv.hpp"

#include "toolkit/readers/tables/delimited.hpp"

namespace pathwise {
namespace {

// A spreadsheet runs a cell that starts like a formula, even in quotes; an apostrophe stops it.
std::string text_cell(std::string_view text) {
  if (text.empty()) {
    return "";
  }
  const std::size_t first = text.find_first_not_of(' ');
  const bool like_formula = first != std::string_view::npos &&
                            std::string_view("=+-@\t\r\n").find(text[first]) != std::string::npos;
  return quoted_cell((like_formula ? "'" : "") + std::string(text));
}

}  // namespace

std::string csv_line(const TidyRow& row) {
  std::string line;
  for (const TidyCell& cell : row) {
    line += cell.kind == TidyCell::Kind::text ? text_cell(cell.text) : cell.text;
    line += &cell == &row.back() ? '\n' : ',';
  }
  return line;
}

}  // namespace pathwise
