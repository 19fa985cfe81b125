#include "bounds/triggers/action_map.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <stdexcept>
#include <utility>

#include "bounds/evaluation/fit_parts.hpp"
#include "bounds/triggers/decision_scan.hpp"
#include "bounds/triggers/spot_moves.hpp"
#include "bounds/triggers/trigger_noise.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

constexpr double kMaxMomentBytes = 64e6;
constexpr int kScans = 3;

/// Use one object per thread.
class TriggerScanner {
 public:
  TriggerScanner(const Graph& graph, const Fit& fit, const LevelMoments& moments)
      : graph_(graph),
        fit_(fit),
        moments_(moments),
        names_(graph.problem().asset->action_names()),

        program_(PathwiseDp::make(graph)),
        control_(fit.policy ? nullptr : std::make_unique<Penalties>(graph)),
        policy_(state_of(graph).make_policy_run(graph, fit.policy.get(), control_.get())) {}

  std::vector<Band> bands(int stage, const SpotMove& move, const Position& position) {
    std::vector<DecisionRange> ranges = scan_decisions(
        move.reach(), kScans, policy_->reach(stage, position),
        [&](std::span<const double> levels) { return ask(stage, move, position, levels); });
    if (ranges.size() > 1) {
      ranges = without_noise(ranges, fit_at_points(ranges, stage, move, position));
    }
    return bands_of(ranges, names_,
                    [&](double level) { return moments_.price(move.commodity, stage, level); });
  }

 private:
  Curves moved_curves(int stage, const SpotMove& move, std::span<const double> levels) {
    const int commodities = graph_.problem().commodities;
    prices_.reshape(count_of(move.slopes), kBatch);
    for (int row = 0; row < prices_.rows(); ++row) {
      std::ranges::transform(levels, prices_[row].begin(), [&](double level) {
        return moments_.price(row % commodities, stage + row / commodities, move.level(row, level));
      });
    }
    return {stage, commodities, prices_};
  }

  std::span<const Decision> ask(int stage, const SpotMove& move, const Position& position,
                                std::span<const double> levels) {
    const Curves curves = moved_curves(stage, move, levels);
    program_->set_payoffs(stage, curves.spots());
    if (control_) {
      control_->expect(*fit_.values, curves);
    }
    policy_->move_to(position);
    return policy_->step(curves, program_->payoffs());
  }

  std::vector<FitAtPoint> fit_at_points(const std::vector<DecisionRange>& ranges, int stage,
                                        const SpotMove& move, const Position& position) {
    const std::vector<double> points = points_within(ranges);
    std::vector<FitAtPoint> answers;
    for (int first = 0; first < count_of(points); first += kBatch) {
      const int count = std::min(count_of(points) - first, kBatch);
      std::vector<double> levels(points.begin() + first, points.begin() + first + count);
      levels.resize(kBatch, levels.back());
      ask(stage, move, position, levels);
      std::map<int, Matrix> by_stage;
      const auto residual = [&](int landing, int path) {
        if (!fit_.values || landing == graph_.no_landing()) {
          return 0.0;
        }
        const int node = graph_.landings()[landing].node;
        const int later = graph_.nodes()[node].stage;
        if (!by_stage.contains(later)) {
          by_stage[later] = residuals(later, move.commodity, levels);
        }
        const std::vector<int>& free = graph_.stage(later).free_nodes;
        return by_stage[later][std::ranges::lower_bound(free, node) - free.begin()][path];
      };
      for (int path = 0; path < count; ++path) {
        FitAtPoint& answer = answers.emplace_back(FitAtPoint{levels[path]});
        for (const DecisionRange& range : ranges) {
          const auto [value, landing] =
              policy_->estimate_decision(stage, position, range.typical, program_->payoffs(), path);
          answer.values.push_back(value);
          answer.errors.push_back(
              landing.interpolate([&](int row) { return residual(row, path); }));
        }
      }
    }
    return answers;
  }

  /// The Bellman residual of a stage's free nodes: the fitted value less that of the best choice.
  Matrix residuals(int stage, int commodity, std::span<const double> levels) {
    const std::vector<int>& modes = graph_.stage(stage).free_modes;
    Matrix fitted(count_of(modes), kBatch);
    const std::vector<SpotMove> moves = spot_moves(moments_.at(stage));
    if (const auto move = std::ranges::find(moves, commodity, &SpotMove::commodity);
        move != moves.end()) {
      const Curves curves = moved_curves(stage, *move, levels);
      fit_.values->expected(stage, modes, curves, fitted);
      scale_by(fitted.all(), graph_.problem().discount[stage]);
      Matrix best(count_of(modes), kBatch);
      program_->set_continuation_values(*fit_.values, curves);
      program_->best_values(stage, best);
      add_scaled(fitted.all(), -1, best.all());
    }
    return fitted;
  }

  const Graph& graph_;
  const Fit& fit_;
  const LevelMoments& moments_;
  std::vector<std::string> names_;
  Matrix prices_;

  std::unique_ptr<PathwiseDp> program_;
  std::unique_ptr<Penalties> control_;
  std::unique_ptr<PolicyRun> policy_;
};

}  // namespace

std::vector<ActionBands> map_actions(const Problem& problem, const Fit& fit, const Profile& profile,
                                     std::uint64_t seed, Context& context) {
  const int stages = problem.simulation.stages;
  if (problem.is_certain || (fit.policy && find_capability<FixedPlan>(*fit.policy) != nullptr)) {
    return {};
  }
  const int maturities = maturities_of(fit);
  if (LevelMoments::memory_bytes(problem, maturities) > kMaxMomentBytes) {
    throw std::runtime_error("its policy reads too many prices over too many stages");
  }
  context.progress("finding trigger prices", 0);
  const Graph graph(problem);

  const LevelMoments moments(problem, maturities, seed, context);
  Pool<TriggerScanner> scanners(
      [&] { return std::make_unique<TriggerScanner>(graph, fit, moments); });
  // Estimates for stage 0 were fitted on today's curves alone, and do not respond when those move.
  const int first = !fit.policy && inner_samples(fit.values.get()) > 0 ? 1 : 0;
  std::vector<std::vector<ActionBands>> by_stage(stages);
  for_each_batch(context, Shards(stages), [&](int /*shard*/, int stage) {
    if (stage < first) {
      return;
    }
    const auto scanner = scanners.borrow();
    for (const SpotMove& move : spot_moves(moments.at(stage))) {
      for (const Position& position : profile.usual[stage]) {
        if (std::vector<Band> bands = scanner->bands(stage, move, position); !bands.empty()) {
          by_stage[stage].push_back(
              {stage, move.commodity, state_of(graph).name_of(graph, position), std::move(bands)});
        }
      }
    }
  });
  std::vector<ActionBands> map;
  for (std::vector<ActionBands>& part : by_stage) {
    std::ranges::move(part, std::back_inserter(map));
  }
  return map;
}

}  // namespace pathwise
