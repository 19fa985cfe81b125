#include "bounds/simulation/importance_sample.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>

#include "base/kernels/kernels.hpp"
#include "bounds/simulation/price_response.hpp"
#include "bounds/simulation/simulated_reader.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

constexpr int kFewestTailPaths = 1024;
constexpr int kPathsPerTailPath = 16;
constexpr int kEnlargedTailBatches = 16'384 / kBatch;
// The width of the outermost part of a direction's reach, in standard deviations.
constexpr double kEdgeWidth = 1;
constexpr double kClusterShare = 0.35;

int tail_batches_for(int paths) {
  return batches_for(std::max(paths / kPathsPerTailPath, kFewestTailPaths));
}

}  // namespace

int ImportanceSample::most_batches(int paths) {
  return batches_for(paths) + std::max(tail_batches_for(paths), kEnlargedTailBatches);
}

ImportanceSample::ImportanceSample(const Problem& problem, std::uint64_t seed, int paths,
                                   const Context* context)
    : seed_(seed),
      paths_(paths),
      takes_any_shock_(!PriceResponse::is_probed(*problem.prices)),
      directions_(tail_directions(problem, context)),
      clusters_(jump_clusters_of(problem)) {
  double total = 0;
  cumulative_shares_.reserve(directions_.size() + clusters_.size());
  for (TailDirection& direction : directions_) {
    cumulative_shares_.push_back(total += direction.share *=
                                 clusters_.empty() ? 1 : 1 - kClusterShare);
  }
  for (JumpCluster& cluster : clusters_) {
    cumulative_shares_.push_back(total += cluster.share *= kClusterShare);
  }
  if (!directions_.empty()) {
    set_tail_batches(tail_batches_for(paths));
  }
}

int ImportanceSample::enlarged_tail_batches() const {
  return are_costly_ ? kEnlargedTailBatches / 4 : kEnlargedTailBatches;
}

// A sample with so many is not worth drawing again with more.
int ImportanceSample::ample_tail_batches() const { return enlarged_tail_batches() / 4 + 1; }

ImportanceSample ImportanceSample::redrawn(const SampleRequest& request) const {
  const auto [seed, paths, is_pilot, are_costly, most_paths] = request;
  ImportanceSample sample = *this;
  sample.seed_ = seed;
  sample.paths_ = paths;
  sample.are_costly_ = are_costly;
  int tail_batches =
      is_pilot ? 1 + batches_for(paths / kPathsPerTailPath) : tail_batches_for(paths);
  const int enlarged = sample.enlarged_tail_batches();
  if (2.0 * paths + 1.0 * (tail_batches + enlarged) * kBatch > most_paths) {
    // There is no room for a second sample. Tail paths get a quarter of the room, or up to half of
    // it if they need that to be ample.
    const int batches = static_cast<int>(most_paths / kBatch);
    const int many = std::clamp(batches / 4, sample.ample_tail_batches(), enlarged);
    tail_batches =
        std::min(std::max(many, tail_batches_for(std::min(paths, batches * kBatch))), batches / 2);
    sample.paths_ = std::min(paths, (batches - tail_batches) * kBatch);
  }
  if (!directions_.empty()) {
    sample.set_tail_batches(tail_batches);
  }
  return sample;
}

std::unique_ptr<PathReader> ImportanceSample::read(const Graph& graph, int maturities) const {
  return std::make_unique<SimulatedReader>(graph.problem(), maturities,
                                           std::bind_front(&ImportanceSample::draw, this),
                                           InnerMeans(graph, seed_, Stream::evaluation_steps));
}

std::unique_ptr<const EvaluationSample> ImportanceSample::with_more_tail_paths() const {
  if (directions_.empty() || tail_batches_ >= ample_tail_batches()) {
    return nullptr;
  }
  auto sample = std::make_unique<ImportanceSample>(*this);
  sample->set_tail_batches(enlarged_tail_batches());
  return sample;
}

// A sample with n tail batches takes `offset_` from batch n of the random stream, and its shocks
// from the n batches after that.
void ImportanceSample::set_tail_batches(int batches) {
  tail_batches_ = batches;
  ordinary_share_ = 1.0 * paths_ / (paths_ + tail_paths());
  log_densities_.clear();
  for (const TailDirection& direction : directions_) {
    const double half = direction.axes.rows() / 2.0;  // For the constant of the chi distribution.
    log_densities_.push_back(std::log((1 - ordinary_share_) * direction.share / direction.reach *
                                      std::pow(2, half - 1) * std::tgamma(half)));
  }
  std::array<double, kPairs> normals{};
  draw_pairs(seed_, Stream::tails, std::int64_t{batches} * kPairs, as_row<double>(normals));
  offset_ = std::erfc(normals[0] / std::numbers::sqrt2) / 2;
}

