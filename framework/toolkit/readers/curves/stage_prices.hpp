// From placed quotes to a price for every stage.
#pragma once

#include <vector>

#include "toolkit/readers/curves/forward_contract.hpp"
#include "toolkit/readers/curves/placement.hpp"

namespace pathwise {

struct CurveRules {
  bool smooth = false;
  bool interpolate = false;
  bool has_trade_date = false;  ///< Then the first contract may lie further ahead.
  bool is_history = false;      ///< Then a usual wait for it is no cause for a warning.
  bool any_sign = false;        ///< Else prices must be positive.
};

/// How the refusal of a price that is not positive ends.
inline constexpr const char* kNeedsPositive =
    R"(but a lognormal model needs a positive price; for prices of either sign, use )"
    R"("multi_factor" with dynamics = "normal")";

struct StagePrices {
  std::vector<double> prices;
  std::vector<ForwardContract> contracts;  ///< The quotes that move any of them.
};

/// Throws InputError with the quotes that are needed but missing, repeated or bad.
StagePrices stage_prices(const Placement& placed, const QuoteCells& cells, const Horizon& horizon,
                         const CurveRules& rules, Remarks& remarks);

}  // namespace pathwise
