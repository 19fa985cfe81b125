// The shocks of the evaluation paths: ordinary ones, and further ones that are sent into the tails.
//
// A tail path is an ordinary one whose component in a TailDirection is stretched to a length that
// is uniform within the reach, or one with a Burst. Every path is then weighted by the model's
// density over that of the whole mixture, so weights are bounded and means keep their value.
#pragma once

#include <cmath>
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
  /// `paths` is the number of ordinary paths, and is even. A `context` can interrupt the search for
  /// the tails.
  EvaluationSample(const Problem& problem, std::uint64_t seed, int paths,
                   const Context* context = nullptr);

  /// Another sample, without that search. A pilot, which certifies nothing, makes do with few tail
  /// paths. If there would be more than `most_paths` in all, both kinds are cut.
  [[nodiscard]] EvaluationSample redrawn(std::uint64_t seed, int paths, bool is_pilot,
                                         double most_paths = HUGE_VAL) const;

  static int most_batches(int paths);

  /// The many more tail paths that a closer look takes, or 0 if it has many already. Costly paths
  /// are raised to a quarter of that.
  [[nodiscard]] int deep_tail_paths(bool are_costly) const;
  /// Changes to those, all of them new. False if there are none.
  bool deepen(bool are_costly);

  [[nodiscard]] std::uint64_t seed() const { return seed_; }

  /// The ordinary batches come first.
  [[nodiscard]] int batches() const { return batches_for(paths_) + tail_batches_; }
  [[nodiscard]] int ordinary_paths() const { return paths_; }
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
