#include "data/curves/authors_curves.hpp"

#include <fmt/core.h>

#include <cmath>

#include "data/curves/quoted_curve.hpp"

namespace pathwise {

InitialCurves read_authors_curves(const Text& text, const std::vector<std::string>& commodities,
                                  const Horizon& horizon,
                                  const std::function<bool(const std::string&)>& has_any_sign) {
  AuthorsFile reader(text, commodities);
  const int length = reader.header[0] + 1;
  if (reader.header[1] != 1) {
    reader.fail(fmt::format("the header gives {} steps per month, but a file of curves needs 1",
                            reader.header[1]));
  }
  if (horizon.stages_per_year() != 12) {
    reader.fail(
        fmt::format("the curves are monthly, so simulation.stages_per_year must be 12, not {}",
                    horizon.stages_per_year()));
  }
  if (length < horizon.stages()) {
    reader.fail(fmt::format(
        "the curves have {} prices, which is shorter than the horizon: simulation.stages is {}",
        length, horizon.stages()));
  }
  reader.expect(1.0 + 1.0 * length * reader.header[2]);
  const double discount = reader.number().value_or(1);
  if (discount <= 0 || discount >= 2) {
    reader.reject("is the discount factor of one month, which must be above 0 and below 2");
  }
  InitialCurves curves;
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    curves.discount.push_back(std::exp(std::log(discount) * stage));
  }
  for (const std::string& commodity : commodities) {
    std::vector<double>& prices = curves.prices.emplace_back();
    for (int stage = 0; stage < length; ++stage) {
      prices.push_back(reader.number().value_or(1));
      if (prices.back() <= 0 && stage < horizon.stages() && !has_any_sign(commodity)) {
        reader.reject(fmt::format("is the price of {} at stage {}, {}", in_quotes(commodity), stage,
                                  kNeedsPositiveAdvice));
      }
    }
    prices.resize(horizon.stages());
  }
  reader.finish();
  return curves;
}

}  // namespace pathwise
