// What a policy does, as results give it. Commodities and action names are in the plugins' order.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/algebra/estimate.hpp"
#include "state/space/position.hpp"

namespace pathwise {

struct Histogram {
  std::vector<double> edges;   ///< It has one more element than `shares`.
  std::vector<double> shares;  ///< They add up to 1, since the outer bins include the outliers.
};

inline constexpr std::array kPercentiles = {5, 25, 50, 75, 95};

/// How a quantity varies over the paths.
struct Distribution {
  double mean = 0;
  double deviation = 0;
  std::array<double, kPercentiles.size()> percentiles{};
};

/// The state of the paths at each stage. Either `inventory` or `mode_shares` is filled in.
struct Profile {
  std::string inventory_name;
  std::vector<Distribution> inventory;  ///< The inventory after the stage's trade.
  std::vector<std::pair<std::string, std::vector<double>>> mode_shares;
  std::vector<Distribution> cash_flow;  ///< Discounted, up to and including the stage.
  /// The positions where paths have a choice, the likeliest first.
  std::vector<std::vector<Position>> usual;
};

/// A range of one spot price over which the decision stays the same.
struct Band {
  double from = 0;
  double to = 0;
  std::string action;
  /// The volume traded. Empty without an inventory, or if it varies within the band.
  std::optional<double> volume;
};

/// The decision in one position at one stage, as one spot price moves.
struct ActionBands {
  int stage = 0;
  int commodity = 0;
  std::string state;
  /// In order of price. The price where two bands meet is a trigger price.
  std::vector<Band> bands;
};

/// How much of a forward contract to sell, so that the value no longer moves with its price.
struct Hedge {
  int commodity = 0;
  bool is_quoted = false;  ///< See Instrument.
  std::string period;
  double price = 0;
  Estimate volume;
};

struct Behaviour {
  std::vector<Alternative> first_decision;
  /// The share of paths, by action name and stage.
  std::vector<std::vector<double>> action_shares;
  std::vector<double> end_shares;  ///< The share of paths whose last action is at each stage.
  Histogram cash_flow;             ///< The total discounted cash flow, without the control variate.
  Distribution cash_distribution;  ///< The moments and percentiles of `cash_flow`.
  std::optional<Distribution> hedged_distribution;  ///< The same after selling the monthly hedges.
  /// The value's derivative in today's forward prices, by commodity and stage. Empty if the price
  /// model cannot give them, or they are withheld.
  std::vector<std::vector<Estimate>> deltas;
  std::optional<std::string> deltas_withheld;  ///< If set, the reason why deltas would be wrong.
  std::vector<Hedge> hedges;                   ///< One for each Instrument. Empty without deltas.
  std::vector<std::vector<double>> purchases;  ///< The expected volume, by commodity and stage.
  std::vector<std::vector<double>> sales;
  Profile profile;
};

}  // namespace pathwise
