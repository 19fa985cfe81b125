#include "kinks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

constexpr int kSearchedPaths = 16'384;
constexpr double kDifferenceStep = 1e-4;
// A boundary gets two widths, in one-step standard deviations: for its kink and its curvature.
constexpr std::array kBoundaryWidths = {0.12, 0.5};
// These are in standard deviations of the state.
constexpr double kGradientChangeWidth = 0.5;
constexpr double kGradientChangeTilt = 0.35;
constexpr double kGridHalfWidth = 4;
constexpr double kLeastDeviation = 0.05;
constexpr double kGridGrowth = 1.4;

const Contest& contest_of(const StageSample& sample, int path) {
  return sample.batches[path / kBatch].contests[path % kBatch];
}

/// Picks paths where two actions are nearly tied, from each pair in turn, commonest pairs first.
std::vector<int> boundary_paths(const StageSample& sample, int count) {
  std::map<std::pair<int, int>, std::vector<int>> by_pair;
  for (int path = 0; path < std::min(sample.paths, kSearchedPaths); ++path) {
    const Contest& contest = contest_of(sample, path);
    if (contest.best != contest.second) {
      by_pair[std::minmax(contest.best, contest.second)].push_back(path);
    }
  }
  std::vector<std::vector<int>> groups;
  for (auto& [pair, paths] : by_pair) {
    // A pair whose order never changes has no boundary.
    const auto wins = std::ranges::count_if(paths, [&, first = pair.first](int path) {
      return contest_of(sample, path).best == first;
    });
    if (wins > 0 && wins < count_of(paths)) {
      std::ranges::stable_sort(paths, {}, [&](int path) { return contest_of(sample, path).gap; });
      paths.resize(paths.size() / 16 + 1);
      groups.push_back(std::move(paths));
    }
  }
  std::ranges::stable_sort(groups, std::greater(), &std::vector<int>::size);
  std::vector<int> chosen;
  for (int turn = 0; !groups.empty() && turn < count_of(groups.front()); ++turn) {
    for (const std::vector<int>& group : groups) {
      if (turn < count_of(group) && count_of(chosen) < count) {
        chosen.push_back(group[turn]);
      }
    }
  }
  return chosen;
}

}  // namespace

KinkFinder::KinkFinder(const StageValues& values, const StageSample& sample)
    : values_(values),
      sample_(sample),
      levels_(values.graph().problem().commodities, sample.dimension()) {
  const int stages = values.graph().stages();
  for (int commodity = 0; commodity < levels_.rows(); ++commodity) {
    for (const auto [delivery, count] : delivery_runs(sample.stage, stages - 1)) {
      add_scaled(levels_[commodity], 1.0 * count / (stages - sample.stage),
                 values.state().exposure(sample.stage, commodity, delivery));
    }
  }
  const Matrix by_variable = transposed(levels_);
  to_legs_ = solve_ridge(product(levels_, by_variable),
                         1e-4 * dot(levels_.all(), levels_.all()) + 1e-30, by_variable);
}

// The `scale` of a ridge function with this normal. An option on a spread grows with the geometric
// mean of its legs. The legs' net amount is balanced by a strike, which does not grow.
Vector KinkFinder::price_scale(const Vector& normal) const {
  const Matrix legs = product(as_row<const double>(normal), to_legs_);
  Vector scale(normal.size());
  double gross = 0;
  double net = 0;
  for (int commodity = 0; commodity < levels_.rows(); ++commodity) {
    if (!values_.state().is_normal(commodity)) {
      add_scaled(scale, std::abs(legs[0][commodity]), levels_[commodity]);
    }
    gross += std::abs(legs[0][commodity]);
    net += legs[0][commodity];
  }
  scale_by(scale, gross > 0 ? 1 / (gross + std::abs(net)) : 0);
  return scale;
}

// Uses finite differences. Each point takes one lane of a batch per variable, and one for itself.
std::vector<KinkFinder::Tangent> KinkFinder::tangents(const std::vector<Vector>& points,
                                                      const Function& function) const {
  const int dimension = sample_.dimension();
  Matrix probes(count_of(points), dimension + 1);
  const int total = count_of(probes.all());
  values_.context().parallel_for((total + kBatch - 1) / kBatch, [&](int batch) {
    const int lanes = paths_in_batch(total, batch);
    Matrix states(dimension, kBatch);
    for (int lane = 0; lane < lanes; ++lane) {
      const auto [point, shifted] = std::div(batch * kBatch + lane, dimension + 1);
      for (int k = 0; k < dimension; ++k) {
        states[k][lane] = points[point][k] + (k == shifted ? kDifferenceStep : 0);
      }
    }
    values_.at(sample_.stage, states, [&](const PathwiseDp& program) {
      for (int lane = 0; lane < lanes; ++lane) {
        const int probe = batch * kBatch + lane;
        probes.all()[probe] = function(program, lane, probe / (dimension + 1));
      }
    });
  });
  std::vector<Tangent> result(points.size());
  for (int point = 0; point < count_of(points); ++point) {
    const double value = probes[point][dimension];
    for (int k = 0; k < dimension; ++k) {
      result[point].gradient.push_back((probes[point][k] - value) / kDifferenceStep);
    }
    result[point].intercept = value - dot(result[point].gradient, points[point]);
  }
  return result;
}

