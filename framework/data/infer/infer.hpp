// Turns a setting into quotes: opens its files, infers the parts of the schema that its keys leave
// out, and calls the reader. Where two readings are plausible, inference refuses, and names the
// keys that would select each. Every function throws InputError.
#pragma once

#include <string>
#include <vector>

#include "data/files/table_file.hpp"
#include "data/tables/quotes.hpp"

namespace pathwise {

/// What the caller wants to read from a table.
struct TableRequest {
  Source source;
  Purpose purpose = Purpose::curve;
  std::string name;                 ///< The name of the commodity or the term.
  std::vector<std::string> market;  ///< All the commodities, or the headers of a table of loadings.
  /// Other commodities use the file too, so this one must be named in it.
  bool shares_file = false;
  bool uses_discount_column = false;  ///< No interest rate is given, so discount factors are used.
};

Quotes read_quotes(const TableRequest& request, const Horizon& horizon, TableFiles& files);

/// Like read_quotes(), for quotes written in the experiment, such as `{ 2025-01 = 3.5 }`.
Quotes read_inline_quotes(const TableRequest& request, const Horizon& horizon);

/// Opens the files without reading quotes, and joins those with the same headers into one table.
/// Infers `sheet`, `separator`, `header_line` and `transposed`, and adds them to `keys`. Defined in
/// layout.cpp.
std::vector<Table> open_tables(const TableRequest& request, TableFiles& files, Value& keys);

/// Returns the file's text if the request names one file, in the format of the paper's authors.
/// Otherwise returns null. Defined in layout.cpp.
const Text* text_in_authors_format(const TableRequest& request, TableFiles& files);

/// Adds an inferred key, unless it is there.
void add_key(Value& keys, std::string_view name, Value value);

}  // namespace pathwise
