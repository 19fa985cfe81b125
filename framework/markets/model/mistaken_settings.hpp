// Checks for settings of a price model that are valid but probably not what the user meant, such as
// a volatility of 30 for 30%. Each refusal is an InputError that says how to mend or confirm it.
#pragma once

#include <span>
#include <string>

#include "markets/spot/series.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// The declaration of `unusual_volatility`, which turns off the checks of units.
Option unusual_volatility_option();
bool allows_unusual_volatility(const Value& options);

/// One commodity's factors, as the user gave them.
struct GivenFactors {
  std::string commodity;
  std::span<const Factor> factors;
  const Value& setting;  ///< Its entry in the table of factors, or a placeholder for messages.
  bool has_futures = false;
  const SpotSeries* spot = nullptr;  ///< Null without a spot history.

  [[nodiscard]] bool has_history() const { return has_futures || spot != nullptr; }
};

/// Refuses a lognormal volatility in percent.
void check_volatility_units(const Value& options, const GivenFactors& given);

/// Refuses loadings in percent.
void check_loading_units(const Value& options, const Loadings& table, double stages_per_year);

/// Refuses sizes that were typed as fractions, if only the spot history has made the dynamics
/// normal. `options` are the user's own.
void check_dynamics_are_stated(const Value& options, const GivenFactors& given);

/// Warns if volatilities in money are so small beside the price that they may be meant as
/// fractions.
void warn_of_tiny_volatility(const Setup& setup, const GivenFactors& given, double price);

/// Refuses a factor that would not move, though other settings show that it is meant to.
void check_factors_move(const Value& options, const GivenFactors& given);

/// Refuses to calibrate what monthly futures cannot show: very fast factors, or moves within a day.
void check_history_suffices(const Value& options, const GivenFactors& given,
                            const Horizon& horizon);

/// Refuses stages shorter than a day if the market has only daily spot prices.
void check_hours_are_known(const Value& options, std::span<const GivenFactors> market,
                           const Horizon& horizon);

/// Warns if some commodities have futures and others only spot prices.
void warn_of_unknown_correlations(const Setup& setup, std::span<const GivenFactors> market);

/// The error for stages shorter than a day whose model has only futures. `remedy` is a clause.
InputError too_fine_for(const Value& history, const std::string& remedy);

}  // namespace pathwise
