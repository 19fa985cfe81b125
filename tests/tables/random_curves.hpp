// Random curves whose stage prices are known. The calendar here shares no code with the product's.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <random>
#include <string>
#include <vector>

namespace pathwise::round_trip {

namespace chrono = std::chrono;
using namespace std::chrono_literals;

/// Random numbers that are the same on every platform, unlike the standard distributions.
class Random {
 public:
  explicit Random(int seed) : engine_(seed) {}
  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool one_in(int count) { return between(1, count) == 1; }
  template <class T>
  T pick(std::initializer_list<T> items) {
    return items.begin()[between(0, static_cast<int>(items.size()) - 1)];
  }

 private:
  std::mt19937 engine_;
};

using Instant = chrono::sys_time<chrono::minutes>;
using LocalTime = chrono::local_time<chrono::minutes>;

inline chrono::local_days day_of(LocalTime time) { return chrono::floor<chrono::days>(time); }

struct Zone {
  std::string name;
  chrono::hours winter_offset{};
  std::string winter_name;
  std::string summer_name;  ///< Empty if the clocks never change.

  /// When the clocks go forward and back, by the rules of the EU or of the US.
  [[nodiscard]] std::array<Instant, 2> changes(chrono::year year) const {
    using namespace chrono;
    if (name.starts_with("Europe")) {
      return {sys_days(year / March / Sunday[last]) + 1h,
              sys_days(year / October / Sunday[last]) + 1h};
    }
    return {sys_days(year / March / Sunday[2]) + 2h - winter_offset,
            sys_days(year / November / Sunday[1]) + 1h - winter_offset};
  }
  [[nodiscard]] chrono::hours offset(Instant time) const {
    const auto [forward, back] =
        changes(chrono::year_month_day(chrono::floor<chrono::days>(time)).year());
    return winter_offset + (!summer_name.empty() && time >= forward && time < back ? 1h : 0h);
  }
  [[nodiscard]] LocalTime local(Instant time) const {
    return LocalTime(time.time_since_epoch() + offset(time));
  }
  /// For a time that the clock shows exactly once.
  [[nodiscard]] Instant instant(LocalTime time) const {
    const Instant as_utc(time.time_since_epoch());
    return as_utc - offset(as_utc - winter_offset);
  }
};

inline Zone random_zone(Random& random) {
  return random.pick<Zone>({{"Europe/Berlin", 1h, "CET", "CEST"},
                            {"Europe/London", 0h, "GMT", "BST"},
                            {"America/Chicago", -6h, "CST", "CDT"},
                            {"UTC+10", 10h, "UTC+10"},
                            {"UTC", 0h, "UTC"}});
}

/// Fills in a pattern such as "{Y}-{m:02}", for 2025-01.
inline std::string written(const std::string& pattern, LocalTime time) {
  static constexpr std::array kEnglish{"January",   "February", "March",    "April",
                                       "May",       "June",     "July",     "August",
                                       "September", "October",  "November", "December"};
  static constexpr std::array kGerman{"Januar",    "Februar", "März",     "April",
                                      "Mai",       "Juni",    "Juli",     "August",
                                      "September", "Oktober", "November", "Dezember"};
  const chrono::local_days day = day_of(time);
  const chrono::year_month_day date(day);
  const int year = static_cast<int>(date.year());
  const unsigned month = static_cast<unsigned>(date.month());
  const auto minutes = (time - day).count();
  // An ISO week belongs to the year of its Thursday.
  const auto thursday = day - (chrono::weekday(day) - chrono::Monday) + chrono::days(3);
  const chrono::year week_year = chrono::year_month_day(thursday).year();
  using fmt::arg;
  return fmt::format(
      fmt::runtime(pattern), arg("Y", year), arg("y", year % 100), arg("m", month),
      arg("d", static_cast<unsigned>(date.day())), arg("H", minutes / 60), arg("M", minutes % 60),
      arg("hour12", (minutes / 60 + 11) % 12 + 1), arg("am", minutes < 720 ? "AM" : "PM"),
      arg("month", kEnglish[month - 1]), arg("german", kGerman[month - 1]),
      arg("code", "FGHJKMNQUVXZ"[month - 1]), arg("quarter", (month + 2) / 3),
      arg("week", (thursday - chrono::local_days(week_year / 1 / 1)).count() / 7 + 1),
      arg("week_year", static_cast<int>(week_year)),
      arg("count", (day - chrono::local_days(1899y / 12 / 30)).count()));
}

inline std::string with_offset(Instant time, const Zone& zone) {
  return written("{Y}-{m:02}-{d:02}T{H:02}:{M:02}:00", zone.local(time)) +
         fmt::format("{:+03}:00", zone.offset(time).count());
}

/// The length of a quote or of a stage.
struct Length {
  std::string_view name;
  int months = 0;
  chrono::minutes time{};

  [[nodiscard]] bool is_within_a_day() const { return months == 0 && time < 24h; }

