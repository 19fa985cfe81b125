// Base and peak quotes shape the hours: within each, the price is that of the peak or of the rest.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "data/curves/pieces.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

struct PeakHours {
  std::array<bool, 7> days{true, true, true, true, true};  ///< From Monday.
  Seconds from = 8 * kHour;
  Seconds to = 20 * kHour;
};

/// The declaration of `peak_hours`, and that setting, which may be null. Throws InputError.
Option peak_hours_option();
PeakHours read_peak_hours(const Value* setting);

class PeakShape {
 public:
  /// `clock` is that of the hours.
  PeakShape(const PeakHours& hours, Clock clock) : hours_(hours), clock_(std::move(clock)) {}

  /// The quotes of one load. Of base, peak and off-peak for one period, any two give the third.
  [[nodiscard]] std::vector<Piece> quotes_of(Load load, std::span<const Piece> quotes) const;

  /// What the peak quotes add to the price between each two bounds. Each piece of the base curve
  /// keeps its average, and within a peak quote, the peak is above the rest by one amount. Shorter
  /// quotes stand. `base_between` gives the base curve's averages from the first bound on, and
  /// `covered` is as for resolve_overlaps().
  [[nodiscard]] std::vector<double> premiums(
      std::vector<Piece> peaks, std::span<const Piece> base, std::span<const Seconds> bounds,
      const std::function<std::vector<double>(std::span<const Seconds>)>& base_between,
      const std::function<void(const Piece&, double)>& covered) const;

 private:
  /// The moments between which the peak begins or ends, with these two.
  [[nodiscard]] std::vector<Seconds> edges(Seconds begin, Seconds end) const;
  [[nodiscard]] bool is_peak(Seconds moment) const;

  PeakHours hours_;
  Clock clock_;
};

}  // namespace pathwise
