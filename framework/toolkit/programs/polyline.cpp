#include "toolkit/programs/polyline.hpp"

#include <algorithm>
#include <cmath>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

double chord(const Vertex& left, const Vertex& right, double inventory) {
  return left.above + (right.below - left.above) *
                          ((inventory - left.inventory) / (right.inventory - left.inventory));
}

/// The furthest vertex to which a chord from `first` passes near all those between.
int furthest_from(const Polyline& line, int first, double allowed) {
  const Vertex& start = line[first];
  double least_slope = kNoValue;
  double most_slope = -kNoValue;
  int last = first + 1;
  for (; last + 1 < count_of(line) && start.above != kNoValue && line[last].above != kNoValue;
       ++last) {
    const Vertex& passed = line[last];
    const Vertex& end = line[last + 1];
    const double width = passed.inventory - start.inventory;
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

double along(const Polyline& line, int vertex, double inventory) {
  return chord(line[vertex], line[vertex + 1], inventory);
}

double height_at(const Polyline& line, double inventory, double tolerance) {
  double height = kNoValue;
  const auto next = std::ranges::lower_bound(line, inventory - tolerance, {}, &Vertex::inventory);
  for (auto near = next; near != line.end() && near->inventory <= inventory + tolerance; ++near) {
    height = std::max(height, near->value);
  }
  return height == kNoValue && next != line.end() && next->below != kNoValue
             ? chord(next[-1], *next, inventory)
             : height;
}

double straighten(Polyline& line, double allowed) {
  Polyline kept = {line.front()};
  double error = 0;
  for (int first = 0; first + 1 < count_of(line);) {
    const int last = furthest_from(line, first, allowed);
    for (int dropped = first + 1; dropped < last; ++dropped) {
      const Vertex& vertex = line[dropped];
      error = std::max(error, vertex.value - chord(line[first], line[last], vertex.inventory));
    }
    kept.push_back(line[first = last]);
  }
  kept.shrink_to_fit();
  line = std::move(kept);
  return error;
}

}  // namespace pathwise
