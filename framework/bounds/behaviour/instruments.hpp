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
  bool is_quoted = false;  ///< Else it is a month, or a stage that is longer.
  ForwardContract contract;
};

/// The months of each commodity, and then any contracts that its curve was built from.
class Instruments {
 public:
  /// What one instrument has to do with one stage.
  struct Leg {
    int instrument = 0;
    int commodity = 0;
    double share = 0;      ///< See ForwardContract::shares.
    double delivered = 0;  ///< Of a month: the part of its volume that is delivered then.
  };

  /// `calendar` may be null.
  Instruments(const Problem& problem, const Calendar* calendar);

  [[nodiscard]] const std::vector<Instrument>& all() const { return all_; }
  /// How many of them are not quoted. They come first.
  [[nodiscard]] int months() const { return months_; }
  [[nodiscard]] std::span<const Leg> at(int stage) const { return legs_[stage]; }

 private:
  void add(Instrument instrument);

  std::vector<Instrument> all_;
  int months_ = 0;
  std::vector<std::vector<Leg>> legs_;
};

}  // namespace pathwise
