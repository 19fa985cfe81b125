#include "readers/schedule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

#include "readers/numbers.hpp"
#include "readers/time_columns.hpp"
#include "readers/timeline.hpp"

namespace pathwise {
namespace {

// A timeline with its rows in order, and the stages at which a step is too long or too short.
struct Ordering {
  const Timeline* timeline = nullptr;
  std::vector<int> rows;
  std::vector<int> flaws;

  explicit Ordering(const Timeline& of) : timeline(&of) {
    for (int row = 0; std::cmp_less(row, of.times.size()); ++row) {
      if (of.times[row]) {
        rows.push_back(row);
      }
    }
    std::ranges::stable_sort(rows, {}, [&](int row) { return *of.times[row]; });
    for (int stage = 0; std::cmp_less(stage, rows.size()); ++stage) {
      if (stage == 0 ? of.unit == Timeline::Unit::stage && time(0) > 1
                     : step(stage) < of.shortest_step || step(stage) > of.longest_step) {
        flaws.push_back(stage);
      }
    }
  }

  [[nodiscard]] int time(int stage) const { return *timeline->times[rows[stage]]; }
  [[nodiscard]] int step(int stage) const { return time(stage) - time(stage - 1); }
  [[nodiscard]] int first_month() const { return rows.empty() ? 0 : timeline->months[rows[0]]; }

  // Less is better. Of months without years, the direction that spans less time is the right one.
  [[nodiscard]] auto badness() const {
    const bool is_cyclic = timeline->unit == Timeline::Unit::month_of_year;
    const int span = is_cyclic && !rows.empty() ? time(rows.size() - 1) - time(0) : 0;
    return std::tuple(-std::ssize(rows), !timeline->fits_stages, flaws.size(), span);
  }
};

// A note, a total, a row of units or the header again. A lost date beside prices is none of them.
bool is_remark(const Row& row, int time_column, const std::vector<int>& price_columns) {
  const std::string label = folded(row.at(time_column));
  const auto is_label = [&](const char* word) { return label.starts_with(word); };
  const auto is_price = [&](int column) {
    return is_number(row.at(column)) || row.at(column).starts_with('#');
  };
  return std::ranges::any_of(std::array{"total", "sum", "average", "mean"}, is_label) ||
         (!row.at(time_column).starts_with('#') && std::ranges::none_of(price_columns, is_price));
}

std::string describe_flaw(const Table& table, int column, const Ordering& ordering, int stage,
                          const Simulation& simulation) {
  const Timeline& timeline = *ordering.timeline;
  const Row& row = table.rows[ordering.rows[stage]];
  if (stage == 0) {
    return table.about(row, column, "but stages count from 0 or 1, so the first are missing");
  }
  const Row& before = table.rows[ordering.rows[stage - 1]];
  const std::string other = fmt::format("{} on line {}", in_quotes(before.at(column)), before.line);
  const int step = ordering.step(stage);
  if (step == 0) {
    return table.about(row, column,
                       fmt::format("so {} is repeated after {}; each stage needs exactly one row",
                                   timeline.text(ordering.time(stage)), other));
  }
  if (step < timeline.shortest_step) {
    return table.about(row, column,
                       fmt::format("which is less than a stage after {}, as "
                                   "simulation.stages_per_year is {}",
                                   other, simulation.stages_per_year));
  }
  return table.about(
      row, column,
      fmt::format("but {} is missing between it and {}; each stage needs a row",
                  timeline.text(ordering.time(stage - 1) + timeline.longest_step), other));
}

// The reading that fits best. It is an error if another fits as well and means something else.
Ordering best_ordering(const Table& table, const TimeColumn& column, Mistakes& mistakes) {
  const std::vector<Ordering> orderings(column.timelines.begin(), column.timelines.end());
  const Ordering& best = *std::ranges::min_element(orderings, {}, &Ordering::badness);
  for (const Ordering& other : orderings) {
    if (best.flaws.empty() && other.badness() == best.badness() && !best.rows.empty() &&
        (other.rows != best.rows || other.first_month() != best.first_month()) &&
        other.timeline->unit == best.timeline->unit) {
      mistakes.add(table.about(table.rows[best.rows[0]], column.index,
                               "which is ambiguous: day, month and year can be read in more than "
                               "one order; write dates as 2011-01-31"));
    }
  }
  return best;
}

Schedule follow(const Table& table, const TimeColumn& column, const std::vector<int>& price_columns,
                const Simulation& simulation, Mistakes& mistakes) {
  const Ordering ordering = best_ordering(table, column, mistakes);
  const int earlier_mistakes = mistakes.count();
  Schedule schedule{.rows = ordering.rows};
  for (int row = 0; std::cmp_less(row, table.rows.size()); ++row) {
    if (!ordering.timeline->times[row] &&
        !is_remark(table.rows[row], column.index, price_columns)) {
      mistakes.add(table.about(table.rows[row], column.index,
                               "but needs a stage number, a month or a date, such as 2011-01, "
                               "written as in the other rows"));
      schedule.rows.push_back(row);
    }
  }
  if (!ordering.timeline->fits_stages && !ordering.rows.empty()) {
    mistakes.add(table.about(
        table.rows[ordering.rows[0]], column.index,
        fmt::format("which cannot name a stage when simulation.stages_per_year is {}; number the "
                    "stages instead",
                    simulation.stages_per_year)));
  }
  // A row that could not be read leaves a gap, which is no second mistake.
  const bool is_complete = mistakes.count() == earlier_mistakes;
  for (const int stage : ordering.flaws) {
    const bool repeats_the_last = stage == simulation.stages && ordering.step(stage) == 0;
    if (is_complete && (stage < simulation.stages || repeats_the_last)) {
      mistakes.add(describe_flaw(table, column.index, ordering, stage, simulation));
    }
  }
  if (ordering.first_month() > 0) {
    schedule.first_month = ordering.first_month();
  }
  return schedule;
}

Schedule in_file_order(const Table& table, const std::vector<int>& price_columns) {
  Schedule schedule{.rows = std::vector<int>(table.rows.size())};
  std::iota(schedule.rows.begin(), schedule.rows.end(), 0);
  const auto has_unit = [&](int column) { return is_unit(table.rows[0].at(column)); };
  if (!table.rows.empty() && std::ranges::all_of(price_columns, has_unit)) {
    schedule.rows.erase(schedule.rows.begin());
  }
  return schedule;
}

}  // namespace

Schedule find_schedule(const Table& table, const std::vector<int>& price_columns,
                       const Simulation& simulation, Mistakes& mistakes) {
  const std::vector<TimeColumn> columns = find_time_columns(table, price_columns, simulation);
  if (columns.empty()) {
    return in_file_order(table, price_columns);
  }
  Schedule schedule = follow(table, columns[0], price_columns, simulation, mistakes);
  for (std::size_t i = 1; i < columns.size() && mistakes.count() == 0; ++i) {
    const Schedule other = follow(table, columns[i], price_columns, simulation, mistakes);
    const auto [mine, theirs] = std::ranges::mismatch(schedule.rows, other.rows);
    if (mistakes.count() == 0 && mine != schedule.rows.end() && theirs != other.rows.end()) {
      mistakes.add(table.about(table.rows[*mine], columns[0].index,
                               fmt::format("but column {} puts the rows in another order",
                                           in_quotes(table.header.at(columns[i].index)))));
    }
    schedule.first_month = schedule.first_month ? schedule.first_month : other.first_month;
  }
  return schedule;
}

}  // namespace pathwise
