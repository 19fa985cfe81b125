// A piecewise linear function of the inventory that may jump, and may have holes.
#pragma once

#include <limits>
#include <vector>

namespace pathwise {

inline constexpr double kNoValue = -std::numeric_limits<double>::infinity();

struct Vertex {
  double inventory = 0;
  double value = 0;         ///< At least as high as the limits from both sides.
  double below = kNoValue;  ///< The limit from below, or kNoValue if a hole lies there.
  double above = kNoValue;
};

/// The vertices are in rising order of inventory.
using Polyline = std::vector<Vertex>;

/// The value at `inventory` of the straight line from a vertex to the next.
double segment_value(const Polyline& line, int vertex, double inventory);

/// The function's value at `inventory`. It is kNoValue in a hole, and beyond the ends.
double polyline_value(const Polyline& line, double inventory, double tolerance);

/// Drops each vertex that lies within `share * max(magnitude, |value|)` of a chord past it. Returns
/// the largest error, scaled by magnitude / |value| at vertices whose value exceeds `magnitude`.
double simplify(Polyline& line, double share, double magnitude);

}  // namespace pathwise
