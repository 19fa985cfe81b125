// Toolkit: ridge functions, which are basis functions of one linear combination of the market's
// state. They can follow the kinks of an option's value, and their expectations are exact.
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

/// A run of `count` consecutive deliveries, represented by the one in its middle.
struct DeliveryRun {
  int delivery = 0;
  int count = 1;
};

/// Covers `first` to `last`: the nearest 32 deliveries one by one, and later ones in longer runs.
std::vector<DeliveryRun> delivery_runs(int first, int last);

/// The market's state y at each stage: the principal components of the forward curves, scaled to
/// mean 0 and variance 1. They are normal unless there are jumps. y is linear in the prices'
/// *levels*: their logs, or under normal dynamics their multiples of unit(). So it has no unit, and
/// a few maturities determine it: a one-factor model needs only the spot price.
class MarketState {
 public:
  /// The price model must offer FactorDynamics or GaussianLogPrices.
  explicit MarketState(const Problem& problem);

  /// Use this in a plugin's constructor. It throws InputError if the price model does not suit.
  static std::shared_ptr<const MarketState> of(const Setup& setup, const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] int dimension(int stage) const { return stages_[stage].estimator.rows(); }
  [[nodiscard]] int largest_dimension() const { return largest_dimension_; }
  /// The most maturities that observe() reads, counting from the state's own stage.
  [[nodiscard]] int maturities() const { return maturities_; }

  /// Writes a row per variable: the state of `stage`, or its expectation given earlier curves.
  void observe(int stage, const Curves& curves, Rows<double> out) const;

  /// Writes the curves that the states imply. This is the inverse of observe().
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

  /// Each factor that jumps is one source of jumps.
  [[nodiscard]] int jump_sources() const { return count_of(jump_sources_); }
  [[nodiscard]] double jump_decay(int source) const {
    return factors_->decays()[jump_sources_[source].factor];
  }
  /// The distribution of a source's jumps over `steps` steps, at most Problem::longest_action.
  [[nodiscard]] const std::vector<NormalPart>& jump_law(int source, int steps) const {
    return jump_sources_[source].laws[steps - 1];
  }
  /// For the sum J of a source's jumps over one step, these give Var J and log E exp(tilt * J).
  [[nodiscard]] double jump_variance(int source) const;
  [[nodiscard]] double jump_growth(int source, double tilt) const;
  /// The most terms in an expectation: one per combination of the sources' normal parts.
  [[nodiscard]] int joint_parts() const;
  /// A row per source: how a jump of size 1 moves the state of the stage.
  [[nodiscard]] Matrix jump_directions(int stage) const;

 private:
  struct JumpSource {
    int factor = 0;
    std::vector<std::vector<NormalPart>> laws;  // By the number of steps, less one.
  };
  struct Stage {
    Matrix estimator;   // Maps the nearest contracts' centred levels to the state.
    Matrix exposures;   // By contract, nearest first; with factors, only the near contracts.
    Vector mean_level;  // By contract, as `exposures`.
    Matrix root;  // With factors: root * root' is their covariance. The state's columns come first.
  };

  void build_from_loadings();
  void build_from_factors();
  Matrix read_jumps();
  void choose_units(Rows<const double> step);
  void set_estimator(int stage, const std::function<Matrix(int contracts)>& root_of);
  void tabulate_near_contracts();
  /// With factors, a row per contract from `first` on: how each factor moves its level.
  [[nodiscard]] Matrix factor_effects(int stage, int first, int contracts) const;
  /// With factors: R such that R * R' is the covariance of those contracts' levels.
  [[nodiscard]] Matrix curve_root(int stage, int first, int contracts) const;
  [[nodiscard]] Matrix contract_loadings(int from, int first_delivery, int contracts) const;

  const Problem& problem_;
  const GaussianLogPrices* loadings_;
  const FactorDynamics* factors_;  // If null, time and memory are quadratic in the stages.
  Vector units_;                   // By commodity; 0 for a lognormal one.
  std::vector<JumpSource> jump_sources_;
  std::vector<Stage> stages_;
  int largest_dimension_ = 0;
  int maturities_ = 1;
};

/// Where a stage's states lie. Without jumps it is a ball about the origin. With jumps it is an
/// ellipsoid for the diffusion, plus line segments (arms) in the directions of the jumps.
struct Region {
  double radius = 0;  ///< In standard deviations of the diffusion.
  Matrix shape;       ///< With jumps: the symmetric square root of the diffusion's covariance.
  Vector centre;      ///< With jumps: the median of what they add to the state.
  Matrix arms;        ///< With jumps: a row per arm, from the centre to its end.

