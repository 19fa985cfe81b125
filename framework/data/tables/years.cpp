// Supplies what labels leave out: the decade of NGF5, and the year of Jan.
#include <algorithm>
#include <array>

#include "data/tables/reading.hpp"

namespace pathwise {
namespace {

using Missing = Period::Missing;

constexpr int kDecade = 120;  // In months.

int modulo(int number, int base) { return (number % base + base) % base; }

// With nothing else to go by, the curve begins after the longest run of months without a contract.
int month_after_longest_gap(const std::vector<Quote>& quotes) {
  std::array<bool, kDecade> is_quoted{};
  for (const Quote& quote : quotes) {
    is_quoted[month_of(quote.period.begin) % kDecade] |= quote.has_delivery;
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
DeliveryKind add_decades(std::vector<Quote>& quotes, const Horizon& horizon) {
  const auto whole = std::ranges::find_if(quotes, [](const Quote& each) {
    return each.has_delivery && each.period.missing == Missing::nothing;
  });
  const Seconds last_traded = std::ranges::max(quotes, {}, &Quote::traded).traded;
  const bool is_known =
      last_traded != Quote::kNoDate || horizon.has_dates() || whole != quotes.end();
  const int usual = last_traded != Quote::kNoDate ? month_of(last_traded) - 2
                    : horizon.has_dates()         ? month_of(horizon.start()) - 24
                    : is_known                    ? month_of(whole->period.begin) - kDecade / 2
                                                  : month_after_longest_gap(quotes);
  for (Quote& quote : quotes) {
    if (quote.period.missing == Missing::decade) {
      const int earliest = quote.traded != Quote::kNoDate ? month_of(quote.traded) - 2 : usual;
      quote.period =
          Period::months(earliest + modulo(month_of(quote.period.begin) - earliest, kDecade), 1);
    }
  }
  return is_known ? DeliveryKind::dates : DeliveryKind::months;
}

}  // namespace

std::vector<int> consecutive_month_numbers(const std::vector<Period>& periods) {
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
void complete_years(ReadContext& context) {
  std::vector<Quote>& quotes = context.quotes;
  const auto any_lacks = [&](Missing missing) {
    return std::ranges::any_of(quotes, [&](const Quote& each) {
      return each.has_delivery && each.period.missing == missing;
    });
  };
  if (any_lacks(Missing::nothing) || any_lacks(Missing::decade)) {
    for (Quote& quote : quotes) {
      quote.has_delivery &=
          quote.period.missing == Missing::nothing || quote.period.missing == Missing::decade;
    }
    return context.weaken_delivery_kind(
        any_lacks(Missing::decade) ? add_decades(quotes, context.horizon) : DeliveryKind::dates);
  }
  if (!any_lacks(Missing::year)) {
    return context.weaken_delivery_kind(DeliveryKind::order);  // Times of day, without a calendar.
  }
  std::vector<Period> periods;
  for (Quote& quote : quotes) {
    quote.has_delivery &= quote.period.missing == Missing::year;
    if (quote.has_delivery) {
      periods.push_back(quote.period);
    }
  }
  const std::vector<int> months = consecutive_month_numbers(periods);
  auto month = months.begin();
  for (Quote& quote : quotes) {
    if (quote.has_delivery) {
      quote.period =
          Period::months(12 * context.schema.year.value_or(Period::kPlaceholderYear) + *month++,
                         quote.period.whole_months());
    }
  }
  context.weaken_delivery_kind(context.schema.year ? DeliveryKind::dates : DeliveryKind::months);
}

}  // namespace pathwise
