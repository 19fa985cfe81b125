// The factors of all a market's commodities, and their correlations.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "markets/model/factor.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

struct FactorParameters {
  std::vector<Factor> factors;
  std::vector<int> firsts{0};   ///< Each commodity's first factor, and then the number of factors.
  std::vector<bool> is_normal;  ///< By commodity.
  Matrix correlations;
  /// By factor: where an error about its jumps points. Valid while the plugin is being built.
  std::vector<const Value*> settings;

  [[nodiscard]] std::span<const Factor> of(int commodity) const {
    return std::span(factors).subspan(firsts[commodity], firsts[commodity + 1] - firsts[commodity]);
  }

  /// Each factor's full name, such as "gas.long".
  [[nodiscard]] std::vector<std::string> names(const std::vector<std::string>& commodities) const;

  /// Appends a commodity whose factors are correlated with nothing.
  void add_commodity(std::span<const Factor> own, bool has_normal_dynamics, const Value& setting);

  /// Adds a factor after its commodity's others, and returns its index. A name that is taken gets a
  /// number. Its correlations are kLeftOut.
  int add_factor(int commodity, Factor factor, const Value& setting);

  /// Sets the correlations that are still kLeftOut to zero.
  void zero_open_correlations();
};

}  // namespace pathwise
