// Applies a layer of changes to the settings.
#pragma once

#include "host/loading/registry.hpp"
#include "host/settings/layers.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// A change replaces what was at its key, with these exceptions:
/// - `basis = "name"` stands for `{ plugin = "name" }` when it meets a table;
/// - a table without `plugin` is merged into a plugin's table, and any table into [simulation];
/// - a new `plugin` drops those options from earlier layers that only the old one has.
/// Throws InputError if a dotted key would make a table with nearly the name of another.
void apply_layer(const Layer& layer, Registry& registry, Value& settings);

}  // namespace pathwise
