#include "readers/time_columns.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>

namespace pathwise {
namespace {

// What a header says of its column, from the surest to the least sure.
enum class Heading : std::uint8_t { stage, delivery, date, loose, none };

constexpr auto kHeadings = std::to_array<std::pair<std::string_view, Heading>>({
    {"stage", Heading::stage},
    {"stagenumber", Heading::stage},
    {"month", Heading::delivery},
    {"deliverymonth", Heading::delivery},
    {"contractmonth", Heading::delivery},
    {"deliverydate", Heading::delivery},
    {"date", Heading::date},
    {"delivery", Heading::loose},
    {"contract", Heading::loose},
    {"period", Heading::loose},
    {"maturity", Heading::loose},
    {"tenor", Heading::loose},
    {"step", Heading::loose},
    {"week", Heading::loose},
    {"day", Heading::loose},
});

// A column is judged by its first rows, so that wide tables are quick to read.
constexpr std::size_t kSampleRows = 30;
constexpr int kColumnsSearched = 200;

Heading heading_of(std::string_view header) {
  const std::string word = folded(header.substr(0, header.find_first_of("([")));
  for (const auto& [name, heading] : kHeadings) {
    if (word == name || word == std::string(name) + "s") {
      return heading;
    }
  }
  return Heading::none;
}

std::vector<Timeline> timelines_of(const Table& table, int column, const Simulation& simulation) {
  std::vector<Timeline> timelines = date_timelines(table, column, simulation);
  if (heading_of(table.header.at(column)) != Heading::none) {
    for (Timeline& timeline : number_timelines(table, column, simulation)) {
      timelines.push_back(std::move(timeline));
    }
  }
  return timelines;
}

// A column such as 0, 1, 2 or 24, 23 ... 1.
bool counts_rows(const Table& table, int column) {
  std::vector<std::optional<int>> numbers = stage_timeline(table, column).times;
  std::ranges::sort(numbers);
  const auto is_break = [](auto a, auto b) { return *b != *a + 1; };
  return numbers.size() > 2 && numbers[0] && *numbers[0] <= 1 &&
         std::ranges::adjacent_find(numbers, is_break) == numbers.end();
}

// Less is likelier to be the column of delivery. Empty if it is no column of time at all.
std::optional<std::pair<bool, Heading>> rank(const Table& table, const Table& sample, int column,
                                             const Simulation& simulation) {
  const Heading heading = heading_of(table.header.at(column));
  const auto is_as_first = [&](const Row& row) {
    return row.at(column).empty() || row.at(column) == table.rows[0].at(column);
  };
  // The day on which the prices were quoted is the same in every row.
  if (heading > Heading::delivery && table.rows.size() > 1 &&
      std::ranges::all_of(table.rows, is_as_first)) {
    return std::nullopt;
  }
  const std::vector<Timeline> timelines = timelines_of(sample, column, simulation);
  const Timeline& best = *std::ranges::max_element(timelines, {}, &Timeline::readable);
  const bool is_readable = std::cmp_greater(2 * best.readable(), sample.rows.size());
  if (is_readable && heading == Heading::loose && best.unit == Timeline::Unit::stage) {
    // These may be days to expiry, or anything else.
    return counts_rows(table, column) || column == 0 ? std::optional(std::pair(true, heading))
                                                     : std::nullopt;
  }
  if (is_readable || heading <= Heading::date) {
    return std::pair(!is_readable, heading);
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> time_headers() {
  std::vector<std::string> headers;
  headers.reserve(kHeadings.size());
  for (const auto& [name, heading] : kHeadings) {
    headers.emplace_back(name);
  }
  return headers;
}

std::vector<TimeColumn> find_time_columns(const Table& table, const std::vector<int>& price_columns,
                                          const Simulation& simulation) {
  const auto holds_prices = [&](int column) {
    return std::ranges::count(price_columns, column) > 0;
  };
  const Table sample{
      .header = table.header,
      .rows = {table.rows.begin(), table.rows.begin() + std::min(table.rows.size(), kSampleRows)}};
  std::optional<int> stages;
  std::optional<std::tuple<bool, Heading, int>> dates;
  for (int column = 0; std::cmp_less(column, table.header.cells.size()); ++column) {
    const Heading heading = heading_of(table.header.at(column));
    if (holds_prices(column) || column >= kColumnsSearched) {
      continue;
    }
    if (heading == Heading::stage) {
      stages = stages.value_or(column);
    } else if (const auto ranked = rank(table, sample, column, simulation)) {
      const std::tuple candidate(ranked->first, ranked->second, column);
      dates = std::min(dates.value_or(candidate), candidate);
    }
  }
  std::vector<TimeColumn> columns;
  if (stages) {
    columns.push_back({*stages, timelines_of(table, *stages, simulation)});
  }
  if (dates && !(stages && std::get<bool>(*dates))) {
    const int column = std::get<int>(*dates);
    columns.push_back({column, timelines_of(table, column, simulation)});
  }
  if (columns.empty() && !holds_prices(0) && counts_rows(table, 0)) {
    columns.push_back({0, {stage_timeline(table, 0)}});
  }
  return columns;
}

}  // namespace pathwise
