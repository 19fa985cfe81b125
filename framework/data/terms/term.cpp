// From the entries of a term to the stages at which each holds.
#include "pathwise/toolkit/settings.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <ranges>

#include "base/text/mistakes.hpp"
#include "base/text/numbers.hpp"
#include "base/text/text.hpp"
#include "base/time/civil.hpp"
#include "base/time/dated_entries.hpp"
#include "data/tables/keys.hpp"

namespace pathwise {
namespace {

using detail::TermSchedule;

// Entries are placed at most this many stages beyond the horizon. Later ones are clamped.
constexpr int kStagesAfter = 100'000;

/// An entry, and where on the stages it takes effect: 2.5 is half way through stage 2's delivery.
struct PlacedEntry {
  double position = 0;
  const Value* entry = nullptr;
  bool is_after_horizon = false;  ///< Whether it takes effect after the horizon.
};

bool is_single_value(const Value& setting) {
  const auto is_tuple = [](const Value& item) {
    return !item.items.empty() && item.items[0].type != Value::Type::list;
  };
  return setting.type == Value::Type::list ? !setting.items.empty() && is_tuple(setting.items[0])
                                           : setting.type != Value::Type::table;
}

/// The deliveries of the stages, which go on after the horizon as they do within it.
class Timeline {
 public:
  explicit Timeline(const Setup& setup)
      : horizon_(setup), end_date_(find_capability<EndDate>(setup)) {}

  [[nodiscard]] const Horizon& horizon() const { return horizon_; }
  /// Nothing is delivered before today.
  [[nodiscard]] Seconds begin(int stage) const {
    return stage == 0 ? horizon_.time(0) : horizon_.delivery(stage);
  }
  /// The first moment after the horizon.
  [[nodiscard]] Seconds end() const {
    const Seconds delivered = begin(horizon_.stages());
    return end_date_ != nullptr ? std::min(end_date_->after(), delivered) : delivered;
  }

  /// The stage whose delivery contains a moment. It may lie beyond the horizon, up to a limit.
  [[nodiscard]] int stage_at(Seconds moment) const {
    constexpr double kYearsAfter = 100;
    const double after = std::min<double>(kYearsAfter * horizon_.stages_per_year(), kStagesAfter);
    const auto stages = std::views::iota(1, horizon_.stages() + static_cast<int>(after));
    return static_cast<int>(
        std::ranges::upper_bound(stages, moment, {}, std::bind_front(&Timeline::begin, this)) -
        stages.begin());
  }

  [[nodiscard]] double position(Seconds moment) const {
    const int stage = stage_at(moment);
    const auto passed = static_cast<double>(moment - begin(stage));
    return stage +
           std::clamp(passed / static_cast<double>(begin(stage + 1) - begin(stage)), 0., 1.);
  }

  /// For messages, as in "the stage from 2025-06-01 to 2025-06-30".
  [[nodiscard]] std::string stage_text(int stage) const {
    if (horizon_.is_finer_than_days()) {
      return "the stage of " + horizon_.name(stage);
    }
    const auto day = [&](Seconds moment) {
      return date_text(horizon_.clock().civil(moment) - horizon_.day_start());
    };
    return fmt::format("the stage from {} to {}", day(begin(stage)), day(begin(stage + 1) - 1));
  }

  /// Whether the moment is a stage's decision time, which may lie within the stage's delivery.
  [[nodiscard]] bool is_decision(Seconds moment) const {
    return moment == horizon_.time(stage_at(moment));
  }

