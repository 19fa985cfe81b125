#include "readers/history/quoted_days.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <vector>

namespace pathwise {
namespace {

/// One contract's prices, in the order of their dates.
using Life = std::vector<std::pair<Seconds, double>>;

std::map<Delivery, Life> lives_of(const QuotedDays& days) {
  std::map<Delivery, Life> lives;
  for (const auto& [date, prices] : days) {
    for (const auto& [delivery, price] : prices) {
      lives[delivery].emplace_back(date, price.value);
    }
  }
  return lives;
}

/// How many prices after the first are equal to it.
int repeats(auto first, auto last) {
  return static_cast<int>(
      std::find_if(first, last, [&](const auto& each) { return each.second != first->second; }) -
      first - 1);
}

/// The dates on which no price differs from that of the date before.
std::set<Seconds> still_dates(const QuotedDays& days) {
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
  const std::set<Seconds> still = still_dates(days);
  return static_cast<int>(std::erase_if(days, [&, most = days.size() / 2](const auto& day) {
    return still.size() <= most && still.contains(day.first) &&
           day.second.size() >= kFewestContracts;
  }));
}

// Once some contracts show that the file is filled, a single repeat at an expiry is enough.
int drop_fillings(QuotedDays& days) {
  constexpr int kSurelyFilled = 3;
  if (2 * still_dates(days).size() > days.size()) {
    return 0;
  }
  const std::map<Delivery, Life> lives = lives_of(days);
  const auto after_expiry = [](const auto& contract) {
    const auto& [delivery, life] = contract;
    return life.back().first < begin_of_month(delivery.first) - kLongestLead
               ? 0
               : repeats(life.rbegin(), life.rend());
  };
  const bool is_filled = std::ranges::count_if(lives, [&](const auto& contract) {
                           return after_expiry(contract) >= kSurelyFilled;
                         }) >= 2;
  int dropped = 0;
  for (const auto& contract : lives) {
    const auto& [delivery, life] = contract;
    const int late = after_expiry(contract);
    const int early = repeats(life.begin(), life.end());
    for (int k = 0; k < std::ssize(life); ++k) {
      if ((k < early && early >= kSurelyFilled) ||
          (k >= std::ssize(life) - late && (is_filled || late >= kSurelyFilled))) {
        days[life[k].first].erase(delivery);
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
  for (const auto& [delivery, life] : lives_of(days)) {
    if (delivery < missing && delivery.second == missing.second && life.back().first < yesterday) {
      leads.push_back(begin_of_month(delivery.first) - life.back().first);
    }
  }
  const Seconds lead = leads.size() < kFewestExpiries ? kLongestLead : std::ranges::max(leads);
  // Holidays move an expiry by a few days more than a short history shows.
  return begin_of_month(missing.first) - yesterday > lead + 3 * kDay ? std::optional(missing)
                                                                     : std::nullopt;
}

}  // namespace pathwise
