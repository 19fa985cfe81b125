// A basis of ridge functions, chosen stage by stage.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "numerics/ridge/ridge.hpp"
#include "pathwise/basis.hpp"

namespace pathwise {

class RidgeBasis : public Basis {
 public:
  /// Every stage starts with no functions.
  explicit RidgeBasis(std::shared_ptr<const MarketState> state);

  [[nodiscard]] const MarketState& state() const { return *state_; }
  void set(int stage, std::span<const Ridge> ridges);

  [[nodiscard]] int size(int stage) const final { return sets_[stage].size(); }
  [[nodiscard]] int maturities() const final { return state_->maturities(); }
  void evaluate(int stage, const Curves& curves, Rows<double> out) const final;
  void combine(int stage, const Curves& curves, Rows<const double> weights,
               Rows<double> out) const final;
  void correlate(int stage, const Curves& curves, Rows<const double> series,
                 Rows<double> sums) const final;

 private:
  [[nodiscard]] Rows<const double> functions(int stage, const Curves& curves) const;

  std::shared_ptr<const MarketState> state_;
  std::vector<RidgeSet> sets_;
};

}  // namespace pathwise
