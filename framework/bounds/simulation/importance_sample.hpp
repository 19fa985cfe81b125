// The shocks of simulated evaluation paths: ordinary ones, and further ones that importance
// sampling sends into the tails.
//
// A tail path is an ordinary one whose component in a TailDirection is stretched to a length that
// is uniform within the reach, or one with a Burst. Every path is then weighted by the model's
// density over that of the whole mixture, so weights are bounded and means keep their value.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "bounds/paths/path_source.hpp"
#include "bounds/simulation/bursts.hpp"
#include "bounds/simulation/tail_directions.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

class ImportanceSample final : public EvaluationSample {
 public:
  /// `paths` is the number of ordinary paths, and is even. A `context` can interrupt the search for
  /// the tails.
  ImportanceSample(const Problem& problem, std::uint64_t seed, int paths,
                   const Context* context = nullptr);

  /// Another sample of the same problem, without that search.
  [[nodiscard]] ImportanceSample redrawn(const SampleRequest& request) const;

  static int most_batches(int paths);

  [[nodiscard]] int ordinary_paths() const override { return paths_; }
  [[nodiscard]] int tail_paths() const override { return tail_batches_ * kBatch; }
  [[nodiscard]] std::unique_ptr<PathReader> read(const Graph& graph, int maturities) const override;
  [[nodiscard]] std::unique_ptr<const EvaluationSample> with_more_tail_paths(
      bool are_costly) const override;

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
