// The calendar of a horizon that begins at a later stage.
#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <string>

#include "pathwise/calendar.hpp"

namespace pathwise {

class LaterCalendar final : public Calendar {
 public:
  /// Its stage 0 is the stage `first` of `whole`, which must outlive it. Stages are decided as
  /// decision_time() says.
  LaterCalendar(const Calendar& whole, int first) : whole_(whole), first_(first) {}

  [[nodiscard]] std::chrono::sys_seconds time(int stage) const override {
    return std::max(whole_.time(0), delivery(stage));
  }
  [[nodiscard]] std::chrono::sys_seconds delivery(int stage) const override {
    return whole_.delivery(first_ + stage);
  }
  [[nodiscard]] std::optional<std::chrono::seconds> utc_offset(
      std::chrono::sys_seconds moment) const override {
    return whole_.utc_offset(moment);
  }
  [[nodiscard]] std::string date(int stage) const override { return whole_.date(first_ + stage); }

 private:
  const Calendar& whole_;
  int first_;
};

}  // namespace pathwise
