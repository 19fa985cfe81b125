// Quotes on their way from a table, or from the settings, to a curve.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "toolkit/readers/text/mistakes.hpp"
#include "toolkit/readers/time/period.hpp"

namespace pathwise {

/// What the user is told of a reading that succeeds.
struct Remarks {
  std::vector<std::string> notes;  ///< For --show and the results.
  std::vector<std::string> warnings;

  void add(const Remarks& more) {
    notes.insert(notes.end(), more.notes.begin(), more.notes.end());
    warnings.insert(warnings.end(), more.warnings.begin(), more.warnings.end());
  }
};

struct Quote {
  Period period;
  int row = 0;  ///< Its index among the QuoteCells.

  /// Of its begin, as far as the quote itself says.
  [[nodiscard]] Seconds moment() const { return period.begin - period.begin_offset.value_or(0); }
};

/// One way to date the quotes of a commodity.
struct Dating {
  /// How much the periods say.
  enum class Kind : std::uint8_t {
    dates,
    months,  ///< Their years are made up.
    order,   ///< They are as far apart as the deliveries, and no more.
    stages,  ///< Each `begin` is the number of a stage.
  };

  std::vector<Quote> quotes;
  Kind kind = Kind::dates;
  int first_number = 0;     ///< What the table calls stage 0.
  bool marks_ends = false;  ///< A date or a time is the last of its period, and not the first.
  std::optional<Seconds> traded;  ///< The day on which the prices were quoted.
  Remarks remarks;
};

/// Where the quotes are written. Prices are read on demand, since most of a long file is not
/// needed.
class QuoteCells {
 public:
  virtual ~QuoteCells() = default;

  /// Empty if the cell is blank. One that cannot be read is a mistake, and counts as 1.
  virtual std::optional<double> price(int row, Mistakes& mistakes) const = 0;

  /// A message that names the place and the quote's period, or its price, and then the problem.
  [[nodiscard]] virtual std::string about_time(int row, std::string_view problem) const = 0;
  [[nodiscard]] virtual std::string about_price(int row, std::string_view problem) const = 0;

  /// Such as `"Jan-25" on line 4`.
  [[nodiscard]] virtual std::string name(int row) const = 0;

  /// How to set a key of this curve.
  [[nodiscard]] virtual std::string advice(std::string_view key, std::string_view value) const = 0;

  /// How to choose between two quotes for one period. Empty if nothing tells them apart.
  [[nodiscard]] virtual std::string advice_on_repeat(int /*row*/, int /*other*/) const {
    return "";
  }
};

}  // namespace pathwise
