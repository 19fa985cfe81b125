// Lays quotes and stages on one axis of time.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "data/tables/quotes.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// The delivery period of one quote on that axis.
struct QuoteSpan {
  Seconds begin = 0;
  Seconds end = 0;
  int row = 0;
  Load load = Load::base;
};

/// The axis counts seconds. If the quotes are numbered by stage, it counts stages.
struct Placement {
  std::vector<QuoteSpan> spans;     ///< Sorted by begin, and then by end.
  std::vector<Seconds> boundaries;  ///< Stage k delivers between entries k and k + 1.
  Seconds today = 0;                ///< Within stage 0. What is delivered before it needs no quote.
  Clock clock;                      ///< Its midnights are where days begin.

  /// Names a period for messages, such as "2025-03" or "stage 2".
  std::function<std::string(Seconds begin, Seconds end)> name;

  /// The time of stage 0, if the quotes and not the calendar decide it.
  std::optional<Seconds> origin;
  std::optional<int> first_month;  ///< 1 to 12.
  Remarks remarks;

  [[nodiscard]] bool is_in_horizon(Seconds begin, Seconds end) const {
    return begin < boundaries.back() && end > boundaries.front();
  }
};

/// Places one trade date's quotes, of which there is at least one. Without a calendar, the earliest
/// delivery is stage 0. Throws InputError.
Placement place(std::vector<Quote> day, DeliveryKind delivery_kind, const Horizon& horizon,
                const Quotes& quotes);

}  // namespace pathwise
