#include "data/curves/peak.hpp"

#include <algorithm>
#include <optional>

#include "base/text/mistakes.hpp"
#include "base/time/periods.hpp"

namespace pathwise {
namespace {

/// A part of one base segment within which no peak quote begins or ends.
struct PeakBlock {
  Seconds begin = 0;
  double time = 0;
  double peak_time = 0;
  double peak_cost = 0;          ///< The integral of the base curve over the peak.
  std::optional<double> spread;  ///< The peak price less the off-peak price.

  [[nodiscard]] double share() const { return time > 0 ? peak_time / time : 0; }
};

}  // namespace

Option peak_hours_option() {
  return Option::text("peak_hours",
                      R"(When peak quotes deliver; "Mon-Fri 08:00-20:00" if left out.)")
      .optional();
}

PeakHours read_peak_hours(const Value* setting) {
  constexpr std::array<std::string_view, 7> kDays{"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
  PeakHours hours;
  if (setting == nullptr) {
    return hours;
  }
  const std::string_view text = setting->text;
  const std::size_t digit = std::min(text.find_first_of("0123456789"), text.size());
  const std::string days = digit > 0 ? folded(text.substr(0, digit)) : "monfri";
  std::string clocks(text.substr(digit));  // "08:00-20:00" would be a time with an offset.
  clocks.replace(std::min(clocks.find('-'), clocks.size()), 1, " to ");
  const std::optional<PeriodLabel> range = read_period_label(clocks, {});
  const Period times = range.value_or(PeriodLabel()).period;
  const auto* first = std::ranges::find(kDays, days.substr(0, 3));
  const auto* last =
      std::ranges::find(kDays, days.size() == 6 && text.find('-') < digit ? days.substr(3)
                               : digit > 0                                ? ""
                                                                          : "fri");
  if (times.missing != Period::Missing::day || times.end <= times.begin ||
      time_of_day(times.begin) + times.end - times.begin > kDay || first == kDays.end() ||
      last == kDays.end()) {
    throw setting->error(
        R"(must be a range of days and one of times, such as "Mon-Sat 06:00-22:00", not )" +
        in_quotes(text));
  }
  for (int day = 0; day < 7; ++day) {
    hours.days[(first - kDays.begin() + day) % 7] = day <= (last - first + 7) % 7;
  }
  hours.from = time_of_day(times.begin);
  hours.to = hours.from + times.end - times.begin;
  return hours;
}

bool PeakShape::is_peak(Seconds moment) const {
  const Seconds civil = clock_.civil(moment);
  return hours_.days[weekday_of(civil)] && time_of_day(civil) >= hours_.from &&
         time_of_day(civil) < hours_.to;
}

std::vector<Seconds> PeakShape::peak_edges(Seconds begin, Seconds end) const {
  std::vector<Seconds> times{begin, end};
  for (Seconds day = midnight(clock_.civil(begin)); day < clock_.civil(end); day += kDay) {
    for (const Seconds time : {hours_.from, hours_.to}) {
      times.push_back(std::clamp(clock_.moment(day + time), begin, end));
    }
  }
  return sorted_unique(std::move(times));
}

std::vector<PriceSegment> PeakShape::quotes_of(Load load,
                                               std::span<const PriceSegment> quotes) const {
  std::vector<PriceSegment> found;
  for (std::size_t index = 0; index < quotes.size(); ++index) {
    const PriceSegment& quote = quotes[index];
    const auto has_same_period = [&](std::size_t back) {
      return index >= back && quotes[index - back].begin == quote.begin &&
             quotes[index - back].end == quote.end;
    };
    if (quote.load == load) {
      found.push_back(quote);
    } else if (quote.load == Load::off_peak && has_same_period(1) && !has_same_period(2) &&
               quotes[index - 1].load != load) {
      const std::vector<Seconds> times = peak_edges(quote.begin, quote.end);
      double share = 0;
      for (std::size_t i = 1; i < times.size(); ++i) {
        share +=
            is_peak(times[i - 1]) ? 1.0 * (times[i] - times[i - 1]) / (quote.end - quote.begin) : 0;
      }
      const double spread = quotes[index - 1].price - quote.price;
      if (load == Load::base || share > 0) {
        found.push_back({quote.begin, quote.end,
                         quote.price + (load == Load::base ? spread * share : spread / share),
                         quote.row});
      }
    }
  }
  return found;
}

std::vector<double> PeakShape::premiums(
    std::vector<PriceSegment> peaks, std::span<const PriceSegment> base,
    std::span<const Seconds> boundaries,
    const std::function<std::vector<double>(std::span<const Seconds>)>& base_between,
    const std::function<void(const PriceSegment&, double)>& on_redundant) const {
  std::vector<Seconds> cuts;
  for (const std::span<const PriceSegment> segments :
       {std::span<const PriceSegment>(peaks), base}) {
    for (const PriceSegment& segment : segments) {
      cuts.insert(cuts.end(), {std::clamp(segment.begin, base.front().begin, base.back().end),
                               std::clamp(segment.end, base.front().begin, base.back().end)});
    }
  }
  cuts = sorted_unique(std::move(cuts));
  std::vector<PeakBlock> blocks(cuts.size() - 1);
  std::ranges::transform(std::span(cuts).first(blocks.size()), blocks.begin(),
                         [](Seconds cut) { return PeakBlock{cut}; });
  const auto block_at = [&](Seconds time) {
    return std::ranges::upper_bound(blocks, time, {}, &PeakBlock::begin) - 1;
  };

  // Between two of these times, the block, the stage and the kind of hour stay the same.
  std::vector<Seconds> times = peak_edges(cuts.front(), cuts.back());
  times.insert(times.end(), cuts.begin(), cuts.end());
  std::ranges::copy_if(boundaries, std::back_inserter(times), [&](Seconds boundary) {
    return boundary > cuts.front() && boundary < cuts.back();
  });
  times = sorted_unique(std::move(times));
  const std::size_t first = std::ranges::lower_bound(times, boundaries.front()) - times.begin();
  const std::vector<double> ahead = base_between(std::span(times).subspan(first));
  for (std::size_t i = 0; i + 1 < times.size(); ++i) {
    const PriceSegment& segment = *std::ranges::upper_bound(base, times[i], {}, &PriceSegment::end);
    const double length = segment.begin <= times[i] ? times[i + 1] - times[i] : 0;
    PeakBlock& block = *block_at(times[i]);
    block.time += length;
    block.peak_time += is_peak(times[i]) ? length : 0;
    block.peak_cost +=
        is_peak(times[i]) ? length * (i >= first ? ahead[i - first] : segment.price) : 0;
  }

  std::ranges::stable_sort(peaks, {},
                           [](const PriceSegment& peak) { return peak.end - peak.begin; });
  for (const PriceSegment& peak : peaks) {
    const std::span within(std::ranges::lower_bound(blocks, peak.begin, {}, &PeakBlock::begin),
                           std::ranges::lower_bound(blocks, peak.end, {}, &PeakBlock::begin));
    double time = 0;
    double cost = 0;
    double weight = 0;  // What a spread of 1 in the blocks that have none yet adds to that cost.
    for (const PeakBlock& block : within) {
      time += block.peak_time;
      cost += block.peak_cost + block.spread.value_or(0) * block.peak_time * (1 - block.share());
      weight += block.spread ? 0 : block.peak_time * (1 - block.share());
    }
    if (weight == 0 && time > 0) {
      on_redundant(peak, cost / time);
    }
    for (PeakBlock& block : within) {
      block.spread = block.spread.value_or(weight > 0 ? (peak.price * time - cost) / weight : 0);
    }
  }

  std::vector<double> premiums(boundaries.size() - 1);
  for (std::size_t i = first; i + 1 < times.size() && times[i] < boundaries.back(); ++i) {
    const std::size_t stage =
        std::ranges::upper_bound(boundaries, times[i]) - boundaries.begin() - 1;
    const PeakBlock& block = *block_at(times[i]);
    premiums[stage] += block.spread.value_or(0) * ((is_peak(times[i]) ? 1 : 0) - block.share()) *
                       (times[i + 1] - times[i]) / (boundaries[stage + 1] - boundaries[stage]);
  }
  return premiums;
}

}  // namespace pathwise
