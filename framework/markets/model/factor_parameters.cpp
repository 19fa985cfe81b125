#include "markets/model/factor_parameters.hpp"

#include <algorithm>
#include <utility>

namespace pathwise {

std::vector<std::string> FactorParameters::names(
    const std::vector<std::string>& commodities) const {
  std::vector<std::string> all(factors.size());
  std::ranges::transform(factors, all.begin(), [&](const Factor& factor) {
    return commodities[factor.commodity] + '.' + factor.name;
  });
  return all;
}

void FactorParameters::add_commodity(std::span<const Factor> own, bool has_normal_dynamics,
                                     const Value& setting) {
  firsts.push_back(firsts.back());
  is_normal.push_back(has_normal_dynamics);
  for (const Factor& factor : own) {
    add_factor(count_of(is_normal) - 1, factor, setting);
  }
  zero_open_correlations();
}

int FactorParameters::add_factor(int commodity, Factor factor, const Value& setting) {
  const std::string name = factor.name;
  for (int number = 2; std::ranges::count(of(commodity), factor.name, &Factor::name) > 0;
       ++number) {
    factor.name = name + std::to_string(number);
  }
  factor.commodity = commodity;
  const int place = firsts[commodity + 1];
  factors.insert(factors.begin() + place, std::move(factor));
  settings.insert(settings.begin() + place, &setting);
  for (int& first : std::span(firsts).subspan(commodity + 1)) {
    ++first;
  }
  Matrix wider(count_of(factors), count_of(factors));
  std::ranges::fill(wider.all(), kLeftOut);
  wider[place][place] = 1;
  for (int i = 0; i < correlations.rows(); ++i) {
    const std::span<double> row = wider[i < place ? i : i + 1];
    std::ranges::copy(correlations[i].first(place), row.begin());
    std::ranges::copy(correlations[i].subspan(place), row.begin() + place + 1);
  }
  correlations = std::move(wider);
  return place;
}

void FactorParameters::zero_open_correlations() {
  std::ranges::replace_if(correlations.all(), is_left_out, 0.0);
}

}  // namespace pathwise
