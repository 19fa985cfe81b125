#include "state/trading/polyline.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// Interpolates from the nearer end, since the other's value may be larger by many digits.
double chord(const Vertex& left, const Vertex& right, double inventory) {
  const double slope = (right.below - left.above) / (right.inventory - left.inventory);
  return inventory - left.inventory <= right.inventory - inventory
             ? left.above + slope * (inventory - left.inventory)
             : right.below - slope * (right.inventory - inventory);
}

/// The furthest vertex such that the chord to it from `first` passes near all the vertices between.
int furthest_from(const Polyline& line, int first, double share, double magnitude) {
  const Vertex& start = line[first];
  double least_slope = kNoValue;
  double most_slope = -kNoValue;
  int last = first + 1;
  for (; last + 1 < count_of(line) && start.above != kNoValue && line[last].above != kNoValue;
       ++last) {
    const Vertex& passed = line[last];
    const Vertex& end = line[last + 1];
    const double width = passed.inventory - start.inventory;
    const double allowed = share * std::max(magnitude, std::abs(passed.value));
    least_slope = std::max(least_slope, (passed.value - allowed - start.above) / width);
    most_slope = std::min(most_slope,
                          (std::min(passed.below, passed.above) + allowed - start.above) / width);
    const double slope = (end.below - start.above) / (end.inventory - start.inventory);
    if (slope < least_slope || slope > most_slope) {
      break;
    }
  }
  return last;
}

}  // namespace

double segment_value(const Polyline& line, int vertex, double inventory) {
  return chord(line[vertex], line[vertex + 1], inventory);
}

double polyline_value(const Polyline& line, double inventory, double tolerance) {
  double height = kNoValue;
  const auto next = std::ranges::lower_bound(line, inventory - tolerance, {}, &Vertex::inventory);
  for (auto near = next; near != line.end() && near->inventory <= inventory + tolerance; ++near) {
    height = std::max(height, near->value);
  }
  return height == kNoValue && next != line.end() && next->below != kNoValue
             ? chord(next[-1], *next, inventory)
             : height;
}

double simplify(Polyline& line, double share, double magnitude) {
  Polyline kept = {line.front()};
  double error = 0;
  for (int first = 0; first + 1 < count_of(line);) {
    const int last = furthest_from(line, first, share, magnitude);
    for (int dropped = first + 1; dropped < last; ++dropped) {
      const Vertex& vertex = line[dropped];
      const double excess = vertex.value - chord(line[first], line[last], vertex.inventory);
      const double size = std::abs(vertex.value);
      error = std::max(error, size > magnitude ? excess * (magnitude / size) : excess);
    }
    kept.push_back(line[first = last]);
  }
  kept.shrink_to_fit();
  line = std::move(kept);
  return error;
}

}  // namespace pathwise
