// The distribution of a policy's total cash flow, unhedged and with its monthly hedges sold.
#pragma once

#include <span>
#include <utility>

#include "bounds/behaviour/instruments.hpp"
#include "bounds/behaviour/kept_paths.hpp"

namespace pathwise {

class CashTally {
 public:
  CashTally(const Problem& problem, const Instruments& instruments);

  [[nodiscard]] double kept_bytes(int paths) const { return kept_.memory_bytes(paths); }

  /// Call it for the stages of a batch in order. `cash_flows` are the totals up to this stage.
  void add(int batch, const Curves& curves, std::span<const double> cash_flows,
           const BatchWeights& weights);
  void merge(CashTally&& later) { kept_.merge(std::move(later.kept_)); }

  /// Adds the distributions to `behaviour`, which must already have its hedges.
  void complete(Behaviour& behaviour) const;

 private:
  const Problem& problem_;
  const Instruments& instruments_;
  KeptPaths kept_;  // A row per month with the gain on a unit bought forward, then the cash flow.
  Rows<double> batch_rows_;
};

}  // namespace pathwise
