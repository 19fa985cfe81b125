// Draws the random numbers of a batch of paths and runs the price model on them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "bounds/paths/path_source.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Independent streams of random numbers, one for each purpose, from the same seed.
enum class Stream : std::uint32_t {
  training,
  validation,
  evaluation,
  verification,
  tails,
  branching,
  training_steps,
  evaluation_steps,
  checking,
  checking_steps,
  validation_steps,
  hedging
};

inline Stream stream_of(Sample sample) {
  return sample == Sample::training ? Stream::training : Stream::validation;
}

/// How many normal numbers drive one path through all stages.
inline int shock_rows(const Problem& problem) {
  return (problem.simulation.stages - 1) * problem.prices->shocks();
}

/// Fills kPairs columns, one per pair from `first_pair` on, with standard normal numbers. Each
/// depends only on the seed, the stream, the pair and the row.
void draw_pairs(std::uint64_t seed, Stream stream, std::int64_t first_pair, Rows<double> out);

/// Makes antithetic pairs: from `first_path` on, path 2k gets column k of `pairs`, and path 2k + 1
/// its negative.
void mirror(Rows<const double> pairs, Rows<double> paths, int first_path = 0);

/// Calls draw_pairs() and mirror() to fill a column per path. `first_path` is even.
void draw_normals(std::uint64_t seed, Stream stream, std::int64_t first_path, Rows<double> out);

/// Throws std::runtime_error if a price is not finite.
void require_finite(const Curves& curves);

/// Simulates batches of kPathMultiple paths. Use one object per thread.
class Simulator {
 public:
  Simulator(const Problem& problem, std::uint64_t seed, Stream stream, int maturities);

  [[nodiscard]] int stages() const { return problem_.simulation.stages; }
  /// How many numbers one batch takes.
  [[nodiscard]] std::size_t batch_size() const { return offsets_.back(); }

  /// Writes a batch to `storage`. Throws std::runtime_error if a price is not finite.
  void simulate(int batch, std::span<double> storage);

  /// One stage of a batch that simulate() wrote.
  [[nodiscard]] Curves curves(std::span<const double> storage, int stage) const;

 private:
  [[nodiscard]] int rows(int stage) const;

  const Problem& problem_;
  std::uint64_t seed_;
  Stream stream_;
  // Where each stage starts in a batch, and then the total size.
  std::vector<std::size_t> offsets_;
  std::vector<double> normals_;
  std::vector<WritableCurves> views_;
};

/// Gives one batch's curves, stage after stage. Whole curves over a long horizon would take memory
/// quadratic in the stages, so it holds a range of stages, and simulates again for the next range.
/// Use one object per thread.
class CurveStream {
 public:
  CurveStream(const Problem& problem, int maturities);

  /// The most memory that it takes, whatever the maturities.
  static double memory_bytes(const Problem& problem);

  /// Begins a batch. `normals` must not change while the batch is in use.
  void start(Rows<const double> normals);

  /// Ask for the stages in order. The view is valid until a later stage is asked for. Throws
  /// std::runtime_error if a price is not finite.
  Curves at(int stage);

 private:
  const Problem& problem_;
  int maturities_;
  Rows<const double> normals_;
  Matrix prices_;
  std::vector<WritableCurves> views_;
  int end_ = 0;  // The stage after the last one whose curves are held.
};

}  // namespace pathwise
