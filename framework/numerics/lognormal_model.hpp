// What the lognormal price models share: today's curves, and a constant interest rate.
#pragma once

#include <fmt/core.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "pathwise/plugin.hpp"
#include "readers/market.hpp"

namespace pathwise {

class LognormalModel : public PriceModel, public GaussianLogPrices {
 public:
  [[nodiscard]] std::vector<std::string> commodities() const final { return commodities_; }
  [[nodiscard]] double initial_forward(int commodity, int delivery) const final {
    return curves_.prices[commodity][delivery];
  }
  [[nodiscard]] double discount(int stage) const final { return std::exp(-rate_ * stage); }
  [[nodiscard]] const void* capability(std::string_view name) const final {
    return name == GaussianLogPrices::kName ? static_cast<const GaussianLogPrices*>(this) : nullptr;
  }

 protected:
  static Option interest_option() {
    return Option::number("interest_rate",
                          "Per year, continuously compounded. If left out: the discount factor of "
                          "a curves file that has one, else 0.")
        .between(-1, 10)
        .optional();
  }

  LognormalModel(const Setup& setup, std::vector<std::string> commodities)
      : commodities_(std::move(commodities)),
        curves_(read_curves(setup.options()["curves"], commodities_, setup.simulation())),
        rate_(-std::log(curves_.stage_discount.value_or(1))) {
    if (const Value* rate = setup.options().find("interest_rate")) {
      rate_ = rate->number / setup.simulation().stages_per_year;
      if (std::abs(rate_) * setup.simulation().stages > 200) {
        throw rate->error(fmt::format(
            "is {}, which over this horizon gives discount factors too extreme to compute with",
            rate->number));
      }
    }
  }

  [[nodiscard]] const InitialCurves& initial_curves() const { return curves_; }

 private:
  std::vector<std::string> commodities_;
  InitialCurves curves_;
  double rate_;  // Per stage.
};

}  // namespace pathwise
