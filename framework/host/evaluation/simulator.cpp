#include "host/evaluation/simulator.hpp"

#include <Random123/philox.h>
#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "numerics/kernels.hpp"
#include "numerics/matrix.hpp"

namespace pathwise {

void draw_normals(std::uint64_t seed, Stream stream, std::int64_t first_path, Rows<double> out) {
  // One call of Philox gives four rows of one pair: two radii and two angles.
  constexpr int kPairs = kBatch / 2;
  constexpr double kUnit = 0x1p-32;
  const r123::Philox4x32 philox;
  const r123::Philox4x32::key_type key{
      {static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32)}};
  alignas(64) double numbers[4 * kPairs];
  const Rows<double> tile(numbers, 4, kPairs);

  for (int column = 0; column < out.columns(); column += kBatch) {
    const int paths = std::min(kBatch, out.columns() - column);
    for (int row = 0; row < out.rows(); row += 4) {
      for (int k = 0; k < kPairs; ++k) {
        const auto pair = static_cast<std::uint64_t>((first_path + column) / 2 + k);
        const auto bits =
            philox({{static_cast<std::uint32_t>(pair), static_cast<std::uint32_t>(pair >> 32),
                     static_cast<std::uint32_t>(row / 4), static_cast<std::uint32_t>(stream)}},
                   key);
        for (int word = 0; word < 4; ++word) {
          tile[word][k] = (bits[word] + 0.5) * kUnit;
        }
      }
      kernels::box_muller(tile.slice(0, 2).all(), tile.slice(2, 2).all());
      for (int word = 0; word < std::min(4, out.rows() - row); ++word) {
        const std::span<double> normals = out[row + word].subspan(column, paths);
        for (int k = 0; k < paths / 2; ++k) {
          normals[2 * k] = tile[word][k];
          normals[2 * k + 1] = -tile[word][k];
        }
      }
    }
  }
}

Simulator::Simulator(const Problem& problem, std::uint64_t seed, Stream stream, int maturities)
    : problem_(problem), seed_(seed), stream_(stream), offsets_{0} {
  const int stages = problem.simulation.stages;
  for (int stage = 0; stage < stages; ++stage) {
    const std::size_t contracts = problem.commodities * std::clamp(maturities, 1, stages - stage);
    offsets_.push_back(offsets_.back() + contracts * kBatch);
  }
}

int Simulator::rows(int stage) const {
  return static_cast<int>((offsets_[stage + 1] - offsets_[stage]) / kBatch);
}

void Simulator::simulate(int batch, std::span<double> storage) {
  const int stages = problem_.simulation.stages;
  const int shocks = (stages - 1) * problem_.prices->shocks();
  normals_.resize(static_cast<std::size_t>(shocks) * kBatch);
  const Rows<double> normals(normals_.data(), shocks, kBatch);
  draw_normals(seed_, stream_, std::int64_t{batch} * kBatch, normals);

  views_.clear();
  for (int stage = 0; stage < stages; ++stage) {
    views_.emplace_back(stage, problem_.commodities,
                        Rows<double>(&storage[offsets_[stage]], rows(stage), kBatch));
  }
  problem_.prices->simulate(normals, views_);
  for (const WritableCurves& view : views_) {
    if (!kernels::all_finite(view.prices().all())) {
      throw std::runtime_error(fmt::format(
          "the price model gave a price that is NaN or infinite at stage {}", view.stage()));
    }
  }
}

Curves Simulator::curves(std::span<const double> storage, int stage) const {
  return {stage, problem_.commodities, {&storage[offsets_[stage]], rows(stage), kBatch}};
}

}  // namespace pathwise
