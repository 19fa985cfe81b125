#include "bounds/simulation/inner_means.hpp"

#include <Random123/philox.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/random/sobol.hpp>
#include <numeric>
#include <random>
#include <stdexcept>

#include "base/kernels/kernels.hpp"
#include "base/kernels/unwritten.hpp"
#include "bounds/simulation/price_response.hpp"
#include "bounds/simulation/tail_directions.hpp"

namespace pathwise {
namespace {

constexpr int kSobolDimensions = 1024;

// Importance sampling of the inner steps: shocks are drawn with a larger variance, and weighted
// back. That reaches rare jumps and heavy tails, and damps the extreme Sobol points. Many weights
// together would add noise, so the shocks share a fixed budget, of which jump shocks get most.
std::vector<double> widenings_of(const Problem& problem) {
  constexpr double kWideningBudget = 2;
  constexpr double kJumpShockShare = 3;
  constexpr double kLeastWidening = 0.15;
  const std::vector<int> jump_shocks = PriceResponse::jump_shocks(*problem.prices);
  std::vector<double> widenings(problem.prices->shocks(), 1);
  for (const int shock : jump_shocks) {
    widenings[shock] = kJumpShockShare;
  }
  const double total_shares =
      problem.longest_action * std::reduce(widenings.begin(), widenings.end());
  for (double& widening : widenings) {
    const double extra = std::min(kWideningBudget * widening / total_shares, 1.0);
    widening = extra < kLeastWidening ? 1 : 1 + extra;
  }
  return widenings;
}

BasicMatrix<std::uint64_t> sobol_points(int count, int dimensions) {
  BasicMatrix<std::uint64_t> points(count, dimensions);
  boost::random::sobol sobol(std::clamp(dimensions, 1, kSobolDimensions));
  std::mt19937_64 random;  // NOLINT(cert-msc32-c, cert-msc51-cpp): the shifts make them random.
  // Boost's generator skips the origin, which the sequence needs to be even. It stays in row 0.
  for (int point = 1; point < count; ++point) {
    for (int k = 0; k < dimensions; ++k) {
      points[point][k] = k < kSobolDimensions ? sobol() : random();
    }
  }
  return points;
}

}  // namespace

InnerMeans::InnerMeans(const Graph& graph, std::uint64_t seed, Stream stream)
    : graph_(graph),
      seed_(seed),
      stream_(stream),
      shocks_(graph.problem().prices->shocks()),
      widenings_(widenings_of(graph.problem())) {}

void InnerMeans::draw_shifts(int batch, int stage, int rows) {
  const r123::Philox4x32 philox;
  const r123::Philox4x32::key_type key{
      {static_cast<std::uint32_t>(seed_), static_cast<std::uint32_t>(seed_ >> 32)}};
  const std::span<std::uint64_t> shifts = shifts_.reshape(rows, kBatch).all();
  for (std::uint32_t index = 0; index < shifts.size(); index += 2) {
    const auto bits = philox({{static_cast<std::uint32_t>(batch), static_cast<std::uint32_t>(stage),
                               index, static_cast<std::uint32_t>(stream_)}},
                             key);
    shifts[index] = std::uint64_t{bits[0]} << 32 | bits[1];
    shifts[index + 1] = std::uint64_t{bits[2]} << 32 | bits[3];
  }
}

void InnerMeans::set_shocks(int point, int steps) {
  std::array<double, kBatch> exponents{};
  double factor = 1;
  for (int step = 0, row = 0; step < steps; ++step) {
    for (const double widening : widenings_) {
      const std::span<double> normals = normals_[row];
      kernels::normal_quantiles(points_[point][row], shifts_[row], normals);
      ++row;
      factor *= widening;
      for (int path = 0; path < kBatch && widening != 1; ++path) {
        exponents[path] += (1 - widening * widening) / 2 * normals[path] * normals[path];
        normals[path] = std::clamp(widening * normals[path], -kLargestShock, kLargestShock);
      }
    }
    kernels::lognormal(factor, 0, 1, exponents, weights_[step]);
  }
}

Rows<double> InnerMeans::values_after(Stepper& paths, const Hop& hop,
                                      const LaterQuantities& quantities) {
  const Rows<double> out = mark_unwritten(values_.reshape(quantities.count(hop), kBatch));
  quantities.write(hop, paths.branch(hop.to - hop.from, normals_, quantities.maturities), out);
  return out;
}

// The weights multiply only a value's difference from its zero-shock value, which thus acts as a
// control variate and keeps them from adding much noise.
void InnerMeans::estimate(Stepper& paths, int batch, const LaterQuantities& quantities, int count,
                          Rows<double> out) {
  const int stage = paths.stage();
  const std::vector<Hop>& hops = graph_.stage(stage).hops;
  if (hops.empty()) {
    return;
  }
  const auto rows_of = [&](const Hop& hop, Rows<double> all) {
    int first = 0;
    for (const Hop* earlier = hops.data(); earlier != &hop; ++earlier) {
      first += quantities.count(*earlier);
    }
    return all.slice(first, quantities.count(hop));
  };
  const int steps = std::ranges::max(hops, {}, &Hop::to).to - stage;
  const int pairs = shocks_ > 0 ? (count + 1) / 2 : 0;
  if (points_.rows() < pairs) {
    points_ = sobol_points(pairs, graph_.problem().longest_action * shocks_);
  }
  draw_shifts(batch, stage, steps * shocks_);
  weights_.reshape(steps, kBatch);
  zero_shock_values_.reshape(out.rows(), kBatch);
  std::ranges::fill(normals_.reshape(steps * shocks_, kBatch).all(), 0.0);
  std::ranges::fill(out.all(), 0.0);
  for (const Hop& hop : hops) {
    std::ranges::copy(values_after(paths, hop, quantities).all(),
                      rows_of(hop, zero_shock_values_).data());
  }
  for (int sample = 0; sample < 2 * pairs; ++sample) {
    sample % 2 == 0 ? set_shocks(sample / 2, steps) : scale_by(normals_.all(), -1);
    for (const Hop& hop : hops) {
      kernels::add_weighted_difference(values_after(paths, hop, quantities),
                                       rows_of(hop, zero_shock_values_),
                                       weights_[hop.to - stage - 1], rows_of(hop, out));
    }
  }
  scale_by(out.all(), 0.5 / std::max(pairs, 1));
  add_scaled(out.all(), 1, zero_shock_values_.all());
  if (!kernels::all_finite(out.all())) {
    throw std::runtime_error(fmt::format(
        "the value function is NaN, infinite or not written after a fresh step from stage {}",
        stage));
  }
}

void InnerMeans::estimate(Stepper& paths, int batch, const ValueFunction& values, int count,
                          Rows<double> out) {
  const LaterQuantities landings{
      .maturities = values.maturities(),
      .count = [](const Hop& hop) { return count_of(hop.modes); },
      .write = [&](const Hop& hop, const Curves& curves,
                   Rows<double> rows) { values.expected(hop.to, hop.modes, curves, rows); }};
  estimate(paths, batch, landings, count, out);
  const int stage = paths.stage();
  for (const Hop& hop : graph_.stage(stage).hops) {
    const int first = hop.first_landing - graph_.first_landing(stage);
    scale_by(out.slice(first, count_of(hop.modes)).all(), graph_.problem().discount[hop.to]);
  }
}

}  // namespace pathwise