 private:
  Horizon horizon_;
  const EndDate* end_date_;
};

// Entries outside the horizon are usual. One that is also out of order is likely a slip, such as
// the wrong year on the end of an outage, which would then never end.
void refuse_misdated_entries(std::vector<DatedEntry> entries, Seconds first, Seconds last) {
  const auto after_first = std::ranges::upper_bound(entries, first, {}, &DatedEntry::moment);
  const Value* at_first = after_first != entries.begin() ? after_first[-1].value : nullptr;
  std::ranges::sort(entries, {}, &DatedEntry::value);  // Restores the written order.
  if (entries.size() > 2 && std::ranges::is_sorted(entries, std::greater(), &DatedEntry::moment)) {
    return;
  }
  for (std::size_t i = 1; i < entries.size(); ++i) {
    const DatedEntry& above = entries[i - 1];
    const DatedEntry& below = entries[i];
    const bool is_early = below.moment < first && above.moment > first && below.value != at_first;
    const bool is_late = above.moment > last && below.moment <= last;
    if ((is_early || is_late) && file_of(*above.value) == file_of(*below.value)) {
      throw(is_early ? below : above)
          .value->error(
              "is out of order, and outside the horizon; correct its date, or write the entries "
              "in the order of their dates");
    }
  }
}

std::vector<PlacedEntry> by_stage_number(const Value& table, int stages) {
  std::vector<DatedEntry> numbered;
  for (const Value& entry : table.items) {
    const std::optional<int> stage =
        std::ranges::all_of(entry.name, is_digit) ? read_whole_number(entry.name) : std::nullopt;
    if (!stage) {
      throw entry.error(
          "is not named by a stage's number, and dates need \"simulation.start\", which is not "
          "given");
    }
    numbered.push_back({*stage, &entry});
  }
  sort_by_time(numbered);
  refuse_misdated_entries(numbered, 0, stages - 1);
  std::vector<PlacedEntry> placed;
  placed.reserve(numbered.size());
  for (const auto& [stage, entry, end] : numbered) {
    placed.push_back({static_cast<double>(std::min<Seconds>(stage, stages + kStagesAfter)), entry,
                      stage >= stages});
  }
  return placed;
}

// An entry holds until the next, so one that names its own end must be followed there.
void check_ends(const std::vector<DatedEntry>& entries, const Timeline& timeline) {
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const std::optional<Seconds>& end = entries[i].end;
    const Seconds next = i + 1 < entries.size() ? entries[i + 1].moment : timeline.end();
    if (end && *end != next && std::min(*end, next) < timeline.end() &&
        std::max(*end, next) > timeline.begin(0)) {
      throw entries[i].value->error(
          "names a period, but an entry holds from its first day until the next entry; give that "
          "day, and add an entry for when it ends");
    }
  }
}

// A start in mid-month gives stages whose dates lie within their deliveries. A table with only
// those dates speaks of whole stages.
std::vector<PlacedEntry> from_each_date(const Value& table, const Timeline& timeline) {
  const std::vector<DatedEntry> dated = dated_entries(table, timeline.horizon());
  check_ends(dated, timeline);
  refuse_misdated_entries(dated, timeline.begin(0), timeline.end() - 1);
  const bool names_stages = std::ranges::all_of(dated, [&](const DatedEntry& entry) {
    return entry.moment <= timeline.begin(0) || entry.moment >= timeline.end() ||
           timeline.is_decision(entry.moment);
  });
  std::vector<PlacedEntry> placed;
  placed.reserve(dated.size());
  for (const auto& [moment, entry, end] : dated) {
    placed.push_back({names_stages && timeline.is_decision(moment) ? timeline.stage_at(moment)
                                                                   : timeline.position(moment),
                      entry, moment >= timeline.end()});
  }
  return placed;
}

// A deadline's position is the last stage that counts towards it. A time of day names the stage
// that begins then, or one that ends within a minute.
std::vector<PlacedEntry> by_deadline(const Value& table, const Timeline& timeline) {
  const Horizon& horizon = timeline.horizon();
  const std::vector<DatedEntry> dated = deadline_entries(table, horizon);
  refuse_misdated_entries(dated, timeline.begin(0), timeline.end() - 1);
  std::vector<PlacedEntry> placed;
  for (const auto& [moment, entry, end] : dated) {
    const int stage = timeline.stage_at(moment);
    const bool ends_stage =
        timeline.begin(stage + 1) - moment <= kMinute || (!end && timeline.is_decision(moment)) ||
        (stage == horizon.stages() - 1 && std::abs(timeline.end() - moment) <= kMinute);
    const bool is_past = moment < timeline.begin(0);
    if (stage >= horizon.stages()) {
      placed.push_back({ends_stage ? stage : stage - 0.5, entry, true});
    } else if (ends_stage && !is_past) {
      placed.push_back({1.0 * stage, entry});
    } else if (entry->number != 0 && is_past) {
      throw entry->error(fmt::format(
          R"(is a deadline before "simulation.start", {}; leave it out, and give what remains)",
          horizon.name(0)));
    } else if (entry->number != 0) {
      throw entry->error(
          fmt::format(R"(is a deadline within {}, which cannot be split; give the last day of a )"
                      R"(stage, or a shorter "simulation.step")",
                      timeline.stage_text(stage)));
    }
  }
  return placed;
}

// Lists the stages at which the term changes. Entries that share a stage are weighted by their time
// in it, and from the next stage on the last of them holds alone.
std::vector<detail::TermChange> changes_of(const std::vector<PlacedEntry>& placed) {
  std::vector<detail::TermChange> changes = {{0, {{nullptr}}}};
  for (const auto& [position, entry, is_after_horizon] : placed) {
    const int stage = static_cast<int>(position);
    const double rest = stage + 1 - position;
    if (changes.back().stage > stage) {
      changes.pop_back();
    } else if (changes.back().stage < stage) {
      changes.push_back({stage, changes.back().entries});
    }
    std::vector<Share<const Value*>>& entries = changes.back().entries;
    entries.back().share -= rest;
    if (entries.back().share <= 0) {
      entries.pop_back();
    }
    entries.push_back({entry, rest});
    if (rest < 1) {
      changes.push_back({stage + 1, {{entry}}});
    }
  }
  return changes;
}

}  // namespace

