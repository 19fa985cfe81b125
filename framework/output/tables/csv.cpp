#include "output/tables/csv.hpp"

#include "base/text/formulas.hpp"

namespace pathwise {

std::string csv_line(const TidyRow& row) {
  std::string line;
  for (const TidyCell& cell : row) {
    line += cell.kind == TidyCell::Kind::text && !cell.text.empty() ? quoted_cell(cell.text)
                                                                    : cell.text;
    line += &cell == &row.back() ? '\n' : ',';
  }
  return line;
}

}  // namespace pathwise
