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
  checking_steps
};

/// How many normal numbers drive one path through all stages.
inline int shock_rows(const Problem& problem) {
  return (problem.simulation.stages - 1) * problem.prices->shocks();
}

/// Fills kPairs columns, one per pair from `first_pair` on, with standard normal numbers. Each
/// depends only on the seed, the stream, the pair and the row.
void draw_pairs(std::uint64_t seed, Stream stream, std::int64_t first_pair, Rows<double> out);

/// Gives path 2k the numbers of pair k, and path 2k + 1 their negatives, from `first_path` on.
void mirror(Rows<const double> pairs, Rows<double> paths, int first_path = 0);

/// Both steps: fills a column per path, starting at the even path `first_path`.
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
  std::vector<std::size_t> offsets_;  // By stage, and then the total.
  std::vector<double> normals_;
  std::vector<WritableCurves> views_;
};

/// One batch's curves, stage after stage. Whole curves over a long horizon would take memory
/// quadratic in the stages, so it holds a stretch of them, and simulates again for the next.
/// Use one object per thread.
class CurveStream {
 public:
  CurveStream(const Problem& problem, int maturities);

  /// The most that it holds, whatever the maturities.
  static double memory_bytes(const Problem& problem);

  /// `normals` must stay as it is while the batch is in use.
  void start(Rows<const double> normals);

  /// Stages are asked for in order. The view holds until a later one is. Throws std::runtime_error
  /// if a price is not finite.
  Curves at(int stage);

 private:
  const Problem& problem_;
  int maturities_;
  Rows<const double> normals_;
  Matrix prices_;
  std::vector<WritableCurves> views_;
  int end_ = 0;  // Of the stretch that is held.
};

}  // namespace pathwise
