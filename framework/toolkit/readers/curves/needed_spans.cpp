#include "toolkit/readers/curves/needed_spans.hpp"

#include <algorithm>
#include <vector>

namespace pathwise {
namespace {

// The pull of a quote on a smooth curve falls to about a quarter with each one between.
constexpr int kSmoothingReach = 12;

}  // namespace

// Spans that overlap form a group.
std::span<const Span> needed_spans(const Placement& placed, const QuoteCells& cells, bool smooth) {
  const std::span<const Span> spans = placed.spans;
  std::vector<std::size_t> groups;  // The first span of each, and then the end.
  std::vector<Seconds> ends;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    if (ends.empty() || spans[i].begin >= ends.back()) {
      groups.push_back(i);
      ends.push_back(spans[i].end);
    }
    ends.back() = std::max(ends.back(), spans[i].end);
  }
  groups.push_back(spans.size());
  const auto part = [&](std::size_t from, std::size_t to) {
    return spans.subspan(groups[from], groups[to] - groups[from]);
  };
  const auto is_priced = [&](const Span& span) {
    Mistakes ignored;
    return cells.price(span.row, ignored).has_value();
  };
  const auto is_sound = [&](const Span& span) {
    Mistakes found;
    return cells.price(span.row, found) > 0 && found.count() == 0;
  };
  const auto reaches_back = [&](const Span& s) {
    return s.begin <= placed.bounds[0] && is_priced(s);
  };
  const auto reaches_on = [&](const Span& s) {
    return s.end >= placed.bounds.back() && is_priced(s);
  };

  const std::size_t count = ends.size();
  std::size_t first = std::ranges::upper_bound(ends, placed.bounds[0]) - ends.begin();
  while (first > 0 &&
         (first == count || std::ranges::none_of(part(first, first + 1), reaches_back))) {
    --first;
  }
  std::size_t last = first;
  while (last < count &&
         (last == first || std::ranges::none_of(part(last - 1, last), reaches_on))) {
    ++last;
  }
  for (int more = 0; smooth && more < kSmoothingReach && last < count &&
                     spans[groups[last]].begin == ends[last - 1] &&
                     std::ranges::all_of(part(last, last + 1), is_sound);
       ++more) {
    ++last;
  }
  return part(first, last);
}

}  // namespace pathwise
