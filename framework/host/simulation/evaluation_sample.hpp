// The shocks of the evaluation paths: ordinary ones, and further ones that are sent into the tails.
//
// A tail path is an ordinary one whose component in a TailDirection is stretched to a length that
// is uniform within the reach, or one with a Burst. Every path is then weighted by the model's
// density over that of the whole mixture, so weights are bounded and means keep their value.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "host/simulation/bursts.hpp"
#include "host/simulation/tail_directions.hpp"
#include "host/simulation/weighted_mean.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

class EvaluationSample {
 public:
  /// `paths` is the number of ordinary paths, and is even. A pilot, which certifies nothing, makes
  /// do with few tail paths.
  EvaluationSample(const Problem& problem, std::uint64_t seed, int paths, bool is_pilot = false);

  static int most_batches(int paths);

  /// Changes to many more tail paths, all of them new. False if it has many already. Costly
  /// paths are raised to a quarter of that.
  bool deepen(bool are_costly);

  [[nodiscard]] std::uint64_t seed() const { return seed_; }

  /// The ordinary batches come first.
  [[nodiscard]] int batches() const { return batches_for(paths_) + tail_batches_; }
  [[nodiscard]] int tail_paths() const { return tail_batches_ * kBatch; }

  /// Writes a batch's shocks, a row for each of shock_rows(). Safe from many threads.
  BatchWeights draw(int batch, Rows<double> normals) const;

 private:
  void set_tail_batches(int batches);
  void send_outward(int tail_batch, Rows<double> pairs, BatchWeights& weights) const;
  void weigh(Rows<const double> pairs, BatchWeights& weights) const;

  std::uint64_t seed_;
  int paths_;
  bool takes_any_shock_;
  std::vector<TailDirection> directions_;
  std::vector<Burst> bursts_;
  int tail_batches_ = 0;
  std::vector<double> cumulative_shares_;  // Of the directions, and then of the bursts.
  std::vector<double> log_densities_;  // By direction: of its part of the mixture, at the centre.
  double ordinary_share_ = 1;
  double offset_ = 0;  // Of the sequence that spreads the tail paths.
};

}  // namespace pathwise
