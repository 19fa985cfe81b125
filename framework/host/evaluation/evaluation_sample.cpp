#include "host/evaluation/evaluation_sample.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "host/evaluation/simulator.hpp"
#include "numerics/kernels.hpp"
#include "numerics/parallel.hpp"

namespace pathwise {
namespace {

constexpr int kFewestTailPaths = 1024;
constexpr int kPathsPerTailPath = 8;
// The outermost part of a direction's reach, in standard deviations.
constexpr double kEdge = 1;

}  // namespace

EvaluationSample::EvaluationSample(const Problem& problem, std::uint64_t seed, int paths)
    : seed_(seed),
      paths_(paths),
      directions_(tail_directions(problem)),
      tail_batches_(directions_.empty()
                        ? 0
                        : batches_for(std::max(paths / kPathsPerTailPath, kFewestTailPaths))),
      ordinary_share_(1.0 * paths / (paths + tail_paths())) {
  double total = 0;
  for (const TailDirection& direction : directions_) {
    cumulative_shares_.push_back(total += direction.share);
    log_densities_.push_back(std::log((1 - ordinary_share_) * direction.share *
                                      std::sqrt(2 * std::numbers::pi) / (2 * direction.reach)));
  }
  // The first batch of the stream gives the offset, and the tail paths follow it.
  std::array<double, kPairs> normals{};
  draw_pairs(seed, Stream::tails, 0, as_row<double>(normals));
  offset_ = std::erfc(normals[0] / std::numbers::sqrt2) / 2;
}

BatchWeights EvaluationSample::draw(int batch, Rows<double> normals) const {
  thread_local Matrix pairs;
  pairs.reshape(normals.rows(), kPairs);
  BatchWeights weights;
  if (const int tail_batch = batch - batches_for(paths_); tail_batch >= 0) {
    weights.ordinary = false;
    draw_pairs(seed_, Stream::tails, std::int64_t{tail_batch + 1} * kPairs, pairs);
    send_outward(tail_batch, pairs, weights);
  } else {
    weights.paths = paths_in_batch(paths_, batch);
    draw_pairs(seed_, Stream::evaluation, std::int64_t{batch} * kPairs, pairs);
  }
  weigh(pairs, weights);
  mirror(pairs, normals);
  return weights;
}

// Steps of the golden ratio from a random start are each uniform, and leave no stretch of any
// direction empty by bad luck.
void EvaluationSample::send_outward(int tail_batch, Rows<double> pairs,
                                    BatchWeights& weights) const {
  for (int pair = 0; pair < kPairs; ++pair) {
    const double place =
        std::fmod(offset_ + (1.0 * tail_batch * kPairs + pair) * (std::numbers::phi - 1), 1.0);
    const auto end =
        std::upper_bound(cumulative_shares_.begin(), cumulative_shares_.end() - 1, place);
    const TailDirection& direction = directions_[end - cumulative_shares_.begin()];
    const double distance = direction.reach * std::min((*end - place) / direction.share, 1 - 1e-9);
    weights.at_edge[pair] = distance > direction.reach - kEdge;

    const Rows<double> shocks = pairs.slice(direction.first_row, count_of(direction.unit));
    double drawn = 0;
    for (int row = 0; row < shocks.rows(); ++row) {
      drawn += direction.unit[row] * shocks[row][pair];
    }
    for (int row = 0; row < shocks.rows(); ++row) {
      shocks[row][pair] += (distance - drawn) * direction.unit[row];
    }
  }
}

// The mixture is symmetric, so a path and its mirror image have one weight.
void EvaluationSample::weigh(Rows<const double> pairs, BatchWeights& weights) const {
  constexpr double kNever = -300;  // As the log of a density.
  std::array<double, kPairs> ratios{};
  ratios.fill(ordinary_share_);
  std::array<double, kPairs> terms{};
  for (int index = 0; index < count_of(directions_); ++index) {
    const TailDirection& direction = directions_[index];
    kernels::multiply(as_row<const double>(direction.unit),
                      pairs.slice(direction.first_row, count_of(direction.unit)),
                      as_row<double>(terms));
    const double limit = direction.reach * direction.reach;
    for (double& term : terms) {
      term = term * term < limit ? term * term : 2 * kNever;
    }
    kernels::lognormal(1, log_densities_[index], terms, -0.5, terms, terms);
    add_scaled(ratios, 1, terms);
  }
  std::ranges::transform(ratios, weights.of_pair.begin(), [](double ratio) { return 1 / ratio; });
}

}  // namespace pathwise
