// The cells of tidy tables, and how values in JSON become them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/json/json_fwd.hpp"
#include "output/results/fields.hpp"

namespace pathwise {

struct TidyCell {
  /// A word is text that the program chose, such as a status or a date.
  enum class Kind : std::uint8_t { empty, boolean, integer, number, word, text };

  Kind kind = Kind::empty;
  std::string text;
};

using TidyRow = std::vector<TidyCell>;

using Headers = std::vector<std::string>;

TidyRow operator+(TidyRow left, const TidyRow& right);

TidyCell cell(const Json& json);
TidyCell word_cell(const Json& json);
/// A cell for each of these entries of an object.
TidyRow cells(const Json& json, const Headers& names);

/// The columns of those fields that have any, and an object's cells in them.
Headers columns_of(std::span<const Field> fields);
TidyRow row_of(std::span<const Field> fields, const Json& json);

}  // namespace pathwise
