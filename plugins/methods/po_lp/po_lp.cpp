// The pathwise linear program as the paper writes it (Yang et al., PLP). A variable U per path and
// node is at least each action's reward, less its penalty, plus the next U. It suits small
// problems, and is the check on the faster methods.
#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/lp.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/po.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {
namespace {

/// Columns: the coordinates, then U by path and node. Money is counted in `unit`, since a
/// backend's tolerances are absolute.
class WholeProgram {
 public:
  WholeProgram(PathwiseProblem& problem, double unit)
      : problem_(problem),
        graph_(problem.graph()),
        unit_(unit),
        columns_(problem.size() + problem.paths().count() * graph_.nodes().size()),
        rows_(problem.paths().batches()) {
    // At the origin, the only penalties are those of the pinned nodes.
    problem.for_each_batch_of(problem.paths(), Point(problem.size()),
                              [&](PathwiseProblem::Batch& batch) { add_batch(batch); });
  }

  void load(LinearProgram& program) const {
    program.add_columns(columns_);
    for (const std::vector<LpRow>& rows : rows_) {
      program.add_rows(rows);
    }
  }

 private:
  [[nodiscard]] int value_column(int path, int node) const {
    return problem_.size() + path * count_of(graph_.nodes()) + node;
  }

  // A row per coordinate of the landing's node: the penalty of one unit of it.
  [[nodiscard]] Matrix unit_penalties(int batch, const Landing& landing) const {
    const Paths& paths = problem_.paths();
    Matrix penalties(problem_.rank(landing.node), kBatch);
    problem_.unit_penalties(landing.node, paths.curves(batch, landing.from),
                            paths.curves(batch, graph_.nodes()[landing.node].stage), penalties);
    return penalties;
  }

  void add_batch(const PathwiseProblem::Batch& batch) {
    const int paths = paths_in_batch(problem_.paths().count(), batch.index);
    for (int node = 0; node < count_of(graph_.nodes()); ++node) {
      for (const Arc& arc : graph_.arcs(graph_.nodes()[node])) {
        const bool lands = arc.landing != graph_.no_landing();
        const Matrix penalties =
            lands ? unit_penalties(batch.index, graph_.landings()[arc.landing]) : Matrix();
        for (int lane = 0; lane < paths; ++lane) {
          const int path = batch.index * kBatch + lane;
          const double reward =
              arc.constant + arc.amount * batch.program->payoffs()[arc.payoff][lane];
          LpColumn& value = columns_[value_column(path, node)];
          value.cost = node == 0 ? 1 : 0;
          if (!lands) {
            value.lower = std::max(value.lower, reward / unit_);
            continue;
          }
          LpRow row{.lower = (reward - batch.penalties.rows()[arc.landing][lane]) / unit_,
                    .columns = {value_column(path, node), value_column(path, arc.next)},
                    .values = {1, -1}};
          for (int k = 0; k < penalties.rows(); ++k) {
            row.columns.push_back(problem_.offset(arc.next) + k);
            row.values.push_back(penalties[k][lane]);
          }
          rows_[batch.index].push_back(std::move(row));
        }
      }
    }
  }

  const PathwiseProblem& problem_;
  const Graph& graph_;
  double unit_;
  std::vector<LpColumn> columns_;
  std::vector<std::vector<LpRow>> rows_;  // By batch.
};

double most_nonzeros(const Problem& problem, const Basis& basis) {
  const Graph graph(problem);
  double per_path = count_of(graph.nodes());
  for (const Arc& arc : graph.arcs()) {
    if (arc.landing != graph.no_landing()) {
      per_path += 2 + basis.size(graph.nodes()[arc.next].stage);
    }
  }
  return per_path * problem.simulation.training_paths;
}

class PoLp final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "Pathwise optimization as one linear program, for small problems.",
            {basis_option(), PathwiseSettings::lp_option(), PathwiseSettings::precondition_option(),
             Option::integer("max_nonzeros", "A larger LP is refused, since it could take hours.")
                 .between(1, 1e9)
                 .or_default(5'000'000),
             PathwiseSettings::validate_option(), inner_samples_option()}};
  }

  explicit PoLp(const Setup& setup)
      : settings_(setup),
        backend_(setup.lp("lp")),
        nonzeros_(most_nonzeros(setup.problem(), *settings_.basis)) {
    const Value& limit = setup.options()["max_nonzeros"];
    if (nonzeros_ > limit.number) {
      throw setup.options().error(fmt::format(
          "is too large for po_lp: its LP has up to {:.3g} nonzeros, and max_nonzeros is {}. Use "
          "po_cbcd or po_smooth, which solve the same problem at any size, or fewer stages or "
          "maturities. Far fewer training paths would make the penalties worthless",
          nonzeros_, limit.integer));
    }
  }

  [[nodiscard]] double memory_bytes() const override {
    const Graph graph(settings_.problem);
    const double lines = 1.0 * settings_.problem.simulation.training_paths *
                         (count_of(graph.nodes()) + count_of(graph.arcs()));
    return pathwise_memory_bytes(graph, settings_, 0) + kBytesPerNonzero * nonzeros_ +
           kBytesPerLine * lines;
  }
  [[nodiscard]] Needs needs(int threads) const override {
    return pathwise_needs(Graph(settings_.problem), settings_, 0, threads);
  }

  [[nodiscard]] Fit fit(Context& context) const override {
    PathwiseProblem problem(settings_, context);
    const Point zero = problem.zero_point();
    const double spread = problem.spread(zero) + 1e-3 * std::abs(problem.objective(zero));
    const double unit = spread > 0 ? spread : 1;

    context.progress("solving the pathwise LP", 0);
    const auto program = backend_->create();
    WholeProgram(problem, unit).load(*program);
    LpSolver solver(context);
    const LpSolution solution = solver.solve(*program);
    if (solution.status != LpStatus::optimal) {
      throw std::runtime_error(LpSolver::explain(solution.status));
    }
    Point point(solution.primal.begin(), solution.primal.begin() + problem.size());
    scale_by(point, unit);

    Diagnostics diagnostics{{"lp_objective", unit * solution.objective / problem.paths().count()}};
    solver.report(diagnostics);
    if (settings_.validate) {
      Incumbent incumbent(problem, problem.lsm_point());
      incumbent.offer(point, problem.objective(point));
      incumbent.report(diagnostics);
      point = incumbent.point();
    }
    return problem.finish(point, diagnostics);
  }

 private:
  PathwiseSettings settings_;
  std::shared_ptr<const LpBackend> backend_;
  double nonzeros_;
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, po_lp, pathwise::PoLp)
