// Random storage contracts, and their values as linear programs.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "numerics/dice.hpp"
#include "pathwise/lp.hpp"

namespace pathwise::test {

/// Pairs of an inventory and a rate.
using Ratchets = std::vector<std::pair<double, double>>;

struct RandomStore {
  /// With `ratchets`, the rates change at up to two inventories. `whole` makes volumes whole.
  RandomStore(Dice& dice, int stage_count, bool ratchets, bool whole);

  /// For cases/store.toml.
  [[nodiscard]] std::vector<std::string> settings() const;
  [[nodiscard]] double rate_at(const Ratchets& ratchets, double inventory) const;

  /// The best of the LPs that each fix every stage's ratchet. Empty if none is feasible.
  [[nodiscard]] std::optional<double> optimum(const std::string& backend) const;

  int stages;
  bool linear;
  double capacity;
  double initial;
  std::optional<double> final;
  std::optional<double> final_value;  ///< Else the spot price.
  double interest;
  std::vector<double> corners = {0};  ///< Of all ratchets.
  // By stage.
  std::vector<Ratchets> injection;
  std::vector<Ratchets> withdrawal;
  std::vector<double> floors;
  std::vector<double> ceilings;
  std::vector<double> prices;
  std::vector<double> injection_cost;
  std::vector<double> withdrawal_cost;
  std::vector<double> injection_loss;
  std::vector<double> holding_cost;
  std::vector<double> standing_loss;
};

/// The highest value, given columns whose `cost` is what they earn. Empty if it is infeasible.
std::optional<double> maximum(const std::string& backend, std::vector<LpColumn> columns,
                              const std::vector<LpRow>& rows);

}  // namespace pathwise::test
