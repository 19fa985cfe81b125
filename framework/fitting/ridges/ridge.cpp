#include "pathwise/toolkit/ridges.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/algebra/mixture.hpp"
#include "base/kernels/kernels.hpp"
#include "fitting/ridges/limits.hpp"
#include "pathwise/toolkit/matrix.hpp"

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

/// The random change in a stage's state over the last `steps` steps before it.
class Innovation {
 public:
  /// `noise` has the state's loadings on the shocks of those steps.
  Innovation(const MarketState& state, int stage, int steps, Rows<const double> noise)
      : state_(state),
        steps_(steps),
        covariance_(product(noise, transposed(noise))),
        jumps_(steps > 0 ? state.jump_directions(stage) : Matrix()) {}

  /// log E exp(scale.y), for y of mean zero.
  [[nodiscard]] double growth(std::span<const double> scale) const {
    double sum = dot(times(scale, covariance_), scale) / 2;
    for (int source = 0; source < jumps_.rows(); ++source) {
      sum += log_mean_exp(state_.jump_law(source, steps_), dot(scale, jumps_[source]));
    }
    return sum;
  }

  /// The distribution of the hinge's argument normal.y + shift, plus the noise of its own width,
  /// after exponential tilting by exp(scale.y).
  [[nodiscard]] Mixture argument_law(const Ridge& ridge) const {
    const Vector across = times(ridge.normal, covariance_);
    Mixture law = {{1, ridge.shift + dot(across, ridge.scale),
                    ridge.width * ridge.width + std::max(dot(across, ridge.normal), 0.0)}};
    for (int source = 0; source < jumps_.rows(); ++source) {
      Mixture moves = state_.jump_law(source, steps_);
      const double tilt = dot(ridge.scale, jumps_[source]);
      const double slope = dot(ridge.normal, jumps_[source]);
      const double growth = log_mean_exp(moves, tilt);
      for (NormalPart& part : moves) {
        part = {part.probability * std::exp(log_mean_exp(part, tilt) - growth),
                slope * (part.mean + tilt * part.variance), slope * slope * part.variance};
      }
      // A hinge is linear over jumps far smaller than its width, so one part can replace them.
      const NormalPart whole = merged(moves);
      const bool acts_linearly = ridge.is_straight || whole.variance < 1e-12 * law[0].variance;
      law = convolved(law, acts_linearly ? Mixture{whole} : moves, kRarestPart);
    }
    return law;
  }

 private:
  const MarketState& state_;
  int steps_;
  Matrix covariance_;
  Matrix jumps_;
};

}  // namespace

int most_forward_terms(const Problem& problem) {
  return 1 + problem.commodities * count_of(sampled_maturities(problem, 0));
}

std::vector<Ridge> forward_terms(const MarketState& state, int stage) {
  const Problem& problem = state.problem();
  std::vector<Ridge> prices;
  for (const int ahead : sampled_maturities(problem, stage)) {
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      Ridge& price = prices.emplace_back(state.exposure(stage, commodity, stage + ahead));
      if (state.is_normal(commodity)) {
        price.normal = std::exchange(price.scale, Vector(state.dimension(stage)));
        price.is_straight = true;
      }
    }
  }
  const auto exposure = [](const Ridge& price) -> const Vector& {
    return price.is_straight ? price.normal : price.scale;
  };
  Matrix covariance(count_of(prices), count_of(prices));
  for (int i = 0; i < covariance.rows(); ++i) {
    for (int j = 0; j < covariance.rows(); ++j) {
      const double shared = dot(exposure(prices[i]), exposure(prices[j]));
      const bool are_lognormal = !prices[i].is_straight && !prices[j].is_straight;
      covariance[i][j] = std::abs(shared) < 1e-24 ? 0 : are_lognormal ? std::expm1(shared) : shared;
    }
  }
  std::vector<Ridge> terms = {{.scale = Vector(state.dimension(stage))}};
  for (const int index : independent_columns(covariance, 1e-9)) {
    terms.push_back(prices[index]);
  }
  return terms;
}

std::vector<Ridge> carry_back(const MarketState& state, int stage, std::span<const Ridge> ridges,
                              const Region& region) {
  constexpr int kRareTermStride = 4;  // Rare jumps give wide hinges, so every fourth is enough.
  const Matrix transition = state.transition(stage);
  const Innovation innovation(state, stage, 1, state.step_loadings(stage, stage - 1));
  std::vector<Ridge> carried;
  for (int k = 0; k < count_of(ridges); ++k) {
    const Ridge& ridge = ridges[k];
    if (ridge.normal.empty() || ridge.is_straight) {
      continue;
    }
    Mixture law = innovation.argument_law(ridge);
    std::iter_swap(law.begin(), std::ranges::max_element(law, {}, &NormalPart::probability));
    const bool keeps_rare_terms =
        law.size() > 1 && (law[0].probability < 0.95 || k % kRareTermStride == 0);
    for (const NormalPart& part :
         keeps_rare_terms ? Mixture{law[0], merged(std::span(law).subspan(1))} : Mixture{law[0]}) {
      Ridge earlier{times(ridge.scale, transition), times(ridge.normal, transition), part.mean,
                    std::sqrt(part.variance)};
      if (normalise(earlier, region)) {
        carried.push_back(std::move(earlier));
      }
    }
  }
  return carried;
}

