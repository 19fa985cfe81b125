// How the prices of a stage's curves vary together with its spot prices, for any price model.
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
  /// Of the factor whose jumps move a spot price most.
  struct Jump {
    double lowest = 0;  ///< That all but the rarest add to its level.
    double highest = 0;
    std::vector<double> slopes;  ///< By row, per unit of that. Empty if it has none.
  };

  struct Stage {
    std::vector<double> means;
    Matrix covariances;       ///< A column per spot price.
    std::vector<Jump> jumps;  ///< By commodity; empty without factors.
  };

  /// Exact under FactorDynamics, and else from paths of its own. There are at least two stages.
  LevelMoments(const Problem& problem, int maturities, std::uint64_t seed, const Context& context);

  static double memory_bytes(const Problem& problem, int maturities);

  [[nodiscard]] Stage at(int stage) const;
  [[nodiscard]] double price(int commodity, int delivery, double level) const;

 private:
  [[nodiscard]] int rows(int stage) const;
  [[nodiscard]] double level(int commodity, int delivery, double price) const;
  [[nodiscard]] Stage of_factors(int stage) const;
  [[nodiscard]] Jump largest_jump(int commodity, Rows<const double> effects) const;
  void sample(std::uint64_t seed, const Context& context);
  void add_to_sample(const Curves& curves);
  void infer_first_stage();

  const Problem& problem_;
  int maturities_;
  const FactorDynamics* factors_;
  std::vector<bool> in_logs_;    // By commodity.
  Matrix step_;                  // With factors: the covariances of what a step adds to them.
  std::vector<Interval> jumps_;  // Likewise, by factor: the sizes of its jumps.
  std::vector<Stage> sampled_;   // Without.
};

}  // namespace pathwise
