// The state of an asset whose one decision at each stage is to trade a volume.
#pragma once

#include <memory>
#include <string>

#include "state/inventory/inventory_nodes.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {

/// `name` is what results call the inventory.
std::shared_ptr<const StateSpace> make_inventory_space(
    std::shared_ptr<const InventoryNodes> inventory, std::string name);

}  // namespace pathwise