  /// The beginning of the period that holds `day`, or its midnight.
  [[nodiscard]] LocalTime floor(chrono::local_days day) const {
    if (months > 0) {
      const chrono::year_month_day date(day);
      const unsigned month = static_cast<unsigned>(date.month());
      return chrono::local_days(date.year() / chrono::month(month - (month - 1) % months) / 1);
    }
    return name == "week" ? day - (chrono::weekday(day) - chrono::Monday) : day;
  }
  [[nodiscard]] Instant after(Instant begin, const Zone& zone) const {
    if (is_within_a_day()) {
      return begin + time;
    }
    const LocalTime local = zone.local(begin);
    const chrono::local_days day(chrono::year_month_day(day_of(local)) + chrono::months(months));
    return zone.instant(day + (local - day_of(local)) + time);
  }
};

inline constexpr auto kLengths = std::to_array<Length>({{"5min", 0, 5min},
                                                        {"15min", 0, 15min},
                                                        {"30min", 0, 30min},
                                                        {"hour", 0, 1h},
                                                        {"day", 0, 24h},
                                                        {"week", 0, 168h},
                                                        {"month", 1},
                                                        {"quarter", 3},
                                                        {"year", 12}});

struct Delivery {
  Instant begin;
  Instant end;
  double price = 0;
};

struct KnownCurve {
  Zone calendar;               ///< The clock of the stages.
  Zone clock;                  ///< The clock of the quotes.
  Length resolution;           ///< The length of each quote.
  chrono::hours day_starts{};  ///< Six for gas days.
  bool has_whole_days = true;
  int decimals = 2;
  std::vector<Delivery> quotes;
  std::vector<Delivery> stages;  ///< Each has the average of the quotes, by time.
  std::string simulation;        ///< The keys of the [simulation] table.
};

/// Often just before the clocks change.
inline chrono::local_days random_day(Random& random, const Zone& zone) {
  const chrono::year year(random.between(2019, 2032));
  if (random.one_in(2)) {
    return chrono::local_days(year / 1 / 1) + chrono::days(random.between(0, 364));
  }
  const Instant change = zone.changes(year)[random.between(0, 1)];
  return day_of(zone.local(change)) - chrono::days(random.between(0, 1));
}

/// Covers the stages, often with more on either side.
inline void add_quotes(KnownCurve& curve, Random& random) {
  const Length& length = curve.resolution;
  const auto boundary_before = [&](Instant time) {
    return curve.clock.instant(length.floor(day_of(curve.clock.local(time) - curve.day_starts)) +
                               curve.day_starts);
  };
  const Instant start = curve.stages[0].begin;
  Instant begin = !curve.has_whole_days ? chrono::floor<chrono::hours>(start)
                                        : boundary_before(random.one_in(4) ? start - 1h : start);
  if (curve.clock.offset(begin - 1h) > curve.clock.offset(begin)) {
    begin -= 1h;  // A file that began in the second of two repeated hours could not show it.
  }
  const int level = random.pick({3, 40, 990, 2500});
  const int unit = curve.decimals == 0 ? 1 : curve.decimals == 2 ? 100 : 1000;
  for (int spare = random.between(0, 3);
       spare > 0 || begin < curve.stages.back().end || curve.quotes.size() < 3 ||
       (curve.has_whole_days && begin != boundary_before(begin));
       begin = curve.quotes.back().end) {
    spare -= begin >= curve.stages.back().end ? 1 : 0;
    const double price = 1.0 * random.between(level * unit, 2 * level * unit) / unit;
    curve.quotes.push_back({begin, length.after(begin, curve.clock), price});
  }
}

inline KnownCurve random_curve(Random& random) {
  // Indices in kLengths. Stages are as long as the quotes, or a little longer or shorter.
  const int quoted = random.pick({0, 1, 1, 2, 3, 3, 3, 4, 4, 5, 6, 6, 6, 7, 8});
  const Length step = kLengths[std::clamp(quoted + random.pick({0, 0, 0, 1, 2, -1}), 0, 8)];
  KnownCurve curve{.calendar = random_zone(random), .resolution = kLengths[quoted]};
  const bool has_times = curve.resolution.is_within_a_day();
  curve.clock = has_times && random.one_in(3) ? random_zone(random) : curve.calendar;
  curve.day_starts = quoted <= 4 && random.one_in(6) ? 6h : 0h;
  curve.has_whole_days = !has_times || !random.one_in(4);
  curve.decimals = random.pick({0, 2, 2, 2, 3});

  Instant begin =
      curve.calendar.instant(step.floor(random_day(random, curve.calendar)) + curve.day_starts);
  begin += step.is_within_a_day() && random.one_in(3) ? 1h * random.between(1, 23) : 0h;
  const int most = step.name == curve.resolution.name || step.is_within_a_day() ? 30 : 3;
  for (int count = random.between(2, step.months > 1 ? 3 : most); count > 0; --count) {
    curve.stages.push_back({begin, step.after(begin, curve.calendar)});
    begin = curve.stages.back().end;
  }
  add_quotes(curve, random);
  for (Delivery& stage : curve.stages) {
    for (const Delivery& quote : curve.quotes) {
      const auto shared = std::min(quote.end, stage.end) - std::max(quote.begin, stage.begin);
      stage.price += quote.price * std::max(shared, 0min) / (stage.end - stage.begin);
    }
  }
  curve.simulation = fmt::format(
      "start = {}, step = '{}', stages = {}{}", with_offset(curve.stages[0].begin, curve.calendar),
      step.name, curve.stages.size(),
      curve.calendar.summer_name.empty() ? "" : ", time_zone = '" + curve.calendar.name + "'");
  return curve;
}

}  // namespace pathwise::round_trip
