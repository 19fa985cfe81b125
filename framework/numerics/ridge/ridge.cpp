#include "numerics/ridge/ridge.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "numerics/kernels.hpp"
#include "numerics/linear_algebra.hpp"

namespace pathwise {
namespace {

Vector times(std::span<const double> row, Rows<const double> matrix) {
  Vector result(matrix.columns());
  for (int k = 0; k < matrix.rows(); ++k) {
    add_scaled(result, row[k], matrix[k]);
  }
  return result;
}

// Far contracts differ little from their neighbours, so a sample of them is enough. With many
// commodities it is thinner.
std::vector<int> sampled_maturities(const Problem& problem, int stage) {
  const int dense = std::clamp(72 / problem.commodities, 1, 24);
  std::vector<int> maturities;
  for (int ahead = 0; stage + ahead < problem.simulation.stages; ahead += 1 + ahead / dense) {
    maturities.push_back(ahead);
  }
  return maturities;
}

}  // namespace

int most_forward_terms(const Problem& problem) {
  return 1 + problem.commodities * count_of(sampled_maturities(problem, 0));
}

std::vector<Ridge> forward_terms(const MarketState& state, int stage) {
  const Problem& problem = state.problem();
  std::vector<Ridge> prices;
  for (const int ahead : sampled_maturities(problem, stage)) {
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      prices.push_back({.scale = state.exposure(stage, commodity, stage + ahead)});
    }
  }
  Matrix covariance(count_of(prices), count_of(prices));
  for (int i = 0; i < covariance.rows(); ++i) {
    for (int j = 0; j < covariance.rows(); ++j) {
      const double shared = dot(prices[i].scale, prices[j].scale);
      covariance[i][j] = std::abs(shared) < 1e-24 ? 0 : std::expm1(shared);
    }
  }
  std::vector<Ridge> terms = {{.scale = Vector(state.dimension(stage))}};
  for (const int index : independent_columns(covariance, 1e-9)) {
    terms.push_back(prices[index]);
  }
  return terms;
}

// With loadings S on the step: shift += (normal S).(scale S), and width^2 += |normal S|^2.
std::vector<Ridge> carry_back(const MarketState& state, int stage, std::span<const Ridge> ridges,
                              double reach) {
  const Matrix transition = state.transition(stage);
  const Matrix step = state.step_loadings(stage, stage - 1);
  std::vector<Ridge> carried;
  for (const Ridge& ridge : ridges) {
    if (ridge.normal.empty()) {
      continue;
    }
    const Vector noise = times(ridge.normal, step);
    Ridge earlier{.scale = times(ridge.scale, transition),
                  .normal = times(ridge.normal, transition),
                  .shift = ridge.shift + dot(noise, times(ridge.scale, step)),
                  .width = std::sqrt(ridge.width * ridge.width + dot(noise, noise))};
    if (normalise(earlier, reach)) {
      carried.push_back(std::move(earlier));
    }
  }
  return carried;
}

bool normalise(Ridge& ridge, double reach) {
  const double length = std::sqrt(dot(ridge.normal, ridge.normal));
  if (!(length > 1e-6 * ridge.width) || !std::isfinite(length)) {
    return false;
  }
  scale_by(ridge.normal, 1 / length);
  ridge.shift /= length;
  ridge.width = std::max(ridge.width / length, 1e-4);
  return std::abs(ridge.shift) < reach + 2 * ridge.width;
}

RidgeSet::RidgeSet(const MarketState& state, int stage, std::span<const Ridge> ridges, int lags) {
  std::map<Vector, int> scales;
  std::map<Vector, int> normals;
  for (const Ridge& ridge : ridges) {
    members_.push_back({.scale = scales.try_emplace(ridge.scale, count_of(scales)).first->second});
  }
  scales_ = count_of(scales);
  Lag lag{.growth = Vector(scales_)};
  for (int k = 0; k < size(); ++k) {
    if (!ridges[k].normal.empty()) {
      members_[k].normal =
          normals.try_emplace(ridges[k].normal, scales_ + count_of(normals)).first->second;
      members_[k].tilt = -dot(ridges[k].scale, ridges[k].normal);
    }
    lag.shifts.push_back(ridges[k].shift);
    lag.widths.push_back(ridges[k].width);
  }
  directions_ = Matrix(scales_ + count_of(normals), state.dimension(stage));
  for (const auto* group : {&scales, &normals}) {
    for (const auto& [direction, row] : *group) {
      std::ranges::copy(direction, directions_[row].begin());
    }
  }

  lags_.push_back(lag);
  for (int from = stage - 1; from >= std::max(stage - lags, 0); --from) {
    const Matrix noise = product(directions_, state.step_loadings(stage, from));
    for (int row = 0; row < scales_; ++row) {
      lag.growth[row] += dot(noise[row], noise[row]) / 2;
    }
    for (int k = 0; k < size(); ++k) {
      if (const Member& member = members_[k]; member.normal >= 0) {
        const auto across = noise[member.normal];
        lag.shifts[k] += dot(across, noise[member.scale]);
        lag.widths[k] = std::sqrt(lag.widths[k] * lag.widths[k] + dot(across, across));
      }
    }
    lags_.push_back(lag);
  }
}

void RidgeSet::evaluate(Rows<const double> states, int lag, Rows<double> out) const {
  thread_local Matrix positions;
  kernels::multiply(directions_, states, positions.reshape(directions_.rows(), states.columns()));
  const Lag& seen = lags_[lag];
  for (int row = 0; row < scales_; ++row) {
    kernels::lognormal(1, seen.growth[row], 1, positions[row], positions[row]);
  }
  for (int k = 0; k < size(); ++k) {
    const Member& member = members_[k];
    if (member.normal < 0) {
      std::ranges::copy(positions[member.scale], out[k].begin());
    } else {
      // A steep scale moves the function's mass into the hinge's tail, unless no state gets there.
      const double width = seen.widths[k];
      const bool steep = member.tilt * width > 1 && width < 5;
      (steep ? kernels::exact_soft_hinge : kernels::soft_hinge)(
          positions[member.scale], positions[member.normal], seen.shifts[k], width, out[k]);
    }
  }
}

}  // namespace pathwise
