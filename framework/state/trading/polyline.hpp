// A piecewise linear function of the inventory that may jump, and may have holes.
#pragma once

#include <limits>
#include <vector>

namespace pathwise {

inline constexpr double kNoValue = -std::numeric_limits<double>::infinity();

struct Vertex {
  double inventory = 0;
  double value = 0;         ///< At least that of either side.
  double below = kNoValue;  ///< The limit from below, or kNoValue beside a hole.
  double above = kNoValue;
};

/// The vertices rise.
using Polyline = std::vector<Vertex>;

/// The line from a vertex to the next, at any inventory.
double along(const Polyline& line, int vertex, double inventory);

/// kNoValue in a hole, and beyond the ends.
double height_at(const Polyline& line, double inventory, double tolerance);

/// Drops the vertices that lie within `share` of `magnitude` from a chord, or within that share of
/// their own value if it is larger. Gives the most by which one was off, scaled down likewise.
double straighten(Polyline& line, double share, double magnitude);

}  // namespace pathwise
