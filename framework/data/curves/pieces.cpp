#include "data/curves/pieces.hpp"

#include <algorithm>
#include <optional>

namespace pathwise {
namespace {

double length_of(const Piece& piece) { return static_cast<double>(piece.end - piece.begin); }

// The smooth curve is quadratic on each piece, with a continuous slope that is zero at both ends.
// This gives its values where the pieces meet, less the first price, so that flat stays exactly
// flat. The equations are tridiagonal: before * y[i - 1] + 2 y[i] + after * y[i + 1] = right.
std::vector<double> smooth_knots(std::span<const Piece> pieces) {
  const std::size_t count = pieces.size();
  std::vector<double> knots(count + 1);
  std::vector<double> upper(count + 1);
  for (std::size_t i = 0; i <= count; ++i) {
    const Piece& left = pieces[i == 0 ? 0 : i - 1];
    const Piece& right = pieces[std::min(i, count - 1)];
    const double before = i == 0       ? 0
                          : i == count ? 1
                                       : length_of(right) / (length_of(left) + length_of(right));
    const double after = 1 - before;
    const double target =
        3 * (before * (left.price - pieces[0].price) + after * (right.price - pieces[0].price));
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

std::vector<Piece> resolve_overlaps(std::vector<Piece> quotes,
                                    const std::function<void(const Piece&, double)>& covered) {
  std::vector<Seconds> cuts;
  for (const Piece& quote : quotes) {
    cuts.insert(cuts.end(), {quote.begin, quote.end});
  }
  std::ranges::sort(cuts);
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  std::vector<std::optional<Piece>> parts(cuts.size());  // From each cut to the next.
  std::ranges::stable_sort(quotes, {}, length_of);
  for (const Piece& quote : quotes) {
    const std::size_t first = std::ranges::lower_bound(cuts, quote.begin) - cuts.begin();
    double excess = 0;  // Of the known parts over the quote, times their lengths.
    double left = length_of(quote);
    for (std::size_t part = first; cuts[part] < quote.end; ++part) {
      if (parts[part]) {
        excess += (parts[part]->price - quote.price) * length_of(*parts[part]);
        left -= length_of(*parts[part]);
      }
    }
    if (left == 0) {
      covered(quote, quote.price + excess / length_of(quote));
    }
    for (std::size_t part = first; cuts[part] < quote.end; ++part) {
      if (!parts[part]) {
        parts[part] = {cuts[part], cuts[part + 1], quote.price - excess / left, quote.row};
      }
    }
  }
  std::vector<Piece> pieces;
  for (const std::optional<Piece>& part : parts) {
    if (part) {
      pieces.push_back(*part);
    }
  }
  return pieces;
}

std::vector<double> averages(std::span<const Piece> pieces, std::span<const Seconds> bounds,
                             bool smooth) {
  const std::vector<double> knots = smooth ? smooth_knots(pieces) : std::vector<double>();
  // The integral, from a piece's begin, of the curve less the piece's price.
  const auto bulge = [&](std::size_t index, Seconds time) {
    const Piece& piece = pieces[index];
    const double share = (time - piece.begin) / length_of(piece);
    const double level = piece.price - pieces[0].price;
    return length_of(piece) * share * (1 - share) *
           ((knots[index] - level) * (1 - share) - (knots[index + 1] - level) * share);
  };
  std::vector<double> prices;
  std::size_t first = 0;
  for (std::size_t stage = 0; stage + 1 < bounds.size(); ++stage) {
    while (pieces[first].end <= bounds[stage]) {
      ++first;
    }
    double excess =
        0;  // Over the first piece's price, so that a stage within it gets that exactly.
    for (std::size_t i = first; i < pieces.size() && pieces[i].begin < bounds[stage + 1]; ++i) {
      const Seconds from = std::max(pieces[i].begin, bounds[stage]);
      const Seconds to = std::min(pieces[i].end, bounds[stage + 1]);
      excess += (pieces[i].price - pieces[first].price) * (to - from) +
                (smooth ? bulge(i, to) - bulge(i, from) : 0);
    }
    prices.push_back(pieces[first].price + excess / (bounds[stage + 1] - bounds[stage]));
  }
  return prices;
}

}  // namespace pathwise
