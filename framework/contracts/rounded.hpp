// An interval is about the contract as it was written, or says that it is not.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace pathwise {

/// Capability of an asset.
class RoundedContract {
 public:
  static constexpr std::string_view kName = "pathwise.rounded_contract";

  /// If any term was changed: a sentence or two that say how, and how to avoid it.
  [[nodiscard]] virtual std::optional<std::string> rounding() const = 0;

 protected:
  ~RoundedContract() = default;
};

}  // namespace pathwise
