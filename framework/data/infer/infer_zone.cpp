// The clock of a table's times. Its name may stand in the cells, in a column of its own, in the
// header, or in a title or a note. The nearest to the cells counts.
#include <set>

#include "base/time/zones.hpp"
#include "data/infer/schema_inference.hpp"

namespace pathwise {
namespace {

Texts endings_of_cells(const SchemaInference& inference) {
  Texts endings;
  std::set<std::string_view> seen{""};
  for (const auto& [part, column] : inference.schema.delivery.columns) {
    for (const TimedRow& time : inference.times) {
      const std::string_view cell = time.row.at(column);
      const bool has_ending =
          !cell.empty() && !is_digit(cell.back()) && cell.find(':') < cell.size();
      const std::string_view ending = part == TimePart::zone ? cell
                                      : has_ending
                                          ? cell.substr(cell.find_last_of("0123456789") + 1)
                                          : "";
      if (seen.size() < 100 && seen.insert(ending).second) {
        endings.emplace_back(ending, time.row);
      }
    }
  }
  return endings;
}

/// Whether the text seems to name a zone that we do not know, such as the ambiguous IST.
bool has_unknown_zone(std::string_view text) {
  for (std::string_view word; !(word = take_token(text)).empty();) {
    const bool is_in_capitals =
        std::ranges::all_of(word, [](char c) { return c >= 'A' && c <= 'Z'; });
    if (text.starts_with('/') ||
        (is_in_capitals && (word.size() == 3 || (word.size() == 4 && word.ends_with('T'))))) {
      return true;
    }
  }
  return false;
}

/// The time zone that the texts name, or "" if they name none.
std::string zone_named(const Texts& texts, bool are_of_times, const SchemaInference& inference) {
  std::string zone;
  std::optional<InputError> ambiguity;
  for (const auto& [text, row] : texts) {
    const std::string about =
        fmt::format("{}: {} ", inference.table.place(row), in_quotes(trimmed(text)));
    const std::vector<std::string> names =
        zones_in(text, are_of_times || has_word(text, " times timezone "));
    const bool is_header = row.line() == inference.table.header.line();
    if (are_of_times && names.empty() &&
        has_unknown_zone(text.substr(is_header ? without_unit(text).size() : 0))) {
      throw InputError(
          about +
          R"(names no known time zone; give one beside "file", as in time_zone = "Asia/Kolkata")");
    }
    for (const std::string& name : names) {
      const std::optional<Abbreviation> known = find_abbreviation(name);
      std::string place(known ? known->zone : name);
      if (known && known->season != Abbreviation::Season::winter) {
        return place;
      }
      // Europe writes "CET" for its local clock all year. Elsewhere, some markets keep "EST" in
      // summer.
      const Clock clock = find_clock(place).value_or(Clock());
      const auto is_summer = [&](const TimedRow& time) {
        return clock.offset(time.period.begin - known->offset) != known->offset;
      };
      if (known && !place.starts_with("Europe/") &&
          std::ranges::any_of(inference.times, is_summer)) {
        ambiguity.emplace(
            about +
            fmt::format(
                "stands for winter time, but some rows are in summer. If their clock changes, {}; "
                R"(if not, time_zone = "UTC{:+}")",
                inference.source.advice("time_zone", place), known->offset / kHour));
      } else if (!zone.empty() && zone != place && !known) {
        ambiguity.emplace(
            about +
            fmt::format(R"(names another time zone than {}; give that of the times as "time_zone")",
                        zone));
      }
      zone = zone.empty() ? place : zone;
    }
  }
  return ambiguity ? throw InputError(*ambiguity) : zone;
}

std::string likeliest_zone(const SchemaInference& inference) {
  const TimeColumns& time = inference.schema.delivery;
  const auto needs_clock = [&](const TimedRow& each) {
    return !each.period.begin_offset &&
           (time.has(TimePart::slot) ||
            (each.period.is_within_a_day() && time_of_day(each.period.begin) != 0));
  };
  if (std::ranges::none_of(inference.times, needs_clock)) {
    return "";
  }
  Texts headers;
  for (const auto& [part, column] : time.columns) {
    headers.emplace_back(inference.header(inference.table.is_transposed ? 0 : column),
                         inference.table.header);
  }
  std::string zone = zone_named(endings_of_cells(inference), true, inference);
  zone = zone.empty() ? zone_named(headers, true, inference) : zone;
  Texts notes = notes_of(inference.table);
  notes.emplace(notes.begin(), inference.header(inference.schema.value), inference.table.header);
  zone = zone.empty() ? zone_named(notes, false, inference) : zone;
  // The Australian market operator's files keep standard time all year, and do not say so.
  const Seconds offset = inference.horizon.clock().offset(inference.times[0].period.begin);
  const bool is_aemo = headers.size() == 1 && headers[0].first == "SETTLEMENTDATE" &&
                       offset > 9 * kHour && offset <= 11 * kHour;
  return zone.empty() && is_aemo ? "UTC+10" : zone;
}

}  // namespace

void infer_zone(SchemaInference& inference) {
  const std::string zone =
      inference.stated_or_inferred("time_zone", [&] { return likeliest_zone(inference); });
  inference.schema.zone = inference.source.has("time_zone")
                              ? clock_of_zone(*inference.source.find("time_zone"))
                              : find_clock(zone);
}

}  // namespace pathwise
