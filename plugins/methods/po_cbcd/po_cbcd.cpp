// Pathwise optimization by cyclic block coordinate descent (Yang et al., Algorithm 1).
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "joint_steps.hpp"
#include "minimize_block.hpp"
#include "pathwise/effort.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/po.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {
namespace {

constexpr int kExactSolves = 500;
constexpr int kJointSteps = 15;

int option_or(const Setup& setup, const char* name, int otherwise) {
  const Value* given = setup.options().find(name);
  return given != nullptr ? given->as_int() : otherwise;
}

void require_optimum(LpStatus status, const std::string& place) {
  if (status != LpStatus::optimal) {
    throw std::runtime_error(fmt::format("{} in {}", LpSolver::explain(status), place));
  }
}

class PoCbcd final : public SizedMethod {
 public:
  static Description describe() {
    return {
        PATHWISE_VERSION,
        "The paper's pathwise optimization: block PCA, then block coordinate descent by LP.",
        {basis_option(), PathwiseSettings::lp_option(),
         Option::text("start", "The first weights.", {"po_smooth", "lsm", "zero"})
             .or_default("po_smooth"),
         Option::integer("block_stages",
                         "Stages per block; 6 is the paper's partition. With 0, each stage and "
                         "mode is a block.")
             .between(0, 1e6)
             .or_default(0),
         Option::integer("block_solves",
                         "The most LP solves per block and sweep. If left out: 1 when block_stages "
                         "is 0, else 500, enough to reach the block's optimum.")
             .between(1, 1e6)
             .optional(),
         Option::integer(
             "joint_steps",
             "LPs after each sweep that move all blocks at once; 0 is plain Algorithm 1. "
             "If left out: 15, but 0 after po_smooth or with block_stages.")
             .between(0, 1e6)
             .optional(),
         Option::integer("max_sweeps",
                         "The most sweeps over the blocks. If left out: 1 after po_smooth, which "
                         "leaves little to gain, 2 with joint steps, else 20.")
             .between(0, 1e6)
             .optional(),
         Option::number("tolerance",
                        "Stop when a sweep lowers the objective by less than this share of it.")
             .between(0, 1)
             .or_default(1e-4),
         PathwiseSettings::precondition_option(), PathwiseSettings::validate_option(),
         inner_samples_option()}};
  }

  explicit PoCbcd(const Setup& setup)
      : settings_(setup),
        backend_(setup.lp("lp")),
        start_(setup.options()["start"].text),
        block_stages_(setup.options()["block_stages"].as_int()),
        joint_steps_(
            option_or(setup, "joint_steps", passes() == 0 && block_stages_ == 0 ? kJointSteps : 0)),
        max_sweeps_(option_or(setup, "max_sweeps",
                              passes() > 0       ? 1
                              : joint_steps_ > 0 ? 2
                                                 : 20)),
        block_solves_(option_or(setup, "block_solves", block_stages_ == 0 ? 1 : kExactSolves)),
        tolerance_(setup.options()["tolerance"].number) {}

  [[nodiscard]] double memory_bytes() const override {
    const Graph graph(settings_.problem);
    const int paths = settings_.problem.simulation.training_paths;
    const double penalties = kRowBytes * batches_for(paths) * graph.landing_count();
    const double coordinates =
        1.0 * count_of(graph.nodes()) * largest_size(settings_.problem, *settings_.basis);
    return pathwise_memory_bytes(graph, settings_, passes()) + penalties +
           (max_sweeps_ > 0 ? block_bytes(graph) : 0) +
           (joint_steps_ > 0 ? JointSteps::memory_bytes(graph, coordinates, paths) : 0);
  }
  [[nodiscard]] Needs needs(int threads) const override {
    const Graph graph(settings_.problem);
    Needs needs = pathwise_needs(graph, settings_, passes(), threads);
    needs.thread_bytes +=
        std::min(threads, batches_for(settings_.problem.simulation.training_paths)) *
        (PathwiseDp::memory_bytes(graph) + 2 * kRowBytes * graph.landing_count() +
         (joint_steps_ > 0 ? JointSteps::thread_bytes(graph) : 0));
    return needs;
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    PathwiseProblem problem(settings_, context);
    Incumbent incumbent(problem, start_ == "zero" ? problem.zero_point() : problem.lsm_point());
    Diagnostics diagnostics;
    const double first = incumbent.objective();
    if (passes() > 0) {
      minimize_smoothed(problem, passes(), incumbent, diagnostics);
    }
    diagnostics["gain_of_smoothing"] = first - incumbent.objective();
    Point point = incumbent.point();
    LpSolver solver(context);
    const auto sweeps = [&] {
      diagnostics["stop_reason"] = descend(problem, incumbent, point, solver, diagnostics);
    };
    if (!while_time_lasts(context, sweeps)) {
      diagnostics["stop_reason"] = "time limit";
      if (point != incumbent.point()) {
        incumbent.offer(point, problem.objective(point));
      }
    }
    solver.report(diagnostics);
    incumbent.report(diagnostics);
    return problem.finish(incumbent.point(), diagnostics);
  }

