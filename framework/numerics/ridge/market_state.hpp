// A market's state at each stage, as a few uncorrelated variables of mean 0 and variance 1. Without
// jumps they are normal.
//
// The state y is a linear function of the prices' levels: their logs, or under normal dynamics
// their multiples of a unit. Everything built on y is free of units, and needs only as many
// maturities as it takes to tell y: one, for one factor.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "numerics/matrix.hpp"
#include "numerics/mixture.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

using Vector = std::vector<double>;

/// Deliveries that stand for runs of their neighbours.
struct DeliveryRun {
  int delivery = 0;
  int count = 1;
};

/// Covers `first` to `last`: the nearest one by one, and then in ever longer runs.
std::vector<DeliveryRun> delivery_runs(int first, int last);

/// Combinations of several factors' jumps that are rarer than this are left out of expectations.
inline constexpr double kRarestPart = 1e-13;
inline constexpr int kMostParts = 5000;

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
  [[nodiscard]] const Mixture& jump_law(int source, int steps) const {
    return sources_[source].laws[steps - 1];
  }
  /// How many terms an expectation has at most; counting stops above kMostParts.
  [[nodiscard]] int joint_parts() const;
  /// A row per source: how a unit of that moves the state of a stage.
  [[nodiscard]] Matrix jump_directions(int stage) const;

 private:
  struct Source {
    int factor = 0;
    std::vector<Mixture> laws;  // By steps, from 1.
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

}  // namespace pathwise
