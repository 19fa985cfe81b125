// The numbers that the default features are made of. They are chosen by looking at some paths, and
// ask nothing of the price model.
#pragma once

#include <vector>

#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// The nearest contracts, as far as they tell the later ones; the asset's first payoffs; and if
/// those are not linear in several prices, the most extreme of the prices in order.
class Inputs {
 public:
  static constexpr int kPilotPaths = 1024;
  static constexpr int kMost = 64;
  static constexpr int kMostMaturities = 6;

  /// `pilot` has kPilotPaths paths.
  Inputs(const Problem& problem, const BranchingPaths& pilot);

  [[nodiscard]] int maturities() const { return maturities_; }
  /// The same at every stage.
  [[nodiscard]] int size() const;

  /// Writes a row per input.
  void write(const Curves& curves, Rows<double> out) const;

 private:
  [[nodiscard]] int price_rows() const;
  [[nodiscard]] int payoff_rows() const;
  [[nodiscard]] int ranks() const;
  void find_ranked(Matrix spots);
  void choose_rankings(const BranchingPaths& pilot);
  void write_ranking(const Curves& curves, double reach, Rows<double> out) const;

  const Problem& problem_;
  int maturities_;
  int payoffs_;
  std::vector<int> ranked_;  // The commodities that move a payoff.
  double side_ = 1;          // -1 if the lowest prices matter.
  // Each ranking lifts every price by so many of its deviations over the rest of the horizon.
  std::vector<double> reaches_;
  bool in_logs_ = true;
  std::vector<double> deviations_;  // Of those: over the whole horizon.
};

}  // namespace pathwise
