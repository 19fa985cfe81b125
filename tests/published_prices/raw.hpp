// The rows of published files, split by code that shares nothing with the product.
#pragma once

#include <sstream>

#include "input/market.hpp"
#include "support/runexp.hpp"

namespace pathwise::published {

using Numbers = std::vector<double>;
using Row = std::vector<std::string>;

/// Without the header. Quotation marks are dropped, so a separator within them splits too.
inline std::vector<Row> raw_rows(const std::filesystem::path& file, char separator = ',') {
  std::string text = test::read_file(file);
  std::erase_if(text, [](char each) { return each == '"' || each == '\r'; });
  std::istringstream lines(text.substr(text.find('\n') + 1));
  std::vector<Row> rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line + separator);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, separator);) {
      rows.back().push_back(cell);
    }
  }
  return rows;
}

/// The numbers in a column, in the rows whose first cell begins with `beginning`, without blanks.
inline Numbers numbers_in(const std::vector<Row>& rows, int column,
                          const std::string& beginning = "") {
  Numbers numbers;
  for (const Row& row : rows) {
    if (row[0].starts_with(beginning) && !row.at(column).empty()) {
      numbers.push_back(std::stod(replaced(row[column], ",", ".")));
    }
  }
  return numbers;
}

/// `keys` begin with a comma.
inline InitialCurves curve_in(const std::filesystem::path& file, const std::string& simulation,
                              const std::string& keys = "") {
  return read_market(
      simulation,
      fmt::format("dynamics = 'normal', curves.gas = {{ file = '{}'{} }}", file.string(), keys));
}

}  // namespace pathwise::published
