// What lies between two quotes that do not meet.
#pragma once

#include <string>
#include <vector>

#include "data/curves/pieces.hpp"
#include "data/curves/placement.hpp"

namespace pathwise {

/// Adds the pieces that the key `interpolate` asks for.
void fill_gap(const Piece& before, const Piece& after, const Value& interpolate,
              const Placement& placed, std::vector<Piece>& pieces);

/// Without that key: what to do about the gap, as the end of a message.
std::string advice_on_gap(const Piece& before, const Piece& after, const Quotes& quotes,
                          const Horizon& horizon);

}  // namespace pathwise
