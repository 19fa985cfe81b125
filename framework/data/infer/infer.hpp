// The one way from a setting to quotes: open its files, infer what its keys leave out of their
// schema, and hand that to the reader. Where two readings are plausible, inference refuses, and
// names the keys for each. Every function throws InputError.
#pragma once

#include <string>
#include <vector>

#include "data/files/table_file.hpp"
#include "data/tables/quotes.hpp"

namespace pathwise {

/// What is looked for in a table.
struct Wanted {
  Source source;
  Purpose purpose = Purpose::curve;
  std::string name;                 ///< Of the commodity or the term.
  std::vector<std::string> market;  ///< All the commodities, or the headers of a table of loadings.
  bool shares_file = false;         ///< With other commodities, so it must be found by its name.
  bool takes_discount = false;      ///< No interest rate is given.
};

Quotes read_quotes(const Wanted& wanted, const Horizon& horizon, TableFiles& files);

/// The same for a source whose keys are periods, such as `{ 2025-01 = 3.5 }`.
Quotes read_written_quotes(const Wanted& wanted, const Horizon& horizon);

/// The first step alone: the files' rows, joined where their headers are the same. It infers
/// `sheet`, `separator`, `header_line` and `transposed`, and adds them to `keys`. In layout.cpp,
/// like the next.
std::vector<Table> open_tables(const Wanted& wanted, TableFiles& files, Value& keys);

/// The text of a single file that is in the paper's authors' format and no table. Else null.
const Text* authors_text(const Wanted& wanted, TableFiles& files);

/// Adds an inferred key, unless it is there.
void add_key(Value& keys, std::string_view name, Value value);

}  // namespace pathwise
