#include "toolkit/readers/curves/years.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace pathwise {
namespace {

using Lack = Period::Lack;

constexpr int kDecade = 120;  // In months.

int modulo(int number, int base) { return (number % base + base) % base; }

bool any_lacks(const Dating& dating, Lack lack) {
  return std::ranges::any_of(dating.quotes,
                             [&](const Quote& quote) { return quote.period.lack == lack; });
}

// With nothing else to go by, the curve begins after the longest run of months without a contract.
int month_after_longest_gap(const Dating& dating) {
  std::array<bool, kDecade> is_quoted{};
  for (const Quote& quote : dating.quotes) {
    is_quoted[month_of(quote.period.begin) % kDecade] = true;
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

// A file without a trade date may be older than the start.
void add_decades(Dating& dating, const Horizon& horizon) {
  const auto whole = std::ranges::find(dating.quotes, Lack::nothing,
                                       [](const Quote& quote) { return quote.period.lack; });
  int earliest = 0;
  if (dating.traded) {
    earliest = earliest_listed(*dating.traded);
  } else if (horizon.has_dates()) {
    earliest = month_of(horizon.start()) - 24;
  } else if (whole != dating.quotes.end()) {
    earliest = month_of(whole->period.begin) - kDecade / 2;
  } else {
    earliest = month_after_longest_gap(dating);
    dating.kind = Dating::Kind::months;
  }
  for (Quote& quote : dating.quotes) {
    quote.period = with_decade(quote.period, earliest);
  }
}

// The months run on from row to row in the given direction. Gives the months that they span.
int run_on(Dating& dating, int direction) {
  constexpr int kLongest = 12 * 400;
  const int first = month_of(dating.quotes[0].period.begin);
  int month = first;
  for (Quote& quote : dating.quotes) {
    month += direction * modulo(direction * (month_of(quote.period.begin) - month), 12);
    month = std::clamp(month, first - kLongest, first + kLongest);
    quote.period = Period::months(month, quote.period.whole_months());
  }
  return std::abs(month - first);
}

// The first month lies in the year up to the start, or in the three months after it.
std::vector<Dating> with_years(const Dating& dating, const Horizon& horizon) {
  std::array<Dating, 2> ways{dating, dating};
  const std::array spans{run_on(ways[0], 1), run_on(ways[1], -1)};
  std::vector<Dating> datings;
  for (int way = 0; way < 2; ++way) {
    if (spans[way] > spans[1 - way] || (way == 1 && spans[0] == 0)) {
      continue;
    }
    if (!horizon.has_dates()) {
      datings.emplace_back(ways[way]).kind = Dating::Kind::months;
      continue;
    }
    const int first =
        month_of((way == 0 ? ways[0].quotes.front() : ways[1].quotes.back()).period.begin);
    const int start = month_of(horizon.start());
    for (int month = start + 3 - modulo(start + 3 - first, 12); month > start - 12; month -= 12) {
      for (Quote& quote : datings.emplace_back(ways[way]).quotes) {
        quote.period = quote.period.years_later((month - first) / 12);
      }
    }
  }
  return datings;
}

void add_day(Dating& dating, const Horizon& horizon) {
  const Seconds today =
      horizon.has_dates() ? midnight(horizon.start()) - begin_of({Period::kPlaceholderYear, 1}) : 0;
  for (Quote& quote : dating.quotes) {
    quote.period.begin += today;
    quote.period.end += today;
    quote.period.lack = Lack::nothing;
  }
  dating.kind = horizon.has_dates() ? dating.kind : Dating::Kind::order;
}

}  // namespace

Period with_decade(const Period& period, int earliest) {
  return period.lack == Lack::decade
             ? Period::months(earliest + modulo(month_of(period.begin) - earliest, kDecade), 1)
             : period;
}

std::vector<Dating> complete_dates(Dating dating, const Horizon& horizon) {
  if (any_lacks(dating, Lack::year)) {
    return with_years(dating, horizon);
  }
  if (any_lacks(dating, Lack::decade)) {
    add_decades(dating, horizon);
  } else if (any_lacks(dating, Lack::day)) {
    add_day(dating, horizon);
  }
  std::vector<Dating> datings;
  datings.push_back(std::move(dating));
  return datings;
}

}  // namespace pathwise
