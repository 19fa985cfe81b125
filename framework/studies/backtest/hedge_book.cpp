#include "studies/backtest/hedge_book.hpp"

#include <algorithm>

#include "base/json/json.hpp"

namespace pathwise {
namespace {

int first_month_of(const Holding& holding) { return holding.contract.first_month; }

}  // namespace

std::vector<Holding> tradable_contracts(const Settlements& settlements, const Horizon& horizon,
                                        int stage) {
  std::vector<Holding> tradable;
  for (const Futures& contract : settlements.contracts) {
    if (const TimeSpan delivery =
            delivery_of_months(horizon, contract.first_month, contract.months);
        delivery.begin > decision_time(horizon, stage)) {
      tradable.push_back({contract, delivery});
    }
  }
  return tradable;
}

HedgeBook::HedgeBook(const Json& saved) : holdings_(saved.size()) {
  std::ranges::transform(saved, holdings_.begin(), [](const Json& each) {
    return Holding{{each["first_month"], each["months"], each["price"]},
                   {each["begin"], each["end"]},
                   each["volume"]};
  });
}

Json HedgeBook::json() const {
  Json json = Json::array();
  for (const auto& [contract, delivery, volume] : holdings_) {
    json.push_back({{"first_month", contract.first_month},
                    {"months", contract.months},
                    {"price", contract.price},
                    {"begin", delivery.begin},
                    {"end", delivery.end},
                    {"volume", volume}});
  }
  return json;
}

double HedgeBook::mark(std::span<const Holding> quoted) {
  double gain = 0;
  for (Holding& held : holdings_) {
    if (const auto quote = std::ranges::find(quoted, first_month_of(held), first_month_of);
        quote != quoted.end()) {
      gain += held.volume * (held.contract.price - quote->contract.price);
      held.contract.price = quote->contract.price;
    }
  }
  return gain;
}

std::vector<HedgeTrade> HedgeBook::rebalance(std::span<const Holding> wanted) {
  std::vector<HedgeTrade> trades;
  for (const Holding& target : wanted) {
    const auto held = std::ranges::find(holdings_, first_month_of(target), first_month_of);
    if (held != holdings_.end()) {
      trades.push_back({target, target.volume - held->volume});
      *held = target;
    } else if (target.volume != 0) {
      trades.push_back({target, target.volume});
      holdings_.push_back(target);
    }
  }
  std::erase_if(holdings_, [](const Holding& held) { return held.volume == 0; });
  return trades;
}

double HedgeBook::deliver(const TimeSpan& span,
                          const std::function<double(const TimeSpan&)>& mean_spot) {
  double gain = 0;
  for (const auto& [contract, delivery, volume] : holdings_) {
    if (const TimeSpan part = delivery.overlap(span); !part.is_empty()) {
      gain += volume * part.length() / delivery.length() * (contract.price - mean_spot(part));
    }
  }
  std::erase_if(holdings_, [&](const Holding& held) { return held.delivery.end <= span.end; });
  return gain;
}

}  // namespace pathwise
