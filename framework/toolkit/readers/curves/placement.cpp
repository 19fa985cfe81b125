#include "toolkit/readers/curves/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "toolkit/readers/curves/lengths.hpp"

namespace pathwise {
namespace {

using Kind = Dating::Kind;

constexpr const char* kGiveStart = R"(give "simulation.start" and "simulation.step")";

std::string period_text(Seconds begin, Seconds end) {
  const int months = Period::span(begin, end).whole_months();
  if (months > 0) {
    return months_text(month_of(begin), months);
  }
  if (begin != midnight(begin) || end != midnight(end)) {
    return fmt::format("{} to {}", time_text(begin), time_text(end));
  }
  return date_text(begin) + (end - begin > kDay ? " to " + date_text(end - kDay) : "");
}

class Placer {
 public:
  Placer(Dating dating, const Horizon& horizon, const QuoteCells& cells)
      : dating_(std::move(dating)),
        quotes_(dating_.quotes),
        horizon_(horizon),
        cells_(cells),
        lengths_(horizon, cells, placed_.remarks) {}

  Placement run() && {
    placed_.spans.reserve(quotes_.size());
    if (dating_.kind == Kind::stages) {
      on_stages();
    } else if (horizon_.has_dates()) {
      on_calendar();
    } else if (horizon_.months_per_stage() > 0) {
      on_months(horizon_.months_per_stage());
    } else {
      one_per_stage();
      on_stages();
    }
    const auto order = [](const Span& span) { return std::pair(span.begin, span.end); };
    if (!std::ranges::is_sorted(placed_.spans, {}, order)) {
      std::ranges::stable_sort(placed_.spans, {}, order);
    }
    return std::move(placed_);
  }

 private:
  [[nodiscard]] InputError refusal(const Quote& quote, const std::string& problem) const {
    return InputError{cells_.about_time(quote.row, problem)};
  }

  [[nodiscard]] InputError too_close(const Quote& quote, const Quote& before) const {
    return refusal(quote,
                   fmt::format("which is less than a stage after {}, as "
                               "simulation.stages_per_year is {}; to average quotes, {}",
                               cells_.name(before.row), horizon_.stages_per_year(), kGiveStart));
  }

  [[nodiscard]] InputError no_stage(const Quote& quote) const {
    return refusal(
        quote, fmt::format("which cannot name a stage when simulation.stages_per_year is {}; {}",
                           horizon_.stages_per_year(), kGiveStart));
  }

  void on_stages() {
    for (const Quote& quote : quotes_) {
      placed_.spans.push_back({quote.period.begin, quote.period.begin + 1, quote.row});
    }
    placed_.bounds.resize(horizon_.stages() + 1);
    std::iota(placed_.bounds.begin(), placed_.bounds.end(), 0);
    placed_.name = [first = dating_.first_number](Seconds begin, Seconds end) {
      return fmt::format("stage {}{}", begin + first,
                         end - begin > 1 ? fmt::format(" to {}", end + first - 1) : "");
    };
  }

  void set_origin(Seconds origin, Seconds civil) {
    dating_.kind = lengths_.has_doubts() ? Kind::order : dating_.kind;
    if (dating_.kind == Kind::dates) {
      placed_.origin = origin;
    }
    if (dating_.kind != Kind::order) {
      placed_.first_month = date_of(civil).month;
    }
  }

  void on_months(int step) {
    for (Quote& quote : quotes_) {
      Period& period = quote.period;
      const Seconds begin = lengths_.day_of(period.begin, period.begin_offset, quote, true);
      const bool is_long = period.end - period.begin >= kShortestMonth;
      period =
          is_long ? Period::span(begin, lengths_.day_of(period.end, period.end_offset, quote, true))
                  : Period::months(month_of(begin), 1);
      if (period.whole_months() == 0) {
        throw no_stage(quote);
      }
    }
    std::ranges::stable_sort(quotes_, {}, &Quote::moment);
    const int first = month_of(quotes_[0].period.begin);
    for (int stage = 0; stage <= horizon_.stages(); ++stage) {
      constexpr int kBeyondAnyQuote = 12 * 3000;
      const int month = first + stage * step;
      placed_.bounds.push_back(begin_of_month(std::min(month, kBeyondAnyQuote)) +
                               std::max(month - kBeyondAnyQuote, 0) * 30 * kDay);
    }
    // Rows that are single months name their stages, however long those are.
    const bool name_stages = std::ranges::all_of(
        quotes_, [](const Quote& quote) { return quote.period.whole_months() == 1; });
    for (std::size_t i = 0; i < quotes_.size(); ++i) {
      const auto& [period, row] = quotes_[i];
      const int month = month_of(period.begin);
      const int gap = i == 0 ? step : month - month_of(quotes_[i - 1].period.begin);
      if (name_stages && gap > 0 && gap < step && std::cmp_less(i, horizon_.stages())) {
        throw too_close(quotes_[i], quotes_[i - 1]);
      }
      placed_.spans.push_back(
          {period.begin, name_stages ? begin_of_month(month + step) : period.end, row});
    }
    placed_.today = placed_.bounds[0];
    set_origin(placed_.today, placed_.today);
    placed_.name = [has_years = dating_.kind != Kind::months](Seconds begin, Seconds end) {
      return has_years ? period_text(begin, end) : fmt::format("month {}", date_of(begin).month);
    };
  }

