// The forward contracts in which a policy's deltas are hedged.
#pragma once

#include <span>
#include <vector>

#include "pathwise/calendar.hpp"
#include "pathwise/forward_contracts.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

struct Instrument {
  int commodity = 0;
  bool is_quoted = false;  ///< If false, it is a calendar month, or a stage if stages are longer.
  ForwardContract contract;
};

/// Lists the months of each commodity, and then the quoted contracts that its curve was built from.
class Instruments {
 public:
  /// The link between one instrument and one stage.
  struct Leg {
    int instrument = 0;
    int commodity = 0;
    double share = 0;  ///< See ForwardContract::shares.
    /// For a month, the share of its volume that is delivered at this stage.
    double delivered = 0;
  };

  /// `calendar` may be null.
  Instruments(const Problem& problem, const Calendar* calendar);

  [[nodiscard]] const std::vector<Instrument>& all() const { return all_; }
  /// The number of instruments that are not quoted contracts. They come first in all().
  [[nodiscard]] int months() const { return months_; }
  [[nodiscard]] std::span<const Leg> at(int stage) const { return legs_[stage]; }

 private:
  void add(Instrument instrument);

  std::vector<Instrument> all_;
  int months_ = 0;
  std::vector<std::vector<Leg>> legs_;
};

}  // namespace pathwise
