#include "data/curves/stage_groups.hpp"

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

constexpr int kMaxStagesBeyond = 200'000;  // More than a year of the shortest.

/// Where a stage begins on the axis of the quotes, also beyond the horizon.
Seconds begin_of_stage(int stage, const Placement& placed, const Horizon& horizon) {
  const std::vector<Seconds>& known = placed.boundaries;
  const int last = horizon.stages() - 1;
  if (stage <= last) {
    return known[stage];
  }
  const bool counts_stages = known[last + 1] - known[last] == 1;
  return horizon.has_dates() && !counts_stages
             ? known[last] + horizon.delivery(stage) - horizon.delivery(last)
             : known[last] + (stage - last) * (known[last + 1] - known[last]);
}

}  // namespace

// The begins and ends of all quotes cut the axis into periods. Each is a group, or two groups if a
// quote tells its peak hours from the others.
std::vector<QuotedStage> group_stages(const Placement& placed, std::span<const PriceSegment> quotes,
                                      const PeakShape& peak, const Horizon& horizon) {
  std::vector<Seconds> cuts;
  for (const PriceSegment& quote : quotes) {
    cuts.insert(cuts.end(), {quote.begin, quote.end});
  }
  cuts = sorted_unique(std::move(cuts));
  const auto period_of = [&](Seconds moment) {
    return static_cast<int>(std::ranges::upper_bound(cuts, moment) - cuts.begin());
  };
  std::vector<bool> is_split(cuts.size() + 1);
  for (const PriceSegment& quote : quotes) {
    if (quote.load != Load::base) {
      std::fill(is_split.begin() + period_of(quote.begin), is_split.begin() + period_of(quote.end),
                true);
    }
  }
  std::vector<QuotedStage> stages;
  Seconds begin = placed.boundaries[0];
  for (int stage = 0, last_period = 0; stage < horizon.stages() + kMaxStagesBeyond; ++stage) {
    const Seconds end = begin_of_stage(stage + 1, placed, horizon);
    const Seconds middle = std::max(begin + (end - begin) / 2, placed.today);
    const int period = period_of(middle);
    if (stage >= horizon.stages() && (period != last_period || period == std::ssize(cuts))) {
      break;
    }
    const bool is_peak = is_split[period] && peak.is_peak(middle);
    stages.push_back({period == 0 ? QuotedStage::kUnquoted : 2 * period + (is_peak ? 1 : 0),
                      std::max(std::round(1.0 * (end - begin) / kDay), 1.0)});
    last_period = period;
    begin = end;
  }
  return stages;
}

}  // namespace pathwise