 private:
  [[nodiscard]] int passes() const { return start_ == "po_smooth" ? kDefaultPasses : 0; }

  // Later rounds add about as many pieces as the first, and a piece differs in a few landings.
  [[nodiscard]] double block_bytes(const Graph& graph) const {
    const double functions = largest_size(settings_.problem, *settings_.basis);
    const int stages = std::clamp(block_stages_, 1, graph.stages());
    const double size = functions * (block_stages_ == 0 ? 1 : stages * graph.width());
    const double pieces = std::min(block_solves_, 2) *
                          std::min<double>(pieces_per_round(static_cast<int>(std::min(size, 1e8))),
                                           settings_.problem.simulation.training_paths);
    const double nonzeros = pieces * std::min({size, 2 * functions * stages, 3 * functions});
    return kBytesPerNonzero * nonzeros + kBytesPerLine * (pieces + 3 * size);
  }

  /// Algorithm 1 from `point`, with any joint steps. Gives the reason why it stopped.
  std::string descend(PathwiseProblem& problem, Incumbent& incumbent, Point& point,
                      LpSolver& solver, Diagnostics& diagnostics) const {
    const std::vector<Block> blocks = partition(problem, block_stages_);
    std::vector<double> objectives = {incumbent.objective()};
    Planner planner(problem, point);
    const BlockSearch search = make_search(problem, blocks, point, planner, solver);

    std::optional<JointSteps> joint;
    if (joint_steps_ > 0 && !blocks.empty()) {
      joint.emplace(search);
    }
    double block_gain = 0;
    double joint_gain = 0;

    std::string reason = "sweep limit";
    for (int sweep = 0; sweep < max_sweeps_; ++sweep) {
      const double before = objectives.back();
      const auto report = [&](int done) {
        problem.context().progress(fmt::format("sweep {}: objective {:.6g}", sweep + 1, before),
                                   1.0 * done / (count_of(blocks) + joint_steps_));
        incumbent.offer_checkpoint(point);
      };
      for (int index = 0; index < count_of(blocks); ++index) {
        report(index);
        require_optimum(minimize_block(search, blocks[index], point),
                        fmt::format("the block that ends at stage {}", blocks[index].last_stage));
      }
      objectives.push_back(problem.objective(point));
      block_gain += before - objectives.back();
      if (joint) {
        for (int step = 0; step < joint_steps_; ++step) {
          report(count_of(blocks) + step);
          require_optimum(joint->step(point), "a joint step");
        }
        const double after_blocks = std::exchange(objectives.back(), problem.objective(point));
        joint_gain += after_blocks - objectives.back();
      }
      incumbent.offer(point, objectives.back());
      const bool solved = blocks.size() == 1 && block_solves_ >= kExactSolves;
      if (solved || before - objectives.back() <= tolerance_ * std::abs(before)) {
        reason = "converged";
        break;
      }
      if (incumbent.overfitting(2)) {
        reason = "worse on validation paths";
        break;
      }
    }
    diagnostics["objective_by_sweep"] = objectives;
    diagnostics["gain_of_blocks"] = block_gain;
    diagnostics["gain_of_joint_steps"] = joint_gain;
    diagnostics["blocks"] = 1.0 * count_of(blocks);
    return reason;
  }

  // A lone block is the whole problem, and is solved to rounding. One of many is solved to its
  // share of the tolerance, since the next block moves its optimum anyway.
  BlockSearch make_search(PathwiseProblem& problem, const std::vector<Block>& blocks,
                          const Point& point, Planner& planner, LpSolver& solver) const {
    const double objective = std::abs(problem.objective(point));
    const double spread = problem.spread(point) + 1e-3 * objective;
    const bool alone = blocks.size() <= 1;
    const double share = alone ? 0 : tolerance_ * objective / count_of(blocks);
    return {.planner = planner,
            .backend = *backend_,
            .solver = solver,
            .spread = spread > 0 ? spread : 1,
            .tolerance = std::max(share, 1e-11 * spread),
            .most_rounds = block_solves_};
  }

  PathwiseSettings settings_;
  std::shared_ptr<const LpBackend> backend_;
  std::string start_;
  int block_stages_;
  int joint_steps_;
  int max_sweeps_;
  int block_solves_;
  double tolerance_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, po_cbcd, pathwise::PoCbcd)
