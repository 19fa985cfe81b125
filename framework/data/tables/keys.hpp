// The declarations of a setting that names a table: a file's name, a list of them, or a table of
// keys. Those keys are the schema as the user can state it.
#pragma once

#include <cstdint>
#include <vector>

#include "pathwise/option.hpp"

namespace pathwise {

/// What a table is read for.
enum class Purpose : std::uint8_t { curve, history, expiries, term, loadings };

/// For Option::one_of(). Each is named kTableForm.
std::vector<Option> table_forms(Purpose purpose);
inline constexpr const char* kTableForm = "table in a file";

/// The name of a form that is a table by date. If a setting has that too, its plugin never sees a
/// file: the host reads the rows as a term, and passes them on by date or by stage.
inline constexpr const char* kDatedForm = "table by date";

/// Whether a setting has one of those forms, and so is not given in place.
bool names_table(const Value& setting);

Option interpolate_option();

}  // namespace pathwise
