// What the files that make or read the results' JSON share. No other header includes it.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "host/results/measurement.hpp"

namespace pathwise {

/// What the two kinds of trigger prices assume.
inline constexpr const char* kCurveMoves = "the forward curve moves with the spot price";
inline constexpr const char* kCurveStays = "the forward curve is unchanged";

using Json = nlohmann::ordered_json;

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

inline Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

/// Adds the fields that say what a method's policy does. They are null if it has none.
void add_behaviour(const Measurement& method, Json& json);

}  // namespace pathwise
