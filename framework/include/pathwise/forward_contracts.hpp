// The traded contracts from which a forward curve was built. Hedges are given in them.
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

  std::string name;  ///< Its delivery period, such as "2025-04".
  double price = 0;
  /// The derivative of each stage's price in this contract's price, with the other quotes fixed. It
  /// can be negative: if a month rises while its quarter stays, the other two months must fall.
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
