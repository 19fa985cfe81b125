// Rows that are numbered and not dated: stages, months ahead, and the hours of a day.
#include <cmath>
#include <map>
#include <set>

#include "data/infer/columns.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

// A year may have 252 trading days, and 52.18 weeks.
bool is_as_long_as_a_stage(const PeriodNumber& count, const Horizon& horizon) {
  const double ratio = horizon.stages_per_year() / count.per_year;
  return count.per_year <= 0 || std::abs(ratio - 1) < 0.05 ||
         (count.per_year == 365 && ratio > 0.65 && ratio < 1);
}

// Week 1 may be the first of the year, or the first from now. Both agree only at the year's start.
bool counts_from_start(const PeriodNumber& first, const Horizon& horizon) {
  const Date date = date_of(horizon.start());
  const double per_year =
      first.per_year == PeriodNumber::kUnknownUnit ? horizon.stages_per_year() : first.per_year;
  if (per_year > 365) {
    return time_of_day(horizon.start()) == 0 || (first.number == 0 && first.per_year < 0);
  }
  const bool begins_cycle =
      per_year == 365 ? date.day == 1 : date.month == 1 && (per_year <= 12 || date.day <= 7);
  return per_year <= 1 || first.number == 0 || begins_cycle;
}

/// The length of a slot if `count` of them make a day, else 0. A clock change may add or remove an
/// hour's slots.
Seconds slot_length(int count) {
  constexpr std::array kCounts{24, 48, 96, 288};
  const auto* parts =
      std::ranges::find_if(kCounts, [&](int each) { return std::abs(count - each) <= each / 24; });
  return parts != kCounts.end() ? kDay / *parts : 0;
}

/// The lowest and the highest number that `read` finds in the column.
std::pair<int, int> range_of_numbers(const Table& table, int column, const auto& read) {
  std::pair range(std::numeric_limits<int>::max(), 0);
  for (const std::string& cell : table.distinct_cells(column, table.rows.size())) {
    const std::optional<int> number = read(cell);
    range = {std::min(range.first, number.value_or(range.first)),
             std::max(range.second, number.value_or(0))};
  }
  return range;
}

// Whether slots count the time since midnight, rather than follow the clock. They follow the clock
// if a 23-hour day skips numbers, or if a 25-hour day has its hour 25 at night.
bool counts_elapsed_time(const SchemaInference& inference, int per_day) {
  const TimeColumns& time = inference.schema.delivery;
  std::map<std::string, std::vector<int>> slots_by_day;
  for (const Row& row : inference.table.rows) {
    std::string day;
    for (const auto& [part, column] : time.columns) {
      day += part < TimePart::slot ? row.at(column) : "";
    }
    const int slot = read_slot(row.at(time.find(TimePart::slot))).value_or(-1) -
                     (inference.schema.times_are_ends ? 1 : 0);
    if (std::vector<int>& slots = slots_by_day[day];
        slot >= 0 && std::ranges::count(slots, slot) == 0) {
      slots.push_back(slot);
    }
  }
  const int hour = std::max(per_day / 24, 1);
  bool is_elapsed = false;
  for (const auto& [day, slots] : slots_by_day) {
    const int last = slots.empty() ? 0 : std::ranges::max(slots);
    const int extra = std::ranges::find(slots, per_day) - slots.begin();
    const bool is_short = std::ssize(slots) == per_day - hour && std::ranges::count(slots, 0) > 0;
    if ((is_short && last == per_day - 1) ||
        (extra > 0 && extra <= 4 && extra + 1 < std::ssize(slots) && slots[extra + 1] == extra &&
         slots[extra - 1] == extra - 1)) {
      return false;
    }
    is_elapsed |= last >= per_day || (is_short && last == per_day - hour - 1);
  }
  return is_elapsed;
}

/// The months of a date at the end of a text, in each order in which that can be read.
std::set<int> months_named(std::string_view text) {
  std::set<int> months;
  for (std::size_t at = 0; at < text.size() && months.empty(); ++at) {
    for (const FieldOrder order : kFieldOrders) {
      const auto date =
          at == 0 || text[at - 1] == ' ' ? read_date(text.substr(at), order) : std::nullopt;
      if (date && date->is_day() && date->missing == Period::Missing::nothing) {
        months.insert(month_of(date->begin));
      }
    }
  }
  return months;
}

