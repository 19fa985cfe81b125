#include "studies/lp_files/mps.hpp"

#include <fmt/core.h>

#include <cmath>
#include <string>

namespace pathwise {
namespace {

// A row with two different bounds is written as "G", with its width among the ranges.
char type_of(const LpRow& row) {
  if (row.lower == row.upper) {
    return 'E';
  }
  return std::isfinite(row.lower) ? 'G' : std::isfinite(row.upper) ? 'L' : 'N';
}

// Both bounds are always stated, since readers differ on what a negative upper bound implies.
std::string bounds_of(const LpColumn& column, std::size_t index) {
  const auto line = [&](const char* type, double bound) {
    return fmt::format(" {} BOUND C{}{}\n", type, index,
                       std::isfinite(bound) ? fmt::format(" {}", bound) : "");
  };
  if (column.lower == column.upper) {
    return line("FX", column.lower);
  }
  if (std::isinf(column.upper)) {
    return line(std::isinf(column.lower) ? "FR" : "LO", column.lower);
  }
  return line(std::isinf(column.lower) ? "MI" : "LO", column.lower) + line("UP", column.upper);
}

}  // namespace

void write_mps(std::span<const LpRow> rows, std::span<const LpColumn> columns,
               const std::function<void(std::string_view)>& sink) {
  sink("NAME pathwise FREE\nROWS\n N COST\n");  // CLP would otherwise expect fixed columns.
  for (std::size_t i = 0; i < rows.size(); ++i) {
    sink(fmt::format(" {} R{}\n", type_of(rows[i]), i));
  }
  sink("COLUMNS\n");
  for (std::size_t j = 0; j < columns.size(); ++j) {
    sink(fmt::format(" C{} COST {}\n", j, columns[j].cost));
    for (std::size_t k = 0; k < columns[j].rows.size(); ++k) {
      sink(fmt::format(" C{} R{} {}\n", j, columns[j].rows[k], columns[j].values[k]));
    }
  }
  sink("RHS\n");
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (const char type = type_of(rows[i]); type != 'N') {
      sink(fmt::format(" RHS R{} {}\n", i, type == 'L' ? rows[i].upper : rows[i].lower));
    }
  }
  sink("RANGES\n");
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (type_of(rows[i]) == 'G' && std::isfinite(rows[i].upper)) {
      sink(fmt::format(" RANGE R{} {}\n", i, rows[i].upper - rows[i].lower));
    }
  }
  sink("BOUNDS\n");
  for (std::size_t j = 0; j < columns.size(); ++j) {
    sink(bounds_of(columns[j], j));
  }
  sink("ENDATA\n");
}

}  // namespace pathwise
