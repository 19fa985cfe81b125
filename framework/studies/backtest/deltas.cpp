#include "studies/backtest/deltas.hpp"

#include <algorithm>
#include <vector>

#include "bounds/behaviour/payoff_slopes.hpp"
#include "bounds/simulation/simulator.hpp"
#include "bounds/simulation/stepper.hpp"

namespace pathwise {
namespace {

// The noise of so few paths is small beside the hedges' other errors. Little of it is traded, since
// each stage has the same random numbers every day.
constexpr int kHedgingBatches = 4;

/// Adds the discounted volumes that a stage's decisions sell, each times `sensitivity(commodity,
/// path)`: the derivative of the spot price in the forward price.
void add_deltas(const Problem& problem, const Curves& curves, std::span<const Decision> taken,
                const auto& sensitivity, Matrix& deltas) {
  const int stage = curves.stage();
  for (int commodity = 0; commodity < problem.commodities; ++commodity) {
    const Rows<const double> slopes = payoff_slopes(problem, curves, commodity);
    double sum = 0;
    for (int path = 0; path < kBatch; ++path) {
      sum += volume_sold(taken[path], slopes, path) * sensitivity(commodity, path);
    }
    deltas[commodity][stage] += problem.discount[stage] * sum / kBatch;
  }
}

}  // namespace

// What the shocks after a stage do to a level does not depend on the state at that stage. So paths
// are simulated on from the path without shocks, and then moved onto the curves that the market
// has.
struct DeltaEstimator::Simulation {
  Simulation(const Graph& graph, const Fit& fit)
      : problem(graph.problem()),
        follower(graph, fit),
        stepper(problem),
        normals(problem.prices->shocks(), kBatch),
        moves(problem.commodities, graph.stages()) {}

  void start(const MarketFilter& filter, Rows<const double> curves) {
    stepper.restart();
    std::ranges::fill(normals.all(), 0.0);
    while (stepper.stage() < filter.stage()) {
      stepper.advance(normals);
    }
    const Curves unshocked = stepper.branch(0, {}, problem.simulation.stages);
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      for (int stage = filter.stage(); stage < problem.simulation.stages; ++stage) {
        const double own = unshocked.forward(commodity, stage)[0];
        const double wanted = curves[commodity][stage];
        moves[commodity][stage] = filter.is_normal(commodity) ? wanted - own : wanted / own;
      }
    }
  }

  Curves moved_curves(const MarketFilter& filter) {
    const Curves own = stepper.branch(0, {}, follower.maturities());
    const WritableCurves moved(own.stage(), own.commodities(),
                               prices.reshape(own.prices().rows(), kBatch));
    for (int row = 0; row < own.prices().rows(); ++row) {
      const int commodity = row % own.commodities();
      const double move = moves[commodity][own.stage() + row / own.commodities()];
      const auto [times, plus] =
          filter.is_normal(commodity) ? std::pair(1.0, move) : std::pair(move, 0.0);
      std::ranges::transform(
          own.prices()[row], moved.prices()[row].begin(),
          [times = times, plus = plus](double price) { return times * price + plus; });
    }
    return moved;
  }

  const Problem& problem;
  PolicyFollower follower;
  Stepper stepper;
  Matrix normals;
  Matrix moves;  // By commodity and stage: a shift of a normal price, and a ratio of any other.
  Matrix prices;
};

DeltaEstimator::DeltaEstimator(const Graph& graph, const Fit& fit, std::uint64_t seed,
                               int first_stage)
    : graph_(graph), fit_(fit), seed_(seed), first_stage_(first_stage), simulations_([this] {
        return std::make_unique<Simulation>(graph_, fit_);
      }) {}

DeltaEstimator::~DeltaEstimator() = default;

// A plan is hedged by selling its own volumes, as its users do.
Matrix DeltaEstimator::estimate(const ShownMarket& market, const Turn& turn, Context& context) {
  Matrix curves(graph_.problem().commodities, graph_.stages());
  for (int commodity = 0; commodity < curves.rows(); ++commodity) {
    for (int stage = 0; stage < curves.columns(); ++stage) {
      curves[commodity][stage] = market.price(commodity, std::max(stage, market.filter().stage()));
    }
  }
  if (policy_is<RollingPlan>(fit_)) {
    return along_curves(
        best_plan_fit(graph_, [&](int commodity, int stage) { return curves[commodity][stage]; }),
        curves, turn);
  }
  return policy_is<FixedPlan>(fit_) ? along_curves(fit_, curves, turn)
                                    : by_simulation(market, curves, turn, context);
}

Matrix DeltaEstimator::along_curves(const Fit& fit, Rows<const double> curves,
                                    const Turn& turn) const {
  Matrix deltas(curves.rows(), curves.columns());
  PolicyFollower follower(graph_, fit);
  follower.move_to(turn.position);
  for (int stage = turn.stage; stage < graph_.stages(); ++stage) {
    const std::span<const Decision> taken = follower.step(
        stage, [&](int commodity, int delivery) { return curves[commodity][delivery]; });
    add_deltas(
        graph_.problem(), follower.curves(), taken,
        [](int /*commodity*/, int /*path*/) { return 1; }, deltas);
  }
  return deltas;
}

// These are pathwise deltas, as in BehaviourTally.
Matrix DeltaEstimator::by_simulation(const ShownMarket& market, Rows<const double> curves,
                                     const Turn& turn, Context& context) {
  const MarketFilter& filter = market.filter();
  std::vector<Matrix> deltas(kHedgingBatches, Matrix(curves.rows(), curves.columns()));
  context.parallel_for(kHedgingBatches, [&](int batch) {
    const auto simulation = simulations_.borrow();
    simulation->start(filter, curves);
    simulation->follower.move_to(turn.position);
    for (int stage = filter.stage() + 1; stage < graph_.stages(); ++stage) {
      stop_if_interrupted(context);
      const std::int64_t place = std::int64_t{first_stage_ + stage} * kHedgingBatches + batch;
      draw_normals(seed_, Stream::hedging, place * kBatch, simulation->normals);
      simulation->stepper.advance(simulation->normals);
      const Curves now = simulation->moved_curves(filter);
      const auto sensitivity = [&](int commodity, int path) {
        return filter.is_normal(commodity)
                   ? 1
                   : now.spots()[commodity][path] / curves[commodity][stage];
      };
      add_deltas(graph_.problem(), now, simulation->follower.step(now), sensitivity, deltas[batch]);
    }
  });
  Matrix mean(curves.rows(), curves.columns());
  for (const Matrix& of_batch : deltas) {
    add_scaled(mean.all(), 1.0 / kHedgingBatches, of_batch.all());
  }
  return mean;
}

}  // namespace pathwise
