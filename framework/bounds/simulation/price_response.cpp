#include "bounds/simulation/price_response.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "bounds/simulation/simulator.hpp"

namespace pathwise {
namespace {

constexpr double kMaxProbes = 1024;
constexpr double kBump = 0.1;  // In standard deviations of a block's shock.

}  // namespace

PriceResponse::PriceResponse(const Problem& problem)
    : problem_(problem),
      gaussian_(find_capability<GaussianLogPrices>(*problem.prices)),
      factors_(find_capability<FactorDynamics>(*problem.prices)),
      medians_(problem.simulation.stages, problem.commodities) {
  const Matrix zero_shocks(shock_rows(problem), kBatch);
  CurveStream stream(problem, 1);
  stream.start(zero_shocks);
  for (int stage = 0; stage < medians_.rows(); ++stage) {
    const Rows<const double> spots = stream.at(stage).spots();
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      medians_[stage][commodity] = spots[commodity][0];
    }
  }
  if (is_probed(*problem.prices) && zero_shocks.rows() > 0) {
    probe();
  }
}

bool PriceResponse::is_probed(const PriceModel& prices) {
  return find_capability<GaussianLogPrices>(prices) == nullptr &&
         find_capability<FactorDynamics>(prices) == nullptr;
}

std::vector<int> PriceResponse::jump_shocks(const PriceModel& prices) {
  std::vector<int> jump_shocks(
      find_capability<GaussianLogPrices>(prices) == nullptr ? prices.shocks() : 0);
  std::iota(jump_shocks.begin(), jump_shocks.end(), 0);
  if (const auto* factors = find_capability<FactorDynamics>(prices)) {
    const Rows<const double> mixing = factors->mixing();
    for (int factor = 0; factor < mixing.rows(); ++factor) {
      std::erase_if(jump_shocks, [&](int shock) { return mixing[factor][shock] != 0; });
    }
  }
  return jump_shocks;
}

void PriceResponse::probe() {
  const int shocks = problem_.prices->shocks();
  const int steps = medians_.rows() - 1;
  const int prices = count_of(medians_.all());
  const int most_blocks = static_cast<int>(std::min(kMaxProbes, kMaxProbed / prices) / shocks);
  block_ = (steps - 1) / std::max(most_blocks, 1) + 1;
  const int probes = ((steps - 1) / block_ + 1) * shocks;
  const double bump = kBump / std::sqrt(block_);
  probed_ = Matrix(prices, probes);

  CurveStream stream(problem_, 1);
  for (int first = 0; first < probes; first += kBatch) {
    const int lanes = std::min(kBatch, probes - first);
    Matrix normals(steps * shocks, kBatch);
    for (int lane = 0; lane < lanes; ++lane) {
      const auto [block, shock] = std::div(first + lane, shocks);
      for (int step = block * block_; step < std::min((block + 1) * block_, steps); ++step) {
        normals[step * shocks + shock][lane] = bump;
      }
    }
    stream.start(normals);
    for (int row = 0; row < prices; ++row) {
      const auto [stage, commodity] = std::div(row, problem_.commodities);
      const std::span<const double> spots = stream.at(stage).spots()[commodity];
      for (int lane = 0; lane < lanes; ++lane) {
        const int bumped_steps = std::clamp(stage - (first + lane) / shocks * block_, 1, block_);
        probed_[row][first + lane] = move_to(commodity, stage, spots[lane]) / (bumped_steps * bump);
      }
    }
  }
}

double PriceResponse::log_deviation(int commodity, int stage) const {
  const double median = medians_[stage][commodity];
  if (factors_ != nullptr && factors_->is_normal(commodity)) {
    return 0;
  }
  const double mean = problem_.prices->initial_forward(commodity, stage);
  return median > 0 && mean > median ? std::sqrt(2 * (std::log(mean) - std::log(median))) : 0;
}

double PriceResponse::price_after_move(int commodity, int stage, double move) const {
  const double median = medians_[stage][commodity];
  return log_deviation(commodity, stage) > 0 ? median * std::exp(move) : median + move;
}

double PriceResponse::move_to(int commodity, int stage, double price) const {
  const double median = medians_[stage][commodity];
  return log_deviation(commodity, stage) > 0 ? price / median - 1 : price - median;
}

void PriceResponse::loadings(int from, int commodity, int delivery, std::span<double> out) const {
  if (gaussian_ != nullptr) {
    gaussian_->loadings(from, commodity, delivery, out);
    return;
  }
  if (factors_ != nullptr) {
    const std::span<const double> decays = factors_->decays();
    std::vector<double> weights(decays.size());
    factors_->weights(commodity, delivery, weights);
    std::ranges::fill(out, 0.0);
    for (int factor = 0; factor < count_of(weights); ++factor) {
      if (weights[factor] != 0) {
        add_scaled(out, weights[factor] * std::pow(decays[factor], delivery - from - 1),
                   factors_->mixing()[factor]);
      }
    }
    return;
  }
  const std::span<const double> moves = probed_[delivery * problem_.commodities + commodity];
  std::ranges::copy(moves.subspan(from / block_ * out.size(), out.size()), out.begin());
}

}  // namespace pathwise
