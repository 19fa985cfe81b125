#include "data/curves/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace pathwise {
namespace {

constexpr const char* kGiveStart = R"(give "simulation.start" and "simulation.step")";

class QuotePlacer {
 public:
  QuotePlacer(std::vector<Quote> day, DeliveryKind delivery_kind, const Horizon& horizon,
              const Quotes& quotes)
      : day_(std::move(day)), dating_(delivery_kind), horizon_(horizon), quotes_(quotes) {}

  Placement run() && {
    placed_.spans.reserve(day_.size());
    if (dating_ == DeliveryKind::stages) {
      place_by_stage();
    } else if (horizon_.has_dates()) {
      place_on_calendar();
    } else if (horizon_.months_per_stage() > 0) {
      place_by_month(horizon_.months_per_stage());
    } else {
      number_as_stages();
      place_by_stage();
    }
    const auto order = [](const QuoteSpan& span) {
      return std::tuple(span.begin, span.end, span.load);
    };
    if (!std::ranges::is_sorted(placed_.spans, {}, order)) {
      std::ranges::stable_sort(placed_.spans, {}, order);
    }
    return std::move(placed_);
  }

 private:
  [[nodiscard]] InputError too_close_error(const Quote& quote, const Quote& before) const {
    return quotes_.time_error(
        quote.row,
        "which is less than a stage after {}, as simulation.stages_per_year is {}; to average "
        "quotes, {}",
        quotes_.name(before.row), horizon_.stages_per_year(), kGiveStart);
  }

  [[nodiscard]] InputError not_a_stage_error(const Quote& quote) const {
    return quotes_.time_error(quote.row,
                              "which cannot name a stage when simulation.stages_per_year is {}; {}",
                              horizon_.stages_per_year(), kGiveStart);
  }

  void place_by_stage() {
    const Seconds first = std::ranges::min(day_, {}, [](const Quote& quote) {
                            return quote.period.begin;
                          }).period.begin;
    for (const Quote& quote : day_) {
      if (quote.load != Load::base) {
        throw InputError(quotes_.number_error(
            quote.row,
            std::string("which is not for all hours, and so needs dates; ") + kGiveStart));
      }
      placed_.spans.push_back(
          {quote.period.begin - first, quote.period.begin - first + 1, quote.row});
    }
    placed_.boundaries.resize(horizon_.stages() + 1);
    std::iota(placed_.boundaries.begin(), placed_.boundaries.end(), 0);
    placed_.name = [first](Seconds begin, Seconds end) {
      return fmt::format("stage {}{}", begin + first,
                         end - begin > 1 ? fmt::format(" to {}", end + first - 1) : "");
    };
  }

  void set_origin(Seconds origin, Seconds civil) {
    if (dating_ == DeliveryKind::dates) {
      placed_.origin = origin;
    }
    if (dating_ != DeliveryKind::order) {
      placed_.first_month = date_of(civil).month;
    }
  }

  void place_by_month(int step) {
    for (Quote& quote : day_) {
      Period& period = quote.period;
      period = period.end - period.begin >= kShortestMonth
                   ? period
                   : Period::months(month_of(period.begin), 1);
      if (period.whole_months() == 0) {
        throw not_a_stage_error(quote);
      }
    }
    std::ranges::stable_sort(day_, {}, [](const Quote& quote) { return quote.period.begin; });
    const int first = month_of(day_[0].period.begin);
    for (int stage = 0; stage <= horizon_.stages(); ++stage) {
      constexpr int kBeyondAnyQuote = 12 * 3000;
      const int month = first + stage * step;
      placed_.boundaries.push_back(begin_of_month(std::min(month, kBeyondAnyQuote)) +
                                   std::max(month - kBeyondAnyQuote, 0) * 30 * kDay);
    }
    // Rows that are single months name their stages, however long those are.
    const bool name_stages = std::ranges::all_of(
        day_, [](const Quote& quote) { return quote.period.whole_months() == 1; });
    for (std::size_t i = 0; i < day_.size(); ++i) {
      const Quote& quote = day_[i];
      const int month = month_of(quote.period.begin);
      const int gap = i == 0 ? step : month - month_of(day_[i - 1].period.begin);
      if (name_stages && gap > 0 && gap < step && std::cmp_less(i, horizon_.stages())) {
        throw too_close_error(quote, day_[i - 1]);
      }
      placed_.spans.push_back({quote.period.begin,
                               name_stages ? begin_of_month(month + step) : quote.period.end,
                               quote.row, quote.load});
    }
    placed_.today = placed_.boundaries[0];
    set_origin(placed_.today, placed_.today);
    placed_.name = [has_years = dating_ != DeliveryKind::months](Seconds begin, Seconds end) {
      return has_years ? period_text(begin, end) : fmt::format("month {}", date_of(begin).month);
    };
  }

