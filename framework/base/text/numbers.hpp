// Numbers as people write them, read without the locale.
#pragma once

#include <optional>
#include <string_view>

namespace pathwise {

/// A cell's value if the decimal mark is a point, and if it is a comma. The other mark may then
/// group thousands: "1.234" is 1.234 or 1234, while "1.23" has one reading. Values are finite.
struct NumberReadings {
  std::optional<double> with_point;
  std::optional<double> with_comma;

  [[nodiscard]] bool is_ambiguous() const {
    return with_point && with_comma && *with_point != *with_comma;
  }
  /// The only reading or, if there are two, the one that takes the mark as a decimal mark.
  [[nodiscard]] std::optional<double> as_decimal() const;
};

/// Accepts currency signs, spaces or apostrophes between thousands, and any way of writing minus.
NumberReadings read_number(std::string_view cell);

bool is_number(std::string_view cell);

/// Like read_number(), but also accepts eighths, as in 452'2, 452-2 or 452 1/4, and a vendor's mark
/// such as the s of 3.514s.
NumberReadings read_price(std::string_view cell);

bool is_price(std::string_view cell);

/// Like read_price(), but also accepts a percentage: 4.3% is 0.043.
NumberReadings read_amount(std::string_view cell);

/// Accepts true or false, yes or no, and 1 or 0.
std::optional<bool> read_flag(std::string_view cell);

/// The currency whose sign or code is in the text, such as "EUR" for "€/MWh". Empty if none is.
std::string_view currency_in(std::string_view text);

/// Whether the cell says that there is no number, as an empty one or #N/A does.
bool is_blank(std::string_view cell);

/// Accepts "3.0" and "3,0" as well as "3".
std::optional<int> read_whole_number(std::string_view cell);

/// Whether the cell is a unit of price, such as "$/gal" or "(EUR/MWh)".
bool is_unit(std::string_view cell);

}  // namespace pathwise
