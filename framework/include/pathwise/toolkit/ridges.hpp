// Toolkit: functions of the market's state that follow an option's kinks, and have exact
// expectations.
//
// - The price model must offer FactorDynamics or GaussianLogPrices; MarketState::of() checks that.
// - A basis derives from RidgeBasis, and sets each stage's functions before that stage is used.
// - Once set, everything here is safe from many threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "pathwise/dynamics.hpp"
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

using Vector = std::vector<double>;

/// Deliveries that stand for runs of their neighbours.
struct DeliveryRun {
  int delivery = 0;
  int count = 1;
};

/// Covers `first` to `last`: the nearest one by one, and then in ever longer runs.
std::vector<DeliveryRun> delivery_runs(int first, int last);

/// A market's state y at each stage: a few uncorrelated variables of mean 0 and variance 1, which
/// are normal unless there are jumps. It is linear in the prices' levels: their logs, or under
/// normal dynamics their multiples of a unit. So all that is built on it is free of units, and
/// needs only as many maturities as it takes to tell y: one, for one factor.
class MarketState {
 public:
  /// The price model offers FactorDynamics or GaussianLogPrices.
  explicit MarketState(const Problem& problem);

  /// For the plugin being built. Throws InputError if the price model does not suit.
  static std::shared_ptr<const MarketState> of(const Setup& setup, const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] int dimension(int stage) const { return stages_[stage].reader.rows(); }
  [[nodiscard]] int largest_dimension() const { return largest_dimension_; }
  /// The most maturities that observe() reads, counting from the state's own stage.
  [[nodiscard]] int maturities() const { return maturities_; }

  /// Writes a row per variable: the state of `stage`, or its expectation given earlier curves.
  void observe(int stage, const Curves& curves, Rows<double> out) const;

  /// The curves that states imply: the reverse of observe().
  void imply(Rows<const double> states, const WritableCurves& curves) const;

  /// A contract's price at a stage is central_price(...) * exp(exposure(...).y), or under normal
  /// dynamics central_price(...) + unit(...) * exposure(...).y.
  [[nodiscard]] Vector exposure(int stage, int commodity, int delivery) const;
  [[nodiscard]] double central_price(int stage, int commodity, int delivery) const;
  [[nodiscard]] bool is_normal(int commodity) const { return units_[commodity] > 0; }
  [[nodiscard]] double unit(int commodity) const { return units_[commodity]; }

  /// A row per variable of `stage`: its loadings on the shocks of the step that starts at `from`.
  [[nodiscard]] Matrix step_loadings(int stage, int from) const;

  /// A row per variable of `stage`: its expectation, as a function of the state one stage before.
  [[nodiscard]] Matrix transition(int stage) const;

  /// Each is the jumps of one factor.
  [[nodiscard]] int jump_sources() const { return count_of(sources_); }
  [[nodiscard]] double jump_decay(int source) const {
    return factors_->decays()[sources_[source].factor];
  }
  /// Of what they add over some steps, at most Problem::longest_action.
  [[nodiscard]] const std::vector<NormalPart>& jump_law(int source, int steps) const {
    return sources_[source].laws[steps - 1];
  }
  /// Of what one step adds: the variance, and the log of the mean of exp(tilt times it).
  [[nodiscard]] double jump_variance(int source) const;
  [[nodiscard]] double jump_growth(int source, double tilt) const;
  /// How many terms an expectation has at most.
  [[nodiscard]] int joint_parts() const;
  /// A row per source: how a unit of that moves the state of a stage.
  [[nodiscard]] Matrix jump_directions(int stage) const;

 private:
  struct Source {
    int factor = 0;
    std::vector<std::vector<NormalPart>> laws;  // By steps, from 1.
  };
  struct Stage {
    Matrix reader;      // From the nearest contracts' centred levels to the state.
    Matrix exposures;   // By contract, nearest first. With factors, only as far as fits read.
    Vector mean_level;  // Likewise.
    Matrix root;        // With factors: its square is their covariance. The state comes first.
  };

  void follow_contracts();
  void follow_factors();
  Matrix find_jumps();
  void choose_units(Rows<const double> step);
  void set_reader(int stage, const std::function<Matrix(int contracts)>& root_of);
  void keep_near_contracts();
  /// With factors, a row per contract from `first` on: how each factor moves its level.
  [[nodiscard]] Matrix effects(int stage, int first, int contracts) const;
  /// Likewise: a matrix whose square is the levels' covariance.
  [[nodiscard]] Matrix curve_root(int stage, int first, int contracts) const;
  [[nodiscard]] Matrix contract_loadings(int from, int first_delivery, int contracts) const;

  const Problem& problem_;
  const GaussianLogPrices* loadings_;
  const FactorDynamics* factors_;  // If null, time and memory are quadratic in the stages.
  Vector units_;                   // By commodity; 0 for a lognormal one.
  std::vector<Source> sources_;
  std::vector<Stage> stages_;
  int largest_dimension_ = 0;
  int maturities_ = 1;
};

/// Where a stage's states lie: a ball about the origin, or in a market with jumps an ellipsoid with
/// arms.
struct Region {
  double radius = 0;  ///< In deviations of what does not jump.
  Matrix shape;       ///< With jumps: a symmetric root of that part's covariance,
  Vector centre;      ///< the usual place of the rest,
  Matrix arms;        ///< and how far from there it goes, a row each.

