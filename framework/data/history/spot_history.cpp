#include "data/history/spot_history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <utility>

#include "data/curves/needed_quotes.hpp"
#include "data/curves/placement.hpp"
#include "data/infer/infer.hpp"

namespace pathwise {
namespace {

// A price for a weekend and a holiday may last this long.
constexpr Seconds kLongestRow = 5 * kDay;
constexpr Seconds kMaxSteps = 2'000'000;

InputError empty_window_error(const Quotes& quotes, const SpotHistoryRequest& request) {
  const auto [first, last] =
      std::ranges::minmax(quotes.all, {}, [](const Quote& quote) { return quote.period.begin; });
  return quotes.source.setting().error(fmt::format(
      R"(has no prices from {} to {}, the window that ends at "simulation.start"; {} has dates )"
      "from {} to {}",
      date_text(request.first_day), date_text(request.horizon.start()), quotes.source.file(),
      date_text(first.period.begin), date_text(last.period.begin)));
}

// A price is known when its delivery begins.
std::vector<Quote> quotes_in_window(const Quotes& quotes, const SpotHistoryRequest& request) {
  const Horizon& horizon = request.horizon;
  const bool has_zone = horizon.has_zone();
  const Seconds first = horizon.clock().moment(request.first_day);
  const Seconds now = horizon.time(0);
  const Seconds start = horizon.start();
  std::vector<Quote> window;
  std::ranges::copy_if(quotes.all, std::back_inserter(window), [&](const Quote& quote) {
    const Period& period = quote.period;
    return has_zone && period.begin_offset
               ? period.moment() >= first && period.moment() <= now
               : period.begin >= request.first_day && period.begin <= start;
  });
  if (window.empty()) {
    throw empty_window_error(quotes, request);
  }
  return window;
}

/// How long most rows deliver. A day may have 23 or 25 hours.
Seconds usual_length(std::vector<Quote> window, const Quotes& quotes) {
  const auto length = [](const Quote& quote) { return quote.period.end - quote.period.begin; };
  const auto middle = window.begin() + std::ssize(window) / 2;
  std::ranges::nth_element(window, middle, {}, length);
  const Quote longest = std::ranges::max(window, {}, length);
  if (length(*middle) > kDay + kHour || length(longest) > kLongestRow) {
    throw quotes.time_error(longest.row,
                            "which lasts {} days, but a spot history needs a price for each day, "
                            R"(hour or less. Give futures prices as "history")",
                            (length(longest) + kHour) / kDay);
  }
  return length(*middle) >= kShortestDay ? kDay : length(*middle);
}

Seconds step_for(Seconds length, const Horizon& horizon) {
  const Seconds stage =
      horizon.is_finer_than_days() ? horizon.delivery(1) - horizon.delivery(0) : kDay;
  for (const Seconds step : {5 * kMinute, 15 * kMinute, 30 * kMinute, kHour}) {
    if (step >= std::max(length, stage)) {
      return step;
    }
  }
  return kDay;
}

// Vendors write zero for a day without a price, or repeat Friday's over the weekend. Such a filler
// is told from a price by being rare, or by standing on the same weekday nearly every week.
void drop_fillers(const PastSteps& steps, std::vector<double>& prices, Remarks& remarks) {
  const bool has_negative_prices =
      std::ranges::any_of(prices, [](double price) { return price < 0; });
  const auto zeros = std::ranges::count(prices, 0.0);
  std::vector<bool> is_suspect(prices.size());
  std::array<int, 7> suspects{};
  for (int day = 0; day < steps.count(); ++day) {
    is_suspect[day] = prices[day] == 0 || (day > 0 && prices[day] == prices[day - 1]);
    suspects[weekday_of(steps.civil(day))] += is_suspect[day] ? 1 : 0;
  }
  const auto is_mostly_filled = [&](int count) { return 10 * count * 7 >= 9 * steps.count(); };
  const bool has_real_prices = std::ranges::count_if(suspects, is_mostly_filled) <= 3;
  const int weekly_zeros = std::ranges::count_if(suspects, is_mostly_filled) * steps.count() / 7;
  const bool are_zeros_fillers =
      !has_negative_prices && 20 * (zeros - weekly_zeros) < steps.count();
  int dropped = 0;
  for (int day = 0; day < steps.count() && has_real_prices; ++day) {
    if ((prices[day] == 0 && are_zeros_fillers) ||
        (is_suspect[day] && is_mostly_filled(suspects[weekday_of(steps.civil(day))]))) {
      prices[day] = kNoPrice;
      ++dropped;
    }
  }
  if (dropped > 0) {
    remarks.notes.push_back(
        fmt::format("zeros and repeats that are taken for no price: {}", dropped));
  }
}

// A row that stands twice, with one price, counts once.
void drop_repeated_rows(Placement& placed, const Quotes& quotes) {
  Mistakes ignored;
  const auto repeats =
      std::ranges::unique(placed.spans, [&](const QuoteSpan& a, const QuoteSpan& b) {
        return a.begin == b.begin && a.end == b.end &&
               quotes.number(a.row, ignored) == quotes.number(b.row, ignored);
      });
  placed.spans.erase(repeats.begin(), repeats.end());
}

// A step has the mean of the rows that cover it, if they cover over half of it. Today's hour has
// the prices that are known so far. A row that holds over the weekend is observed only once.
std::vector<double> step_means(const std::vector<PriceSegment>& rows, Seconds length,
                               const std::vector<Seconds>& boundaries) {
  std::vector<double> means(boundaries.size() - 1);
  std::vector<Seconds> covered(means.size());
  for (const PriceSegment& row : rows) {
    const Seconds end = row.end - row.begin > kDay + kHour ? row.begin + length : row.end;
    const auto first = std::ranges::upper_bound(boundaries, row.begin) - boundaries.begin() - 1;
    for (auto step = std::max<std::ptrdiff_t>(first, 0);
         step < std::ssize(means) && boundaries[step] < end; ++step) {
      const Seconds part =
          std::min(end, boundaries[step + 1]) - std::max(row.begin, boundaries[step]);
      covered[step] += part;
      means[step] += (row.price - means[step]) * (1.0 * part / covered[step]);
    }
  }
  for (std::size_t step = 0; step < means.size(); ++step) {
    const Seconds whole = boundaries[step + 1] - boundaries[step];
    const bool is_todays_hour = step + 1 == means.size() && whole < kShortestDay;
    if (2 * covered[step] <= (is_todays_hour ? 0 : whole)) {
      means[step] = kNoPrice;
    }
  }
  return means;
}

}  // namespace

Quotes load_spot_history(const Value& setting, const Horizon& horizon) {
  TableFiles files(read_data_file);
  Quotes quotes =
      read_quotes({Source(setting), Purpose::spot, setting.name, {setting.name}}, horizon, files);
  quotes.require_deliveries(quotes.all);
  if (quotes.all.empty() || quotes.delivery_kind != DeliveryKind::dates) {
    throw setting.error("has no prices with a date, such as 2025-01-31 or 2025-01-31 14:00");
  }
  return quotes;
}

SpotHistory cut_spot_history(const Quotes& quotes, const SpotHistoryRequest& request) {
  const Horizon& horizon = request.horizon;
  const Value& setting = quotes.source.setting();
  std::vector<Quote> window = quotes_in_window(quotes, request);
  const Seconds length = usual_length(window, quotes);
  const Seconds step = step_for(length, horizon);
  const Seconds first =
      horizon.clock().moment(std::max(request.first_day, std::ranges::min(
                                                             window, {},
                                                             [](const Quote& quote) {
                                                               return quote.period.begin;
                                                             }).period.begin -
                                                             kDay));
  if ((horizon.time(0) - first) / step > kMaxSteps) {
    throw setting.error(fmt::format(R"(has over {} steps from {} on; lower "spot_history_years")",
                                    kMaxSteps, date_text(first)));
  }
  const PastSteps steps(horizon, step, first, horizon.time(0));
  const Horizon past = steps.as_horizon();
  Placement placed = place(std::move(window), DeliveryKind::dates, past, quotes);
  drop_repeated_rows(placed, quotes);
  Remarks remarks{{describe_origin(quotes)}};
  remarks.add(quotes.remarks);
  remarks.add(placed.remarks);

  Mistakes mistakes;
  const std::vector<PriceSegment> rows =
      needed_quotes(placed, quotes, {.horizon = past, .allows_any_sign = true}, mistakes).priced;
  mistakes.throw_if_any();
  std::vector<double> prices = step_means(rows, length, placed.boundaries);
  if (length == kDay) {
    drop_fillers(steps, prices, remarks);
  }
  const auto is_priced = [](double price) { return !std::isnan(price); };
  const int begin = std::ranges::find_if(prices, is_priced) - prices.begin();
  const int end = prices.rend() - std::find_if(prices.rbegin(), prices.rend(), is_priced);
  if (begin >= end) {
    throw setting.error(fmt::format("has rows from {}, but no price in them; {}",
                                    steps.dates(0, steps.count() - 1), describe_origin(quotes)));
  }
  for (int index = begin; index < end; ++index) {
    if (prices[index] <= 0 && !request.allows_any_sign) {
      throw setting.error(fmt::format("has the price {:.7g} on {}, {}", prices[index],
                                      date_text(steps.civil(index)), kNeedsPositiveAdvice));
    }
    prices[index] *= quotes.source.scale();
  }
  return {setting.name,
          PastSteps(horizon, step, steps.moment(begin), steps.moment(end - 1)),
          {prices.begin() + begin, prices.begin() + end},
          step == kDay && length < kDay,
          std::move(remarks)};
}

}  // namespace pathwise
