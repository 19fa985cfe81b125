#include "data/history/expiries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "data/infer/infer.hpp"

namespace pathwise {

Expiries::Expiries(const Value& setting, Seconds first_day, const Horizon& horizon,
                   TableFiles& files)
    : setting_(setting) {
  const Quotes quotes =
      read_quotes({Source(setting), Purpose::expiries, "expiries"}, horizon, files);
  schema_ = quotes.remarks.schemas[0];
  take_contracts(quotes);
  find_gaps();
  // If the prices begin while the table's first contract is probably the front one, assume that the
  // table was made for them, and so covers them from their first day.
  constexpr Seconds kShortestTimeAsFront = 24 * kDay;
  const Seconds first_expiry = contracts_[0].last_day;
  const int before = month_of(contracts_[0].delivery.begin) + 12;
  const auto next_year = std::ranges::find(contracts_, begin_of_month(before),
                                           [](const Contract& of) { return of.delivery.begin; });
  const int months_as_front =
      next_year == contracts_.end() ? 1 : before - month_of(next_year[-1].delivery.begin);
  known_from_ = first_day > add_months(first_expiry, -months_as_front)
                    ? first_day
                    : first_expiry - kShortestTimeAsFront;
}

void Expiries::take_contracts(const Quotes& quotes) {
  quotes.require_deliveries(quotes.all);
  for (const Quote& quote : quotes.all) {
    if (quote.traded == Quote::kNoDate || quotes.delivery_kind != DeliveryKind::dates) {
      throw quotes.trade_date_error(
          quote.row,
          "but needs a date, written as in the other rows, and a contract with its year");
    }
    const Period& period = quote.period;
    contracts_.push_back(
        {period.whole_months() > 0 ? period : Period::months(month_of(period.begin), 1),
         quote.traded, quote.row});
  }
  if (contracts_.empty()) {
    throw setting_.error("has no contracts");
  }
  const auto terms = [](const Contract& of) { return std::pair(of.delivery.begin, of.last_day); };
  std::ranges::stable_sort(contracts_, {}, terms);
  const auto repeats = std::ranges::unique(contracts_, {}, terms);
  contracts_.erase(repeats.begin(), repeats.end());
  const auto clash = std::ranges::adjacent_find(contracts_, [](const auto& a, const auto& b) {
    return a.delivery.begin == b.delivery.begin || a.last_day >= b.last_day;
  });
  if (clash != contracts_.end()) {
    const std::string advice = quotes.advice_on_repeat(clash[1].row, clash->row);
    throw InputError(quotes.trade_date_error(
        clash[1].row,
        fmt::format("for {}, but line {} has {} for {}; {}",
                    month_text(month_of(clash[1].delivery.begin)),
                    quotes.cells_of(clash->row).line(), date_text(clash->last_day),
                    month_text(month_of(clash->delivery.begin)),
                    advice.empty() ? "contracts expire once each, and in order" : advice)));
  }
}

// A missing row would shift every later nearby number to the wrong contract. It shows as a month
// that is listed a year before or after, or that is skipped where all others are there.
void Expiries::find_gaps() {
  std::set<int> months;
  int steps_of_a_month = 0;
  for (const Contract& contract : contracts_) {
    steps_of_a_month += months.contains(month_of(contract.delivery.begin) - 1) ? 1 : 0;
    months.insert(month_of(contract.delivery.begin));
  }
  const bool is_monthly = 5 * steps_of_a_month >= 4 * (std::ssize(months) - 1);
  for (int next = 1; std::cmp_less(next, contracts_.size()); ++next) {
    const int from = month_of(contracts_[next - 1].delivery.end);
    const int to = month_of(contracts_[next].delivery.begin);
    bool is_gap = to - from >= 12;
    for (int month = from; month < to && !is_gap; ++month) {
      is_gap = is_monthly || months.contains(month - 12) || months.contains(month + 12);
    }
    if (is_gap) {
      gaps_.push_back(next);
    }
  }
}

std::optional<Period> Expiries::nearby(Seconds day, int number) const {
  const auto front = std::ranges::lower_bound(contracts_, day, {}, &Contract::last_day);
  if (front == contracts_.end()) {
    throw setting_.error(fmt::format("ends with the expiry on {}, but there are prices of {}",
                                     date_text(contracts_.back().last_day), date_text(day)));
  }
  const std::ptrdiff_t first = front - contracts_.begin();
  const std::ptrdiff_t index = first + number - 1;
  if (index >= std::ssize(contracts_) || day < known_from_) {
    return std::nullopt;
  }
  if (const auto gap = std::ranges::lower_bound(gaps_, first);
      gap != gaps_.end() && *gap <= index) {
    throw setting_.error(fmt::format(
        "lacks a contract between {} and {}, so nearby {} on {} cannot be told; add its row",
        month_text(month_of(contracts_[*gap - 1].delivery.begin)),
        month_text(month_of(contracts_[*gap].delivery.begin)), number, date_text(day)));
  }
  return contracts_[index].delivery;
}

}  // namespace pathwise
