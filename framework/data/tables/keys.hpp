// The declarations of a setting that names a table: a file's name, a list of them, or a table of
// keys. Those keys are the schema as the user can state it.
#pragma once

#include <cstdint>
#include <vector>

#include "pathwise/option.hpp"

namespace pathwise {

/// What a table is read for. A term is a value that changes over time, such as a capacity.
enum class Purpose : std::uint8_t { curve, history, spot, expiries, term, zero_rates, loadings };

/// Zero rates are read as a term by maturity, with a few rules of their own.
constexpr bool is_term(Purpose purpose) {
  return purpose == Purpose::term || purpose == Purpose::zero_rates;
}

/// The forms of such a setting, for Option::one_of(). Each is named kTableForm.
std::vector<Option> table_forms(Purpose purpose);
inline constexpr const char* kTableForm = "table in a file";

/// The name of a form that is a table by date. If a setting has that too, its plugin never sees a
/// file: the host reads the rows as a term, and passes them on by date or by stage.
inline constexpr const char* kDatedForm = "table by date";

/// Whether the setting names files, rather than giving its values in place.
bool refers_to_file(const Value& setting);

Option interpolate_option();

}  // namespace pathwise
