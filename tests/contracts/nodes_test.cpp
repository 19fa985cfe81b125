// What makes both bounds of an inventory valid, however poor the fit and however few the nodes.
#include <algorithm>
#include <random>

#include "cases.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "random_store.hpp"
#include "state/inventory/inventory_nodes.hpp"
#include "state/inventory/trades.hpp"
#include "state/problem/problem.hpp"
#include "state/space/policy_run.hpp"
#include "state/space/state_space.hpp"
#include "state/trading/exact_plan.hpp"

namespace pathwise::test {
namespace {

/// Calls use(dice, store, model) for the random contracts that can be met.
template <typename Use>
void for_random_stores(int cases, const Use& use) {
  int met = 0;
  for (int seed = 0; seed < cases; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const RandomStore store(dice, dice.roll(2, 14), seed % 4 > 0, seed % 3 == 0);
    const Settings settings =
        store.settings() + Settings{set("simulation.inventory_nodes", dice.roll(2, 12))};
    if (const std::string error = refusal(contract("store"), settings); error == "accepted") {
      ++met;
      use(dice, store, Model(contract("store"), settings));
    } else {
      EXPECT_THAT(error, HasSubstr("cannot be met"));
    }
  }
  EXPECT_GT(met, cases / 2);
}

Matrix random_rows(Dice& dice, int rows, double low, double high) {
  Matrix numbers(rows, kBatch);
  std::ranges::generate(numbers.all(), [&] { return dice.draw(low, high); });
  return numbers;
}

/// The dual bound of each path. The one payoff is the spot price, of which `spots` has a row per
/// stage.
std::array<double, kBatch> dual_bounds(const Graph& graph, Rows<const double> spots,
                                       Rows<const double> penalties) {
  const auto program = PathwiseDp::make(graph);
  for (int stage = 0; stage < graph.stages(); ++stage) {
    program->set_payoffs(stage, spots.slice(stage, 1));
  }
  std::array<double, kBatch> bounds{};
  state_of(graph).make_dual_solver(graph)->solve(*program, penalties, bounds);
  return bounds;
}

/// Another asset's inventory, with terms of the test's own.
class Altered final : public Asset, public Inventory {
 public:
  Altered(const Problem& problem, const std::function<void(int, InventoryTerms&)>& alter)
      : asset_(*problem.asset), inventory_(*find_capability<Inventory>(asset_)), alter_(alter) {}

  std::vector<std::string> mode_names() const override { return {}; }
  std::vector<std::string> action_names() const override { return asset_.action_names(); }
  int initial_mode() const override { return 0; }
  std::vector<Action> actions(int /*stage*/) const override { return {}; }
  int payoff_count() const override { return 1; }
  void payoffs(int stage, Rows<const double> spots, Rows<double> out) const override {
    asset_.payoffs(stage, spots, out);
  }
  std::string inventory_name() const override { return "level"; }
  double initial_inventory() const override { return inventory_.initial_inventory(); }
  InventoryTerms terms(int stage) const override {
    InventoryTerms terms = inventory_.terms(stage);
    alter_(stage, terms);
    return terms;
  }
  const void* capability(std::string_view name) const override {
    return name == Inventory::kName ? static_cast<const Inventory*>(this) : nullptr;
  }

