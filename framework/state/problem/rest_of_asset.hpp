// What is left of an asset from a later stage on.
#pragma once

#include <memory>
#include <optional>

#include "pathwise/toolkit/graph.hpp"
#include "state/space/position.hpp"

namespace pathwise {

/// The state of an asset before a decision. Unlike a Position, it holds in any problem.
struct AssetState {
  std::optional<int> mode;  ///< Empty if the asset's trades are not listed as actions.
  double inventory = 0;
};

AssetState state_at(const Graph& graph, const Position& position);

/// An asset whose stage 0 is `stage`, and which begins in that state. Its problem lists actions if
/// and only if the state has a mode.
std::shared_ptr<const Asset> rest_of_asset(std::shared_ptr<const Asset> asset, int stage,
                                           const AssetState& state);

}  // namespace pathwise
