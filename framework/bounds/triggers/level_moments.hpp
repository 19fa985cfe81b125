// The means of a stage's prices, and their covariances with its spot prices, for any price model.
#pragma once

#include <cstdint>
#include <vector>

#include "base/algebra/interval.hpp"
#include "pathwise/dynamics.hpp"
#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// A price's level is how far it lies from today's forward price: in logs, or in money if it can
/// be negative. Rows are those of Curves::prices().
///
/// Today's prices are known, so stage 0 has the covariances of one step, and means of zero.
class LevelMoments {
 public:
  /// The jumps of the factor that moves a spot price most when it jumps.
  struct Jump {
    /// With `highest`, the range of what all but the rarest jumps add to the level.
    double lowest = 0;
    double highest = 0;
    /// Each row's move per unit move of the spot price. Empty if it has no jumps.
    std::vector<double> slopes;
  };

  struct Stage {
    std::vector<double> means;
    Matrix covariances;       ///< A column per spot price.
    std::vector<Jump> jumps;  ///< By commodity; empty without factors.
  };

  /// The moments are exact under FactorDynamics, and otherwise estimated from paths of its own. The
  /// problem must have at least two stages.
  LevelMoments(const Problem& problem, int maturities, std::uint64_t seed, const Context& context);

  static double memory_bytes(const Problem& problem, int maturities);

  [[nodiscard]] Stage at(int stage) const;
  [[nodiscard]] double price(int commodity, int delivery, double level) const;

 private:
  [[nodiscard]] int rows(int stage) const;
  [[nodiscard]] double level(int commodity, int delivery, double price) const;
  [[nodiscard]] Stage exact_moments(int stage) const;
  [[nodiscard]] Jump largest_jump(int commodity, Rows<const double> effects) const;
  void sample(std::uint64_t seed, const Context& context);
  void add_to_sample(const Curves& curves);
  void infer_first_stage();

  const Problem& problem_;
  int maturities_;
  const FactorDynamics* factors_;
  std::vector<bool> in_logs_;    // By commodity.
  Matrix step_covariances_;      // Under FactorDynamics, those of the factors over one step.
  std::vector<Interval> jumps_;  // Under FactorDynamics, the usual sizes of each factor's jumps.
  std::vector<Stage> sampled_;   // Without FactorDynamics, the estimated moments of each stage.
};

}  // namespace pathwise
