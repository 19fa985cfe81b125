#include "joint_steps.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "block_program.hpp"

namespace pathwise {
namespace {

constexpr int kMaxGroups = 48;
constexpr int kRememberedSteps = 2;
// The slope uses all paths. A rotating sample of batches is enough to locate the nearest kinks.
constexpr int kSampledBatches = 32;
constexpr int kPiecesPerPath = 6;
constexpr double kFirstBox = 0.05;  // As a share of the spread.

}  // namespace

JointSteps::JointSteps(const BlockSearch& search)
    : search_(search), box_(kFirstBox * search.spread) {
  const PathwiseProblem& problem = search.planner.problem();
  const Graph& graph = problem.graph();
  all_nodes_ = partition(problem, graph.stages()).at(0);
  const int nodes = count_of(all_nodes_.nodes);
  groups_.resize(std::min(nodes, kMaxGroups));
  const auto group_at = [&](std::int64_t index) {
    return static_cast<int>(index * count_of(groups_) / nodes);
  };
  for (int index = nodes - 1; index >= 0; --index) {
    Group& group = groups_[group_at(index)];
    group = {problem.offset(all_nodes_.nodes[index]),
             group.size + problem.rank(all_nodes_.nodes[index])};
  }
  for (const int landing : all_nodes_.landings) {
    const int node = graph.landings()[landing].node;
    group_of_.push_back(
        group_at(std::ranges::lower_bound(all_nodes_.nodes, node) - all_nodes_.nodes.begin()));
  }
}

double JointSteps::memory_bytes(const Graph& graph, double coordinates, int paths) {
  constexpr int kDirections = 1 + kRememberedSteps;
  const double pieces = kPiecesPerPath * std::min(paths, kSampledBatches * kBatch);
  const double rows = kDirections * std::min(kMaxGroups, count_of(graph.nodes()));
  const double weights = coordinates * graph.landing_count() / count_of(graph.nodes());
  return pieces * (kBytesPerNonzero * rows / 2 + kBytesPerLine) +
         (3 * kDirections * coordinates + (kDirections + 1) * weights) * sizeof(double) +
         1.0 * paths * graph.stages() * sizeof(int);
}

double JointSteps::thread_bytes(const Graph& graph) {
  return (1 + kRememberedSteps) * kRowBytes * graph.landing_count();
}

// Gram-Schmidt makes the directions orthonormal, or zero, within each group, so one box suits all.
std::vector<Point> JointSteps::directions(const Point& slope) const {
  std::vector<Point> all = {slope};
  all.insert(all.end(), steps_.begin(), steps_.end());
  for (const Group& group : groups_) {
    const auto part = [&](int index) { return group.of(all[index]); };
    for (int index = 0; index < count_of(all); ++index) {
      const double whole = dot(part(index), part(index));
      for (int earlier = 0; earlier < index; ++earlier) {
        add_scaled(part(index), -dot(part(index), part(earlier)), part(earlier));
      }
      const double rest = dot(part(index), part(index));
      scale_by(part(index), rest > 1e-12 * whole ? 1 / std::sqrt(rest) : 0);
    }
  }
  return all;
}

JointSteps::Sample JointSteps::sample_of(int batch,
                                         std::span<const Planner::Change> changes) const {
  const int count = count_of(changes);
  std::vector<Matrix> penalties(count, Matrix(count_of(all_nodes_.landings), kBatch));
  for (int direction = 0; direction < count; ++direction) {
    changes[direction](batch, penalties[direction]);
  }
  const int paths = search_.planner.problem().paths().count();
  Sample sample{.share = 1.0 * paths_in_batch(paths, batch) / paths};
  for (const Planner::Detour& detour : search_.planner.detours(all_nodes_, batch, kPiecesPerPath)) {
    std::vector<double> slopes(groups_.size() * count);
    for (const auto& [landing, sign] : detour.landings) {
      for (int direction = 0; direction < count; ++direction) {
        slopes[group_of_[landing] * count + direction] +=
            sign * penalties[direction][landing][detour.lane];
      }
    }
    sample.pieces.push_back({.gap = detour.gap});
    sample.columns.push_back(column_of(slopes));
  }
  return sample;
}

JointSteps::Sample JointSteps::next_sample(std::span<const Point> directions) {
  const PathwiseProblem& problem = search_.planner.problem();
  std::vector<Planner::Change> changes;
  changes.reserve(directions.size());
  for (const Point& direction : directions) {
    changes.push_back(search_.planner.change_of(all_nodes_, direction));
  }
  const int batches = problem.paths().batches();
  std::vector<Sample> parts(std::min(batches, kSampledBatches));
  problem.context().parallel_for(count_of(parts), [&](int index) {
    parts[index] = sample_of((next_batch_ + index) % batches, changes);
  });
  next_batch_ = (next_batch_ + count_of(parts)) % batches;
  Sample all;
  for (Sample& part : parts) {
    // Each counts as a path of its own, since one plan can make several detours.
    for (LinearPiece& piece : part.pieces) {
      piece.path = count_of(all.pieces);
      all.pieces.push_back(std::move(piece));
    }
    std::ranges::move(part.columns, std::back_inserter(all.columns));
    all.share += part.share;
  }
  return all;
}

LpStatus JointSteps::step(Point& point) {
  const Plans current = search_.planner.best_plans(all_nodes_, {});
  const Point slope = search_.planner.slope(all_nodes_, current);
  const std::vector<Point> along = directions(slope);
  Sample sample = next_sample(along);
  std::vector<double> slopes;
  for (const Group& group : groups_) {
    for (const Point& direction : along) {
      slopes.push_back(sample.share * dot(group.of(slope), group.of(direction)));
    }
  }
  BlockProgram program(search_.backend, slopes, box_, box_);
  program.add(sample.pieces, std::move(sample.columns));
  const BlockProgram::Result result = program.solve(search_.solver);
  if (result.status != LpStatus::optimal) {
    return result.status;
  }

  Point move(point.size());
  auto amount = result.step.begin();
  for (const Group& group : groups_) {
    for (const Point& direction : along) {
      add_scaled(group.of(move), *amount++, group.of(direction));
    }
  }
  const double before = sum_of(current.values);
  Step step = line_search(search_, all_nodes_, std::move(move), before);
  if (take_step(search_, all_nodes_, step, before, point)) {
    box_ = 2 * std::sqrt(dot(step.move, step.move) / count_of(slopes));
    steps_.push_front(std::move(step.move));
    steps_.resize(std::min(count_of(steps_), kRememberedSteps));
  } else {
    box_ /= 4;
  }
  box_ = std::clamp(box_, 1e-4 * search_.spread, search_.spread);
  return LpStatus::optimal;
}

}  // namespace pathwise
