// The futures that a backtest holds in one commodity, and what they earn. Money here is not
// discounted.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/calendar/delivery.hpp"
#include "base/json/json_fwd.hpp"
#include "markets/real/real_futures.hpp"

namespace pathwise {

/// A contract at its latest settlement price, and a volume of it. A positive one is sold.
struct Holding {
  Futures contract;
  TimeSpan delivery;
  double volume = 0;
};

/// One contract at a rebalancing.
struct HedgeTrade {
  Holding after;
  double volume = 0;  ///< What was sold.
};

/// The quoted contracts whose delivery has not begun at a stage, with no volume.
std::vector<Holding> tradable_contracts(const Settlements& settlements, const Horizon& horizon,
                                        int stage);

class HedgeBook {
 public:
  HedgeBook() = default;
  /// From what json() gave.
  explicit HedgeBook(const Json& saved);
  [[nodiscard]] Json json() const;

  [[nodiscard]] const std::vector<Holding>& holdings() const { return holdings_; }

  /// Marks what it holds of these contracts to their prices, and returns the gain.
  double mark(std::span<const Holding> quoted);

  /// Trades so as to hold these volumes. Other contracts stay as they are.
  std::vector<HedgeTrade> rebalance(std::span<const Holding> wanted);

  /// Settles what is delivered within `span` against the spot price, and returns the gain.
  double deliver(const TimeSpan& span, const std::function<double(const TimeSpan&)>& mean_spot);

 private:
  std::vector<Holding> holdings_;
};

}  // namespace pathwise
