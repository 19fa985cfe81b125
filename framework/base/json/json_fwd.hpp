// Declares the JSON type without defining it, since the full header takes seconds to compile.
#pragma once

#include <nlohmann/json_fwd.hpp>

namespace pathwise {

using Json = nlohmann::ordered_json;

}  // namespace pathwise
