#include "pathwise/toolkit/settings.hpp"

#include <fmt/core.h>

#include <ranges>

#include "toolkit/readers/text/mistakes.hpp"
#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"
#include "toolkit/readers/time/dated_entries.hpp"

namespace pathwise {
namespace {

using Entries = std::vector<std::pair<int, const Value*>>;

bool is_single_value(const Value& setting) {
  const auto is_tuple = [](const Value& item) {
    return !item.items.empty() && item.items[0].type != Value::Type::list;
  };
  return setting.type == Value::Type::list ? !setting.items.empty() && is_tuple(setting.items[0])
                                           : setting.type != Value::Type::table;
}

// Entries outside the horizon are usual, but one that is also out of order is likely a slip, such
// as the wrong year on the end of an outage.
void warn_of_strays(const Setup& setup, std::vector<DatedEntry> all, const Entries& taken,
                    Seconds first, Seconds last) {
  std::ranges::sort(all, {}, &DatedEntry::value);  // As they are written.
  for (std::size_t i = 1; i < all.size(); ++i) {
    const DatedEntry& above = all[i - 1];
    const DatedEntry& below = all[i];
    const Value* stray = below.moment < first && above.moment > first  ? below.value
                         : above.moment > last && below.moment <= last ? above.value
                                                                       : nullptr;
    if (stray != nullptr && file_of(*above.value) == file_of(*below.value) &&
        std::ranges::count(taken | std::views::values, stray) == 0) {
      setup.warn(stray->error("has no effect: it is out of order, and outside the horizon").what());
    }
  }
}

Entries by_stage_number(const Setup& setup, const Value& table, const Horizon& horizon) {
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
  Entries entries;
  for (const auto& [stage, entry, end] : numbered) {
    if (stage < horizon.stages()) {
      entries.emplace_back(stage, entry);
    }
  }
  warn_of_strays(setup, numbered, entries, 0, horizon.stages() - 1);
  return entries;
}

// An entry holds until the next, so one that names its own end must be followed there.
void check_ends(const std::vector<DatedEntry>& entries, const Horizon& horizon) {
  const Seconds last = horizon.time(horizon.stages() - 1);
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const std::optional<Seconds>& end = entries[i].end;
    const Seconds next = i + 1 < entries.size() ? entries[i + 1].moment : last + 1;
    if (end && *end != next && std::min(*end, next) <= last &&
        std::max(*end, next) > horizon.time(0)) {
      throw entries[i].value->error(
          "names a period, but an entry holds from its first day until the next entry; give that "
          "day, and add an entry for when it ends");
    }
  }
}

Entries by_date(const Setup& setup, const Value& table, const Horizon& horizon, Between between) {
  const auto stages = std::views::iota(0, horizon.stages());
  Entries entries;
  int warnings = 0;
  const auto warn = [&](const Value& entry, const std::string& text) {
    if (++warnings <= 3) {
      setup.warn(entry.error(text).what());
    }
  };
  const std::vector<DatedEntry> dated = dated_entries(table, horizon);
  check_ends(dated, horizon);
  for (const auto& [moment, entry, end] : dated) {
    int stage = static_cast<int>(
        std::ranges::lower_bound(stages, moment, {}, std::bind_front(&Horizon::time, &horizon)) -
        stages.begin());
    bool is_between = stage > 0 && moment != horizon.delivery(stage) &&
                      (stage == horizon.stages() ? moment < horizon.delivery(stage)
                                                 : moment != horizon.time(stage));
    if (is_between && between == Between::earlier) {
      --stage;
      is_between = false;
    }
    if (stage == horizon.stages()) {
      if (is_between || between == Between::earlier) {
        warn(*entry, fmt::format("has no effect: the last stage is decided before it, on {}",
                                 horizon.name(stage - 1)));
      }
      break;
    }
    if (!entries.empty() && entries.back().first == stage) {
      if (stage > 0) {
        warn(*entries.back().second,
             "has no effect: no stage is decided between it and the next date");
      }
      entries.pop_back();
    } else if (is_between) {
      warn(*entry, fmt::format("falls between two stages, and holds from the later one, {}",
                               horizon.name(stage)));
    }
    entries.emplace_back(stage, entry);
  }
  warn_of_strays(setup, dated, entries, horizon.time(0), horizon.time(horizon.stages() - 1));
  return entries;
}

}  // namespace

Option term_option(Option one) {
  Option single = one;
  single.help.clear();
  single.fallback.reset();
  Option term = Option::one_of(
      one.name, one.help,
      {single, Option::list("", "By stage.", single), Option::map("", "By date.", single)});
  term.required = one.required;
  term.fallback = std::move(one.fallback);
  return term;
}

Entries detail::term_entries(const Setup& setup, const Value& setting, bool may_begin_late,
                             Between between) {
  const Horizon horizon(setup);
  if (is_single_value(setting)) {
    return {{0, &setting}};
  }
  Entries entries;
  if (setting.type == Value::Type::list) {
    if (std::cmp_not_equal(setting.items.size(), horizon.stages())) {
      throw setting.error(fmt::format("has {} entries, but it needs one for each of the {} stages",
                                      setting.items.size(), horizon.stages()));
    }
    for (int stage = 0; stage < horizon.stages(); ++stage) {
      entries.emplace_back(stage, &setting.items[stage]);
    }
    return entries;
  }
  entries = horizon.has_dates() ? by_date(setup, setting, horizon, between)
                                : by_stage_number(setup, setting, horizon);
  if (!may_begin_late && (entries.empty() || entries[0].first > 0)) {
    throw setting.error(fmt::format(
        "does not say what holds at the start, {}; each entry holds from its date on, so add one",
        horizon.name(0)));
  }
  return entries;
}

}  // namespace pathwise