Option term_option(Option one) {
  Option single = one;
  single.help.clear();
  single.fallback.reset();
  Option term = Option::one_of(
      one.name, one.help,
      {single, Option::list("", "By stage.", single), Option::map(kDatedForm, "By date.", single)});
  std::ranges::copy(table_forms(Purpose::term), std::back_inserter(term.parts));
  term.required = one.required;
  term.fallback = std::move(one.fallback);
  return term;
}

double average_number(std::span<const Share<double>> parts) {
  return std::accumulate(parts.begin(), parts.end(), 0.0, [](double sum, Share<double> part) {
    return sum + part.share * part.value;
  });
}

TermSchedule detail::schedule_of(const Setup& setup, const Value& setting, bool may_begin_late,
                                 Between between) {
  const Timeline timeline(setup);
  const Horizon& horizon = timeline.horizon();
  if (is_single_value(setting)) {
    return {{{0, {{&setting}}}}};
  }
  TermSchedule schedule;
  if (setting.type == Value::Type::list) {
    if (std::cmp_not_equal(setting.items.size(), horizon.stages())) {
      throw setting.error(fmt::format("has {} entries, but it needs one for each of the {} stages",
                                      setting.items.size(), horizon.stages()));
    }
    for (int stage = 0; stage < horizon.stages(); ++stage) {
      schedule.changes.push_back({stage, {{&setting.items[stage]}}});
    }
    return schedule;
  }
  std::vector<PlacedEntry> placed = !horizon.has_dates()
                                        ? by_stage_number(setting, horizon.stages())
                                    : between == Between::later ? from_each_date(setting, timeline)
                                                                : by_deadline(setting, timeline);
  for (const auto& [position, entry, is_after_horizon] : placed) {
    const bool splits_stage = between == Between::later && position != std::floor(position);
    if (is_after_horizon) {
      const int stage = static_cast<int>(position) - (splits_stage ? 1 : 0);
      schedule.later.push_back({std::max(stage, horizon.stages() - 1), entry});
    }
  }
  if (between == Between::earlier) {
    std::erase_if(placed, std::mem_fn(&PlacedEntry::is_after_horizon));
  }
  schedule.changes = changes_of(placed);
  if (!may_begin_late && schedule.changes[0].entries[0].value == nullptr) {
    throw setting.error(fmt::format(
        "does not say what holds at the start, {}; each entry holds from its date on, so add one",
        horizon.name(0)));
  }
  return schedule;
}

InputError detail::change_within_stage(const Setup& setup, const Value& entry, int stage) {
  return entry.error(fmt::format(
      R"(takes effect within {}, and this term cannot be averaged over a stage; give )"
      R"(the day on which a stage begins, or a shorter "simulation.step". A limit holds after the )"
      "trade of each stage that it covers",
      Timeline(setup).stage_text(stage)));
}

}  // namespace pathwise
