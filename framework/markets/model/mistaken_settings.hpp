// Settings of a price model that it could take as they stand, but that would give a value which the
// user did not ask for. A refusal is an InputError, which says what settles the matter.
#pragma once

#include <span>
#include <string>

#include "markets/model/factor.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// The declaration of `unusual_volatility`, which turns off the two checks of units.
Option unusual_volatility_option();

/// One commodity's factors, as the user gave them.
struct GivenFactors {
  std::string commodity;
  std::span<const Factor> factors;
  const Value& setting;  ///< Its entry in the table of factors, or what stands in for that.
  bool has_history = false;
};

/// Refuses a lognormal volatility in percent.
void check_volatility_units(const Value& options, const GivenFactors& given);

/// Refuses loadings in percent.
void check_loading_units(const Value& options, const Loadings& table, double stages_per_year);

/// Warns if normal volatilities are so small beside the price that they may be meant as shares.
void warn_of_faint_volatility(const Setup& setup, const GivenFactors& given, double price);

/// Refuses a factor that would not move, though other settings show that it is meant to.
void check_factors_move(const Value& options, const GivenFactors& given);

/// Refuses to fit to monthly futures what they cannot show.
void check_history_suffices(const Value& options, const GivenFactors& given,
                            const Horizon& horizon);

/// The error for stages shorter than a day that have nothing else. `remedy` is a sentence.
InputError too_fine_for(const Value& history, const std::string& remedy);

}  // namespace pathwise
