// The paper's model: loadings from the principal components of all commodities' returns together.
#pragma once

#include <vector>

#include "data/loadings/loadings.hpp"
#include "markets/calibration/returns.hpp"

namespace pathwise {

/// The share of the variance in the first component, in the first two, and so on.
std::vector<double> explained_shares(Rows<const double> covariance);

struct Components {
  Loadings loadings;  ///< By months to delivery; beyond a commodity's last, as at that one.
  Remarks remarks;
};

/// Every commodity of the market has returns. `factors` is that setting, or null. Throws
/// InputError.
Components principal_components(const Returns& returns, const std::vector<std::string>& market,
                                const Value* factors, const Horizon& horizon);

/// The same loadings for steps that are `ratio` times as long.
Loadings for_other_steps(const Loadings& loadings, double ratio, int maturities);

/// Of the returns' columns, under loadings by months to delivery.
Matrix covariance_under(const Loadings& loadings, const Returns& returns);

}  // namespace pathwise
