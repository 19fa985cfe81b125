#include "data/infer/numbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text/numbers.hpp"
#include "base/text/toml_text.hpp"
#include "data/words/counts.hpp"

namespace pathwise {
namespace {

// A year may have 252 trading days, and 52.18 weeks.
bool is_as_long_as_a_stage(const Count& count, const Horizon& horizon) {
  const double ratio = horizon.stages_per_year() / count.per_year;
  return count.per_year <= 0 || std::abs(ratio - 1) < 0.05 ||
         (count.per_year == 365 && ratio > 0.65 && ratio < 1);
}

// Week 1 may be the first of the year, or the first from now. Both agree only at the year's start.
bool counts_from_start(const Count& first, const Horizon& horizon) {
  const Date date = date_of(horizon.start());
  const double per_year =
      first.per_year == Count::kUnknownUnit ? horizon.stages_per_year() : first.per_year;
  if (per_year > 365) {
    return time_of_day(horizon.start()) == 0 || (first.number == 0 && first.per_year < 0);
  }
  const bool begins_cycle = per_year == 365 ? date.day == 1
                            : per_year > 12 ? date.month == 1 && date.day <= 7
                                            : date.month == 1;
  return per_year <= 1 || first.number == 0 || begins_cycle;
}

/// How long each is, if so many slots make a day. The clocks may add or take an hour.
std::optional<Seconds> slot_length(int count) {
  for (const int parts : {24, 48, 96, 288}) {
    if (std::abs(count - parts) <= parts / 24) {
      return kDay / parts;
    }
  }
  return std::nullopt;
}

// Hours follow the clock if a day leaves one out or has one twice, or has its 25th among the
// others.
bool counts_elapsed_time(const Draft& draft, int first, int per_day) {
  std::map<std::string, std::vector<int>> days;
  const TimeColumns& time = draft.schema.delivery;
  for (const Row& row : draft.table.rows) {
    std::string day;
    for (const auto& [part, index] : time.columns) {
      day += part < TimePart::slot ? row.at(index) : "";
    }
    const std::optional<int> slot = read_slot(row.at(time.find(TimePart::slot)));
    if (std::vector<int>& slots = days[day];
        slot && (slots.empty() || slots.back() != *slot - first)) {
      slots.push_back(*slot - first);
    }
  }
  const int hour = std::max(per_day / 24, 1);
  bool is_elapsed = false;
  for (const auto& [day, slots] : days) {
    const auto extra = std::ranges::find(slots, per_day);
    const int last = slots.empty() ? 0 : std::ranges::max(slots);
    const bool is_short = std::ssize(slots) == per_day - hour;
    if ((is_short && last == per_day - 1 && std::ranges::count(slots, 0) > 0) ||
        (extra != slots.end() && extra > slots.begin() && extra + 1 < slots.end() &&
         extra[1] == extra[-1] + 1 && extra[1] <= 4 * hour && extra - slots.begin() == extra[1])) {
      return false;
    }
    is_elapsed |= last >= per_day || (is_short && last == per_day - hour - 1);
  }
  return is_elapsed;
}

}  // namespace

void number_slots(Draft& draft) {
  Schema& schema = draft.schema;
  const Source& source = draft.source;
  const int column = schema.delivery.find(TimePart::slot);
  const auto range_in = [&](int of, const auto& read) {
    std::pair range(std::numeric_limits<int>::max(), 0);
    for (const std::string& cell : distinct_cells(draft.table.rows, of, 10'000)) {
      const std::optional<int> number = read(cell);
      range = {std::min(range.first, number.value_or(range.first)),
               std::max(range.second, number.value_or(0))};
    }
    return range;
  };
  const auto [lowest, highest] = range_in(column, read_slot);
  const Heading heading = draft.headings[column];
  const std::string_view example = draft.sample[0].at(column);
  const bool says_ending =
      heading == Heading::hour_ending || !read_count(example) || has_word(example, " he ");
  const bool says_beginning =
      lowest == 0 ||
      (highest < 24 && has_word(draft.table.header.at(column), " beginning starting "));
  if (source.find("times") == nullptr && !says_ending && !says_beginning &&
      heading == Heading::hour && lowest > 1 && highest < 24) {
    throw draft.error(
        column,
        fmt::format(
            R"(and nothing shows whether hours count from 0 or from 1. If hour 1 is that until 01:00, {}; if it begins then, times = "beginning")",
            source.advice("times", R"("ending")")));
  }
  schema.names_ends =
      source.find("times") != nullptr ? source.text("times") == "ending" : !says_beginning;
  const int first = schema.names_ends ? 1 : 0;
  const bool are_hours = heading == Heading::hour || heading == Heading::hour_ending ||
                         schema.delivery.has(TimePart::interval) ||
                         read_count(example).value_or(Count()).per_year > 0 ||
                         (!read_count(example) && !has_word(example, " q "));
  std::optional<Seconds> length = are_hours && highest <= 25 ? kHour
                                  : has_word(example, " q ") ? kHour / 4
                                                             : slot_length(highest + 1 - first);
  const int per_day = kDay / length.value_or(kHour);
  if (schema.delivery.has(TimePart::interval)) {
    const int parts = range_in(schema.delivery.find(TimePart::interval), read_whole_number).second;
    length = parts == 2 || parts == 4 || parts == 12 ? std::optional(kHour / parts) : std::nullopt;
  } else if (schema.delivery.has(TimePart::minute)) {
    length = kHour -
             kMinute * range_in(schema.delivery.find(TimePart::minute), read_whole_number).second;
  }
  if (const Value* key = source.find("resolution")) {
    length = read_length(key->items.empty() ? *key : key->items.back()).seconds;
  }
  if (length <= 0 || length > kHour * 12) {
    throw draft.error(column,
                      "which numbers the parts of a day, but they do not fill one; to say how long "
                      "each is, such as a quarter of an hour, " +
                          source.advice("resolution", R"("15min")"));
  }
  schema.resolution = {{0, length.value_or(kHour)}};
  const bool has_parts =
      schema.delivery.has(TimePart::interval) || schema.delivery.has(TimePart::minute);
  schema.counts_elapsed_time =
      source.find("hours") != nullptr
          ? source.text("hours") == "elapsed"
          : counts_elapsed_time(draft, first,
                                has_parts ? per_day : kDay / schema.resolution[0].seconds);
}

void number_rows(Draft& draft, int column, bool has_trade_date) {
  const Horizon& horizon = draft.horizon;
  std::vector<std::pair<Count, const Row*>> counts;
  for (const Row& row : draft.table.rows) {
    if (const std::optional<Count> count =
            read_count(row.at(column), draft.table.header.at(column))) {
      if (!counts.empty() && count->per_year != counts[0].first.per_year) {
        throw InputError(
            draft.table.about(row, column, "which counts in another unit than the other rows"));
      }
      counts.emplace_back(*count, &row);
    }
  }
  const auto [lowest, highest] =
      std::ranges::minmax(counts, {}, [](const auto& each) { return each.first.number; });
  const Count& first = lowest.first;
  const Row& first_row = *lowest.second;
  const int size = highest.first.number + 1 - std::min(first.number, 1);
  const auto refusal = [&](const std::string& problem) {
    return InputError(draft.table.about(first_row, column, problem));
  };
  const auto take_as = [&](TimePart part) { draft.schema.delivery = {{{part, column}}}; };

  const int months = first.per_year == 12 || first.per_year == 4 ? 12 / first.per_year : 0;
  // Without dates, 1, 2, 3 under "month" may count from any month.
  const bool numbers_stages = !horizon.has_dates() && first.number == 1 &&
                              is_as_long_as_a_stage(first, horizon) && size == std::ssize(counts);
  if (months > 0 && is_number(first_row.at(column)) && first.number >= 1 && size * months <= 12 &&
      !numbers_stages) {
    return take_as(months == 1 ? TimePart::month : TimePart::quarter);
  }
  if (months == 1 && (horizon.has_dates() || has_trade_date) &&
      (first.is_relative || first.number == 0)) {
    return take_as(TimePart::months_ahead);
  }
  if (horizon.has_dates() && horizon.is_finer_than_days() &&
      draft.headings[column] != Heading::stage) {
    const std::optional<Seconds> slot = slot_length(size);
    const Seconds stage = horizon.delivery(1) - horizon.delivery(0);
    if (draft.source.find("resolution") != nullptr) {
      take_as(TimePart::slot);
      return number_slots(draft);
    }
    if (slot && (*slot != stage || time_of_day(horizon.start()) != 0) &&
        (size != horizon.stages() || first.per_year > 0) && first.number > 0) {
      throw refusal(fmt::format(
          R"(and the {} rows may be the parts of one day. If they are, {}; if they are the stages, head the column "stage")",
          size, draft.source.advice("resolution", toml_string(length_text({0, *slot})))));
    }
  }
  if (!is_as_long_as_a_stage(first, horizon)) {
    throw refusal(
        fmt::format("which counts periods that are not as long as a stage, since "
                    "simulation.stages_per_year is {:.6g}; give their dates instead",
                    horizon.stages_per_year()));
  }
  if (first.number > 1) {
    throw refusal("but stages count from 0 or 1, so the first are missing");
  }
  if (horizon.has_dates() &&
      (first.is_relative ? first.number > 0 : !counts_from_start(first, horizon))) {
    throw refusal(fmt::format(
        R"(which may or may not be the stage of "simulation.start", {}; give dates, or head the column "stage" and write plain numbers)",
        horizon.name(0)));
  }
  take_as(TimePart::stage);
}

void require_no_blank_lines(const Draft& draft) {
  const Table& table = draft.table;
  const auto blank_lines_before = [](const Row& row) {
    return row.index() > 0 && row.line() > row.grid()[row.index() - 1].line() + 1;
  };
  const auto rows =
      std::span(table.rows).first(std::min<std::size_t>(table.rows.size(), draft.horizon.stages()));
  const auto after_blank =
      std::ranges::find_if(rows.subspan(table.origin().separator == 0 ? 0 : 1), blank_lines_before);
  if ((table.width() == 1 || table.origin().separator == 0) && after_blank != rows.end() &&
      draft.is_value(after_blank->at(draft.schema.value)) &&
      !(rows.size() > 2 && std::ranges::all_of(rows.subspan(1), blank_lines_before))) {
    throw InputError(table.about(
        *after_blank, draft.schema.value,
        fmt::format(
            R"(after a blank line, so stage {} may have no price; fill that line or remove it, or add a column "stage")",
            after_blank - rows.begin())));
  }
}

void require_order_of_stages(const Draft& draft, int column, const Candidate& dates) {
  const auto agrees = [&](const Candidate::Readings& periods) {
    std::map<Seconds, int> stages;
    for (std::size_t row = 0; row < periods.size(); ++row) {
      if (const std::optional<Count> stage = read_count(draft.sample[row].at(column));
          stage && periods[row]) {
        stages.try_emplace(periods[row]->moment(), stage->number);
      }
    }
    return std::ranges::is_sorted(stages, {}, [](const auto& each) { return each.second; });
  };
  if (!dates.time.has(TimePart::slot) && dates.example.lack == Period::Lack::nothing &&
      std::ranges::none_of(dates.readings, agrees)) {
    throw draft.error(column, fmt::format("but column {} puts the rows in another order",
                                          draft.table.column_name(dates.first())));
  }
}

void require_dates_of_stages(const Draft& draft, int column, const Candidate& dates) {
  const Horizon& horizon = draft.horizon;
  if (!horizon.has_dates() || !draft.schema.delivery.has(TimePart::stage) ||
      dates.example.lack != Period::Lack::nothing || dates.time.has(TimePart::slot)) {
    return;
  }
  const int first = count_in(draft.table.rows, column,
                             [](std::string_view cell) {
                               return read_count(cell).value_or(Count{1}).number == 0;
                             }) > 0
                        ? 0
                        : 1;
  const auto agrees = [&](const Candidate::Readings& periods) {
    return std::ranges::equal(
        periods, draft.sample, [&](const std::optional<Period>& period, const Row& row) {
          const int stage =
              read_count(row.at(column)).value_or(Count{horizon.stages() + 1}).number - first;
          if (!period || stage >= horizon.stages()) {
            return true;
          }
          const bool is_exact = period->begin_offset && horizon.has_zone();
          const auto edge = [&](int of) {
            return is_exact ? horizon.delivery(of)
                            : horizon.clock().civil(horizon.delivery(of)) -
                                  (period->is_within_a_day() ? 0 : horizon.day_start());
          };
          const Seconds begin = is_exact ? period->moment() : period->begin;
          return begin < std::max(edge(stage + 1), edge(stage) + 1) &&
                 begin + std::max<Seconds>(period->after() - period->begin, 1) > edge(stage);
        });
  };
  if (std::ranges::none_of(dates.readings, agrees)) {
    throw draft.error(dates.first(),
                      fmt::format("but those dates are not the ones of the stages in column {}, "
                                  "which begin on {}; to read the rows by date, {}",
                                  draft.table.column_name(column), horizon.name(0),
                                  draft.source.advice("delivery", draft.table, dates.first())));
  }
}

void require_contracts_in_names(const Table& table) {
  TimeReader read({{{TimePart::file_name, 0}}});
  for (const auto& grid : table.grids) {
    if (!read((*grid)[0])) {
      throw InputError(grid->origin().name +
                       ": neither a column nor the name says which contract it holds; name it as "
                       "H2013, CLH13 or 2013-03, or leave it out");
    }
  }
}

std::string advice_on_expiry(const Source& source) {
  return "which seems to be an expiry, and does not say when the contract delivers; add a column "
         "that does, or if that is always in the month after, " +
         source.advice("months_to_delivery", "1");
}

}  // namespace pathwise