// Without a column of trade dates, M+1 counts from the start.
void require_start_in_month_of_title(const SchemaInference& inference, int column) {
  for (const auto& [text, row] : notes_of(inference.table)) {
    const std::set<int> months = months_named(text);
    if (!months.empty() && !months.contains(month_of(inference.horizon.start()))) {
      throw inference.error(column,
                            R"(which counts from "simulation.start", but line {} has {}; )"
                            R"(add a column "trade date", or write the months themselves)",
                            row.line(), in_quotes(text));
    }
  }
}

}  // namespace

void infer_slots(SchemaInference& inference) {
  Schema& schema = inference.schema;
  const int column = schema.delivery.find(TimePart::slot);
  const int intervals = schema.delivery.find(TimePart::interval);
  const std::pair range = range_of_numbers(inference.table, column, read_slot);
  const ColumnKind kind = inference.column_kinds[column];
  const std::string_view example = inference.sample[0].at(column);
  schema.times_are_ends = "ending" == inference.stated_or_inferred("times", [&] {
    if (range.first == 0 ||
        (range.second < 24 && has_word(inference.header(column), " beginning starting "))) {
      return "beginning";
    }
    if (kind == ColumnKind::hour && is_number(example) && range.first > 1 && range.second < 24) {
      throw inference.error(
          column,
          "and hours may count from 1 or from 0. If hour 1 is that until 01:00, {}; if it "
          R"(begins then, times = "beginning")",
          inference.source.advice("times", "ending"));
    }
    return "ending";
  });
  const bool are_hours =
      kind == ColumnKind::hour || kind == ColumnKind::hour_ending || !is_number(example);
  Seconds length = has_word(example, " q ") ? kHour / 4
                   : are_hours && range.second <= 25
                       ? kHour
                       : slot_length(range.second + (schema.times_are_ends ? 0 : 1));
  if (intervals >= 0) {
    const int parts = range_of_numbers(inference.table, intervals, read_whole_number).second;
    length = parts == 2 || parts == 4 || parts == 12 ? kHour / parts : 0;
  }
  schema.resolution = {inference.source.has("resolution")
                           ? stated_resolution(inference.source).back()
                           : DeliveryLength{0, length}};
  if (schema.resolution[0].seconds == 0 || !schema.resolution[0].is_within_a_day()) {
    throw inference.error(
        column,
        "which numbers the parts of a day, but they do not fill one; if each is a quarter of "
        "an hour, {}",
        inference.source.advice("resolution", "15min"));
  }
  inference.infer("resolution", length_text(schema.resolution[0]));
  const int per_day = kDay / (intervals >= 0 ? kHour : schema.resolution[0].seconds);
  schema.counts_elapsed_time = "elapsed" == inference.stated_or_inferred("hours", [&] {
    return counts_elapsed_time(inference, per_day) ? "elapsed" : "clock";
  });
}

