#include "readers/timeline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

#include "readers/dates.hpp"
#include "readers/numbers.hpp"

namespace pathwise {
namespace {

// 0 if a stage is not a whole number of months.
int months_per_stage(const Simulation& simulation) {
  const double months = 12 / simulation.stages_per_year;
  return std::abs(months - std::round(months)) < 0.01 ? static_cast<int>(std::round(months)) : 0;
}

// Holidays move a date a little, and a year of trading days leaves out the weekends.
void set_steps_in_days(double stages_per_year, Timeline& timeline) {
  const double days = 365.25 / stages_per_year;
  const bool has_trading_days = stages_per_year >= 240 && stages_per_year <= 262;
  timeline.unit = Timeline::Unit::day;
  timeline.shortest_step = std::max(1, static_cast<int>(std::ceil(days / 2)));
  timeline.longest_step = has_trading_days ? 5 : static_cast<int>(days * 1.5);
  timeline.fits_stages = timeline.longest_step >= 1;
}

Timeline from_dates(const Table& table, const Simulation& simulation,
                    const std::function<std::optional<Date>(const Row&)>& date_of) {
  const int step = months_per_stage(simulation);
  Timeline timeline{.unit = Timeline::Unit::month, .shortest_step = step, .longest_step = step};
  if (step == 0) {
    set_steps_in_days(simulation.stages_per_year, timeline);
  }
  for (const Row& row : table.rows) {
    const std::optional<Date> date = date_of(row);
    timeline.months.push_back(date ? date->month : 0);
    timeline.times.emplace_back();
    if (date) {
      timeline.times.back() = step == 0 ? date->day_number() : date->month_number();
      timeline.fits_stages &= step > 0 || date->day > 0;
    }
  }
  return timeline;
}

// With no years, the months are taken to run on from row to row, in the given direction.
Timeline from_months(const std::vector<int>& months, int direction, const Simulation& simulation) {
  const int step = months_per_stage(simulation);
  Timeline timeline{.unit = Timeline::Unit::month_of_year,
                    .months = months,
                    .shortest_step = step,
                    .longest_step = step,
                    .fits_stages = step > 0};
  int time = 0;
  int previous = 0;
  for (const int month : months) {
    timeline.times.emplace_back();
    if (month > 0) {
      const int ahead = (direction * (month - previous) + 12) % 12;
      time = previous == 0 ? month - 1 : time + direction * ahead;
      timeline.times.back() = time;
      previous = month;
    }
  }
  return timeline;
}

std::optional<int> read_month_number(std::string_view cell) {
  const std::optional<int> number = read_whole_number(cell);
  return number && *number >= 1 && *number <= 12 ? number : std::nullopt;
}

// Months that stand alone in their cells, with their years in another column or nowhere.
std::vector<Timeline> month_timelines(const Table& table, int column, const Simulation& simulation,
                                      std::optional<int> (*read_month)(std::string_view)) {
  if (const std::vector<int> years = columns_named(table.header, "year"); years.size() == 1) {
    return {from_dates(table, simulation, [&](const Row& row) {
      return read_date(
          fmt::format("{}-{}", row.at(years[0]), read_month(row.at(column)).value_or(0)),
          FieldOrder::year_month_day);
    })};
  }
  std::vector<int> months;
  months.reserve(table.rows.size());
  for (const Row& row : table.rows) {
    months.push_back(read_month(row.at(column)).value_or(0));
  }
  return {from_months(months, 1, simulation), from_months(months, -1, simulation)};
}

}  // namespace

int Timeline::readable() const {
  return times.size() - std::ranges::count(times, std::optional<int>());
}

std::string Timeline::text(int time) const {
  if (unit == Unit::day) {
    return "a date";
  }
  if (unit == Unit::month) {
    return "month " + month_text(time);
  }
  return unit == Unit::stage ? fmt::format("stage {}", time)
                             : fmt::format("month {}", (time % 12 + 12) % 12 + 1);
}

std::vector<Timeline> date_timelines(const Table& table, int column, const Simulation& simulation) {
  std::vector<Timeline> timelines = month_timelines(table, column, simulation, read_month_name);
  for (const FieldOrder order :
       {FieldOrder::year_month_day, FieldOrder::day_month_year, FieldOrder::month_day_year}) {
    timelines.push_back(from_dates(table, simulation, [&](const Row& row) {
      return is_number(row.at(column)) ? std::nullopt : read_date(row.at(column), order);
    }));
  }
  // M01, M02, M03 are not the Junes of three years.
  Timeline codes = from_dates(table, simulation,
                              [&](const Row& row) { return read_contract_code(row.at(column)); });
  std::set<int> months(codes.months.begin(), codes.months.end());
  months.erase(0);
  if (months.size() > 1) {
    timelines.push_back(std::move(codes));
  }
  return timelines;
}

std::vector<Timeline> number_timelines(const Table& table, int column,
                                       const Simulation& simulation) {
  std::vector<Timeline> timelines{from_dates(
      table, simulation, [&](const Row& row) { return read_numeric_date(row.at(column)); })};
  // 01.2011 and 2011.01 are months here, though they are also numbers.
  for (const FieldOrder order : {FieldOrder::year_month_day, FieldOrder::month_day_year}) {
    timelines.push_back(from_dates(table, simulation, [&](const Row& row) {
      return row.at(column).size() > 5 ? read_date(row.at(column), order) : std::nullopt;
    }));
  }
  Timeline stages = stage_timeline(table, column);
  const auto is_month = [](std::optional<int> time) {
    return !time || (*time >= 1 && *time <= 12);
  };
  const bool may_be_months = folded(table.header.at(column)).find("month") != std::string::npos &&
                             std::ranges::all_of(stages.times, is_month);
  // Under "month", 1, 2, 3 may count from any month, so it says nothing of the calendar.
  if (!may_be_months || columns_named(table.header, "year").empty()) {
    timelines.push_back(std::move(stages));
  }
  if (may_be_months) {
    for (Timeline& timeline : month_timelines(table, column, simulation, read_month_number)) {
      timelines.push_back(std::move(timeline));
    }
  }
  return timelines;
}

Timeline stage_timeline(const Table& table, int column) {
  Timeline timeline{.months = std::vector<int>(table.rows.size())};
  for (const Row& row : table.rows) {
    std::string_view cell = row.at(column);
    const std::size_t letters = std::ranges::find_if_not(cell, is_letter) - cell.begin();
    if (const std::string label = folded(cell.substr(0, letters));
        label == "m" || label == "month" || label == "stage") {
      cell.remove_prefix(letters);
    }
    const std::optional<int> stage = read_whole_number(cell);
    timeline.times.push_back(stage && *stage >= 0 && *stage < 20'000 ? stage : std::nullopt);
  }
  return timeline;
}

}  // namespace pathwise
