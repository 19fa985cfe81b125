// Options on the asset's average margin over strips of future stages.
#pragma once

#include <vector>

#include "numerics/ridge/ridge.hpp"
#include "pathwise/asset.hpp"

namespace pathwise {

class StripOptions {
 public:
  /// Of very many margins, it keeps those with the fewest commodities.
  StripOptions(const MarketState& state, const Margins& margins);

  /// For each margin, strip, strike and price level: the option, with the margin linearised in
  /// log prices where it equals the strike.
  [[nodiscard]] std::vector<Ridge> at(int stage, int price_levels) const;
  /// How many that can be.
  [[nodiscard]] int most(int price_levels) const;

 private:
  const MarketState& state_;
  std::vector<std::vector<Margin>> margins_;  // By stage.
};

}  // namespace pathwise