  struct Extent {
    double centre = 0;
    double deviation = 1;
    double low = 0;
    double high = 0;
  };

  /// Projects the region on a vector of unit length.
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

/// A ridge function: exp(scale.y) * psi(normal.y + shift, width), or exp(scale.y) alone if `normal`
/// is empty. Its profile is the hinge psi(a, h), the mean of max(a + h z, 0) for a standard normal
/// z. Its kink is the plane where normal.y + shift = 0.
struct Ridge {
  Vector scale;
  Vector normal;
  double shift = 0;
  double width = 0;
  bool is_straight = false;  ///< If set, psi(a, h) is replaced by a, so there is no kink.
};

/// The constant, and enough forward prices to span all the others.
std::vector<Ridge> forward_terms(const MarketState& state, int stage);
int most_forward_terms(const Problem& problem);

/// Gives candidates for the stage before: the expectations of this stage's ridge functions, which
/// are ridge functions again, up to constant factors. Only those with a kink in `region` are kept.
/// Jumps give several terms each; the likeliest is kept, and the rest are merged into one.
std::vector<Ridge> carry_back(const MarketState& state, int stage, std::span<const Ridge> ridges,
                              const Region& region);

/// Scales the normal to unit length, and says whether the kink lies within the region. If it does
/// not, the function is almost linear there, and a regression on it would extrapolate wildly.
bool normalise(Ridge& ridge, const Region& region);

/// One stage's functions, ready to evaluate. Equal scales and normals are computed once.
class RidgeSet {
 public:
  RidgeSet() = default;
  /// Prepares the functions' values, and their expectations from up to `lags` stages before.
  RidgeSet(const MarketState& state, int stage, std::span<const Ridge> ridges, int lags);

  [[nodiscard]] int size() const { return count_of(functions_); }

  /// `states` is the state as expected `lag` stages before. Writes a row per function.
  void evaluate(Rows<const double> states, int lag, Rows<double> out) const;

 private:
  struct Function {
    int scale = 0;    // Its row of `directions_`.
    int normal = -1;  // Its row of `directions_`, or -1 for a pure exponential.
    bool is_straight = false;
  };
  /// The constants of the expectations from a given number of stages before.
  struct Lag {
    Vector growth;                      // By scale: the log of its expected growth.
    std::vector<kernels::Hinge> terms;  // In order of function; with jumps each has several.
    std::vector<int> first_terms{0};    // By function, and then the number of terms.
    std::vector<bool> is_steep;  // By function: its tail matters, so it needs exact_soft_hinges().
  };

  void add_lag(const MarketState& state, int stage, std::span<const Ridge> ridges,
               Rows<const double> noise);

  Matrix directions_;  // The scales, then the normals.
  int scales_ = 0;
  std::vector<Function> functions_;
  std::vector<Lag> lags_;
};

/// A batch of a regression's sample: a row per state variable, a row per target, and weights.
struct KnownValues {
  Rows<const double> states;
  Matrix targets;
  std::span<const double> weights;
};

/// Adjusts the normals, shifts, widths and scales by nonlinear least squares, in at most `passes`
/// passes over the sample. The market must have no jumps, and `ridges` must include the constant.
/// Functions whose kink leaves the region are dropped.
std::vector<Ridge> refine(const MarketState& state, int stage, std::vector<Ridge> ridges,
                          std::span<const KnownValues> sample, const Region& region, int passes,
                          Context& context);
double refine_memory_bytes(int paths, int ridges, int dimension, int targets);

/// A basis of ridge functions, with a set of its own at each stage.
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

/// Ridge functions that mimic options on the asset's average margin over a strip, which is a run of
/// future stages: for example, a call on the next quarter's spark spread.
class StripOptions {
 public:
  /// If the asset has very many margins, those with the fewest commodities are kept.
  StripOptions(const MarketState& state, const Margins& margins);

  /// Gives an option for each margin, strip, strike and price level. The margin is linearised in
  /// the log prices at a point where it equals the strike.
  [[nodiscard]] std::vector<Ridge> at(int stage, int price_levels) const;
  /// The most functions that at() can return.
  [[nodiscard]] int most(int price_levels) const;

 private:
  const MarketState& state_;
  std::vector<std::vector<Margin>> margins_;  // By stage.
};

}  // namespace pathwise
