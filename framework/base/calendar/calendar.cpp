#include "base/calendar/calendar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <compare>
#include <optional>
#include <ranges>
#include <utility>

#include "base/settings/keys.hpp"
#include "base/text/mistakes.hpp"
#include "base/time/periods.hpp"
#include "base/time/zones.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {
namespace {

using std::chrono::seconds;
using std::chrono::sys_seconds;

struct Step {
  const char* name;
  int months = 0;
  Seconds length = 0;  ///< Used only if `months` is 0.

  [[nodiscard]] double per_year() const {
    return months > 0 ? 12.0 / months : 365.0 * kDay / length;
  }
  [[nodiscard]] bool is_finer_than_days() const { return months == 0 && length < kDay; }
};

constexpr auto kSteps = std::to_array<Step>({{"year", 12},
                                             {"quarter", 3},
                                             {"month", 1},
                                             {"week", 0, kWeek},
                                             {"day", 0, kDay},
                                             {"hour", 0, kHour},
                                             {"30min", 0, 30 * kMinute},
                                             {"15min", 0, 15 * kMinute},
                                             {"5min", 0, 5 * kMinute}});

/// The first and the last moment that `simulation.end` covers, as a date covers a whole day.
struct EndRange {
  Seconds first = 0;
  Seconds last = 0;
};

/// Days and longer steps follow the local clock; shorter ones follow the time that passes.
class StepCalendar : public Calendar {
 public:
  StepCalendar(Seconds start, Step step, const std::optional<Clock>& zone)
      : start_(start), step_(step), has_zone_(zone), clock_(zone.value_or(Clock())) {}
  StepCalendar(const StepCalendar&) = default;
  StepCalendar& operator=(const StepCalendar&) = default;
  virtual ~StepCalendar() = default;

  [[nodiscard]] StepCalendar with_step(Step step) const {
    StepCalendar other = *this;
    other.step_ = step;
    return other;
  }

  [[nodiscard]] sys_seconds time(int stage) const override { return after(stage, civil_start()); }

  [[nodiscard]] sys_seconds delivery(int stage) const override {
    const Seconds start = civil_start();
    if (step_.months == 0 || date_of(start).day == 1) {
      return time(stage);
    }
    const int first_month = month_of(start) / step_.months * step_.months;
    return after(stage, begin_of_month(first_month) + start - midnight(start));
  }

  [[nodiscard]] std::optional<seconds> utc_offset(sys_seconds moment) const override {
    return has_zone_ ? std::optional(seconds(clock_.offset(moment.time_since_epoch().count())))
                     : std::nullopt;
  }

  [[nodiscard]] std::string date(int stage) const override {
    const Seconds moment = time(stage).time_since_epoch().count();
    if (!step_.is_finer_than_days() && civil_start() == midnight(civil_start())) {
      return date_text(clock_.civil(moment));
    }
    return time_text(clock_.civil(moment),
                     has_zone_ ? std::optional(clock_.offset(moment)) : std::nullopt);
  }

  [[nodiscard]] EndRange moments_of(const Period& end) const {
    if (end.unit == Period::Unit::time) {
      const Seconds moment =
          end.begin_offset ? end.begin - *end.begin_offset : clock_.moment(end.begin);
      return {moment, moment};
    }
    const Seconds day_start =
        step_.is_finer_than_days() ? 0 : civil_start() - midnight(civil_start());
    return {clock_.moment(end.begin + day_start), clock_.moment(end.after() + day_start) - 1};
  }

  /// The number of stages up to and including the one that contains `end`. If that is too many, the
  /// result exceeds kMaxStages.
  [[nodiscard]] int stages_through(const Period& end) const {
    const Seconds last = moments_of(end).last;
    const auto stages = std::views::iota(0, std::min(kMaxStages + 1, stages_in_years(kMaxYears)));
    const auto has_begun = [&](int stage) { return delivery(stage) <= sys_seconds(seconds(last)); };
    return last < start_ ? 0 : std::ranges::partition_point(stages, has_begun) - stages.begin();
  }

  /// Whether the stage that holds `end` is decided before it, on it or after it.
  [[nodiscard]] std::strong_ordering compare_last_decision(const Period& end) const {
    const Seconds decided = time(stages_through(end) - 1).time_since_epoch().count();
    const auto [first, last] = moments_of(end);
    return decided <=> std::clamp(decided, first, last);
  }

  [[nodiscard]] int stages_in_years(int years) const {
    return static_cast<int>(std::min(years * step_.per_year(), 1e9));
  }

  static constexpr int kMaxYears = 600;

 private:
  [[nodiscard]] Seconds civil_start() const { return clock_.civil(start_); }

  [[nodiscard]] sys_seconds after(int stages, Seconds civil) const {
    if (step_.is_finer_than_days() || (stages == 0 && civil == civil_start())) {
      return sys_seconds(seconds(start_ + stages * step_.length));
    }
    return sys_seconds(
        seconds(clock_.moment(step_.months > 0 ? add_months(civil, stages * step_.months)
                                               : civil + stages * step_.length)));
  }

  Seconds start_;
  Step step_;
  bool has_zone_;
  Clock clock_;
};

Period read_time(const Value& setting) {
  return read_setting_period(
      setting.text, setting,
      "a date such as 2025-04-01, or a time such as 2025-04-01T06:00:00+02:00");
}

class CalendarWithEnd final : public StepCalendar, public EndDate {
 public:
  CalendarWithEnd(const StepCalendar& calendar, const Value& setting)
      : StepCalendar(calendar), setting_(setting), end_(read_time(setting)) {}

  // A time of day names the stage that holds it.
  [[nodiscard]] Seconds after() const override {
    return end_.unit == Period::Unit::time
               ? delivery(stages_through(end_)).time_since_epoch().count()
               : moments_of(end_).last + 1;
  }

