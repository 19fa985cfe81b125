#include "data/curves/discounting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text/numbers.hpp"
#include "base/time/dated_entries.hpp"

namespace pathwise {
namespace {

// The log of the most extreme discount factor that can be computed with.
constexpr double kMaxLogDiscount = 200;
// Beyond these, an interest rate is taken for one in percent. The higher doubles money in a year.
constexpr double kLowestRate = -0.2;
constexpr double kHighestRate = 0.7;

// Discount factors rise only under negative rates, which have never been near this.
constexpr double kMaxNegativeRate = 0.03;

using Knots = std::vector<std::pair<Seconds, double>>;

/// Interpolates or extrapolates linearly from the two nearest knots.
double interpolate_knots(const Knots& knots, Seconds time) {
  if (knots.size() == 1) {
    return knots[0].second;
  }
  const auto next = std::ranges::upper_bound(knots.begin() + 1, knots.end() - 1, time, {},
                                             &Knots::value_type::first);
  const auto& [from, low] = next[-1];
  return time == next->first ? next->second
                             : low + (next->second - low) * (time - from) / (next->first - from);
}

/// The row's discount factor, or 0 if its cell has no number.
double factor_in(int row, const Quotes& quotes) {
  return read_amount(quotes.cells_of(row).at(quotes.table_of(row).schema.discount))
      .as_decimal()
      .value_or(0);
}

InputError bad_factor_error(int row, const Quotes& quotes, const char* cause) {
  const auto& [table, schema] = quotes.table_of(row);
  return table.error(quotes.cells_of(row), schema.discount,
                     "but needs a discount factor, such as 0.98{}. To discount otherwise, give "
                     R"("interest_rate"; to discount nothing, {})",
                     cause, quotes.source.advice("discount", false));
}

// A column headed "discount" may hold price reductions instead. Unlike discount factors, those go
// up and down.
void require_falling(const Placement& placed, const Quotes& quotes, const Horizon& horizon) {
  constexpr double kRounding = 2e-4;
  const double years = horizon.stages() / horizon.stages_per_year();
  const double rise_per_unit =
      kMaxNegativeRate * years / (placed.boundaries.back() - placed.boundaries[0]);
  for (std::size_t i = 1; i < placed.spans.size(); ++i) {
    const QuoteSpan& before = placed.spans[i - 1];
    const QuoteSpan& span = placed.spans[i];
    const double rise = std::log(factor_in(span.row, quotes) / factor_in(before.row, quotes));
    if (std::isfinite(rise) && span.begin > before.begin &&
        rise > rise_per_unit * (span.begin - before.begin) + kRounding) {
      throw bad_factor_error(span.row, quotes,
                             ", and these rise faster than any interest rate makes them");
    }
  }
}

}  // namespace

std::vector<Option> rate_forms(const char* help) {
  return {Option::number("", help), Option::text("", R"(The same in percent, such as "4%".)")};
}

double read_rate(const Value& rate, double low, double high) {
  if (rate.type == Value::Type::text) {
    const std::string_view text = rate.text;
    const NumberReadings percent =
        text.ends_with('%') ? read_number(text.substr(0, text.size() - 1)) : NumberReadings();
    if (!percent.with_point) {
      throw rate.error(
          fmt::format(R"(is {}, but needs a rate, such as 0.04 or "4%")", in_quotes(text)));
    }
    return *percent.with_point / 100;
  }
  if (rate.number <= low || rate.number >= high) {
    throw rate.error(fmt::format(
        R"(is {0:g}, which is {1:g}% a year; {0:g}% is written {2:g} or "{0:g}%". If {1:g}% is )"
        R"(meant, write "{1:g}%")",
        rate.number, 100 * rate.number, rate.number / 100));
  }
  return rate.number;
}

Option interest_option() {
  std::vector<Option> forms = rate_forms("One rate, as a fraction.");
  forms.push_back(Option::map(kDatedForm, "By date.",
                              Option::one_of("", "The zero rate from the start to that date.",
                                             rate_forms("As a fraction."))));
  // A file's name comes first, since a rate in percent is text too.
  const std::vector<Option> tables = table_forms(Purpose::zero_rates);
  forms.insert(forms.begin() + 1, tables.begin(), tables.end());
  return Option::one_of(
             "interest_rate",
             "Per year, continuously compounded: one rate, or zero rates by date or in a file. If "
             "left out: the discount factors of a curves file that has them, else 0.",
             forms)
      .optional();
}

std::vector<double> discount_at_rates(const Value& rates, const Horizon& horizon) {
  if (rates.type == Value::Type::list) {
    throw rates.error("names a table without dates; give each zero rate its date");
  }
  Knots knots;
  if (rates.type == Value::Type::table) {
    for (const auto& [moment, rate, end] : dated_entries(rates, horizon)) {
      knots.emplace_back(moment, read_rate(*rate, kLowestRate, kHighestRate));
    }
    if (knots.empty()) {
      throw rates.error("is empty; it needs a rate for at least one date");
    }
  }
  std::vector<double> discount;
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    const double rate =
        knots.empty() ? read_rate(rates, kLowestRate, kHighestRate)
                      : interpolate_knots(knots, std::clamp(horizon.time(stage), knots[0].first,
                                                            knots.back().first));
    const double exponent = rate / horizon.stages_per_year() * stage;
    if (std::abs(exponent) > kMaxLogDiscount) {
      throw rates.error(fmt::format(
          "is {}, which over this horizon gives discount factors too extreme to compute with",
          rate));
    }
    discount.push_back(std::exp(-exponent));
  }
  return discount;
}

std::vector<double> discount_beside_quotes(const Placement& placed, const Quotes& quotes,
                                           const Horizon& horizon, Remarks& remarks) {
  const std::vector<Seconds>& boundaries = placed.boundaries;
  const Seconds last_stage = boundaries[boundaries.size() - 2];
  require_falling(placed, quotes, horizon);
  const auto after_start =
      std::ranges::upper_bound(placed.spans, boundaries[0], {}, &QuoteSpan::begin);
  Knots knots;
  if (after_start == placed.spans.begin()) {
    knots.emplace_back(boundaries[0], 0);
  }
  const Seconds from = knots.empty() ? after_start[-1].begin : boundaries[0];
  for (const QuoteSpan& span : placed.spans) {
    if (knots.size() > 1 && knots.back().first >= last_stage) {
      break;
    }
    if (span.begin < from || (!knots.empty() && span.begin == knots.back().first)) {
      continue;
    }
    const double factor = factor_in(span.row, quotes);
    // The first may be for a day somewhat before the start.
    if (factor <= (knots.empty() ? 0.5 : 1e-6) || factor >= 2) {
      throw bad_factor_error(span.row, quotes, "");
    }
    knots.emplace_back(span.begin, std::log(factor));
  }

  const double today = interpolate_knots(knots, boundaries[0]);
  if (today != 0) {
    remarks.notes.push_back(fmt::format(
        "the discount factors are divided by that of the first stage, {:.6g}", std::exp(today)));
  }
  std::vector<double> discount;
  discount.reserve(horizon.stages());
  for (int stage = 0; stage < horizon.stages(); ++stage) {
    discount.push_back(std::exp(std::clamp(interpolate_knots(knots, boundaries[stage]) - today,
                                           -kMaxLogDiscount, kMaxLogDiscount)));
  }
  return discount;
}

}  // namespace pathwise
