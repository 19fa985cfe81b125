// Supplies what labels leave out: the decade of NGF5, and the year of Jan.
#include <algorithm>
#include <array>

#include "data/tables/reading.hpp"

namespace pathwise {
namespace {

using Lack = Period::Lack;

constexpr int kDecade = 120;  // In months.

int modulo(int number, int base) { return (number % base + base) % base; }

// With nothing else to go by, the curve begins after the longest run of months without a contract.
int month_after_longest_gap(const std::vector<Quote>& quotes) {
  std::array<bool, kDecade> is_quoted{};
  for (const Quote& quote : quotes) {
    is_quoted[month_of(quote.period.begin) % kDecade] |= quote.is_read;
  }
  std::pair best(-1, 0);
  for (int month = 0, gap = 0; month < 2 * kDecade; ++month) {
    if (is_quoted[month % kDecade] && gap > best.first) {
      best = {gap, month % kDecade};
    }
    gap = is_quoted[month % kDecade] ? 0 : gap + 1;
  }
  return 12 * 2020 + best.second;
}

// A contract may be listed just after its delivery, and a file without a trade date may be older
// than the start.
Dating add_decades(std::vector<Quote>& quotes, const Horizon& horizon) {
  const auto whole = std::ranges::find_if(
      quotes, [](const Quote& each) { return each.is_read && each.period.lack == Lack::nothing; });
  const Seconds last_traded = std::ranges::max(quotes, {}, &Quote::traded).traded;
  const bool is_known =
      last_traded != Quote::kNoDate || horizon.has_dates() || whole != quotes.end();
  const int usual = last_traded != Quote::kNoDate ? month_of(last_traded) - 2
                    : horizon.has_dates()         ? month_of(horizon.start()) - 24
                    : is_known                    ? month_of(whole->period.begin) - kDecade / 2
                                                  : month_after_longest_gap(quotes);
  for (Quote& quote : quotes) {
    if (quote.period.lack == Lack::decade) {
      const int earliest = quote.traded != Quote::kNoDate ? month_of(quote.traded) - 2 : usual;
      quote.period =
          Period::months(earliest + modulo(month_of(quote.period.begin) - earliest, kDecade), 1);
    }
  }
  return is_known ? Dating::dates : Dating::months;
}

}  // namespace

std::vector<int> months_in_turn(const std::vector<Period>& periods) {
  constexpr int kLongest = 12 * 400;
  const auto run_on = [&](int direction) {
    std::vector<int> months;
    for (const Period& period : periods) {
      const int before = months.empty() ? month_of(period.begin) % 12 : months.back();
      months.push_back(
          std::clamp(before + direction * modulo(direction * (month_of(period.begin) - before), 12),
                     -kLongest, kLongest));
    }
    return months;
  };
  std::vector<int> forwards = run_on(1);
  std::vector<int> backwards = run_on(-1);
  if (forwards.empty() || forwards.back() - forwards[0] <= backwards[0] - backwards.back()) {
    return forwards;
  }
  const int shift = modulo(backwards.back(), 12) - backwards.back();
  for (int& month : backwards) {
    month += shift;
  }
  return backwards;
}

// A label that lacks its year among others that have one is not read.
void complete_years(Reading& reading) {
  std::vector<Quote>& quotes = reading.quotes;
  const auto any_lacks = [&](Lack lack) {
    return std::ranges::any_of(
        quotes, [&](const Quote& each) { return each.is_read && each.period.lack == lack; });
  };
  if (any_lacks(Lack::nothing) || any_lacks(Lack::decade)) {
    for (Quote& quote : quotes) {
      quote.is_read &= quote.period.lack == Lack::nothing || quote.period.lack == Lack::decade;
    }
    return reading.limit_dating(any_lacks(Lack::decade) ? add_decades(quotes, reading.horizon)
                                                        : Dating::dates);
  }
  if (!any_lacks(Lack::year)) {
    return reading.limit_dating(Dating::order);  // Times of day, without a calendar.
  }
  std::vector<Period> periods;
  for (Quote& quote : quotes) {
    quote.is_read &= quote.period.lack == Lack::year;
    if (quote.is_read) {
      periods.push_back(quote.period);
    }
  }
  const std::vector<int> months = months_in_turn(periods);
  auto month = months.begin();
  for (Quote& quote : quotes) {
    if (quote.is_read) {
      quote.period =
          Period::months(12 * reading.schema.year.value_or(Period::kPlaceholderYear) + *month++,
                         quote.period.whole_months());
    }
  }
  reading.limit_dating(reading.schema.year ? Dating::dates : Dating::months);
}

}  // namespace pathwise
