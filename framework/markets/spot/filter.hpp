// A Kalman filter: what the prices so far say about the factors, which cannot be seen one by one.
#pragma once

#include <span>
#include <vector>

#include "markets/spot/series.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// The factors are independent, and their jumps are ignored.
class FactorFilter {
 public:
  /// It starts from the factors' stationary distribution.
  explicit FactorFilter(std::span<const Factor> factors);

  /// Observes the first `count` steps of the series, and returns the log-likelihood of its errors
  /// of prediction. That is Laplace's, at its best scale, so that a few large errors do not decide
  /// it.
  double observe_all(const SpotSeries& series, std::span<const double> residuals, int count);

  void advance(double years);

  struct Prediction {
    double mean = 0;
    double deviation = 0;
  };
  /// Of the factors' sum with these weights.
  [[nodiscard]] Prediction predict(std::span<const double> weights) const;
  void observe(std::span<const double> weights, double sum);

  /// Takes the factor to be zero from now on.
  void remove(int factor);

  /// The factors' most likely values.
  [[nodiscard]] const std::vector<double>& means() const { return means_; }

 private:
  std::vector<Factor> factors_;
  std::vector<double> means_;
  Matrix covariance_;
  // These hold for the last step, which is mostly the next one too.
  double years_ = 0;
  std::vector<double> decays_;
  std::vector<double> added_;
  std::vector<double> gains_;
};

}  // namespace pathwise