void use_row_numbers(SchemaInference& inference, int column, bool has_trade_date) {
  const Horizon& horizon = inference.horizon;
  const auto count_in = [&](std::string_view cell) {
    return read_period_number(cell, inference.header(column));
  };
  PeriodNumber first = count_in(std::ranges::find_if(inference.sample,
                                                     [&](const Row& row) {
                                                       return count_in(row.at(column)).has_value();
                                                     })
                                    ->at(column))
                           .value_or(PeriodNumber());
  const auto [lowest, highest] =
      range_of_numbers(inference.table, column, [&](std::string_view cell) {
        const std::optional<PeriodNumber> count = count_in(cell);
        if (count && count->per_year != first.per_year) {
          throw inference.error(column, "but {} counts in another unit; give dates instead",
                                in_quotes(cell));
        }
        return count ? std::optional(count->number) : std::nullopt;
      });
  first.number = lowest;
  const auto take_as = [&](TimePart part) { inference.schema.delivery = {{{part, column}}}; };
  const int months = first.per_year == 12 || first.per_year == 4 ? 12 / first.per_year : 0;
  // Without dates, 1, 2, 3 under "month" may count from any month.
  const bool numbers_stages = !horizon.has_dates() && lowest == 1 &&
                              is_as_long_as_a_stage(first, horizon) &&
                              highest == inference.count_distinct(column);
  if (months > 0 && inference.mostly(column, is_number) && lowest >= 1 && highest * months <= 12 &&
      !numbers_stages) {
    return take_as(months == 1 ? TimePart::month : TimePart::quarter);
  }
  if (months == 1 && (horizon.has_dates() || has_trade_date) &&
      (first.is_relative || lowest == 0)) {
    if (!has_trade_date) {
      require_start_in_month_of_title(inference, column);
    }
    return take_as(TimePart::months_ahead);
  }
  if (horizon.has_dates() && horizon.is_finer_than_days() &&
      inference.column_kinds[column] != ColumnKind::stage) {
    const Seconds slot = lowest == 1 && (highest != horizon.stages() || first.per_year > 0)
                             ? slot_length(highest)
                             : 0;
    if (inference.source.has("resolution")) {
      return take_as(TimePart::slot);
    }
    if (slot > 0 &&
        (slot != horizon.delivery(1) - horizon.delivery(0) || time_of_day(horizon.start()) != 0)) {
      throw inference.error(
          column,
          "and the {} rows may be the parts of one day. If they are, {}; if they are the "
          R"(stages, head the column "stage")",
          highest, inference.source.advice("resolution", length_text({0, slot})));
    }
  }
  if (!is_as_long_as_a_stage(first, horizon)) {
    throw inference.error(column,
                          "which counts periods that are not as long as a stage, since "
                          "simulation.stages_per_year is {:.6g}; give their dates instead",
                          horizon.stages_per_year());
  }
  if (lowest > 1) {
    const auto row = std::ranges::find_if(inference.table.rows, [&](const Row& each) {
      return count_in(each.at(column)).value_or(PeriodNumber()).number == first.number;
    });
    throw inference.table.error(*row, column,
                                "but stages count from 0 or 1, so the first are missing");
  }
  if (horizon.has_dates() &&
      (first.is_relative ? lowest > 0 : !counts_from_start(first, horizon))) {
    throw inference.error(
        column,
        R"(which may or may not be the stage of "simulation.start", {}; give dates, or head the )"
        R"(column "stage" and write plain numbers)",
        horizon.name(0));
  }
  take_as(TimePart::stage);
  inference.schema.delivery_kind = DeliveryKind::stages;
}

void require_dates_of_stages(const SchemaInference& inference, int column,
                             const TimeCandidate& dates) {
  const Horizon& horizon = inference.horizon;
  const auto number_of = [](std::string_view cell) {
    return read_period_number(cell).value_or(PeriodNumber{1}).number;
  };
  const int first = range_of_numbers(inference.table, column, number_of).first;
  const bool needs_calendar =
      horizon.has_dates() && inference.schema.delivery_kind == DeliveryKind::stages;
  const auto agrees = [&](const TimeCandidate::Periods& periods) {
    std::map<Seconds, int> stages;
    for (std::size_t row = 0; row < periods.size(); ++row) {
      const std::optional<Period>& period = periods[row];
      const int stage = number_of(inference.sample[row].at(column)) - first;
      if (period && stages.try_emplace(period->moment(), stage).second && needs_calendar &&
          stage < horizon.stages()) {
        const Seconds begin =
            period->begin_offset && horizon.has_zone()
                ? period->moment()
                : horizon.clock().moment(period->begin +
                                         (period->is_within_a_day() ? 0 : horizon.day_start()));
        if (begin >= horizon.delivery(stage + 1) ||
            begin + std::max<Seconds>(period->after() - period->begin, 1) <=
                horizon.delivery(stage)) {
          return false;
        }
      }
    }
    return std::ranges::is_sorted(stages, {}, [](const auto& each) { return each.second; });
  };
  if (dates.example.missing == Period::Missing::nothing && !dates.time.has(TimePart::slot) &&
      std::ranges::none_of(dates.readings, agrees)) {
    throw inference.error(
        dates.first(), "but column {} puts the rows {}; to read them by date, {}",
        inference.table.column_name(column),
        needs_calendar ? "on other dates, from " + horizon.name(0) : "in another order",
        inference.advice_to_name("delivery", dates.first()));
  }
}

}  // namespace pathwise
