// Makes an asset pay the market's bid-ask spread on its spot trades.
#pragma once

#include <memory>

#include "pathwise/asset.hpp"
#include "pathwise/prices.hpp"

namespace pathwise {

/// Returns `asset` itself if the market has no spread. Throws InputError if the volumes that the
/// asset trades depend on the prices.
std::shared_ptr<const Asset> paying_bid_ask(std::shared_ptr<const Asset> asset,
                                            const PriceModel& prices);

}  // namespace pathwise