std::vector<Ridge> KinkFinder::boundaries(int count) const {
  const std::vector<int> paths = boundary_paths(sample_, count);
  std::vector<Vector> points(paths.size());
  std::ranges::transform(paths, points.begin(), [&](int path) { return sample_.state(path); });
  const auto gap = [&](const PathwiseDp& program, int lane, int point) {
    const Contest& contest = contest_of(sample_, paths[point]);
    return program.choice_value(contest.best, lane) - program.choice_value(contest.second, lane);
  };
  const Matrix step = values_.state().step_loadings(sample_.stage, sample_.stage - 1);
  std::vector<Ridge> ridges;
  for (const Tangent& tangent : tangents(points, gap)) {
    const Matrix noise = product(as_row<const double>(tangent.gradient), step);
    for (const double share : kBoundaryWidths) {
      Ridge ridge{price_scale(tangent.gradient), tangent.gradient, tangent.intercept,
                  share * std::sqrt(dot(noise.all(), noise.all()))};
      if (normalise(ridge, sample_.design.region())) {
        ridges.push_back(std::move(ridge));
      }
    }
  }
  return ridges;
}

std::vector<Ridge> KinkFinder::gradient_changes(int count) const {
  std::vector<Vector> points;
  // Paths come in antithetic pairs, so only every other one is new.
  for (int path = 0; count_of(points) < 2 * count && path + 2 < sample_.paths; path += 4) {
    for (const double side : {-1.0, 1.0}) {
      Vector& point = points.emplace_back(sample_.state(path));
      add_scaled(point, side, sample_.state(path + 2));
    }
  }
  const Graph& graph = values_.graph();
  const std::vector<int>& nodes = graph.stage(sample_.stage).free_nodes;
  const std::vector<Tangent> planes =
      tangents(points, [&](const PathwiseDp& program, int lane, int point) {
        const int node = nodes[point / 2 % count_of(nodes)];
        return program.choice_value(program.contest(node, lane).best, lane);
      });
  std::vector<Ridge> ridges;
  for (int first = 0; first < count_of(points); first += 2) {
    Ridge ridge{.normal = planes[first].gradient,
                .shift = planes[first].intercept - planes[first + 1].intercept};
    add_scaled(ridge.normal, -1, planes[first + 1].gradient);
    ridge.width = kGradientChangeWidth * std::sqrt(dot(ridge.normal, ridge.normal));
    if (normalise(ridge, sample_.design.region())) {
      ridge.scale = price_scale(ridge.normal);
      // A kink may be local, so every other function is tilted to grow toward where it was found.
      // With jumps the states go too far out for such a tilt.
      if (first % 4 == 0 && values_.state().jump_sources() == 0) {
        Vector along = sample_.state(2 * first);
        add_scaled(along, -dot(along, ridge.normal), ridge.normal);
        add_scaled(ridge.scale, kGradientChangeTilt / std::max(std::sqrt(dot(along, along)), 0.1),
                   along);
      }
      ridges.push_back(std::move(ridge));
    }
  }
  return ridges;
}

std::vector<Ridge> KinkFinder::on_grid(int grid_kinks) const {
  // The state is standard normal, so by Stein's lemma its covariance with a value is that value's
  // mean gradient.
  Matrix gradients(sample_.targets(), sample_.dimension());
  for (int batch = 0; batch < std::min(count_of(sample_.batches), 64); ++batch) {
    Matrix states = sample_.batches[batch].states;
    for (int entry = 0; entry < count_of(states.all()); ++entry) {
      states.all()[entry] *= sample_.design.is_typical(batch * kBatch + entry % kBatch) ? 1 : 0;
    }
    kernels::correlate(sample_.batches[batch].targets, states, gradients);
  }
  const Eigensystem axes = symmetric_eigensystem(product(transposed(gradients), gradients));
  const Vector normal(axes.vectors[0].begin(), axes.vectors[0].end());
  const Vector scale = price_scale(normal);
  const Region& region = sample_.design.region();
  const Region::Extent extent = region.along(normal);
  const double spacing =
      2 * kGridHalfWidth / grid_kinks * std::max(extent.deviation, kLeastDeviation);
  const int side = static_cast<int>(std::lround(region.radius * grid_kinks / (2 * kGridHalfWidth)));
  std::vector<Ridge> ridges(2 * side, {.scale = scale, .normal = normal, .width = 0.7 * spacing});
  for (int knot = -side; knot < side; ++knot) {
    ridges[knot + side].shift = (knot + 0.5) * spacing - extent.centre;
  }
  for (const double end : {extent.low - extent.centre, extent.high - extent.centre}) {
    double gap = kGridGrowth * spacing;
    for (double kink = (side - 0.5) * spacing + gap; kink < std::abs(end);
         kink += gap *= kGridGrowth) {
      ridges.push_back({scale, normal, -extent.centre - std::copysign(kink, end), 0.7 * gap});
    }
  }
  return ridges;
}

}  // namespace pathwise
