// The distribution of a policy's whole cash flow, as it is and with its monthly hedges sold.
#pragma once

#include <span>

#include "bounds/behaviour/instruments.hpp"
#include "bounds/behaviour/kept_paths.hpp"

namespace pathwise {

class CashTally {
 public:
  CashTally(const Problem& problem, const Instruments& instruments);

  [[nodiscard]] double kept_bytes(int paths) const { return kept_.memory_bytes(paths); }

  /// Call it for the stages of a batch in order. `cash_flows` are those so far.
  void add(int batch, const Curves& curves, std::span<const double> cash_flows,
           const BatchWeights& weights);
  void merge(CashTally&& later) { kept_.merge(std::move(later.kept_)); }

  /// `behaviour` has its hedges already.
  void complete(Behaviour& behaviour) const;

 private:
  const Problem& problem_;
  const Instruments& instruments_;
  KeptPaths kept_;  // What a unit bought of each month gains, and then the cash flow.
  Rows<double> open_;
};

}  // namespace pathwise
