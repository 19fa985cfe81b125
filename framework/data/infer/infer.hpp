// The one way from a setting to quotes: open its files, infer what its keys leave out of their
// schema, and hand that to the reader. Where two readings are plausible, inference refuses, and
// names the keys for each.
#pragma once

#include <string>
#include <vector>

#include "data/tables/quotes.hpp"
#include "data/tables/table_file.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// What is looked for in a table.
struct Wanted {
  Source source;
  Purpose purpose = Purpose::curve;
  const Horizon& horizon;
  std::string name;                 ///< Of the commodity or the term.
  std::vector<std::string> market;  ///< All the commodities.
  bool shares_file = false;         ///< With other commodities, so it must be found by its name.
  bool takes_discount = false;      ///< No interest rate is given.
};

/// Throws InputError.
Quotes read_quotes(const Wanted& wanted, TableFiles& files);

/// The same for a source whose keys are periods, such as `{ 2025-01 = 3.5 }`.
Quotes read_written_quotes(const Wanted& wanted);

/// Whether the file has a header that leaves no doubt that it is a table.
bool has_sure_header(TableFile& file, const Wanted& wanted);

}  // namespace pathwise
