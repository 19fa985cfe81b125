// The plugins of a wired run, as --verify takes them.
#pragma once

#include "host/wiring/wiring.hpp"
#include "studies/verify/verify.hpp"

namespace pathwise {

/// A basis or a backend that is used twice with the same options is listed once. The arguments must
/// outlive the result.
PluginsUnderTest plugins_under_test(const WiredRun& run, const RunSettings& settings);

}  // namespace pathwise
