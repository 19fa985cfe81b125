#include "data/curves/needed_quotes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <queue>
#include <span>
#include <vector>

namespace pathwise {
namespace {

// A quote's influence on a smooth curve falls to about a quarter with each quote in between, so
// only this many are read beyond the horizon.
constexpr int kSmoothingReach = 12;

constexpr int kMaxMistakes = 50;
constexpr std::size_t kMaxOverlaps = 100;

// The spans that can affect a stage. Spans that overlap form a group, which is kept or left out as
// a whole.
std::span<const QuoteSpan> needed_spans(const Placement& placed, const Quotes& quotes,
                                        bool smooth) {
  const std::span<const QuoteSpan> spans = placed.spans;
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
  const auto is_priced = [&](const QuoteSpan& span) {
    Mistakes ignored;
    return quotes.number(span.row, ignored).has_value();
  };
  const auto is_valid = [&](const QuoteSpan& span) {
    Mistakes found;
    return quotes.number(span.row, found) > 0 && found.count() == 0;
  };
  const auto covers_start = [&](const QuoteSpan& s) {
    return s.begin <= placed.boundaries[0] && is_priced(s);
  };
  const auto covers_end = [&](const QuoteSpan& s) {
    return s.end >= placed.boundaries.back() && is_priced(s);
  };

  const std::size_t count = ends.size();
  std::size_t first = std::ranges::upper_bound(ends, placed.boundaries[0]) - ends.begin();
  while (first > 0 &&
         (first == count || std::ranges::none_of(part(first, first + 1), covers_start))) {
    --first;
  }
  std::size_t last = first;
  while (last < count &&
         (last == first || std::ranges::none_of(part(last - 1, last), covers_end))) {
    ++last;
  }
  for (int more = 0; smooth && more < kSmoothingReach && last < count &&
                     spans[groups[last]].begin == ends[last - 1] &&
                     std::ranges::all_of(part(last, last + 1), is_valid);
       ++more) {
    ++last;
  }
  return part(first, last);
}

// If another column tells the two rows apart, every row is probably repeated in the same way, so
// this throws after the first report.
void report_repeat(const PriceSegment& first, int row, const Placement& placed,
                   const Quotes& quotes, const Horizon& horizon, Mistakes& mistakes) {
  const std::string advice = quotes.advice_on_repeat(row, first.row);
  const char* cause =
      &quotes.cells_of(row).grid() != &quotes.cells_of(first.row).grid()
          ? R"(; if each file has a contract's past prices, give them as "history")"
      : horizon.is_finer_than_days() && !horizon.has_zone()
          ? R"(; if the clocks went back, give "simulation.start" and "simulation.time_zone")"
      : horizon.has_dates() ? ""
                            : R"(; to average shorter quotes, give "simulation.start")";
  mistakes.add(quotes.time_error(
      row, "so {} is repeated after {}; {}", placed.name(first.begin, first.end),
      quotes.name(first.row),
      advice.empty() ? std::string("each period needs exactly one quote") + cause : advice));
  if (!advice.empty() || mistakes.count() >= 3) {
    throw mistakes.error();
  }
}

}  // namespace

NeededQuotes needed_quotes(const Placement& placed, const Quotes& quotes,
                           const CurveRequest& request, Mistakes& mistakes) {
  NeededQuotes needed;
  std::priority_queue<Seconds, std::vector<Seconds>, std::greater<>> open_ends;
  for (const QuoteSpan& span : needed_spans(placed, quotes, request.smooth)) {
    const auto& [begin, end, row, load] = span;
    const std::optional<double> price = quotes.number(row, mistakes);
    const PriceSegment last = needed.priced.empty() ? PriceSegment() : needed.priced.back();
    if (!price) {
      needed.blank.push_back(span);
      continue;
    }
    if (last.end - last.begin == end - begin && last.load == load && begin < last.end &&
        (begin == last.begin || end - begin < kShortestMonth)) {
      // Files that are joined may each have the row.
      if (begin != last.begin || *price != last.price ||
          &quotes.cells_of(row).grid() == &quotes.cells_of(last.row).grid()) {
        report_repeat({begin, last.end, 0, last.row}, row, placed, quotes, request.horizon,
                      mistakes);
      }
      continue;
    }
    if (*price <= 0 && !request.allows_any_sign && placed.is_in_horizon(begin, end)) {
      mistakes.add(quotes.number_error(row, kNeedsPositiveAdvice));
    }
    needed.priced.push_back({begin, end, *price, row, load});
    for (open_ends.push(end); !open_ends.empty() && open_ends.top() <= begin;) {
      open_ends.pop();
    }
    if (open_ends.size() > kMaxOverlaps) {
      mistakes.add(quotes.time_error(row, "where more than {} quotes overlap", kMaxOverlaps));
    }
    if (open_ends.size() > kMaxOverlaps || mistakes.count() >= kMaxMistakes) {
      throw mistakes.error();
    }
  }
  return needed;
}

}  // namespace pathwise
