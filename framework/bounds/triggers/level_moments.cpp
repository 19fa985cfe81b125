#include "bounds/triggers/level_moments.hpp"

#include <algorithm>
#include <cmath>

#include "base/algebra/mixture.hpp"
#include "bounds/simulation/price_response.hpp"
#include "bounds/simulation/simulator.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

constexpr int kSampledBatches = 32;

std::vector<bool> moves_in_logs(const Problem& problem) {
  std::vector<bool> in_logs(problem.commodities, true);
  if (const auto* factors = find_capability<FactorDynamics>(*problem.prices)) {
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      in_logs[commodity] = !factors->is_normal(commodity);
    }
  } else if (PriceResponse::is_probed(*problem.prices)) {
    const PriceResponse response(problem);
    for (int commodity = 0; commodity < problem.commodities; ++commodity) {
      in_logs[commodity] = response.log_deviation(commodity, problem.simulation.stages - 1) > 0;
    }
  }
  return in_logs;
}

// The range of a mixture's usual jumps. Its likeliest component is taken to be that of no jump, or
// of the usual number. Another component counts if it has over 2% of the remaining probability.
Interval usual_sizes(const Mixture& law) {
  constexpr double kRare = 0.02;
  Interval sizes;
  const auto likeliest = std::ranges::max_element(law, {}, &NormalPart::probability);
  for (const NormalPart& part : law) {
    if (part.probability > kRare * (1 - likeliest->probability)) {
      const double width = 2 * std::sqrt(part.variance);
      sizes = {std::min(sizes.low, part.mean - width), std::max(sizes.high, part.mean + width)};
    }
  }
  return sizes;
}

/// Returns 1 + ratio + ... + ratio^(terms - 1).
double geometric_sum(double ratio, int terms) {
  return ratio < 1 ? -std::expm1(terms * std::log(ratio)) / (1 - ratio) : terms;
}

}  // namespace

LevelMoments::LevelMoments(const Problem& problem, int maturities, std::uint64_t seed,
                           const Context& context)
    : problem_(problem),
      maturities_(std::max(maturities, 2)),
      factors_(find_capability<FactorDynamics>(*problem.prices)),
      in_logs_(moves_in_logs(problem)) {
  if (factors_ == nullptr) {
    sample(seed, context);
    infer_first_stage();
    return;
  }
  step_covariances_ = product(factors_->mixing(), transposed(factors_->mixing()));
  for (int factor = 0; factor < step_covariances_.rows(); ++factor) {
    const Mixture law = factors_->jumps(factor, 1);
    step_covariances_[factor][factor] += law.empty() ? 0 : merged(law).variance;
    jumps_.push_back(usual_sizes(law));
  }
}

double LevelMoments::memory_bytes(const Problem& problem, int maturities) {
  if (find_capability<FactorDynamics>(*problem.prices) != nullptr) {
    return 0;
  }
  const double stages = problem.simulation.stages;
  const double window = std::min<double>(std::max(maturities, 2), (stages + 1) / 2);
  return stages * window * problem.commodities * (problem.commodities + 1) * sizeof(double);
}

int LevelMoments::rows(int stage) const {
  return problem_.commodities * std::min(maturities_, problem_.simulation.stages - stage);
}

double LevelMoments::price(int commodity, int delivery, double level) const {
  const double forward = problem_.prices->initial_forward(commodity, delivery);
  return in_logs_[commodity] ? forward * std::exp(level) : forward + level;
}

double LevelMoments::level(int commodity, int delivery, double price) const {
  const double forward = problem_.prices->initial_forward(commodity, delivery);
  return in_logs_[commodity] ? std::log(price / forward) : price - forward;
}

LevelMoments::Stage LevelMoments::at(int stage) const {
  return factors_ != nullptr ? exact_moments(stage) : sampled_[stage];
}

