#include "host/evaluation/action_map.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <stdexcept>

#include "host/evaluation/tally.hpp"
#include "host/policies/policy_run.hpp"
#include "host/simulation/enclosure.hpp"
#include "host/simulation/spot_moves.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {
namespace {

constexpr double kMostMomentBytes = 64e6;
// After the first scan, each narrows down the changes that have been found.
constexpr int kScans = 3;

/// What tells one band from the next.
struct Choice {
  int name = 0;
  std::optional<double> volume;

  bool operator==(const Choice&) const = default;
};

/// By the spot price's level.
using Choices = std::map<double, Choice>;

/// A level for each path of a batch, spread evenly over the intervals in which the choice changes.
std::vector<double> levels_at_changes(const Choices& choices) {
  std::vector<std::pair<double, double>> changes;
  for (auto low = choices.begin(), high = std::next(low); high != choices.end(); low = high++) {
    if (low->second != high->second) {
      changes.emplace_back(low->first, high->first);
    }
  }
  std::vector<double> levels;
  const int each = changes.empty() ? 0 : kBatch / count_of(changes);
  for (const auto& [low, high] : changes) {
    for (int k = 1; k <= each; ++k) {
      levels.push_back(std::lerp(low, high, k / (each + 1.0)));
    }
  }
  return levels;
}

/// Use one object per thread.
class Mapper {
 public:
  Mapper(const Graph& graph, const Fit& fit, const LevelMoments& moments)
      : graph_(graph),
        fit_(fit),
        moments_(moments),
        names_(graph.problem().asset->action_names()),
        enclosure_(graph.problem()),
        program_(PathwiseDp::make(graph)),
        control_(fit.policy ? nullptr : std::make_unique<Penalties>(graph)),
        policy_(PolicyRun::make(graph, fit.policy.get(), control_.get())) {}

  std::vector<Band> bands(int stage, const SpotMove& move, const Position& position) {
    const Interval reach = move.reach();
    std::vector<double> levels(kBatch);
    for (int path = 0; path < kBatch; ++path) {
      levels[path] = std::lerp(reach.low, reach.high, path / (kBatch - 1.0));
    }
    Choices choices;
    for (int scan = 0; scan < kScans && !levels.empty(); ++scan) {
      levels.resize(kBatch, levels.back());
      ask(stage, move, position, levels, choices);
      levels = levels_at_changes(choices);
    }

    const auto price = [&](double level) { return moments_.price(move.commodity, stage, level); };
    std::vector<Band> bands;
    for (auto last = choices.begin(), next = last; next != choices.end(); last = next++) {
      if (bands.empty() || next->second != last->second) {
        const double from = price((last->first + next->first) / 2);
        if (!bands.empty()) {
          bands.back().to = from;
        }
        bands.push_back({from, price(reach.high), names_[next->second.name], next->second.volume});
      }
    }
    return bands;
  }

 private:
  Curves show(int stage, const SpotMove& move, std::span<const double> levels) {
    const int commodities = graph_.problem().commodities;
    prices_.reshape(count_of(move.slopes), kBatch);
    for (int row = 0; row < prices_.rows(); ++row) {
      std::ranges::transform(levels, prices_[row].begin(), [&](double level) {
        return moments_.price(row % commodities, stage + row / commodities, move.level(row, level));
      });
    }
    return enclosure_.show({stage, commodities, prices_});
  }

  // Trades between the largest that are open either way count as one choice, whatever their size.
  void ask(int stage, const SpotMove& move, const Position& position,
           std::span<const double> levels, Choices& choices) {
    const Curves curves = show(stage, move, levels);
    program_->set_payoffs(stage, curves.spots());
    if (control_) {
      control_->expect(*fit_.values, curves);
    }
    policy_->place(position);
    const std::span<const Decision> taken = policy_->step(curves, program_->payoffs());
    const std::optional<Interval> reach = policy_->reach(stage, position);
    for (int path = 0; path < kBatch; ++path) {
      const auto& decision = taken[path];
      const bool is_partial = reach && decision.volume > 0 && decision.inventory > reach->low &&
                              decision.inventory < reach->high;
      choices[levels[path]] = {
          decision.name, reach && !is_partial ? std::optional(decision.volume) : std::nullopt};
    }
  }

  const Graph& graph_;
  const Fit& fit_;
  const LevelMoments& moments_;
  std::vector<std::string> names_;
  Matrix prices_;
  Enclosure enclosure_;
  std::unique_ptr<PathwiseDp> program_;
  std::unique_ptr<Penalties> control_;
  std::unique_ptr<PolicyRun> policy_;
};

}  // namespace

std::vector<ActionBands> map_actions(const Problem& problem, const Fit& fit, const Profile& profile,
                                     std::uint64_t seed, Context& context) {
  const int stages = problem.simulation.stages;
  if (stages == 1 || problem.prices->shocks() == 0 ||
      (fit.policy && find_capability<FixedPlan>(*fit.policy) != nullptr)) {
    return {};
  }
  const int maturities = maturities_of(fit);
  if (LevelMoments::memory_bytes(problem, maturities) > kMostMomentBytes) {
    throw std::runtime_error("its policy reads too many prices over too many stages");
  }
  context.progress("finding trigger prices", 0);
  const Graph graph(problem);
  const std::vector<std::string> modes = problem.asset->mode_names();
  const LevelMoments moments(problem, maturities, seed, context);
  Pool<Mapper> mappers([&] { return std::make_unique<Mapper>(graph, fit, moments); });
  // Estimates that were fitted on today's one state do not follow the curves when those move.
  const int first = !fit.policy && inner_samples(fit.values.get()) > 0 ? 1 : 0;
  std::vector<std::vector<ActionBands>> by_stage(stages);
  for_each_batch(context, Shards(stages), [&](int /*shard*/, int stage) {
    if (stage < first) {
      return;
    }
    const auto mapper = mappers.borrow();
    for (const SpotMove& move : spot_moves(moments.at(stage))) {
      for (const Position& position : profile.usual[stage]) {
        by_stage[stage].push_back({stage, move.commodity,
                                   graph.has_inventory() ? graph.inventory_name(position.inventory)
                                                         : modes[graph.nodes()[position.node].mode],
                                   mapper->bands(stage, move, position)});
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
