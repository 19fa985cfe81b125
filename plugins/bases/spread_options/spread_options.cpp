// A constant, the forward prices, and options on the asset's margins over strips of stages.
#include <algorithm>
#include <iterator>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/ridges.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

class SpreadOptions final : public RidgeBasis {
 public:
  static Description describe() {
    return {PATHWISE_VERSION,
            "Forward prices, and smoothed options on the asset's margins over strips of stages.",
            {Option::integer("price_levels", "At how many price levels each option is placed.")
                 .between(1, 9)
                 .or_default(3)}};
  }

  explicit SpreadOptions(const Setup& setup) : RidgeBasis(MarketState::of(setup, setup.problem())) {
    const StripOptions strips(state(),
                              require_capability<Margins>(setup, *setup.problem().asset, "asset"));
    for (int stage = 1; stage < setup.simulation().stages; ++stage) {
      std::vector<Ridge> ridges = forward_terms(state(), stage);
      std::ranges::move(strips.at(stage, setup.options()["price_levels"].as_int()),
                        std::back_inserter(ridges));
      set(stage, ridges);
    }
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    static constexpr EasilyOverfitted kOverfits;
    return name == EasilyOverfitted::kName ? &kOverfits : nullptr;
  }
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(basis, spread_options, pathwise::SpreadOptions)
