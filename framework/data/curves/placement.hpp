// Lays quotes and stages on one axis of time.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "data/tables/quotes.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

struct Span {
  Seconds begin = 0;
  Seconds end = 0;
  int row = 0;
  Load load = Load::base;
};

/// The axis counts seconds, or stages where each quote is one.
struct Placement {
  std::vector<Span> spans;      ///< By begin, and then by end.
  std::vector<Seconds> bounds;  ///< Stage k delivers from bounds[k] to bounds[k + 1].
  Seconds today = 0;            ///< Within stage 0. What is delivered before it needs no quote.
  Clock clock;                  ///< Its midnights are where days begin.

  /// Such as "2025-03" or "stage 2".
  std::function<std::string(Seconds begin, Seconds end)> name;

  /// Where the quotes put stage 0, if they and not the calendar decide that.
  std::optional<Seconds> origin;
  std::optional<int> first_month;  ///< 1 to 12.
  Remarks remarks;

  [[nodiscard]] bool is_in_horizon(Seconds begin, Seconds end) const {
    return begin < bounds.back() && end > bounds.front();
  }
};

/// Without a calendar, the earliest delivery is stage 0. There is at least one quote. Throws
/// InputError.
Placement place(std::vector<Quote> day, Dating dating, const Horizon& horizon,
                const Quotes& quotes);

}  // namespace pathwise