BatchWeights ImportanceSample::draw(int batch, Rows<double> normals) const {
  thread_local Matrix pairs;
  pairs.reshape(normals.rows(), kPairs);
  BatchWeights weights;
  if (const int tail_batch = batch - batches_for(paths_); tail_batch >= 0) {
    weights.ordinary = false;
    weights.place = tail_batches_ + 1 + tail_batch;
    draw_pairs(seed_, Stream::tails, std::int64_t{weights.place} * kPairs, pairs);
    send_outward(tail_batch, pairs, weights);
  } else {
    weights.paths = paths_in_batch(paths_, batch);
    weights.place = batch;
    draw_pairs(seed_, Stream::evaluation, std::int64_t{batch} * kPairs, pairs);
  }
  weigh(pairs, weights);
  if (!weights.ordinary && !takes_any_shock_) {
    for (double& shock : pairs.all()) {
      shock = std::clamp(shock, -kLargestShock, kLargestShock);
    }
  }
  mirror(pairs, normals);
  return weights;
}

// Turns standard normal shocks into those of tail paths. Directions and distances come from a
// randomly shifted golden-ratio sequence: each point is uniform, and together they leave no gaps.
void ImportanceSample::send_outward(int tail_batch, Rows<double> pairs,
                                    BatchWeights& weights) const {
  for (int pair = 0; pair < kPairs; ++pair) {
    const double place =
        std::fmod(offset_ + (1.0 * tail_batch * kPairs + pair) * (std::numbers::phi - 1), 1.0);
    const auto end =
        std::upper_bound(cumulative_shares_.begin(), cumulative_shares_.end() - 1, place);
    const auto index = static_cast<int>(end - cumulative_shares_.begin());
    if (index >= count_of(directions_)) {
      clusters_[index - directions_.size()].force(pairs, pair);
      continue;
    }
    const TailDirection& direction = directions_[index];
    const double distance = direction.reach * std::min((*end - place) / direction.share, 1 - 1e-9);
    weights.at_edge[pair] = distance > direction.reach - kEdgeWidth;

    const Rows<double> shocks = pairs.slice(direction.first_row, direction.axes.columns());
    std::vector<double> drawn(direction.axes.rows());
    for (int axis = 0; axis < count_of(drawn); ++axis) {
      for (int row = 0; row < shocks.rows(); ++row) {
        drawn[axis] += direction.axes[axis][row] * shocks[row][pair];
      }
    }
    scale_by(drawn, distance / std::sqrt(dot(drawn, drawn)) - 1);
    for (int axis = 0; axis < count_of(drawn); ++axis) {
      for (int row = 0; row < shocks.rows(); ++row) {
        shocks[row][pair] += drawn[axis] * direction.axes[axis][row];
      }
    }
  }
}

// Sets each pair's importance weight. The mixture is symmetric, so both of its paths share one.
void ImportanceSample::weigh(Rows<const double> pairs, BatchWeights& weights) const {
  constexpr double kLogOfZero = -300;  // The log of a density that is practically zero.
  std::array<double, kPairs> ratios{};
  ratios.fill(ordinary_share_);
  thread_local Matrix parts;
  for (int index = 0; index < count_of(directions_); ++index) {
    const TailDirection& direction = directions_[index];
    const int axes = direction.axes.rows();
    kernels::multiply(direction.axes, pairs.slice(direction.first_row, direction.axes.columns()),
                      parts.reshape(axes, kPairs));
    std::array<double, kPairs> squares{};
    for (int axis = 0; axis < axes; ++axis) {
      for (int pair = 0; pair < kPairs; ++pair) {
        squares[pair] += parts[axis][pair] * parts[axis][pair];
      }
    }
    // The uniform density of the distance, over that of the chi distribution.
    std::array<double, kPairs> terms{};
    if (axes > 1) {
      kernels::logarithm(squares, 0, terms);
    }
    const double limit = direction.reach * direction.reach;
    for (int pair = 0; pair < kPairs; ++pair) {
      terms[pair] =
          squares[pair] < limit ? (squares[pair] - (axes - 1) * terms[pair]) / 2 : kLogOfZero;
    }
    kernels::lognormal(1, log_densities_[index], 1, terms, terms);
    add_scaled(ratios, 1, terms);
  }
  for (const JumpCluster& cluster : clusters_) {
    cluster.add_density(pairs, (1 - ordinary_share_) * cluster.share, ratios);
  }
  std::ranges::transform(ratios, weights.of_pair.begin(), [](double ratio) { return 1 / ratio; });
}

}  // namespace pathwise
