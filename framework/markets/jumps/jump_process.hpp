// Simulates a factor's jumps, and gives the drift that compensates them.
#pragma once

#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "base/algebra/mixture.hpp"
#include "markets/model/factor.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

class JumpProcess {
 public:
  /// A step takes two normal shocks: one picks a part of the mixture, and one gives the size.
  static constexpr int kShocks = 2;

  /// `weights` has the factor's weight in the log price of each delivery, and is empty under normal
  /// dynamics. Throws std::domain_error, with the cause, if the jumps are too extreme.
  JumpProcess(const Factor& factor, double step, std::span<const double> weights);

  /// The centred law of the sum of the jumps over `steps` steps.
  [[nodiscard]] Mixture law(int steps) const;

  /// Adds one step's jumps.
  void add(Rows<const double> shocks, std::span<double> state) const;

  /// The log of the mean of the factor by which the jumps up to a stage multiply a price.
  [[nodiscard]] double log_growth(int stage, int delivery, double weight) const;

 private:
  void tabulate_growth(std::span<const double> weights);

  Factor factor_;
  double step_;  // In years.
  double tilt_ = 0;
  Mixture law_;
  // Caches the laws of several steps, which are slow to compute. The key is jumps_felt(), which
  // stops rising once the first step's jumps have decayed, just as the law stops changing.
  mutable std::map<double, Mixture> longer_laws_;
  mutable std::mutex longer_laws_mutex_;
  std::vector<double> deviations_;  // By part.
  std::vector<double> thresholds_;  // By part but the last: the shock up to which it is picked.
  // The weights at which the growth is tabulated. It is interpolated between them.
  std::vector<double> nodes_;
  std::vector<double> barycentric_weights_;
  Matrix growth_;  // By node, then by the steps before delivery that it covers.
};

}  // namespace pathwise
