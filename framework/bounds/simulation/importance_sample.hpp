// Draws the shocks of evaluation paths by importance sampling from a defensive mixture: mostly
// ordinary paths, plus tail paths that are sent to extreme prices.
//
// A tail path is either a JumpCluster, or an ordinary path whose component in a TailDirection is
// rescaled to a length that is uniform up to the direction's reach. Every path is weighted by the
// model's density over that of the whole mixture, so weights are bounded and means are unchanged.
#pragma once

#include <cstdint>
#include <vector>

#include "bounds/paths/path_source.hpp"
#include "bounds/simulation/jump_clusters.hpp"
#include "bounds/simulation/tail_directions.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

class ImportanceSample final : public EvaluationSample {
 public:
  /// `paths` is the number of ordinary paths, and is even. A `context` can interrupt the search for
  /// tail directions.
  ImportanceSample(const Problem& problem, std::uint64_t seed, int paths,
                   const Context* context = nullptr);

  /// Returns another sample of the same problem, which reuses the tail directions.
  [[nodiscard]] ImportanceSample redrawn(const SampleRequest& request) const;

  static int most_batches(int paths);

  [[nodiscard]] int ordinary_paths() const override { return paths_; }
  [[nodiscard]] int tail_paths() const override { return tail_batches_ * kBatch; }
  [[nodiscard]] std::unique_ptr<PathReader> read(const Graph& graph, int maturities) const override;
  [[nodiscard]] std::unique_ptr<const EvaluationSample> with_more_tail_paths() const override;

  /// Writes a batch's shocks, a row for each of shock_rows(). It is thread-safe.
  BatchWeights draw(int batch, Rows<double> normals) const;

 private:
  [[nodiscard]] int enlarged_tail_batches() const;
  [[nodiscard]] int ample_tail_batches() const;
  void set_tail_batches(int batches);
  void send_outward(int tail_batch, Rows<double> pairs, BatchWeights& weights) const;
  void weigh(Rows<const double> pairs, BatchWeights& weights) const;

  std::uint64_t seed_;
  int paths_;
  bool are_costly_ = false;
  bool takes_any_shock_;
  std::vector<TailDirection> directions_;
  std::vector<JumpCluster> clusters_;
  int tail_batches_ = 0;
  // Running sums of the directions' shares, then of the clusters'.
  std::vector<double> cumulative_shares_;
  // The log of the constant factor in each direction's density ratio.
  std::vector<double> log_densities_;
  double ordinary_share_ = 1;
  double offset_ = 0;  // The random start of the sequence in send_outward().
};

}  // namespace pathwise
