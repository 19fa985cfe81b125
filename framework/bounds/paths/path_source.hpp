// Where paths come from. Fitting and both bounds get all their paths through this interface, and
// ask it what it supports. bounds/simulation implements it with a price model.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <stdexcept>

#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// The pairs of paths in a batch. In a simulation they are antithetic: they have opposite shocks.
inline constexpr int kPairs = kBatch / 2;

[[noreturn]] inline void refuse_inner_samples() {
  throw std::runtime_error("it needs inner samples, which these paths cannot give");
}

/// The importance weights of one batch of paths.
struct BatchWeights {
  int paths = kBatch;  ///< How many of the paths belong to the sample. The rest are padding.
  /// Whether they are not tail paths, and so may also be counted unweighted.
  bool ordinary = true;
  /// The batch's number in its stream of random numbers. Samples are paired by it.
  int place = 0;
  std::array<double, kPairs> of_pair{};
  /// Whether a pair lies in the outermost region that is sampled.
  std::array<bool, kPairs> at_edge{};
};

/// Reads batches of paths, one stage at a time. Use one object per thread.
class PathReader {
 public:
  virtual ~PathReader() = default;

  /// Begins a batch, and returns the weights of its paths.
  virtual BatchWeights start(int batch) = 0;

  /// Ask for the stages in order. The view is valid until a later stage is asked for. It may lie
  /// next to later prices in memory, so show a fit only the copy that a LookaheadGuard makes.
  virtual Curves at(int stage) = 0;

  /// Writes a row for each landing that starts at the latest stage: the mean of `values` over
  /// `count` fresh steps from each path, in today's money. It needs PathFeatures::inner_samples.
  virtual void inner_means(const ValueFunction& /*values*/, int /*count*/, Rows<double> /*out*/) {
    refuse_inner_samples();
  }
};

/// Paths that no fit has seen. The ordinary batches come first, and then any tail paths: those
/// that importance sampling sends to extreme prices.
class EvaluationSample {
 public:
  virtual ~EvaluationSample() = default;

  [[nodiscard]] virtual int ordinary_paths() const = 0;
  [[nodiscard]] virtual int tail_paths() const { return 0; }
  [[nodiscard]] int batches() const {
    return batches_for(ordinary_paths()) + tail_paths() / kBatch;
  }

  /// The reader's curves hold `maturities` maturities, where the horizon allows.
  [[nodiscard]] virtual std::unique_ptr<PathReader> read(const Graph& graph,
                                                         int maturities) const = 0;

  /// Returns a sample with the same ordinary paths and many more tail paths, all new. Null if the
  /// source has no tail paths, or this sample has many already.
  [[nodiscard]] virtual std::unique_ptr<const EvaluationSample> with_more_tail_paths() const {
    return nullptr;
  }
};

struct SampleRequest {
  std::uint64_t seed = 0;   ///< Samples with different seeds are independent.
  int paths = 0;            ///< The number of ordinary paths, which is even.
  bool is_pilot = false;    ///< A pilot certifies nothing, and so needs few tail paths.
  bool are_costly = false;  ///< Paths with inner samples are, and so fewer tail paths are added.
  /// A limit on ordinary and tail paths together. Both are cut to meet it. If it leaves no room to
  /// follow the sample by one with more tail paths, the sample has many from the start.
  double most_paths = HUGE_VAL;
};

/// What a source supports beyond ordinary paths, and what its paths are like.
struct PathFeatures {
  bool inner_samples = false;  ///< Whether fresh steps can branch off any path.
  bool deltas = false;  ///< Whether it knows each spot price's derivative in today's forward price.
  bool may_jump = true;  ///< Whether a rare step may be far larger than any in a sample.
  double unreachable_probability = 0;  ///< The probability of the paths that no sample can reach.
};

/// What a fit will ask of its paths.
struct PathUse {
  int maturities = 1;
  bool inner_samples = false;
  bool deltas = false;
};

/// Estimates of the memory that an evaluation's paths take, in bytes.
struct PathMemory {
  double shared = 0;
  double per_reader = 0;
};

/// Its const functions are safe from many threads.
class PathSource {
 public:
  /// `problem` must outlive it.
  explicit PathSource(const Problem& problem) : problem_(problem) {}
  virtual ~PathSource() = default;

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] virtual PathFeatures features() const = 0;

  /// Implements Context::simulate().
  [[nodiscard]] virtual std::unique_ptr<const Paths> stored_paths(Sample sample, int count,
                                                                  int maturities,
                                                                  Context& context) const = 0;
  /// Implements Branching::branching_paths(). It needs PathFeatures::inner_samples.
  [[nodiscard]] virtual std::unique_ptr<const BranchingPaths> branching_paths(
      const Problem& /*problem*/, int /*count*/, Context& /*context*/) const {
    refuse_inner_samples();
  }
  /// Implements Branching::write_means(), and needs the same.
  virtual void write_means(const BasisMeans& /*means*/, Context& /*context*/) const {
    refuse_inner_samples();
  }

  /// Paths outside every evaluation sample, on which the framework may try out a fit.
  [[nodiscard]] virtual std::unique_ptr<PathReader> trial_paths(std::uint64_t seed,
                                                                int maturities) const = 0;

  /// Call it before evaluation_sample(). It may take seconds. Throws std::runtime_error if a plugin
  /// is faulty in what the fit will use.
  virtual void prepare_evaluation(const PathUse& /*use*/, const Context& /*context*/) {}
  [[nodiscard]] virtual std::unique_ptr<const EvaluationSample> evaluation_sample(
      const SampleRequest& request) const = 0;

  /// As SpotSensitivity::spot_sensitivity(). It needs PathFeatures::deltas.
  virtual void spot_sensitivities(const Curves& /*curves*/, Rows<double> /*out*/) const {}

  /// The most batches, tail paths included, in a sample of `paths` ordinary paths.
  [[nodiscard]] virtual int most_batches(int paths) const { return batches_for(paths); }
  [[nodiscard]] virtual PathMemory memory() const { return {}; }

 private:
  const Problem& problem_;
};

}  // namespace pathwise
