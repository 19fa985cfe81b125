// A factor's jumps along a path: how they are drawn, and the drift that makes up for them.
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
  /// Of each step: one picks a part of the law, the larger the rarer, and one gives the size.
  static constexpr int kShocks = 2;

  /// `weights` has what the factor is multiplied by in a log price, by delivery. It is empty under
  /// normal dynamics. Throws std::domain_error, with the cause, if
  /// the jumps are too extreme.
  JumpProcess(const Factor& factor, double step, std::span<const double> weights);

  /// Of what so many steps add, less its mean.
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
  // The laws of several steps, which are dear to compute, by jumps_felt(). That stops rising once
  // the first step's jumps are gone, and so does the law.
  mutable std::map<double, Mixture> longer_laws_;
  mutable std::mutex longer_laws_mutex_;
  std::vector<double> deviations_;  // By part.
  std::vector<double> thresholds_;  // By part but the last: the shock up to which it is picked.
  // The growth is known at a few weights, and is a polynomial between them.
  std::vector<double> nodes_;
  std::vector<double> node_factors_;  // Of the barycentric formula.
  Matrix growth_;                     // By node, then by the steps before delivery that it covers.
};

}  // namespace pathwise
