// Shapes a curve with base and peak quotes: peak hours get one price, and off-peak hours another.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "data/curves/segments.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

struct PeakHours {
  std::array<bool, 7> days{true, true, true, true, true};  ///< From Monday.
  Seconds from = 8 * kHour;
  Seconds to = 20 * kHour;
};

/// Declare and read the setting `peak_hours`. A null setting gives the default. Throws InputError.
Option peak_hours_option();
PeakHours read_peak_hours(const Value* setting);

class PeakShape {
 public:
  /// `hours` are civil times on `clock`.
  PeakShape(const PeakHours& hours, Clock clock) : hours_(hours), clock_(std::move(clock)) {}

  /// The quotes of one load. Of base, peak and off-peak for one period, any two give the third.
  [[nodiscard]] std::vector<PriceSegment> quotes_of(Load load,
                                                    std::span<const PriceSegment> quotes) const;

  /// The amount that peak quotes add to the base price of each stage. Each base segment keeps its
  /// average, and within a peak quote the spread of peak over off-peak is constant. Shorter quotes
  /// take precedence. `base_between` returns the base curve's averages between given times, from
  /// the first boundary on. `on_redundant` is as for resolve_overlaps().
  [[nodiscard]] std::vector<double> premiums(
      std::vector<PriceSegment> peaks, std::span<const PriceSegment> base,
      std::span<const Seconds> boundaries,
      const std::function<std::vector<double>(std::span<const Seconds>)>& base_between,
      const std::function<void(const PriceSegment&, double)>& on_redundant) const;

  [[nodiscard]] bool is_peak(Seconds moment) const;

 private:
  /// `begin`, `end`, and the moments between them at which peak hours may begin or end, in order.
  [[nodiscard]] std::vector<Seconds> peak_edges(Seconds begin, Seconds end) const;

  PeakHours hours_;
  Clock clock_;
};

}  // namespace pathwise