  // Numbers the quotes by stage. Their spacing may be uneven, since holidays move a date a little
  // and trading days leave out the weekends.
  void number_as_stages() {
    const double per_year = horizon_.stages_per_year();
    const double step = 365.25 * kDay / per_year;
    const double longest = per_year >= 240 && per_year <= 262 ? 5 * kDay : 1.5 * step;
    const auto time_of = [&](const Quote& quote) {
      return horizon_.is_finer_than_days() ? quote.period.moment() : midnight(quote.period.begin);
    };
    std::ranges::stable_sort(day_, {}, time_of);
    set_origin(time_of(day_[0]), day_[0].period.begin);
    Quote before = day_[0];
    Seconds stage = 0;
    for (Quote& quote : day_) {
      const Seconds gap = time_of(quote) - time_of(before);
      if (stage < horizon_.stages() &&
          (quote.period.end - quote.period.begin > longest || quote.period.whole_months() > 0)) {
        throw not_a_stage_error(quote);
      }
      if (gap > 0 && gap < step / 2 && stage + 1 < horizon_.stages()) {
        throw too_close_error(quote, before);
      }
      stage += gap > longest ? std::max(std::lround(gap / step), 2L) : gap > 0 ? 1 : 0;
      before = quote;
      quote.period.begin = stage;
    }
  }

  /// The clock that the quotes' own offsets show, if they have any.
  [[nodiscard]] std::optional<Clock> clock_of_quotes() const {
    Clock::Changes offsets;
    for (const Quote& quote : day_) {
      if (quote.period.begin_offset) {
        offsets.emplace_back(quote.period.moment(), *quote.period.begin_offset);
      }
    }
    std::ranges::sort(offsets);
    const auto same = std::ranges::unique(offsets, {}, &std::pair<Seconds, Seconds>::second);
    offsets.erase(same.begin(), same.end());
    return offsets.empty() ? std::nullopt : std::optional(Clock::with_changes(offsets));
  }

  // A calendar without a zone is read on the clock of the quotes.
  void place_on_calendar() {
    const std::optional<Clock> quote_clock = horizon_.has_zone() ? std::nullopt : clock_of_quotes();
    const Clock& clock = quote_clock ? *quote_clock : horizon_.clock();
    const Seconds first = quote_clock ? clock.moment(horizon_.delivery(0)) : 0;
    for (int stage = 0; stage <= horizon_.stages(); ++stage) {
      const Seconds begin = horizon_.delivery(stage);
      placed_.boundaries.push_back(!quote_clock ? begin
                                   : horizon_.is_finer_than_days()
                                       ? first + begin - horizon_.delivery(0)
                                       : clock.moment(begin));
    }
    placed_.today = quote_clock ? clock.moment(horizon_.time(0)) : horizon_.time(0);
    if (quote_clock && horizon_.is_finer_than_days()) {
      placed_.origin = first;
      if (clock.offset(first) != clock.offset(placed_.boundaries.back() - 1)) {
        placed_.remarks.warn(quotes_.time_error(
            day_[0].row,
            "and the clocks change within the horizon. The prices follow one another "
            "correctly, but the stages' dates do not change with the clocks; give "
            R"("simulation.time_zone")"));
      }
    }
    placed_.clock.offset = [clock, shift = horizon_.day_start()](Seconds moment) {
      return clock.offset(moment) - shift;
    };
    placed_.name = [days = placed_.clock](Seconds begin, Seconds end) {
      return period_text(days.civil(begin), days.civil(end));
    };
    for (const Quote& quote : day_) {
      const Period& period = quote.period;
      const bool is_exact = period.begin_offset || period.is_within_a_day();
      placed_.spans.push_back(
          {is_exact ? period.moment() : placed_.clock.moment(period.begin),
           is_exact ? period.end - period.end_offset.value_or(period.begin_offset.value_or(0))
                    : placed_.clock.moment(period.end),
           quote.row, quote.load});
    }
  }

  std::vector<Quote> day_;
  DeliveryKind dating_;
  const Horizon& horizon_;
  const Quotes& quotes_;
  Placement placed_;
};

}  // namespace

Placement place(std::vector<Quote> day, DeliveryKind delivery_kind, const Horizon& horizon,
                const Quotes& quotes) {
  return QuotePlacer(std::move(day), delivery_kind, horizon, quotes).run();
}

}  // namespace pathwise