 private:
  const Asset& asset_;
  const Inventory& inventory_;
  std::function<void(int, InventoryTerms&)> alter_;
};

// A penalty is a reward by inventory, so the exact plan can pay it too. Prices may be negative.
TEST(Nodes, NoPlanBeatsTheUpperBoundUnderAnyPenalties) {
  double excess = 0;
  double size = 0;
  for_random_stores(40, [&](Dice& dice, const RandomStore& store, const Model& model) {
    Problem uncertain = model.problem();
    uncertain.is_certain = false;  // Or the dual solver would take one path for all.
    const Graph graph(uncertain);
    const Matrix payoffs = random_rows(dice, store.stages, -2, 5);
    const Matrix penalties = random_rows(dice, graph.landing_count(), 0, store.capacity / 2);
    const std::array<double, kBatch> bounds = dual_bounds(graph, payoffs, penalties);
    const InventoryNodes fitted(uncertain, *find_capability<Inventory>(*uncertain.asset),
                                uncertain.state->node_density()->per_stage);
    for (const int path : {0, 37, 63}) {
      const Altered charged(model.problem(), [&](int stage, InventoryTerms& terms) {
        const std::vector<double>& nodes = fitted.nodes()[stage].inventories;
        for (int node = 0; stage + 1 < store.stages && node < count_of(nodes); ++node) {
          terms.cash.push_back({nodes[node], -penalties[graph.first_landing(stage) + node][path] /
                                                 model.problem().discount[stage]});
        }
      });
      const Problem problem =
          make_problem(model.problem().simulation, charged, *model.problem().prices);
      const double best =
          exact_plan(Graph(problem), InventoryNodes(problem, charged, 0).trades(), payoffs, path)
              .value;
      EXPECT_GE(bounds[path], best - 1e-6 * store.capacity);
      excess += (bounds[path] - best) / store.capacity;
      size += std::abs(best) / store.capacity;
    }
  });
  EXPECT_LT(excess, 0.05 * size);
}

class Erratic final : public Policy {
 public:
  Erratic(Dice& dice, double size) : dice_(dice), size_(size) {}
  int maturities() const override { return 1; }
  void action_values(const Curves& /*curves*/, Rows<double> out) const override {
    std::ranges::generate(out.all(), [&] { return dice_.draw(0, size_); });
  }

