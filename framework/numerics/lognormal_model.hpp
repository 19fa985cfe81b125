// What the lognormal price models share: today's curves and discount factors.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "pathwise/plugin.hpp"
#include "readers/curves/curves.hpp"

namespace pathwise {

class LognormalModel : public PriceModel, public GaussianLogPrices {
 public:
  [[nodiscard]] std::vector<std::string> commodities() const final { return commodities_; }
  [[nodiscard]] double initial_forward(int commodity, int delivery) const final {
    return curves_.prices[commodity][delivery];
  }
  [[nodiscard]] double discount(int stage) const final { return curves_.discount[stage]; }
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == GaussianLogPrices::kName ? static_cast<const GaussianLogPrices*>(this) : nullptr;
  }

 protected:
  /// A model's own options, after those of its curves.
  static std::vector<Option> with_curve_options(std::vector<Option> own) {
    const std::vector<Option> shared = curve_options();
    own.insert(own.begin(), shared.begin(), shared.end());
    return own;
  }

  LognormalModel(const Setup& setup, std::vector<std::string> commodities)
      : commodities_(std::move(commodities)),
        curves_(read_curves(setup.options(), commodities_, Horizon(setup))) {
    for (const std::string& warning : curves_.remarks.warnings) {
      setup.warn(warning);
    }
    if (const auto* transcript = find_capability<Transcript>(setup)) {
      for (const std::string& note : curves_.remarks.notes) {
        transcript->note(note);
      }
    }
  }

  [[nodiscard]] const InitialCurves& initial_curves() const { return curves_; }

 private:
  std::vector<std::string> commodities_;
  InitialCurves curves_;
};

}  // namespace pathwise
