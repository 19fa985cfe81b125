// The name of the JSON type, for headers that need no more: the library takes seconds to compile.
#pragma once

#include <nlohmann/json_fwd.hpp>

namespace pathwise {

using Json = nlohmann::ordered_json;

}  // namespace pathwise