  struct Extent {
    double centre = 0;
    double deviation = 1;
    double low = 0;
    double high = 0;
  };

  /// Along a vector of unit length.
  [[nodiscard]] Extent along(std::span<const double> normal) const {
    if (centre.empty()) {
      return {0, 1, -radius, radius};
    }
    const Matrix spread = product(as_row(normal), shape);
    Extent extent{dot(normal, centre), std::sqrt(dot(spread.all(), spread.all()))};
    extent.low = extent.centre - radius * extent.deviation;
    extent.high = extent.centre + radius * extent.deviation;
    for (int arm = 0; arm < arms.rows(); ++arm) {
      extent.low = std::min(extent.low, extent.centre + dot(normal, arms[arm]));
      extent.high = std::max(extent.high, extent.centre + dot(normal, arms[arm]));
    }
    return extent;
  }
};

/// exp(scale.y) * psi(normal.y + shift, width), or exp(scale.y) alone if `normal` is empty.
/// psi(a, h) is max(a, 0) averaged over Gaussian noise of deviation h in a.
struct Ridge {
  Vector scale;
  Vector normal;
  double shift = 0;
  double width = 0;
  bool is_straight = false;  ///< Then psi(a, h) is a itself.
};

/// The constant, and forward prices that span all the others.
std::vector<Ridge> forward_terms(const MarketState& state, int stage);
int most_forward_terms(const Problem& problem);

/// The expectations of a stage's functions, up to factors, as functions of the stage before.
/// Only hinges that bend within `region` are kept. Of the terms that jumps give, the likeliest is
/// kept, and one that stands for the others.
std::vector<Ridge> carry_back(const MarketState& state, int stage, std::span<const Ridge> ridges,
                              const Region& region);

/// Scales the normal to unit length, and says whether the hinge bends within the region.
/// One that does not is all but linear there, and a fit would extrapolate wildly.
bool normalise(Ridge& ridge, const Region& region);

/// One stage's functions, ready to evaluate. Equal scales and normals are computed once.
class RidgeSet {
 public:
  RidgeSet() = default;
  /// Gives expectations from up to `lags` stages before.
  RidgeSet(const MarketState& state, int stage, std::span<const Ridge> ridges, int lags);

  [[nodiscard]] int size() const { return count_of(members_); }

  /// `states` is the state as expected `lag` stages before. Writes a row per function.
  void evaluate(Rows<const double> states, int lag, Rows<double> out) const;

 private:
  struct Member {
    int scale = 0;    // Rows of `directions_`.
    int normal = -1;  // None for a pure exponential.
    bool is_straight = false;
  };
  struct Lag {
    Vector growth;                      // By scale: the log of its expected growth.
    std::vector<kernels::Hinge> terms;  // Member after member; several each if there are jumps.
    std::vector<int> firsts{0};         // By member, and then their number.
    std::vector<bool> is_steep;         // By member: it needs exact hinges.
  };

  void add_lag(const MarketState& state, int stage, std::span<const Ridge> ridges,
               Rows<const double> noise);

  Matrix directions_;  // The scales, then the normals.
  int scales_ = 0;
  std::vector<Member> members_;
  std::vector<Lag> lags_;
};

/// A batch of states: a row per variable, a row per value there, and how much each state counts.
struct KnownValues {
  Rows<const double> states;
  Matrix targets;
  std::span<const double> weights;
};

/// Turns, shifts, widens and rescales the hinges, so that a regression on them fits the targets
/// better. It makes so many passes over the sample. The market has no jumps, and the constant is
/// among the ridges. Hinges that leave the region are dropped.
std::vector<Ridge> refine(const MarketState& state, int stage, std::vector<Ridge> ridges,
                          std::span<const KnownValues> sample, const Region& region, int passes,
                          Context& context);
double refine_memory_bytes(int paths, int ridges, int dimension, int targets);

class RidgeBasis : public Basis {
 public:
  /// Every stage starts with no functions.
  explicit RidgeBasis(std::shared_ptr<const MarketState> state);

  [[nodiscard]] const MarketState& state() const { return *state_; }
  void set(int stage, std::span<const Ridge> ridges);

  [[nodiscard]] int size(int stage) const final { return sets_[stage].size(); }
  [[nodiscard]] int maturities() const final { return state_->maturities(); }
  void evaluate(int stage, const Curves& curves, Rows<double> out) const final;
  void combine(int stage, const Curves& curves, Rows<const double> weights,
               Rows<double> out) const final;
  void correlate(int stage, const Curves& curves, Rows<const double> series,
                 Rows<double> sums) const final;

 private:
  [[nodiscard]] Rows<const double> functions(int stage, const Curves& curves) const;

  std::shared_ptr<const MarketState> state_;
  std::vector<RidgeSet> sets_;
};

/// Options on the asset's average margin over strips of future stages.
class StripOptions {
 public:
  /// Of very many margins, it keeps those with the fewest commodities.
  StripOptions(const MarketState& state, const Margins& margins);

  /// For each margin, strip, strike and price level: the option, with the margin linearised in
  /// log prices where it equals the strike.
  [[nodiscard]] std::vector<Ridge> at(int stage, int price_levels) const;
  /// How many that can be.
  [[nodiscard]] int most(int price_levels) const;

 private:
  const MarketState& state_;
  std::vector<std::vector<Margin>> margins_;  // By stage.
};

}  // namespace pathwise
