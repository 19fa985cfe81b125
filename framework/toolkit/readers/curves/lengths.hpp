// What a bare date or time stands for: its day, and how long its delivery lasts.
#pragma once

#include <optional>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/quotes.hpp"

namespace pathwise {

/// Each function throws InputError about a time that could be of either of two days.
class Lengths {
 public:
  Lengths(const Horizon& horizon, const QuoteCells& cells, Remarks& remarks)
      : horizon_(horizon), cells_(cells), remarks_(remarks) {}

  /// The day that one end of a quote stands for. `by_month` says that only the month matters.
  Seconds day_of(Seconds civil, std::optional<Seconds> offset, const Quote& quote, bool by_month);

  /// On a calendar: gives every period an end. Those of a day or more become whole days, unless the
  /// stages are shorter.
  void give_lengths(std::vector<Quote>& quotes, bool marks_ends);

  /// The same whatever the stages' length: for contracts of a day or more.
  void give_whole_days(std::vector<Quote>& quotes);

  /// Without a calendar such a time is taken as written, since it still orders the rows.
  [[nodiscard]] bool has_doubts() const { return has_doubts_; }

 private:
  void round_to_days(Quote& quote);
  void give_months(std::vector<Quote*>& dates, bool marks_ends);
  void give_days(std::vector<Quote*>& dates, bool marks_ends);

  const Horizon& horizon_;
  const QuoteCells& cells_;
  Remarks& remarks_;
  bool has_doubts_ = false;
};

}  // namespace pathwise
