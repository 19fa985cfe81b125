#include "toolkit/readers/curves/counts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "toolkit/readers/curves/years.hpp"
#include "toolkit/readers/text/numbers.hpp"

namespace pathwise {
namespace {

using Counts = std::vector<std::pair<Count, int>>;

constexpr int kMostMonths = 12 * 400;

// A year may have 252 trading days, and 52.18 weeks.
bool is_as_long_as_a_stage(const Count& count, const Horizon& horizon) {
  const double ratio = horizon.stages_per_year() / count.per_year;
  return count.per_year <= 0 || std::abs(ratio - 1) < 0.05 ||
         (count.per_year == 365 && ratio > 0.65 && ratio < 1);
}

// Week 1 may be the first of the year, or the first from now. Both agree only at the year's start.
bool counts_from_start(const Count& first, const Horizon& horizon) {
  const Seconds start = horizon.start();
  const Date date = date_of(start);
  const double per_year =
      first.per_year == Count::kUnknownUnit ? horizon.stages_per_year() : first.per_year;
  if (per_year > 365) {
    return start == midnight(start) || (first.number == 0 && first.per_year < 0);
  }
  const bool begins_cycle = per_year == 365 ? date.day == 1
                            : per_year > 12 ? date.month == 1 && date.day <= 7
                                            : date.month == 1;
  return per_year <= 1 || first.number == 0 || begins_cycle;
}

Dating with_periods(const Counts& counts, const auto& period_of) {
  Dating dating;
  for (const auto& [count, row] : counts) {
    dating.quotes.push_back({period_of(count.number), row});
  }
  return dating;
}

}  // namespace

std::vector<Dating> date_counts(const Counts& counts, const Table& table, int column,
                                const Horizon& horizon) {
  const auto [lowest, highest] =
      std::ranges::minmax(counts, {}, [](const auto& each) { return each.first.number; });
  const Count& first = lowest.first;
  const auto refusal = [&](int row, const std::string& problem) {
    return InputError(table.about(table.rows[row], column, problem));
  };
  for (const auto& [count, row] : counts) {
    if (count.per_year != first.per_year) {
      throw refusal(row, "which counts in another unit than the other rows");
    }
  }
  const int months = first.per_year == 12 || first.per_year == 4 ? 12 / first.per_year : 0;
  const bool is_plain = is_number(table.rows[lowest.second].at(column));
  const bool fits_a_year = first.number >= 1 && highest.first.number * months <= 12;
  // Without dates, 1, 2, 3 under "month" may count from any month.
  const bool numbers_stages = !horizon.has_dates() && first.number == 1 &&
                              is_as_long_as_a_stage(first, horizon) &&
                              highest.first.number == std::ssize(counts);
  if (months > 0 && is_plain && fits_a_year && !numbers_stages) {
    return complete_dates(with_periods(counts,
                                       [&](int number) {
                                         Period period = Period::months(
                                             12 * Period::kPlaceholderYear + (number - 1) * months,
                                             months);
                                         period.lack = Period::Lack::year;
                                         return period;
                                       }),
                          horizon);
  }
  if (months == 1 && horizon.has_dates() && highest.first.number < kMostMonths &&
      (first.is_relative || first.number == 0)) {
    return {with_periods(
        counts, [&](int number) { return Period::months(month_of(horizon.start()) + number, 1); })};
  }
  if (!is_as_long_as_a_stage(first, horizon)) {
    throw refusal(lowest.second,
                  fmt::format("which counts periods that are not as long as a stage, since "
                              "simulation.stages_per_year is {:.6g}; give their dates instead",
                              horizon.stages_per_year()));
  }
  if (first.number > 1) {
    throw refusal(lowest.second, "but stages count from 0 or 1, so the first are missing");
  }
  if (horizon.has_dates() &&
      (first.is_relative ? first.number > 0 : !counts_from_start(first, horizon))) {
    throw refusal(lowest.second,
                  fmt::format("which may or may not be the stage of \"simulation.start\", {}; give "
                              "dates, or head the column \"stage\" and write plain numbers",
                              horizon.name(0)));
  }
  Dating dating =
      with_periods(counts, [&](int number) { return Period::day(number - first.number); });
  dating.kind = Dating::Kind::stages;
  dating.first_number = first.number;
  return {std::move(dating)};
}

}  // namespace pathwise
