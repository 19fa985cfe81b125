#include "base/time/civil.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

namespace pathwise {

namespace chrono = std::chrono;

bool exists(const Date& date) {
  return date.year >= 1900 && date.year < 2500 && date.month >= 1 && date.month <= 12 &&
         date.day >= 1 && date.day <= 31 && (chrono::year(date.year) / date.month / date.day).ok();
}

Seconds begin_of(const Date& date) {
  return kDay * chrono::sys_days(chrono::year(date.year) / date.month / date.day)
                    .time_since_epoch()
                    .count();
}

Date date_of(Seconds civil) {
  const chrono::year_month_day date{chrono::sys_days(chrono::days(midnight(civil) / kDay))};
  return {static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day()))};
}

Seconds midnight(Seconds civil) { return civil - (civil % kDay + kDay) % kDay; }

std::vector<Seconds> sorted_unique(std::vector<Seconds> times) {
  times.erase(std::unique(times.begin(), times.end()), times.end());
  if (!std::ranges::is_sorted(times)) {
    std::ranges::sort(times);
    times.erase(std::unique(times.begin(), times.end()), times.end());
  }
  return times;
}

int month_of(Seconds civil) {
  const Date date = date_of(civil);
  return 12 * date.year + date.month - 1;
}

Seconds begin_of_month(int month) { return begin_of({month / 12, month % 12 + 1}); }

Seconds add_months(Seconds civil, int months) {
  const int month = month_of(civil) + months;
  const Seconds day = std::min(begin_of_month(month) + (date_of(civil).day - 1) * kDay,
                               begin_of_month(month + 1) - kDay);
  return day + civil - midnight(civil);
}

Seconds years_before(Seconds day, double years) {
  const double months = 12 * years;
  return add_months(day, -static_cast<int>(months)) - std::lround(30 * std::fmod(months, 1)) * kDay;
}

Seconds from_day_count(double days) { return begin_of({1899, 12, 30}) + std::llround(days * kDay); }

std::string month_text(int month) { return fmt::format("{}-{:02}", month / 12, month % 12 + 1); }

std::string months_text(int first, int count) {
  return month_text(first) + (count > 1 ? " to " + month_text(first + count - 1) : "");
}

std::string date_text(Seconds civil) {
  const Date date = date_of(civil);
  return fmt::format("{}-{:02}-{:02}", date.year, date.month, date.day);
}

std::string clock_text(Seconds time) {
  return fmt::format("{:02}:{:02}", time / kHour, time / kMinute % 60);
}

std::string time_text(Seconds civil, std::optional<Seconds> offset) {
  const Seconds time = civil - midnight(civil);
  const std::string zone = !offset ? ""
                           : *offset == 0
                               ? "Z"
                               : (*offset > 0 ? "+" : "-") + clock_text(std::abs(*offset));
  return fmt::format("{}T{}:{:02}{}", date_text(civil), clock_text(time), time % 60, zone);
}

std::string period_text(Seconds begin, Seconds end) {
  if (begin != midnight(begin) || end != midnight(end)) {
    return fmt::format("{} to {}", time_text(begin), time_text(end));
  }
  if (date_of(begin).day == 1 && date_of(end).day == 1) {
    return months_text(month_of(begin), month_of(end) - month_of(begin));
  }
  return date_text(begin) + (end - begin > kDay ? " to " + date_text(end - kDay) : "");
}

Clock Clock::with_changes(Changes changes) {
  return {[known = std::move(changes)](Seconds moment) {
    const auto next = std::ranges::upper_bound(known, moment, {}, &Changes::value_type::first);
    return (next == known.begin() ? next : next - 1)->second;
  }};
}

Seconds Clock::moment(Seconds civil_time, bool later) const {
  const Seconds before = civil_time - offset(civil_time - kDay);
  const Seconds after = civil_time - offset(civil_time + kDay);
  if (before == after || civil(after) != civil_time) {
    return before;
  }
  return later || civil(before) != civil_time ? after : before;
}

}  // namespace pathwise
