// Draws the random numbers of a batch of paths and runs the price model on them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "pathwise/problem.hpp"

namespace pathwise {

enum class Stream : std::uint32_t { training, validation, evaluation, verification };

/// Fills a column per path, starting at the even path `first_path`, with standard normal numbers.
/// Each depends only on the seed, the stream, the path and the row. Path 2k + 1 mirrors path 2k.
void draw_normals(std::uint64_t seed, Stream stream, std::int64_t first_path, Rows<double> out);

/// Simulates batches of kPathMultiple paths. Use one object per thread.
class Simulator {
 public:
  Simulator(const Problem& problem, std::uint64_t seed, Stream stream, int maturities);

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

}  // namespace pathwise
