// Tidy tables as CSV: UTF-8, with commas and decimal points.
#pragma once

#include <string>

#include "output/tables/tidy.hpp"

namespace pathwise {

std::string csv_line(const TidyRow& row);

}  // namespace pathwise
