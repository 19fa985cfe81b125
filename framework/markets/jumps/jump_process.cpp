#include "markets/jumps/jump_process.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <set>
#include <stdexcept>

#include "markets/jumps/jump_law.hpp"

namespace pathwise {

JumpProcess::JumpProcess(const Factor& factor, double step, std::span<const double> weights)
    : factor_(factor), step_(step) {
  for (const double weight : weights) {
    tilt_ = std::abs(weight) > std::abs(tilt_) ? weight : tilt_;
  }
  constexpr double kMaxGrowth = 60;  // The drift that a volatility of 11 has over a year.
  const double move = tilt_ * factor.jumps.mean;
  const double each = std::expm1(move + std::pow(tilt_ * factor.jumps.deviation, 2) / 2) - move;
  const double years = std::min(step * count_of(weights), 1 / factor.mean_reversion);
  if (factor.jumps.per_year * years * each > kMaxGrowth) {
    throw std::domain_error(
        "they move the log price so much that nearly all of its mean would lie on paths too rare "
        "to draw. A jump of 0.7 doubles the price");
  }
  law_ = jump_law(factor, step, tilt_);
  thresholds_.resize(law_.size() - 1);
  deviations_.resize(law_.size());
  double later = 0;
  for (int part = count_of(law_) - 1; part >= 0; --part) {
    deviations_[part] = std::sqrt(law_[part].variance);
    later += law_[part].probability;
    if (part > 0) {
      thresholds_[part - 1] =
          later < 1 ? std::numbers::sqrt2 * boost::math::erfc_inv(2 * later) : -HUGE_VAL;
    }
  }
  tabulate_growth(weights);
}

Mixture JumpProcess::law(int steps) const {
  if (steps == 1) {
    return law_;
  }
  const std::scoped_lock lock(longer_laws_mutex_);
  Mixture& law = longer_laws_[jumps_felt(factor_, steps * step_)];
  if (law.empty()) {
    law = jump_law(factor_, steps * step_, tilt_);
  }
  return law;
}

void JumpProcess::add(Rows<const double> shocks, std::span<double> state) const {
  for (int path = 0; path < count_of(state); ++path) {
    const double pick = shocks[0][path];
    const auto part = thresholds_.empty() || pick <= thresholds_[0]
                          ? 0
                          : std::ranges::lower_bound(thresholds_, pick) - thresholds_.begin();
    state[path] += law_[part].mean + deviations_[part] * shocks[1][path];
  }
}

// The drift is computed from the very mixture that is simulated, so that forward prices are
// martingales to rounding. Many distinct weights are interpolated between Chebyshev nodes.
void JumpProcess::tabulate_growth(std::span<const double> weights) {
  constexpr int kMaxNodes = 40;
  const std::set<double> distinct(weights.begin(), weights.end());
  nodes_.assign(distinct.begin(), distinct.end());
  if (count_of(nodes_) > kMaxNodes) {
    const double middle = (nodes_.back() + nodes_.front()) / 2;
    const double half = nodes_.back() - middle;
    nodes_.resize(kMaxNodes);
    for (int node = 0; node < kMaxNodes; ++node) {
      const double angle = std::numbers::pi * (node + 0.5) / kMaxNodes;
      nodes_[node] = middle - half * std::cos(angle);
      barycentric_weights_.push_back(node % 2 == 0 ? std::sin(angle) : -std::sin(angle));
    }
  }
  growth_ = Matrix(count_of(nodes_), count_of(weights));
  for (int node = 0; node < growth_.rows(); ++node) {
    for (int steps = 1; steps < growth_.columns(); ++steps) {
      const double tilt = nodes_[node] * std::exp(-factor_.mean_reversion * step_ * (steps - 1));
      growth_[node][steps] =
          growth_[node][steps - 1] + (std::abs(tilt) > 1e-10 ? log_mean_exp(law_, tilt) : 0);
    }
  }
}

double JumpProcess::log_growth(int stage, int delivery, double weight) const {
  const auto at = [&](int node) {
    return growth_[node][delivery] - growth_[node][delivery - stage];
  };
  if (const auto node = std::ranges::lower_bound(nodes_, weight);
      node != nodes_.end() && *node == weight) {
    return at(static_cast<int>(node - nodes_.begin()));
  }
  double sum = 0;
  double total = 0;
  for (int node = 0; node < count_of(nodes_); ++node) {
    const double share = barycentric_weights_[node] / (weight - nodes_[node]);
    sum += share * at(node);
    total += share;
  }
  return sum / total;
}

}  // namespace pathwise
