#include "data/history/quoted_days.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>
#include <vector>

namespace pathwise {
namespace {

/// One contract's prices, in the order of their dates.
using ContractPrices = std::vector<std::pair<Seconds, double>>;

std::map<Delivery, ContractPrices> prices_by_contract(const QuotedDays& days) {
  std::map<Delivery, ContractPrices> by_contract;
  for (const auto& [date, prices] : days) {
    for (const auto& [delivery, price] : prices) {
      by_contract[delivery].emplace_back(date, price.value);
    }
  }
  return by_contract;
}

/// How many prices after the first are equal to it.
int repeats(auto first, auto last) {
  return static_cast<int>(
      std::find_if(first, last, [&](const auto& each) { return each.second != first->second; }) -
      first - 1);
}

/// The dates on which no price differs from that of the date before.
std::set<Seconds> unchanged_dates(const QuotedDays& days) {
  std::set<Seconds> dates;
  const QuotedDay* before = nullptr;
  for (const auto& [date, prices] : days) {
    const auto is_same = [&](const auto& each) {
      const auto earlier = before->find(each.first);
      return earlier != before->end() && earlier->second.value == each.second.value;
    };
    if (before != nullptr && std::ranges::all_of(prices, is_same)) {
      dates.insert(date);
    }
    before = &prices;
  }
  return dates;
}

}  // namespace

double typical_size(const QuotedDays& days) {
  std::vector<double> sizes;
  for (const auto& [date, prices] : days) {
    for (const auto& [delivery, price] : prices) {
      sizes.push_back(std::abs(price.value));
    }
  }
  std::ranges::sort(sizes);
  return sizes.empty() ? 1 : sizes[sizes.size() * 9 / 10];
}

void add_true_zeros(const QuotedDays& zeros, QuotedDays& days) {
  constexpr int kMaxDates = 20;
  const double near = typical_size(days) / 3;
  // Whether the contract's first price from `day` toward `end` is near zero. Empty if there is none
  // before `end`.
  const auto is_near = [&](auto day, auto end, const Delivery& delivery) -> std::optional<bool> {
    for (int count = 0; day != end && count < kMaxDates; ++day, ++count) {
      if (const auto found = day->second.find(delivery); found != day->second.end()) {
        return std::abs(found->second.value) <= near;
      }
    }
    return day == end ? std::nullopt : std::optional(false);
  };
  for (const auto& [date, prices] : zeros) {
    const auto day = days.find(date);
    for (const auto& [delivery, price] : prices) {
      const std::optional<bool> before =
          is_near(std::make_reverse_iterator(day), days.rend(), delivery);
      const std::optional<bool> after = is_near(std::next(day), days.end(), delivery);
      if ((before || after) && before.value_or(true) && after.value_or(true)) {
        day->second.try_emplace(delivery, QuotedPrice{price.entry, kZeroPrice});
      }
    }
  }
}

int drop_holidays(QuotedDays& days) {
  constexpr std::size_t kDaysCompared = 5;
  std::vector<std::size_t> counts;
  return static_cast<int>(std::erase_if(days, [&](const auto& day) {
    std::vector before(counts.end() - std::min(counts.size(), kDaysCompared), counts.end());
    std::ranges::sort(before);
    counts.push_back(day.second.size());
    return counts.back() == 0 || (!before.empty() && 2 * counts.back() < before[before.size() / 2]);
  }));
}

// With few contracts, a day without a change may well be true.
int drop_repeated_days(QuotedDays& days) {
  constexpr std::size_t kFewestContracts = 3;
  const std::set<Seconds> unchanged = unchanged_dates(days);
  return static_cast<int>(std::erase_if(days, [&, most = days.size() / 2](const auto& day) {
    return unchanged.size() <= most && unchanged.contains(day.first) &&
           day.second.size() >= kFewestContracts;
  }));
}

// Once some contracts show that the file is padded, a single repeat at an expiry counts too.
int drop_padded_prices(QuotedDays& days) {
  constexpr int kMinPaddingRepeats = 3;
  if (2 * unchanged_dates(days).size() > days.size()) {
    return 0;
  }
  const std::map<Delivery, ContractPrices> by_contract = prices_by_contract(days);
  const auto after_expiry = [](const auto& contract) {
    const auto& [delivery, series] = contract;
    return series.back().first < begin_of_month(delivery.first) - kMaxExpiryLead
               ? 0
               : repeats(series.rbegin(), series.rend());
  };
  const bool is_padded = std::ranges::count_if(by_contract, [&](const auto& contract) {
                           return after_expiry(contract) >= kMinPaddingRepeats;
                         }) >= 2;
  int dropped = 0;
  for (const auto& contract : by_contract) {
    const auto& [delivery, series] = contract;
    const int late = after_expiry(contract);
    const int early = repeats(series.begin(), series.end());
    for (int k = 0; k < std::ssize(series); ++k) {
      if ((k < early && early >= kMinPaddingRepeats) ||
          (k >= std::ssize(series) - late && (is_padded || late >= kMinPaddingRepeats))) {
        days[series[k].first].erase(delivery);
        ++dropped;
      }
    }
  }
  std::erase_if(days, [](const auto& day) { return day.second.empty(); });
  return dropped;
}

std::optional<Delivery> missing_front(const QuotedDays& days) {
  constexpr std::size_t kFewestExpiries = 3;
  if (days.size() < 2) {
    return std::nullopt;
  }
  const auto& [today, prices] = *days.rbegin();
  const auto& [yesterday, before] = *std::next(days.rbegin());
  const auto listed = before.lower_bound(prices.begin()->first);
  if (listed == before.begin()) {
    return std::nullopt;
  }
  const Delivery missing = std::prev(listed)->first;
  std::vector<Seconds> leads;
  for (const auto& [delivery, series] : prices_by_contract(days)) {
    if (delivery < missing && delivery.second == missing.second &&
        series.back().first < yesterday) {
      leads.push_back(begin_of_month(delivery.first) - series.back().first);
    }
  }
  const Seconds lead = leads.size() < kFewestExpiries ? kMaxExpiryLead : std::ranges::max(leads);
  // Holidays move an expiry by a few days more than a short history shows.
  return begin_of_month(missing.first) - yesterday > lead + 3 * kDay ? std::optional(missing)
                                                                     : std::nullopt;
}

}  // namespace pathwise