LevelMoments::Stage LevelMoments::exact_moments(int stage) const {
  const std::span<const double> decays = factors_->decays();
  const int count = count_of(decays);
  Matrix covariances = step_covariances_;
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      covariances[i][j] *= geometric_sum(decays[i] * decays[j], std::max(stage, 1));
    }
  }
  Stage moments;
  Matrix effects(rows(stage), count);
  for (int row = 0; row < effects.rows(); ++row) {
    const auto [ahead, commodity] = std::div(row, problem_.commodities);
    factors_->weights(commodity, stage + ahead, effects[row]);
    for (int factor = 0; factor < count; ++factor) {
      effects[row][factor] *= std::pow(decays[factor], ahead);
    }
    const double forward = problem_.prices->initial_forward(commodity, stage + ahead);
    moments.means.push_back(factors_->mean_level(stage, commodity, stage + ahead) -
                            (in_logs_[commodity] ? std::log(forward) : forward));
  }
  moments.covariances = product(
      effects, product(covariances, transposed(effects.view().slice(0, problem_.commodities))));
  for (int commodity = 0; commodity < problem_.commodities; ++commodity) {
    moments.jumps.push_back(largest_jump(commodity, effects));
  }
  return moments;
}

LevelMoments::Jump LevelMoments::largest_jump(int commodity, Rows<const double> effects) const {
  Jump jump;
  for (int factor = 0; factor < count_of(jumps_); ++factor) {
    const double effect = effects[commodity][factor];
    const auto [low, high] =
        std::minmax({effect * jumps_[factor].low, effect * jumps_[factor].high});
    if (high - low > jump.highest - jump.lowest) {
      jump = {low, high, std::vector<double>(effects.rows())};
      for (int row = 0; row < effects.rows(); ++row) {
        jump.slopes[row] = effects[row][factor] / effect;
      }
    }
  }
  return jump;
}

void LevelMoments::sample(std::uint64_t seed, const Context& context) {
  const int stages = problem_.simulation.stages;
  sampled_.reserve(stages);
  for (int stage = 0; stage < stages; ++stage) {
    sampled_.push_back(
        {std::vector<double>(rows(stage)), Matrix(rows(stage), problem_.commodities)});
  }
  Matrix normals(shock_rows(problem_), kBatch);
  CurveStream stream(problem_, maturities_);
  for (int batch = 0; batch < kSampledBatches; ++batch) {
    stop_if_interrupted(context);
    draw_normals(seed, Stream::verification, batch * kBatch, normals);
    stream.start(normals);
    for (int stage = 0; stage < stages; ++stage) {
      add_to_sample(stream.at(stage));
    }
  }
  for (auto& [means, covariances, jumps] : sampled_) {
    for (int row = 0; row < covariances.rows(); ++row) {
      add_scaled(covariances[row], -means[row], std::span(means).first(problem_.commodities));
    }
  }
}

void LevelMoments::add_to_sample(const Curves& curves) {
  constexpr double kWeight = 1.0 / (kSampledBatches * kBatch);
  const int commodities = problem_.commodities;
  auto& [means, products, jumps] = sampled_[curves.stage()];
  // The spot prices' levels, then those of the current row.
  Matrix levels(commodities + 1, kBatch);
  for (int row = 0; row < products.rows(); ++row) {
    const auto [ahead, commodity] = std::div(row, commodities);
    const std::span<double> own = levels[std::min(row, commodities)];
    for (int path = 0; path < kBatch; ++path) {
      own[path] = level(commodity, curves.stage() + ahead, curves.prices()[row][path]);
      means[row] += kWeight * own[path];
    }
    for (int spot = 0; spot < std::min(row + 1, commodities); ++spot) {
      products[row][spot] += kWeight * dot(own, levels[spot]);
      if (row < commodities) {
        products[spot][row] = products[row][spot];
      }
    }
  }
}

// Stage 0 has no variance to sample. So it takes the covariances of stage 1 for the same
// deliveries, scaled by the share of a spot price's move that carries over to the next delivery.
void LevelMoments::infer_first_stage() {
  const int commodities = problem_.commodities;
  const Matrix& next = sampled_[1].covariances;
  auto& [means, covariances, jumps] = sampled_[0];
  std::ranges::fill(means, 0.0);
  for (int spot = 0; spot < commodities; ++spot) {
    const bool is_known = next.rows() > commodities && next[spot][spot] > 0;
    const double kept = is_known ? next[commodities + spot][spot] / next[spot][spot] : 1;
    for (int row = 0; row < covariances.rows(); ++row) {
      covariances[row][spot] =
          row < commodities ? next[row][spot] : kept * next[row - commodities][spot];
    }
  }
}

}  // namespace pathwise