  // Holidays move a date a little, and a year of trading days leaves out the weekends.
  void one_per_stage() {
    const double per_year = horizon_.stages_per_year();
    const bool by_day = !horizon_.is_finer_than_days();
    const double step = 365.25 * kDay / per_year;
    const double longest = per_year >= 240 && per_year <= 262 ? 5 * kDay : 1.5 * step;
    const auto time_of = [&](const Quote& quote) {
      return by_day ? midnight(quote.period.begin) : quote.moment();
    };
    check_offsets();
    std::ranges::stable_sort(quotes_, {}, time_of);
    set_origin(time_of(quotes_[0]), quotes_[0].period.begin);
    Quote before = quotes_[0];
    Seconds stage = 0;
    for (Quote& quote : quotes_) {
      const Seconds gap = time_of(quote) - time_of(before);
      if (stage < horizon_.stages() &&
          (quote.period.end - quote.period.begin > longest || quote.period.whole_months() > 0)) {
        throw no_stage(quote);
      }
      if (gap > 0 && gap < step / 2 && stage + 1 < horizon_.stages()) {
        throw too_close(quote, before);
      }
      stage += gap > longest ? std::max(std::lround(gap / step), 2L) : gap > 0 ? 1 : 0;
      before = quote;
      quote.period.begin = stage;
    }
  }

  void check_offsets() const {
    const auto is_short = [&](const Quote& quote) {
      return !quote.period.is_day() && quote.period.end - quote.period.begin < kShortestDay;
    };
    const auto first = std::ranges::find_if(quotes_, is_short);
    for (const Quote& quote : quotes_) {
      if (horizon_.is_finer_than_days() && is_short(quote) &&
          quote.period.begin_offset.has_value() != first->period.begin_offset.has_value()) {
        throw refusal(quote, fmt::format("and of this and {} only one has an offset from UTC",
                                         cells_.name(first->row)));
      }
    }
  }

  /// The clock that the quotes' own offsets show, if they have any.
  [[nodiscard]] std::optional<Clock> clock_of_quotes() const {
    std::vector<std::pair<Seconds, Seconds>> offsets;
    for (const Quote& quote : quotes_) {
      if (quote.period.begin_offset) {
        offsets.emplace_back(quote.moment(), *quote.period.begin_offset);
      }
    }
    if (offsets.empty()) {
      return std::nullopt;
    }
    std::ranges::sort(offsets);
    const auto same = std::ranges::unique(offsets, {}, &std::pair<Seconds, Seconds>::second);
    offsets.erase(same.begin(), same.end());
    return Clock::with_changes(offsets);
  }

  // A calendar without a zone is read on the clock of the quotes.
  Clock set_bounds() {
    const std::optional<Clock> own = horizon_.has_zone() ? std::nullopt : clock_of_quotes();
    const Clock& clock = own ? *own : horizon_.clock();
    const Seconds first = own ? clock.moment(horizon_.delivery(0)) : 0;
    for (int stage = 0; stage <= horizon_.stages(); ++stage) {
      const Seconds begin = horizon_.delivery(stage);
      placed_.bounds.push_back(!own ? begin
                               : horizon_.is_finer_than_days()
                                   ? first + begin - horizon_.delivery(0)
                                   : clock.moment(begin));
    }
    placed_.today = own ? clock.moment(horizon_.time(0)) : horizon_.time(0);
    if (own && horizon_.is_finer_than_days()) {
      placed_.origin = first;
      if (clock.offset(first) != clock.offset(placed_.bounds.back() - 1)) {
        placed_.remarks.warnings.push_back(cells_.about_time(
            quotes_[0].row,
            "and the clocks change within the horizon. The prices follow one another correctly, "
            "but "
            "the stages' dates do not change with the clocks; give \"simulation.time_zone\""));
      }
    }
    return clock;
  }

  void on_calendar() {
    check_offsets();
    lengths_.give_lengths(quotes_, dating_.marks_ends);
    const Clock clock = set_bounds();
    placed_.clock.offset = [clock, shift = horizon_.day_start()](Seconds moment) {
      return clock.offset(moment) - shift;
    };
    placed_.name = [days = placed_.clock](Seconds begin, Seconds end) {
      return period_text(days.civil(begin), days.civil(end));
    };
    // Of the hour that the clocks repeat, the row that comes first in the table's direction is the
    // earlier.
    if (quotes_.front().period.begin > quotes_.back().period.begin) {
      std::ranges::reverse(quotes_);
    }
    std::set<std::pair<Seconds, Seconds>> seen_once;
    for (const auto& [period, row] : quotes_) {
      const Seconds length = period.end - period.begin;
      if (period.begin_offset) {
        placed_.spans.push_back(
            {period.begin - *period.begin_offset, period.end - period.end_offset.value_or(0), row});
      } else if (length >= kShortestDay) {
        placed_.spans.push_back(
            {placed_.clock.moment(period.begin), placed_.clock.moment(period.end), row});
      } else if (period.since_midnight) {
        const Seconds day = period.begin - *period.since_midnight;
        const Seconds begin = clock.moment(day) + *period.since_midnight;
        placed_.spans.push_back({begin, begin + length, row});
      } else {
        Seconds begin = clock.moment(period.begin);
        if (const Seconds later = clock.moment(period.begin, true);
            later != begin && !seen_once.emplace(begin, length).second) {
          begin = later;
        }
        // An hour that the clocks skip may be listed without a price.
        if (Mistakes ignored; clock.civil(begin) == period.begin || cells_.price(row, ignored)) {
          const Seconds end = clock.moment(period.end);  // Sooner, if the clocks go forward.
          placed_.spans.push_back(
              {begin, end > begin ? std::min(end, begin + length) : begin + length, row});
        }
      }
    }
  }

  Dating dating_;
  std::vector<Quote>& quotes_;
  const Horizon& horizon_;
  const QuoteCells& cells_;
  Placement placed_;
  Lengths lengths_;
};

}  // namespace

Placement place(Dating dating, const Horizon& horizon, const QuoteCells& cells) {
  return Placer(std::move(dating), horizon, cells).run();
}

}  // namespace pathwise
