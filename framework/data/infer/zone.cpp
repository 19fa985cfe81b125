// The clock of a table's times. Its name may stand in the cells, in a column of its own, in the
// header, or in a title or a note. The nearest to the cells counts.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text/toml_text.hpp"
#include "base/time/zones.hpp"
#include "data/infer/draft.hpp"

namespace pathwise {
namespace {

constexpr const char* kDigitsOfZones = "0123456789";

/// The texts of one place in a table, each with the beginning of a message about it.
using Mentions = std::vector<std::pair<std::string, std::string>>;

Mentions in_cells(const Draft& draft) {
  Mentions mentions;
  std::set<std::string_view> seen{""};
  for (const auto& [part, column] : draft.schema.delivery.columns) {
    for (const Row& row : draft.table.rows) {
      const std::string_view cell = row.at(column);
      const bool has_time = part == TimePart::zone || (!cell.empty() && !is_digit(cell.back()) &&
                                                       cell.find(':') < cell.size());
      const std::string_view ending = part == TimePart::zone ? cell
                                      : has_time
                                          ? cell.substr(cell.find_last_of(kDigitsOfZones) + 1)
                                          : "";
      if (seen.size() < 100 && !seen.contains(ending) &&
          (has_number(row) || part != TimePart::zone) && seen.insert(ending).second) {
        mentions.emplace_back(ending, draft.table.about(row, column, ""));
      }
    }
  }
  return mentions;
}

Mentions in_headers(const Draft& draft) {
  Mentions mentions;
  for (const auto& [part, column] : draft.schema.delivery.columns) {
    const std::string_view header = draft.table.header.at(column);
    mentions.emplace_back(
        header, fmt::format("{}: a column is headed {}, ", draft.table.place(draft.table.header),
                            in_quotes(header)));
  }
  return mentions;
}

// "Downloaded at 16:10 CST" says nothing of the other times.
Mentions in_notes(const Draft& draft) {
  constexpr int kRowsAtEachEnd = 10;
  Mentions mentions;
  const Grid& grid = *draft.table.grids[0];
  const int header = draft.table.header.index();
  for (int index = 0; index < grid.size();
       index = index == header + kRowsAtEachEnd ? std::max(index + 1, grid.size() - kRowsAtEachEnd)
                                                : index + 1) {
    std::string text(index == header ? grid[index].at(draft.schema.value) : "");
    for (const std::string& cell :
         index != header && !draft.is_value(grid[index].at(draft.schema.value))
             ? grid[index].cells()
             : std::vector<std::string>()) {
      text += cell.empty() ? "" : (text.empty() ? "" : " ") + cell;
    }
    const std::size_t colon = text.find(':');
    const bool is_stamp = colon >= 3 && colon < text.size() && is_digit(text[colon - 1]) &&
                          text.substr(colon - 3, 2).find_first_of("+-") == std::string::npos &&
                          !has_word(text, " times gasday timezone ");
    if (!is_stamp) {
      mentions.emplace_back(
          text, fmt::format("{}: it says {}, ", draft.table.place(grid[index]), in_quotes(text)));
    }
  }
  return mentions;
}

/// Such as IST, which is not known, or could be several zones.
bool has_unknown_abbreviation(std::string_view text) {
  for (std::string_view word; !(word = take_token(text)).empty();) {
    if (word.size() >= 3 && word.size() <= 5 && word != "LOCAL" &&
        std::ranges::all_of(word, [](char c) { return c >= 'A' && c <= 'Z'; }) &&
        (word.ends_with('T') || word.size() == 3) && zones_in(word, true).empty()) {
      return true;
    }
  }
  return false;
}

// Europe writes "CET" for its local clock all year. Elsewhere, some markets keep "EST" in summer.
void require_winter(const Draft& draft, const Abbreviation& zone, const std::string& about) {
  const Clock clock = find_clock(zone.zone).value_or(Clock());
  const auto is_summer = [&](const std::optional<RowTime>& time) {
    return time && !time->period.begin_offset &&
           clock.offset(time->period.begin - zone.offset) != zone.offset;
  };
  if (!zone.zone.starts_with("Europe/") && std::ranges::any_of(draft.times, is_summer)) {
    throw InputError(
        about +
        fmt::format(
            R"(but some times are in summer. If their clock changes, {}; if it keeps winter time, time_zone = "UTC{:+}")",
            draft.source.advice("time_zone", toml_string(zone.zone)), zone.offset / kHour));
  }
}

/// Empty if they name none.
std::string zone_of(const Mentions& mentions, bool are_of_times, const Draft& draft) {
  std::string zone;
  std::optional<std::pair<Abbreviation, std::string>> winter;
  for (const auto& [text, about] : mentions) {
    for (const std::string& name :
         zones_in(text, are_of_times || has_word(text, " times timezone "))) {
      const std::optional<Abbreviation> known = find_abbreviation(name);
      if (known && known->season != Abbreviation::Season::winter) {
        return std::string(known->zone);
      }
      const std::string named(known ? known->zone : name);
      if (!zone.empty() && zone != named &&
          !(zone.starts_with("UTC") && named.starts_with("UTC") && are_of_times) && !known) {
        throw InputError(
            about +
            fmt::format(
                R"(but the table also names {}; give the clock of its times as "time_zone")",
                zone));
      }
      zone = zone.empty() ? named : zone;
      winter = known && !winter && zone == named ? std::pair(*known, about) : winter;
    }
  }
  if (winter) {
    require_winter(draft, winter->first, winter->second);
  }
  return zone;
}

// The Australian market operator's files keep standard time all year, and do not say so.
std::string zone_by_custom(const Draft& draft) {
  const Seconds offset =
      draft.horizon.has_zone() ? draft.horizon.clock().offset(draft.horizon.time(0)) : 0;
  const bool is_aemo = draft.table.header.at(draft.schema.delivery.first()) == "SETTLEMENTDATE" &&
                       draft.schema.delivery.columns.size() == 1;
  return is_aemo && offset > 9 * kHour && offset <= 11 * kHour ? "UTC+10" : "";
}

}  // namespace

void infer_zone(Draft& draft) {
  if (const Value* stated = draft.source.find("time_zone")) {
    clock_of_zone(*stated);
    draft.schema.time_zone = stated->text;
    return;
  }
  const auto needs_clock = [&](const std::optional<RowTime>& time) {
    return time && !time->period.begin_offset &&
           (draft.schema.delivery.has(TimePart::slot) ||
            (time->period.is_within_a_day() && time_of_day(time->period.begin) != 0));
  };
  if (std::ranges::none_of(draft.times, needs_clock)) {
    return;
  }
  const Mentions cells = in_cells(draft);
  const Mentions headers = in_headers(draft);
  for (const Mentions* mentions : {&cells, &headers}) {
    for (const auto& [text, about] : *mentions) {
      if (zones_in(text, true).empty() &&
          (has_unknown_abbreviation(mentions == &cells ? text
                                                       : text.substr(without_unit(text).size())) ||
           (mentions == &cells && text.find('/') != std::string::npos))) {
        throw InputError(
            about +
            R"(whose time zone is not known; give "time_zone" beside "file", such as "Asia/Kolkata" or "UTC+05:30")");
      }
    }
  }
  std::string& zone = draft.schema.time_zone;
  zone = zone_of(cells, true, draft);
  zone = zone.empty() ? zone_of(headers, true, draft) : zone;
  zone = zone.empty() ? zone_of(in_notes(draft), false, draft) : zone;
  zone = zone.empty() ? zone_by_custom(draft) : zone;
}

}  // namespace pathwise
