// A linear program in the free MPS format, which every solver reads.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "pathwise/lp.hpp"

namespace pathwise {

/// Writes a minimisation, piece by piece. Its entries are all in `columns`, and of `rows` only the
/// bounds are read. Row i is named Ri, and column j Cj. Numbers keep all their digits.
void write_mps(std::span<const LpRow> rows, std::span<const LpColumn> columns,
               const std::function<void(std::string_view)>& sink);

}  // namespace pathwise