  void require_last_decision(std::string_view decision) const override {
    const std::strong_ordering order = compare_last_decision(end_);
    if (std::is_eq(order)) {
      return;
    }
    const int last = stages_through(end_) - 1;
    const int before = std::is_gt(order) ? last - 1 : last;
    const Step* fitting = std::ranges::find_if(kSteps, [&](const Step& step) {
      return std::is_eq(with_step(step).compare_last_decision(end_));
    });
    throw setting_.error(fmt::format(
        R"(is {}, but {} would be {} it, on {}; end on {} or {}{})", setting_.text, decision,
        std::is_gt(order) ? "after" : "before", date(last), date(before), date(before + 1),
        fitting != kSteps.end()
            ? fmt::format(R"(, or set "simulation.step" to "{}")", fitting->name)
            : ""));
  }

 private:
  Value setting_;
  Period end_;
};

/// Finds the step, and adds `stages_per_year` if it is missing. Returns null if `stages_per_year`
/// matches no named step.
const Step* resolve_step(Value& simulation) {
  const Value* name = simulation.find("step");
  const Value* per_year = simulation.find("stages_per_year");
  const auto agrees = [&](const Step& step) {
    return std::abs(step.per_year() - (per_year != nullptr ? per_year->number : 12)) < 1e-9;
  };
  const Step* step = std::ranges::find_if(kSteps, [&](const Step& each) {
    return name != nullptr ? each.name == name->text : agrees(each);
  });
  if (per_year == nullptr) {
    add_entry(simulation, "stages_per_year",
              {.type = Value::Type::number, .number = step->per_year()});
  } else if (name != nullptr && !agrees(*step)) {
    throw per_year->error(
        fmt::format(R"(is {}, but "{}" is "{}", which makes {:.10g}; leave one out)",
                    per_year->number, name->key, name->text, step->per_year()));
  }
  return step == kSteps.end() ? nullptr : step;
}

std::shared_ptr<StepCalendar> make_calendar(const Value& simulation, const Step& step) {
  const Value& setting = simulation["start"];
  const Period start = read_time(setting);
  std::optional<Clock> zone;
  if (const Value* name = simulation.find("time_zone")) {
    zone = clock_of_zone(*name);
  } else if (start.begin_offset) {
    zone = Clock{[offset = *start.begin_offset](Seconds /*moment*/) { return offset; }};
  }
  const Clock clock = zone.value_or(Clock());
  const Seconds moment =
      start.begin_offset ? start.begin - *start.begin_offset : clock.moment(start.begin);
  if (!start.begin_offset && start.unit == Period::Unit::time &&
      (clock.civil(moment) != start.begin || clock.moment(start.begin, true) != moment)) {
    throw setting.error("is a time that the clocks skip or repeat on that day; give its offset");
  }
  return std::make_shared<StepCalendar>(moment, step, zone);
}

void resolve_stages(Value& simulation, const StepCalendar& calendar) {
  const Value& end = simulation["end"];
  const Period last = read_time(end);
  if (last.begin_offset && !calendar.utc_offset({})) {
    throw end.error(R"(has an offset from UTC, but "simulation.start" has none; give both one)");
  }
  const int stages = calendar.stages_through(last);
  if (stages == 0) {
    throw end.error(fmt::format(R"(is {}, which is before "simulation.start", {})", end.text,
                                calendar.date(0)));
  }
  if (stages > kMaxStages) {
    throw end.error(
        fmt::format("is {}, which gives more stages than the limit of {}; the last that "
                    "fits is {}, or take longer steps",
                    end.text, kMaxStages, calendar.date(kMaxStages - 1)));
  }
  const Value* given = simulation.find("stages");
  if (given == nullptr) {
    add_entry(simulation, "stages",
              {.type = Value::Type::integer, .integer = stages, .number = 1.0 * stages});
  } else if (given->integer != stages) {
    throw given->error(fmt::format(R"(is {}, but "{}" gives {} stages; leave one out)",
                                   given->integer, end.key, stages));
  }
}

}  // namespace

std::vector<std::string> step_names() {
  std::vector<std::string> names(kSteps.size());
  std::ranges::transform(kSteps, names.begin(), &Step::name);
  return names;
}

std::shared_ptr<const Calendar> resolve_horizon(Value& simulation) {
  const Step* step = resolve_step(simulation);
  if (simulation.find("start") == nullptr) {
    for (const char* name : {"end", "time_zone"}) {
      if (const Value* key = simulation.find(name)) {
        throw key->error("needs \"simulation.start\", the date of stage 0");
      }
    }
    return nullptr;
  }
  if (step == nullptr) {
    const Value& per_year = simulation["stages_per_year"];
    throw per_year.error(fmt::format(
        R"(is {}, which gives the stages no dates; with "simulation.start", give "step" instead: {})",
        per_year.number, quoted_list(step_names())));
  }
  std::shared_ptr<StepCalendar> calendar = make_calendar(simulation, *step);
  if (simulation.find("end") != nullptr) {
    resolve_stages(simulation, *calendar);
    const auto ended = std::make_shared<CalendarWithEnd>(*calendar, simulation["end"]);
    if (std::is_gt(ended->compare_last_decision(read_time(simulation["end"])))) {
      ended->require_last_decision("the last decision");
    }
    calendar = ended;
  }
  const Value& stages = simulation["stages"];
  if (stages.integer >= calendar->stages_in_years(StepCalendar::kMaxYears)) {
    throw stages.error(fmt::format("is {}, but a calendar holds less than {} years", stages.integer,
                                   StepCalendar::kMaxYears));
  }
  return calendar;
}

}  // namespace pathwise