bool normalise(Ridge& ridge, const Region& region) {
  const double length = std::sqrt(dot(ridge.normal, ridge.normal));
  if (!(length > 1e-6 * ridge.width) || !std::isfinite(length)) {
    return false;
  }
  scale_by(ridge.normal, 1 / length);
  ridge.shift /= length;
  ridge.width = std::max(ridge.width / length, 1e-4);
  const Region::Extent extent = region.along(ridge.normal);
  return -ridge.shift > extent.low - 2 * ridge.width &&
         -ridge.shift < extent.high + 2 * ridge.width;
}

RidgeSet::RidgeSet(const MarketState& state, int stage, std::span<const Ridge> ridges, int lags) {
  std::map<Vector, int> scales;
  std::map<Vector, int> normals;
  for (const Ridge& ridge : ridges) {
    functions_.push_back(
        {.scale = scales.try_emplace(ridge.scale, count_of(scales)).first->second});
  }
  scales_ = count_of(scales);
  for (int k = 0; k < size(); ++k) {
    if (!ridges[k].normal.empty()) {
      functions_[k].normal =
          normals.try_emplace(ridges[k].normal, scales_ + count_of(normals)).first->second;
      functions_[k].is_straight = ridges[k].is_straight;
    }
  }
  directions_ = Matrix(scales_ + count_of(normals), state.dimension(stage));
  for (const auto* group : {&scales, &normals}) {
    for (const auto& [direction, row] : *group) {
      std::ranges::copy(direction, directions_[row].begin());
    }
  }

  Matrix noise(state.dimension(stage), 0);
  add_lag(state, stage, ridges, noise);
  for (int from = stage - 1; from >= std::max(stage - lags, 0); --from) {
    noise = side_by_side(noise, state.step_loadings(stage, from));
    add_lag(state, stage, ridges, noise);
  }
}

void RidgeSet::add_lag(const MarketState& state, int stage, std::span<const Ridge> ridges,
                       Rows<const double> noise) {
  const Innovation innovation(state, stage, count_of(lags_), noise);
  Lag& lag = lags_.emplace_back();
  for (int row = 0; row < scales_; ++row) {
    lag.growth.push_back(innovation.growth(directions_[row]));
  }
  for (const Ridge& ridge : ridges) {
    // `tilt` is how fast the log of the scale grows toward the hinge's flat side. If it is large,
    // the hinge's far tail carries the function's mass and must be exact, unless no state gets
    // there.
    const double tilt = -dot(ridge.normal, ridge.scale);
    bool is_steep = false;
    for (const NormalPart& part :
         ridge.normal.empty() ? Mixture() : innovation.argument_law(ridge)) {
      const double width = std::sqrt(part.variance);
      lag.terms.push_back({part.probability, part.mean, width});
      is_steep = is_steep || (tilt * width > 1 && width < 5 && part.probability > 1e-6);
    }
    lag.first_terms.push_back(count_of(lag.terms));
    lag.is_steep.push_back(is_steep);
  }
  lag.terms.shrink_to_fit();
}

void RidgeSet::evaluate(Rows<const double> states, int lag, Rows<double> out) const {
  thread_local Matrix positions;
  kernels::multiply(directions_, states, positions.reshape(directions_.rows(), states.columns()));
  const Lag& expectations = lags_[lag];
  for (int row = 0; row < scales_; ++row) {
    kernels::lognormal(1, expectations.growth[row], 1, positions[row], positions[row]);
  }
  for (int k = 0; k < size(); ++k) {
    const Function& function = functions_[k];
    const std::span<const double> scale = positions[function.scale];
    const auto terms = std::span(expectations.terms)
                           .subspan(expectations.first_terms[k],
                                    expectations.first_terms[k + 1] - expectations.first_terms[k]);
    if (function.normal < 0) {
      std::ranges::copy(scale, out[k].begin());
    } else if (function.is_straight) {
      std::ranges::transform(
          scale, positions[function.normal], out[k].begin(),
          [shift = terms[0].shift](double a, double b) { return a * (b + shift); });
    } else {
      (expectations.is_steep[k] ? kernels::exact_soft_hinges : kernels::soft_hinges)(
          scale, positions[function.normal], terms, out[k]);
    }
  }
}

}  // namespace pathwise
