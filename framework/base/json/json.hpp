// JSON, the one form in which results are saved, sent between machines and rendered.
#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>
#include <string_view>

#include "base/algebra/estimate.hpp"
#include "base/json/json_fwd.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}
inline Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json json_of(const Value& value);
Json json_of(const std::optional<Estimate>& estimate);

/// An object's entry. It is null if there is no such entry, or no object.
const Json& entry_of(const Json& object, std::string_view name);
/// Like entry_of(), for a dotted path such as "seconds.fit".
const Json& entry_at(const Json& object, std::string_view path);

// These turn a JSON null into an empty result.
std::optional<double> number_in(const Json& json);
std::string text_in(const Json& json);
std::optional<Estimate> estimate_in(const Json& json);
Value value_in(const Json& json);

/// Serialises without line breaks. Bytes that are not UTF-8, as in a file's name or a plugin's
/// message, are replaced.
std::string one_line(const Json& json);

}  // namespace pathwise
