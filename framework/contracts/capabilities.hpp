// What most built-in assets offer.
#pragma once

#include "pathwise/asset.hpp"

namespace pathwise {

/// The capabilities of an asset that has margins, and payoffs that are linear in the prices.
inline const void* linear_asset_capability(const Margins& asset, std::string_view name) {
  static constexpr LinearPayoffs kLinear;
  if (name == LinearPayoffs::kName) {
    return &kLinear;
  }
  return name == Margins::kName ? &asset : nullptr;
}

}  // namespace pathwise
