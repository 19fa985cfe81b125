#include "studies/verify/derivatives.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>

#include "bounds/simulation/sensitivities.hpp"
#include "studies/verify/expectations.hpp"
#include "studies/verify/sample.hpp"

namespace pathwise {
namespace {

// Presents the sensitivities as a basis, for test_expectations(). A spot price averages to today's
// forward price, so its derivative in that price must average 1.
class Sensitivities final : public Basis {
 public:
  explicit Sensitivities(const PriceModel& prices) : prices_(prices) {}

  [[nodiscard]] int size(int /*stage*/) const override {
    return static_cast<int>(prices_.commodities().size());
  }
  [[nodiscard]] int maturities() const override { return 1; }
  [[nodiscard]] std::string function_name(int /*stage*/, int function) const override {
    return "the sensitivity of " + prices_.commodities().at(function);
  }

  void evaluate(int stage, const Curves& curves, Rows<double> out) const override {
    std::ranges::fill(out.all(), curves.stage() < stage ? 1 : NAN);
    if (curves.stage() == stage) {
      find_capability<SpotSensitivity>(prices_)->spot_sensitivity(curves, out);
    }
  }

 private:
  const PriceModel& prices_;
};

void find_number(Value& value, double number, std::vector<Value*>& found) {
  if ((value.type == Value::Type::number || value.type == Value::Type::integer) &&
      value.number == number) {
    found.push_back(&value);
  }
  for (Value& item : value.items) {
    find_number(item, number, found);
  }
}

// Rebuilds the model with one forward price raised by `bump`. Null unless an option gives that
// price.
std::shared_ptr<const PriceModel> bumped(const PriceModelRecipe& recipe, double forward,
                                         int commodity, int stage, double bump) {
  Value options = recipe.options;
  std::vector<Value*> candidates;
  find_number(options, forward, candidates);
  // If several options have that price, try first the list item whose index is the stage.
  std::ranges::stable_partition(candidates, [&](const Value* candidate) {
    return candidate->key.ends_with(fmt::format("[{}]", stage));
  });
  candidates.resize(std::min<std::size_t>(candidates.size(), 64));
  for (Value* candidate : candidates) {
    const Value original = *candidate;
    candidate->type = Value::Type::number;
    candidate->number += bump;
    try {
      std::shared_ptr<const PriceModel> model = recipe.build(options);
      const double moved = model->initial_forward(commodity, stage);
      if (std::abs(moved - forward - bump) <= 1e-3 * std::abs(bump)) {
        return model;
      }
    } catch (const InputError&) {
      // The number belonged to some other option, which cannot be raised.
    }
    *candidate = original;
  }
  return nullptr;
}

// Compares with a central difference on the same shocks. False if the curve cannot be moved.
bool check_difference(const TestBed& bed, const PriceModelRecipe& recipe, int commodity,
                      int stage) {
  constexpr double kBump = 1e-3;
  constexpr double kAllowed = 1e-2;
  const Problem& problem = bed.problem;
  const NanMatrix shocks = draw_shocks(bed, kPathMultiple);
  const double forward = problem.prices->initial_forward(commodity, stage);
  const double bump = kBump * std::abs(forward);
  std::vector<NanMatrix> sides;
  for (const double change : {bump, -bump}) {
    const auto model = bump > 0 ? bumped(recipe, forward, commodity, stage, change) : nullptr;
    if (!model) {
      return false;
    }
    Problem moved = problem;
    moved.prices = model.get();
    sides.push_back(simulate(moved, shocks, 1)[stage]);
  }
  const NanMatrix spots = simulate(problem, shocks, 1)[stage];
  NanMatrix given(problem.commodities, kPathMultiple);
  Sensitivities(*problem.prices)
      .evaluate(stage, {stage, problem.commodities, spots.view()}, given.view());
  // Allow two misses, since the bump may carry a path across a kink or cause a jump.
  for (int path = 0, misses = 0; path < kPathMultiple; ++path) {
    const double derivative =
        (sides[0].view()[commodity][path] - sides[1].view()[commodity][path]) / (2 * bump);
    const double claim = given.view()[commodity][path];
    if (std::abs(claim - derivative) > kAllowed * std::max(std::abs(derivative), 1.0) &&
        ++misses > 2) {
      throw std::runtime_error(fmt::format(
          "spot_sensitivity() for {} at stage {} is {:.5g} on a path whose spot price moves by "
          "{:.5g} per unit of today's forward price",
          problem.prices->commodities()[commodity], stage, claim, derivative));
    }
  }
  return true;
}

}  // namespace

std::string check_derivatives(const TestBed& bed, const PriceModelRecipe& recipe) {
  check_sensitivities(bed.problem, bed.seed);
  const int stages = bed.problem.simulation.stages;
  bool moves_every_curve = true;
  for (int commodity = 0; commodity < bed.problem.commodities; ++commodity) {
    for (const int stage : std::set{stages / 2, stages - 1}) {
      moves_every_curve &= check_difference(bed, recipe, commodity, stage);
    }
  }
  std::vector<StagePair> steps;
  for (int stage = 1; stage < stages; ++stage) {
    steps.push_back({stage, 0});
  }
  test_expectations(bed, Sensitivities(*bed.problem.prices), steps, 1);
  return moves_every_curve ? "" : "not on a moved curve, since the options do not list its prices";
}

}  // namespace pathwise
