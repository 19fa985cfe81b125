// A lognormal market's state at each stage, as a few independent standard normal variables.
//
// Log prices are Gaussian, so the state y is a linear function of them. Everything built on y is
// free of units, and needs only as many maturities as it takes to tell y: one, for one factor.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "numerics/fading_factors.hpp"
#include "numerics/matrix.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

using Vector = std::vector<double>;

/// Deliveries that stand for runs of their neighbours.
struct DeliveryRun {
  int delivery = 0;
  int count = 1;
};

/// Covers `first` to `last`: the nearest one by one, and then in ever longer runs.
std::vector<DeliveryRun> delivery_runs(int first, int last);

class MarketState {
 public:
  MarketState(const Problem& problem, const GaussianLogPrices& model);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] int dimension(int stage) const { return stages_[stage].reader.rows(); }
  [[nodiscard]] int largest_dimension() const { return largest_dimension_; }
  /// The most maturities that observe() reads, counting from the state's own stage.
  [[nodiscard]] int maturities() const { return maturities_; }

  /// Writes a row per variable: the state of `stage`, or its expectation given earlier curves.
  void observe(int stage, const Curves& curves, Rows<double> out) const;

  /// The curves that states imply: the reverse of observe().
  void imply(Rows<const double> states, const WritableCurves& curves) const;

  /// A contract's price at a stage is median(...) * exp(exposure(...).y).
  [[nodiscard]] Vector exposure(int stage, int commodity, int delivery) const;
  [[nodiscard]] double median(int stage, int commodity, int delivery) const;

  /// A row per variable of `stage`: its loadings on the shocks of the step that starts at `from`.
  [[nodiscard]] Matrix step_loadings(int stage, int from) const;

  /// A row per variable of `stage`: its expectation, as a function of the state one stage before.
  [[nodiscard]] Matrix transition(int stage) const;

 private:
  struct Stage {
    Matrix reader;      // From the nearest contracts' centred log prices to the state.
    Matrix exposures;   // By contract, nearest first. With factors, only as far as fits read.
    Vector log_median;  // Likewise.
    Matrix root;        // With factors: its square is their covariance. The state comes first.
  };

  void follow_contracts();
  void follow_factors();
  void set_reader(int stage, const std::function<Matrix(int contracts)>& root_of);
  void keep_near_contracts();
  /// With factors, a row per contract from `first` on: how each factor moves its log price.
  [[nodiscard]] Matrix effects(int stage, int first, int contracts) const;
  /// Likewise: a matrix whose square is the log prices' covariance.
  [[nodiscard]] Matrix curve_root(int stage, int first, int contracts) const;
  [[nodiscard]] Matrix contract_loadings(int from, int first_delivery, int contracts) const;

  const Problem& problem_;
  const GaussianLogPrices& model_;
  const FadingFactors* factors_;  // If null, time and memory are quadratic in the stages.
  std::vector<Stage> stages_;
  int largest_dimension_ = 0;
  int maturities_ = 1;
};

}  // namespace pathwise
