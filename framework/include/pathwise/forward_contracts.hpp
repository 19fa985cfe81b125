// The contracts behind a forward curve, in which it can be hedged.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/component.hpp"

namespace pathwise {

struct ForwardContract {
  struct Share {
    int stage = 0;
    double share = 0;
  };

  std::string name;  ///< Of its delivery, such as "2025-04".
  double price = 0;
  /// How far each stage's price moves with the contract's, if the other contracts stay. It is
  /// negative where a longer quote or a smooth curve makes up for the move.
  std::vector<Share> shares;
};

/// Capability of a price model: the contracts that its curves were built from. The results then
/// give hedges in those too. The toolkit's MarketModel offers it.
class PATHWISE_API QuotedContracts {
 public:
  static constexpr std::string_view kName = "quoted_contracts";

  /// Empty if the curve was not given as quotes, or has too many to hedge one by one.
  [[nodiscard]] virtual std::span<const ForwardContract> contracts(int commodity) const = 0;

 protected:
  ~QuotedContracts() = default;
};

}  // namespace pathwise
