// The state of an asset that lists its modes and actions.
#pragma once

#include <memory>

#include "state/space/state_space.hpp"

namespace pathwise {

/// The asset must outlive the result.
std::shared_ptr<const StateSpace> make_mode_space(const Asset& asset);

}  // namespace pathwise
