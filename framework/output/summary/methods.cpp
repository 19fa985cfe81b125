// The bounds of each method.
#include "output/results/fields.hpp"
#include "output/summary/number_text.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

std::string cell_text(const Field& field, const Json& value) {
  if (value.is_null()) {
    return "-";
  }
  switch (field.kind) {
    case Field::Kind::bound:
      return format_bound(estimate_in(value));
    case Field::Kind::share:
      return format_gap(value.get<double>());
    case Field::Kind::seconds:
      return format_seconds(value);
    case Field::Kind::verdict:
      return value == true ? "passed" : "FAILED";
    case Field::Kind::number:
      return format_digits(value, 6);
    default:
      return text_in(value);
  }
}

}  // namespace

TextTable method_table(const Json& run) {
  TextTable table{"Methods", {}, std::vector<Cells>(run["methods"].size())};
  for (const Field& field : method_fields()) {
    if (field.heading == nullptr) {
      continue;
    }
    table.headers.emplace_back(field.heading);
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      const Json& method = run["methods"][row];
      // A method that failed says so in the first column after its name.
      const bool says_failed = table.headers.size() == 2 && !method["error"].is_null();
      table.rows[row].push_back(says_failed ? "failed"
                                            : cell_text(field, entry_at(method, field.path)));
    }
  }
  return table;
}

}  // namespace pathwise
