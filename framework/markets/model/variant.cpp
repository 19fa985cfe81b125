#include "markets/model/variant.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "base/time/civil.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

ModelVariant variant_of(const Setup& setup) {
  const auto* variant = find_capability<ModelVariant>(setup);
  return variant != nullptr ? *variant : ModelVariant();
}

// A block bootstrap in Rubin's Bayesian form: each block has an exponential weight, in place of the
// number of times that it is drawn. So every price keeps its date, and no season goes missing.
std::vector<double> resampling_weights(const ModelVariant& variant,
                                       std::span<const Seconds> times) {
  constexpr int kBlocks = 24;
  std::vector<double> weights(times.size(), 1);
  if (variant.resample == 0 || times.empty()) {
    return weights;
  }
  std::mt19937_64 random(variant.resample);
  std::vector<double> by_block(kBlocks);
  std::ranges::generate(by_block, [&] { return std::exponential_distribution()(random); });
  const Seconds length = std::max((times.back() - times.front()) / kBlocks + 1, 3 * kDay);
  std::ranges::transform(times, weights.begin(),
                         [&](Seconds time) { return by_block[(times.back() - time) / length]; });
  scale_by(weights, count_of(weights) / std::reduce(weights.begin(), weights.end()));
  return weights;
}

}  // namespace pathwise
