#include "bounds/simulation/simulator.hpp"

#include <Random123/philox.h>
#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "base/kernels/kernels.hpp"
#include "base/kernels/unwritten.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

void run_model(const Problem& problem, Rows<const double> normals,
               std::span<const WritableCurves> views) {
  for (const WritableCurves& view : views) {
    mark_unwritten(view.prices());
  }
  problem.prices->simulate(normals, views);
  std::ranges::for_each(views, require_finite);
}

/// How many maturities a CurveStream holds beside the spot prices, over all stages.
int most_forwards(const Problem& problem) {
  constexpr int kRows = 32'768;
  return std::max(kRows / problem.commodities, 4 * problem.simulation.stages);
}

}  // namespace

void require_finite(const Curves& curves) {
  if (!kernels::all_finite(curves.prices().all())) {
    throw std::runtime_error(fmt::format(
        "the price model gave a price that is NaN or infinite at stage {}, or left one unwritten",
        curves.stage()));
  }
}

void draw_pairs(std::uint64_t seed, Stream stream, std::int64_t first_pair, Rows<double> out) {
  // One call of the Philox generator gives four rows of one pair, by the Box-Muller transform.
  constexpr double kUnit = 0x1p-32;
  const r123::Philox4x32 philox;
  const r123::Philox4x32::key_type key{
      {static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32)}};
  alignas(64) double numbers[4 * kPairs];
  const Rows<double> tile(numbers, 4, kPairs);

  for (int row = 0; row < out.rows(); row += 4) {
    for (int k = 0; k < kPairs; ++k) {
      const auto pair = static_cast<std::uint64_t>(first_pair + k);
      const auto bits =
          philox({{static_cast<std::uint32_t>(pair), static_cast<std::uint32_t>(pair >> 32),
                   static_cast<std::uint32_t>(row / 4), static_cast<std::uint32_t>(stream)}},
                 key);
      for (int word = 0; word < 4; ++word) {
        tile[word][k] = (bits[word] + 0.5) * kUnit;
      }
    }
    kernels::box_muller(tile.slice(0, 2).all(), tile.slice(2, 2).all());
    std::ranges::copy(tile.slice(0, std::min(4, out.rows() - row)).all(), out[row].data());
  }
}

void mirror(Rows<const double> pairs, Rows<double> paths, int first_path) {
  const int count = std::min(pairs.columns(), (paths.columns() - first_path) / 2);
  for (int row = 0; row < pairs.rows(); ++row) {
    const std::span<const double> drawn = pairs[row];
    const std::span<double> normals = paths[row].subspan(first_path);
    for (int k = 0; k < count; ++k) {
      normals[2 * k] = drawn[k];
      normals[2 * k + 1] = -drawn[k];
    }
  }
}

void draw_normals(std::uint64_t seed, Stream stream, std::int64_t first_path, Rows<double> out) {
  thread_local Matrix pairs;
  pairs.reshape(out.rows(), kPairs);
  for (int column = 0; column < out.columns(); column += kBatch) {
    draw_pairs(seed, stream, (first_path + column) / 2, pairs);
    mirror(pairs, out, column);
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
  const int shocks = shock_rows(problem_);
  normals_.resize(static_cast<std::size_t>(shocks) * kBatch);
  const Rows<double> normals(normals_.data(), shocks, kBatch);
  draw_normals(seed_, stream_, std::int64_t{batch} * kBatch, normals);

  views_.clear();
  for (int stage = 0; stage < stages; ++stage) {
    views_.emplace_back(stage, problem_.commodities,
                        Rows<double>(&storage[offsets_[stage]], rows(stage), kBatch));
  }
  run_model(problem_, normals, views_);
}

Curves Simulator::curves(std::span<const double> storage, int stage) const {
  return {stage, problem_.commodities, {&storage[offsets_[stage]], rows(stage), kBatch}};
}

CurveStream::CurveStream(const Problem& problem, int maturities)
    : problem_(problem), maturities_(std::max(maturities, 1)), views_(problem.simulation.stages) {}

double CurveStream::memory_bytes(const Problem& problem) {
  const double stages = problem.simulation.stages;
  const double forwards = std::min<double>(most_forwards(problem), stages * (stages - 1) / 2);
  return (stages + forwards) * problem.commodities * kBatch * sizeof(double);
}

void CurveStream::start(Rows<const double> normals) {
  normals_ = normals;
  end_ = 0;
}

Curves CurveStream::at(int stage) {
  if (stage < end_) {
    return views_[stage];
  }
  const int stages = count_of(views_);
  const auto window = [&](int index) { return std::min(maturities_, stages - index); };
  int forwards = 0;
  for (end_ = stage; end_ < stages && forwards + window(end_) <= most_forwards(problem_); ++end_) {
    forwards += window(end_) - 1;
  }
  const int commodities = problem_.commodities;
  const Rows<double> prices = prices_.reshape((stages + forwards) * commodities, kBatch);
  for (int index = 0, row = 0; index < stages; ++index) {
    const int rows = commodities * (index >= stage && index < end_ ? window(index) : 1);
    views_[index] = {index, commodities, prices.slice(row, rows)};
    row += rows;
  }
  run_model(problem_, normals_, views_);
  return views_[stage];
}

}  // namespace pathwise
