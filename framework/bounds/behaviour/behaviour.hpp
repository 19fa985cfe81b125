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
  std::vector<double> edges;   ///< One more than `shares`.
  std::vector<double> shares;  ///< They add up to 1: the outer bins take the outliers.
};

inline constexpr std::array kPercentiles = {5, 25, 50, 75, 95};

/// How a quantity varies over the paths.
struct Distribution {
  double mean = 0;
  double deviation = 0;
  std::array<double, kPercentiles.size()> percentiles{};
};

/// Each series is by stage. It has an inventory or modes.
struct Profile {
  std::string inventory_name;
  std::vector<Distribution> inventory;  ///< After the stage's trade.
  std::vector<std::pair<std::string, std::vector<double>>> mode_shares;
  std::vector<Distribution> cash_flow;       ///< Discounted, up to and including the stage.
  std::vector<std::vector<Position>> usual;  ///< Where paths have a choice, the likeliest first.
};

/// A range of one spot price over which the decision stays the same.
struct Band {
  double from = 0;
  double to = 0;
  std::string action;
  /// Empty without an inventory, or if it varies within the band.
  std::optional<double> volume;
};

/// The decision in one position at one stage, as one spot price moves.
struct ActionBands {
  int stage = 0;
  int commodity = 0;
  std::string state;
  std::vector<Band> bands;  ///< By rising price. Where two meet is a trigger price.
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
  std::vector<std::vector<double>> action_shares;  ///< By action name, then stage: share of paths.
  std::vector<double> end_shares;  ///< By stage: the share of paths whose last action is there.
  Histogram cash_flow;             ///< Discounted, without the control variate.
  Distribution cash_distribution;  ///< Of the same,
  std::optional<Distribution> hedged_distribution;  ///< and after selling the monthly hedges.
  /// By commodity, then stage. Empty if the price model cannot give them, or they are withheld.
  std::vector<std::vector<Estimate>> deltas;
  std::optional<std::string> deltas_withheld;  ///< Why they would be wrong.
  std::vector<Hedge> hedges;                   ///< By Instrument. Empty without deltas.
  std::vector<std::vector<double>> purchases;  ///< By commodity, then stage: expected volume.
  std::vector<std::vector<double>> sales;
  Profile profile;
};

}  // namespace pathwise
