// How a plugin has read its tables, for --show and the results' `schemas`.
#pragma once

#include <string_view>

#include "pathwise/plugin.hpp"

namespace pathwise {

/// Capability of a Setup.
class PATHWISE_API SchemaTranscript {
 public:
  static constexpr std::string_view kName = "schema_transcript";

  /// A table's setting with every key. Those that were inferred have an empty `place`.
  virtual void schema(const Value& keys) const = 0;

 protected:
  ~SchemaTranscript() = default;
};

}  // namespace pathwise
