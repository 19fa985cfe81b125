// The inputs are the numbers that the default features are built from. They are chosen from a small
// sample of paths, so they assume nothing about the price model.
#pragma once

#include <vector>

#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// The inputs are enough of the nearest contracts to determine the later ones, and the asset's
/// first payoffs. If a payoff is nonlinear in several prices, as a max-call's is, they also include
/// the highest or lowest prices in order.
class Inputs {
 public:
  static constexpr int kPilotPaths = 1024;
  static constexpr int kMaxCount = 64;
  static constexpr int kMaxMaturities = 6;

  /// `pilot` has kPilotPaths paths.
  Inputs(const Problem& problem, const BranchingPaths& pilot);

  [[nodiscard]] int maturities() const { return maturities_; }
  /// The number of inputs, which is the same at every stage.
  [[nodiscard]] int size() const;

  /// Writes a row per input.
  void write(const Curves& curves, Rows<double> out) const;

 private:
  [[nodiscard]] int price_rows() const;
  [[nodiscard]] int payoff_rows() const;
  [[nodiscard]] int ranks() const;
  void find_ranked(Matrix spots);
  void choose_rankings(const BranchingPaths& pilot);
  void write_ranking(const Curves& curves, double lift_size, Rows<double> out) const;

  const Problem& problem_;
  int maturities_;
  int payoffs_;
  std::vector<int> ranked_;  // The commodities that move a payoff.
  double side_ = 1;          // -1 if the lowest prices matter.
  // By ranking: it first raises each price by this many of its remaining standard deviations.
  std::vector<double> lift_sizes_;
  bool in_logs_ = true;
  std::vector<double> deviations_;  // By ranked commodity: its standard deviation over the horizon.
};

}  // namespace pathwise
