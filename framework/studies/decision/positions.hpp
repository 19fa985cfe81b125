// The hedges that the user has already traded, in the terms in which results give hedges.
#pragma once

#include <string>
#include <vector>

#include "pathwise/calendar.hpp"
#include "pathwise/option.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

/// The declaration of [positions].
Option positions_option();

/// What is sold already, in one of the Instruments.
struct HeldVolume {
  std::string commodity;
  bool is_quoted = false;
  std::string period;
  double volume = 0;
};

/// Gives one for each instrument. A position delivers evenly over its period, and what it delivered
/// before the start does not count. Throws InputError.
std::vector<HeldVolume> read_positions(const Value& table, const Problem& problem,
                                       const Calendar* calendar);

}  // namespace pathwise
