#include "planner.hpp"

#include <array>
#include <climits>
#include <cmath>
#include <memory>
#include <numeric>

namespace pathwise {
namespace {

int index_in(const Block& block, int landing) {
  const auto found = std::ranges::lower_bound(block.landings, landing);
  return found != block.landings.end() && *found == landing
             ? static_cast<int>(found - block.landings.begin())
             : Plans::kNone;
}

}  // namespace

Planner::Planner(PathwiseProblem& problem, const Point& point)
    : problem_(problem),
      graph_(problem.graph()),
      shards_(problem.paths().batches()),
      penalties_(problem.paths().batches()),
      programs_([this] { return PathwiseDp::make(graph_); }) {
  problem.for_each_batch_of(problem.paths(), point, [&](PathwiseProblem::Batch& batch) {
    std::ranges::copy(batch.penalties.rows().all(),
                      penalties_[batch.index].reshape(graph_.landing_count(), kBatch).data());
  });
}

Planner::Change Planner::change_of(const Block& block, std::span<const double> step) const {
  std::vector<std::vector<double>> weights;  // By landing, discounted.
  for (const int landing : block.landings) {
    const int node = graph_.landings()[landing].node;
    const int stage = graph_.nodes()[node].stage;
    std::vector<double>& row = weights.emplace_back(problem_.basis().size(stage));
    problem_.add_weights(node, step.subspan(problem_.offset(node) - block.offset), row);
    scale_by(row, graph_.problem().discount[stage]);
  }
  return [this, &block, weights = std::move(weights)](int batch, Rows<double> out) {
    thread_local Matrix expected(1, kBatch);
    for (int k = 0; k < out.rows(); ++k) {
      const Landing& landing = graph_.landings()[block.landings[k]];
      const int stage = graph_.nodes()[landing.node].stage;
      const Rows<const double> row = as_row<const double>(weights[k]);
      problem_.basis().combine(stage, problem_.paths().curves(batch, stage), row, out.slice(k, 1));
      problem_.basis().combine(stage, problem_.paths().curves(batch, landing.from), row, expected);
      add_scaled(out[k], -1, expected[0]);
    }
  };
}

Plans Planner::best_plans(const Block& block, const Change& change) {
  const int count = problem_.paths().count();
  Plans plans{.landings = BasicMatrix<int>(count, block.depth),
              .values = std::vector<double>(count),
              .changed_values = std::vector<double>(count)};
  for_each_batch(problem_.context(), shards_, [&](int /*shard*/, int batch) {
    const auto program = programs_.borrow();
    const Rows<const double> added = prepare(block, change, batch, *program);
    const std::span<const double> values = solve(block, added, 1, batch, *program);
    trace(block, *program, values, added, batch, plans);
  });
  return plans;
}

std::vector<double> Planner::totals_along(const Block& block, const Change& change,
                                          std::span<const double> multiples) {
  Matrix sums(shards_.count(), count_of(multiples));
  for_each_batch(problem_.context(), shards_, [&](int shard, int batch) {
    const auto program = programs_.borrow();
    const Rows<const double> added = prepare(block, change, batch, *program);
    for (int k = 0; k < count_of(multiples); ++k) {
      const auto values = solve(block, added, multiples[k], batch, *program)
                              .first(paths_in_batch(problem_.paths().count(), batch));
      sums[shard][k] += std::reduce(values.begin(), values.end());
    }
  });
  std::vector<double> totals(multiples.size());
  for (int shard = 0; shard < sums.rows(); ++shard) {
    add_scaled(totals, 1, sums[shard]);
  }
  return totals;
}

Rows<const double> Planner::prepare(const Block& block, const Change& change, int batch,
                                    PathwiseDp& program) const {
  for (int stage = 0; stage < graph_.stages(); ++stage) {
    program.set_payoffs(stage, problem_.paths().curves(batch, stage).spots());
  }
  thread_local Matrix added;
  std::ranges::fill(added.reshape(count_of(block.landings), kBatch).all(), 0.0);
  if (change) {
    change(batch, added);
  }
  return added;
}

std::span<const double> Planner::solve(const Block& block, Rows<const double> change,
                                       double multiple, int batch, PathwiseDp& program) const {
  thread_local Matrix penalties;
  penalties = penalties_[batch];
  for (int k = 0; k < change.rows(); ++k) {
    add_scaled(penalties[block.landings[k]], multiple, change[k]);
  }
  return program.solve(penalties);
}

void Planner::trace(const Block& block, const PathwiseDp& program, std::span<const double> values,
                    Rows<const double> change, int batch, Plans& plans) const {
  for (int lane = 0; lane < paths_in_batch(problem_.paths().count(), batch); ++lane) {
    const int path = batch * kBatch + lane;
    const std::span<int> made = plans.landings[path];
    std::ranges::fill(made, Plans::kNone);
    plans.changed_values[path] = values[lane];
    plans.values[path] = values[lane];
    for (int node = 0, count = 0; graph_.nodes()[node].stage < block.last_stage;) {
      const Arc& arc = graph_.arcs()[program.contest(node, lane).best];
      if (arc.landing == graph_.no_landing()) {
        break;
      }
      node = arc.next;
      if (node < block.nodes.front()) {
        continue;
      }
      if (const int index = index_in(block, arc.landing); index != Plans::kNone) {
        made[count] = index;
        plans.values[path] += change[made[count++]][lane];
      }
    }
  }
}

std::vector<double> Planner::slope(const Block& block, const Plans& plans) const {
  return problem_.slope(block.nodes, [&](int batch) {
    thread_local Matrix flows;
    flows.reshape(graph_.landing_count(), kBatch);
    for (const int landing : block.landings) {
      std::ranges::fill(flows[landing], 0.0);
    }
    for (int lane = 0; lane < paths_in_batch(problem_.paths().count(), batch); ++lane) {
      for (const int made : plans.landings[batch * kBatch + lane]) {
        if (made != Plans::kNone) {
          flows[block.landings[made]][lane] = 1;
        }
      }
    }
    return flows.view();
  });
}

std::vector<Planner::Detour> Planner::detours(const Block& block, int batch, int most) {
  const auto program = programs_.borrow();
  prepare(block, {}, batch, *program);
  program->solve(penalties_[batch]);
  const auto is_last = [&](const Arc* arc) { return arc->landing == graph_.no_landing(); };
  std::vector<Detour> all;
  for (int lane = 0; lane < paths_in_batch(problem_.paths().count(), batch); ++lane) {
    std::vector<Contest> contests = {program->contest(0, lane)};
    while (!is_last(&graph_.arcs()[contests.back().best])) {
      contests.push_back(program->contest(graph_.arcs()[contests.back().best].next, lane));
    }
    std::erase_if(contests, [](const Contest& contest) { return !std::isfinite(contest.gap); });
    std::ranges::stable_sort(contests, {}, &Contest::gap);
    for (int count = 0; const Contest& contest : contests) {
      Detour detour{lane, contest.gap};
      // The two plans are followed, the one that is behind first, until they meet or end.
      std::array arcs = {&graph_.arcs()[contest.best], &graph_.arcs()[contest.second]};
      const auto place = [&](const Arc* arc) { return is_last(arc) ? INT_MAX : arc->next; };
      while (arcs[0]->landing != arcs[1]->landing) {
        const std::array places = {place(arcs[0]), place(arcs[1])};
        for (const int side : {0, 1}) {
          if (places[side] <= places[1 - side]) {
            if (const int index = index_in(block, arcs[side]->landing); index != Plans::kNone) {
              detour.landings.emplace_back(index, side == 0 ? 1 : -1);
            }
            arcs[side] = &graph_.arcs()[program->contest(arcs[side]->next, lane).best];
          }
        }
      }
      if (!detour.landings.empty() && count++ < most) {
        all.push_back(std::move(detour));
      }
    }
  }
  return all;
}

void Planner::apply(const Block& block, const Change& change) {
  for_each_batch(problem_.context(), shards_, [&](int /*shard*/, int batch) {
    thread_local Matrix added;
    change(batch, added.reshape(count_of(block.landings), kBatch));
    for (int k = 0; k < added.rows(); ++k) {
      add_scaled(penalties_[batch][block.landings[k]], 1, added[k]);
    }
  });
}

}  // namespace pathwise