 private:
  Dice& dice_;
  double size_;
};

TEST(Nodes, NoPolicyBreaksALimitOrIsPaidForMoreThanItTrades) {
  for_random_stores(40, [](Dice& dice, const RandomStore& store, const Model& model) {
    const Graph graph(model.problem());
    const Erratic policy(dice, store.capacity * dice.draw(0, 5));
    const auto run = state_of(graph).make_policy_run(graph, &policy, nullptr);
    const Matrix spots = random_rows(dice, store.stages, 1, 5);
    const double slack = 1e-10 * store.capacity;
    std::vector<double> levels(kBatch, store.initial);
    std::vector<double> cash(kBatch);
    for (int stage = 0; stage < store.stages; ++stage) {
      const auto decisions = run->step({stage, 1, spots.view().slice(stage, 1)}, spots);
      const bool last = stage + 1 == store.stages;
      for (int path = 0; path < kBatch; ++path) {
        const double sold = decisions[path].legs[0].amount;
        const double added = std::max(-sold, 0.0) / (1 + store.injection_loss[stage]);
        const double removed = std::max(sold, 0.0);
        double& level = levels[path];
        ASSERT_LE(added, store.rate_at(store.injection[stage], level) + slack);
        ASSERT_LE(removed, store.rate_at(store.withdrawal[stage], level) + slack);
        level += added - removed;
        ASSERT_GE(level, store.floors[stage] - slack);
        ASSERT_LE(level, store.ceilings[stage] + slack);
        ASSERT_NEAR(level, last ? store.final.value_or(level) : level, slack);
        const double spot = spots[stage][path];
        cash[path] += std::exp(-store.interest * stage / 12) *
                      (sold * spot - added * store.injection_cost[stage] -
                       removed * store.withdrawal_cost[stage] - level * store.holding_cost[stage] +
                       (last ? level * store.final_value.value_or(spot) : 0));
        level *= 1 - store.standing_loss[stage];
      }
    }
    EXPECT_THAT(cash, testing::Pointwise(testing::DoubleNear(10 * slack), run->cash_flows()));
  });
}

TEST(Nodes, TheChancesOfLandingsAreTheSlopesOfTheSmoothedValue) {
  for_random_stores(10, [](Dice& dice, const RandomStore& store, const Model& model) {
    const Graph graph(model.problem());
    const auto program = PathwiseDp::make(graph);
    for (int stage = 0; stage < store.stages; ++stage) {
      program->set_payoffs(stage, random_rows(dice, 1, 2, 5));
    }
    const double tau = 0.1 * store.capacity;
    const Matrix along = random_rows(dice, graph.landing_count(), -tau, tau);
    Matrix penalties = random_rows(dice, graph.landing_count(), 0, store.capacity);
    Matrix flows;
    const double exact = program->solve(penalties)[5];
    EXPECT_NEAR(program->solve_smoothed(penalties, 1e-9 * tau, flows)[5], exact, 1e-6 * tau);
    const double before = program->solve_smoothed(penalties, tau, flows)[5];
    double slope = 0;
    for (int landing = 0; landing < graph.landing_count(); ++landing) {
      slope -= flows[landing][5] * along[landing][5];
    }
    add_scaled(penalties.all(), 1e-6, along.all());
    EXPECT_NEAR((program->solve_smoothed(penalties, tau, flows)[5] - before) / 1e-6, slope,
                1e-4 * tau);
  });
}

TEST(Nodes, TermsThatAreNotSoundAreAFaultOfTheAsset) {
  const Model model(contract("store"), {});
  const auto fault = [&](const std::function<void(InventoryTerms&)>& spoil) -> std::string {
    try {
      make_problem(model.problem().simulation,
                   Altered(model.problem(),
                           [&](int stage, InventoryTerms& terms) {
                             if (stage == 3) {
                               spoil(terms);
                             }
                           }),
                   *model.problem().prices);
      return "none";
    } catch (const std::runtime_error& error) {
      return error.what();
    }
  };
  EXPECT_THAT(fault([](InventoryTerms& terms) {
                terms.most = {{2, 1}, {1, 1}};
              }),
              AllOf(HasSubstr("stage 3"), HasSubstr("do not rise")));
  EXPECT_THAT(fault([](InventoryTerms& terms) {
                terms.least = {{0, 0}, {9, 4}};
              }),
              HasSubstr("above the most"));
  EXPECT_THAT(fault([](InventoryTerms& terms) { terms.added.name = 9; }),
              HasSubstr("name an action"));
  EXPECT_THAT(fault([](InventoryTerms& terms) { terms.held.payoff = 1; }),
              HasSubstr("use a payoff"));
  EXPECT_THAT(fault([](InventoryTerms& terms) { terms.kept = 0; }), HasSubstr("keep a share"));
  EXPECT_THAT(fault([](InventoryTerms& terms) { terms.floor = 9.9; }), HasSubstr("no plan"));
}

// A forced change that turns from a rise into a fall, as no built-in asset has.
TEST(Nodes, AnInventoryThatMustMoveIsWorthItsLinearProgram) {
  for (int seed = 0; seed < 10; ++seed) {
    Dice dice(seed);
    const std::vector<double> prices = dice.curve(12, 2, 5);
    const Model model(contract("store"), {set("prices.curves.gas", prices)});
    const Altered forced(model.problem(), [](int /*stage*/, InventoryTerms& terms) {
      terms.least = {{0, 0.7}, {10, -4.3}};
      terms.most = {{0, 3.1}, {10, -0.9}};
    });
    std::vector<LpColumn> levels = {{0, 0, 0}};
    std::vector<LpRow> rows;
    for (int stage = 0; stage < 12; ++stage) {
      levels.back().cost += prices[stage];
      levels.push_back({-prices[stage], 0, 10});
      rows.push_back({0.7, kInfinity, {stage + 1, stage}, {1, -0.5}});
      rows.push_back({-kInfinity, 3.1, {stage + 1, stage}, {1, -0.6}});
    }
    Problem problem = make_problem(model.problem().simulation, forced, *model.problem().prices, 5);
    problem.is_certain = false;  // So that the dual bound is the one between nodes.
    const Graph graph(problem);
    const double exact = maximum("clp", levels, rows).value();
    EXPECT_NEAR(best_plan(graph).value, exact, 1e-8);

    Matrix payoffs(12, kBatch);
    for (int stage = 0; stage < 12; ++stage) {
      std::ranges::fill(payoffs[stage], prices[stage]);
    }
    EXPECT_THAT(dual_bounds(graph, payoffs, Matrix(graph.landing_count(), kBatch))[0],
                AllOf(testing::Ge(exact - 1e-8), testing::Le(exact + 0.2)));
  }
}

}  // namespace
}  // namespace pathwise::test
