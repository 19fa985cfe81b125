// Numbers as people write them, read without the locale.
#pragma once

#include <optional>
#include <string_view>

namespace pathwise {

/// What a cell means if a point is the decimal mark, and if a comma is; the other may then group
/// thousands. "1.234" has two readings, and "1.23" has one. A reading is always finite.
struct Readings {
  std::optional<double> with_point;
  std::optional<double> with_comma;

  [[nodiscard]] bool is_ambiguous() const {
    return with_point && with_comma && *with_point != *with_comma;
  }
  /// The only reading, or the one that has no thousands.
  [[nodiscard]] std::optional<double> as_decimal() const;
};

/// Takes currency signs, spaces or apostrophes between thousands, and any way of writing minus.
Readings read_number(std::string_view cell);

bool is_number(std::string_view cell);

/// Also takes eighths, as in 452'2, 452-2 or 452 1/4, and a vendor's mark such as the s of 3.514s.
Readings read_price(std::string_view cell);

bool is_price(std::string_view cell);

/// Also takes percent, as in 4.3%.
Readings read_amount(std::string_view cell);

/// From true or false, yes or no, 1 or 0.
std::optional<bool> read_flag(std::string_view cell);

/// Such as "EUR", if the text has its sign or its code. Else empty.
std::string_view currency_in(std::string_view text);

/// Whether the cell says that there is no number, as an empty one or #N/A does.
bool is_blank(std::string_view cell);

/// Also from "3.0" or "3,0".
std::optional<int> read_whole_number(std::string_view cell);

/// Whether the cell is a unit of price, such as "$/gal" or "(EUR/MWh)".
bool is_unit(std::string_view cell);

}  // namespace pathwise
