#include "data/curves/segments.hpp"

#include <algorithm>
#include <optional>

#include "base/time/civil.hpp"

namespace pathwise {
namespace {

double length_of(const PriceSegment& segment) {
  return static_cast<double>(segment.end - segment.begin);
}

// The smooth curve is quadratic on each segment, with a continuous slope that is zero at both ends.
// This returns its values where segments meet, less the first price, so that a flat curve stays
// exactly flat. The equations are tridiagonal: before * y[i - 1] + 2 y[i] + after * y[i + 1] =
// target.
std::vector<double> smooth_knots(std::span<const PriceSegment> segments) {
  const std::size_t count = segments.size();
  std::vector<double> knots(count + 1);
  std::vector<double> upper(count + 1);
  for (std::size_t i = 0; i <= count; ++i) {
    const PriceSegment& left = segments[i == 0 ? 0 : i - 1];
    const PriceSegment& right = segments[std::min(i, count - 1)];
    const double before = i == 0       ? 0
                          : i == count ? 1
                                       : length_of(right) / (length_of(left) + length_of(right));
    const double after = 1 - before;
    const double target =
        3 * (before * (left.price - segments[0].price) + after * (right.price - segments[0].price));
    const double pivot = 2 - (i == 0 ? 0 : before * upper[i - 1]);
    upper[i] = after / pivot;
    knots[i] = (target - (i == 0 ? 0 : before * knots[i - 1])) / pivot;
  }
  for (std::size_t i = count; i-- > 0;) {
    knots[i] -= upper[i] * knots[i + 1];
  }
  return knots;
}

}  // namespace

std::vector<PriceSegment> resolve_overlaps(
    std::vector<PriceSegment> quotes,
    const std::function<void(const PriceSegment&, double)>& on_redundant) {
  std::vector<Seconds> cuts;
  for (const PriceSegment& quote : quotes) {
    cuts.insert(cuts.end(), {quote.begin, quote.end});
  }
  cuts = sorted_unique(std::move(cuts));
  std::vector<std::optional<PriceSegment>> parts(cuts.size());  // From each cut to the next.
  std::ranges::stable_sort(quotes, {}, length_of);
  for (const PriceSegment& quote : quotes) {
    const std::size_t first = std::ranges::lower_bound(cuts, quote.begin) - cuts.begin();
    double excess = 0;  // The sum of (part's price - quote's price) * length.
    double left = length_of(quote);
    for (std::size_t part = first; cuts[part] < quote.end; ++part) {
      if (parts[part]) {
        excess += (parts[part]->price - quote.price) * length_of(*parts[part]);
        left -= length_of(*parts[part]);
      }
    }
    if (left == 0) {
      on_redundant(quote, quote.price + excess / length_of(quote));
    }
    for (std::size_t part = first; cuts[part] < quote.end; ++part) {
      if (!parts[part]) {
        parts[part] = {cuts[part], cuts[part + 1], quote.price - excess / left, quote.row};
      }
    }
  }
  std::vector<PriceSegment> segments;
  for (const std::optional<PriceSegment>& part : parts) {
    if (part) {
      segments.push_back(*part);
    }
  }
  return segments;
}

std::vector<double> average_prices(std::span<const PriceSegment> segments,
                                   std::span<const Seconds> boundaries, bool smooth) {
  const std::vector<double> knots = smooth ? smooth_knots(segments) : std::vector<double>();
  // The integral of (curve - segment's price) from the segment's beginning to `time`.
  const auto deviation_integral = [&](std::size_t index, Seconds time) {
    const PriceSegment& segment = segments[index];
    const double share = (time - segment.begin) / length_of(segment);
    const double level = segment.price - segments[0].price;
    return length_of(segment) * share * (1 - share) *
           ((knots[index] - level) * (1 - share) - (knots[index + 1] - level) * share);
  };
  std::vector<double> prices;
  std::size_t first = 0;
  for (std::size_t stage = 0; stage + 1 < boundaries.size(); ++stage) {
    while (segments[first].end <= boundaries[stage]) {
      ++first;
    }
    double excess =
        // Sum the differences from the first segment's price, so that a stage within one segment
        // gets that price exactly.
        0;
    for (std::size_t i = first; i < segments.size() && segments[i].begin < boundaries[stage + 1];
         ++i) {
      const Seconds from = std::max(segments[i].begin, boundaries[stage]);
      const Seconds to = std::min(segments[i].end, boundaries[stage + 1]);
      excess += (segments[i].price - segments[first].price) * (to - from) +
                (smooth ? deviation_integral(i, to) - deviation_integral(i, from) : 0);
    }
    prices.push_back(segments[first].price + excess / (boundaries[stage + 1] - boundaries[stage]));
  }
  return prices;
}

}  // namespace pathwise
