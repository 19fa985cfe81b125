// The paper's model: loadings from the principal components of all commodities' returns together.
#pragma once

#include <vector>

#include "data/loadings/loadings.hpp"
#include "markets/calibration/returns.hpp"

namespace pathwise {

/// The share of the variance in the first component, in the first two, and so on.
std::vector<double> explained_shares(Rows<const double> covariance);

struct PrincipalLoadings {
  Loadings loadings;  ///< By months to delivery; flat beyond a commodity's last contract.
  Remarks remarks;
};

/// Every commodity of `market` must have returns. `factors` is the setting of that name, or null.
/// Throws InputError.
PrincipalLoadings principal_components(const Returns& returns,
                                       const std::vector<std::string>& market, const Value* factors,
                                       int extra_factors, const Horizon& horizon);

/// Interpolates the loadings for steps that are `ratio` times as long.
Loadings for_other_steps(const Loadings& loadings, double ratio, int maturities);

/// The covariance of the returns' columns that loadings by months to delivery imply.
Matrix covariance_under(const Loadings& loadings, const Returns& returns);

}  // namespace pathwise
