#include "data/curves/quoted_curve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "data/curves/discounting.hpp"
#include "data/curves/stage_prices.hpp"

namespace pathwise {
namespace {

constexpr Seconds kStale = 10 * kDay;  // Longer than any holiday.

// Some exports date each contract's own last trade. Those are one curve, whatever the dates.
bool has_several_curves(const std::vector<Quote>& all) {
  std::map<std::tuple<Seconds, Seconds, Load>, Seconds> first_dates;
  const auto is_quoted_again = [&](const Quote& quote) {
    const std::tuple contract(quote.period.moment(), quote.period.end - quote.period.begin,
                              quote.load);
    return quote.has_delivery &&
           first_dates.try_emplace(contract, quote.traded).first->second != quote.traded;
  };
  return std::ranges::count(all, all[0].traded, &Quote::traded) < std::ssize(all) &&
         std::ranges::any_of(all, is_quoted_again);
}

void keep_last_curve(std::vector<Quote>& all, const Quotes& quotes, const Horizon& horizon) {
  std::erase_if(all, [&](const Quote& quote) {
    return quote.traded == Quote::kNoDate && quotes.is_blank(quote.row);
  });
  const Quote earliest = std::ranges::min(all, {}, &Quote::traded);
  if (earliest.traded == Quote::kNoDate ||
      (horizon.has_dates() && earliest.traded > horizon.start())) {
    throw quotes.trade_date_error(
        earliest.row, earliest.traded == Quote::kNoDate
                          ? "but needs a trade date, written as in the other rows"
                          : R"(which is the earliest trade date, but after "simulation.start", )" +
                                horizon.name(0));
  }
  Seconds last = earliest.traded;
  for (const Quote& quote : all) {
    const bool is_known = !horizon.has_dates() || quote.traded <= horizon.start();
    last = quote.traded > last && is_known && !quotes.is_blank(quote.row) ? quote.traded : last;
  }
  std::erase_if(all, [&](const Quote& quote) { return quote.traded != last; });
}

Remarks remarks_on_trade_date(const std::vector<Quote>& day, const Quotes& quotes,
                              const Horizon& horizon) {
  auto dated =
      day | std::views::filter([](const Quote& quote) { return quote.traded != Quote::kNoDate; });
  if (dated.empty()) {
    return {};
  }
  const auto [first, last] = std::ranges::minmax_element(dated, {}, &Quote::traded);
  const Seconds start = horizon.has_dates() ? midnight(horizon.start()) : last->traded;
  if (first->traded > start + kStale) {
    throw quotes.trade_date_error(
        first->row,
        R"(which is long after "simulation.start"; start later, or to use those prices all the )"
        "same, " +
            quotes.source.advice("trade_date", false));
  }
  Remarks remarks =
      warn_if_stale(quotes.source.file(), std::clamp(start, first->traded, last->traded), horizon);
  remarks.notes.push_back("quoted on " + date_text(last->traded));
  return remarks;
}

// A file that was fetched before the auction may end in a day of zeros.
void warn_of_last_zeros(const Placement& placed, const Quotes& quotes, Remarks& remarks) {
  Mistakes ignored;
  const auto is_zero = [&](const QuoteSpan& span) {
    return quotes.number(span.row, ignored).value_or(0) == 0;
  };
  const auto first = std::find_if_not(placed.spans.rbegin(), placed.spans.rend(), is_zero).base();
  const auto count = placed.spans.end() - first;
  const Seconds end = placed.spans.back().end;
  if (count > 1 && first != placed.spans.begin() && end - first->begin >= 12 * kHour &&
      placed.is_in_horizon(first->begin, end)) {
    remarks.warn(quotes.time_error(
        first->row,
        "and the {} prices from there to the end are all exactly 0; are they not yet "
        "published?",
        count));
  }
}

void scale_prices(Curve& curve, const Source& source) {
  for (double& price : curve.prices) {
    const bool is_zero = price == 0;
    price *= source.scale();
    if (!is_zero && !std::isnormal(price)) {
      throw source.setting().error("has a price that is too extreme to compute with");
    }
  }
  for (ForwardContract& contract : curve.contracts) {
    contract.price *= source.scale();
  }
}

}  // namespace

std::vector<ForwardContract::Share> shares_that_count(std::span<const double> by_stage) {
  constexpr double kNegligible = 1e-7;
  std::vector<ForwardContract::Share> shares;
  for (int stage = 0; stage < std::ssize(by_stage); ++stage) {
    if (std::abs(by_stage[stage]) > kNegligible) {
      shares.push_back({stage, by_stage[stage]});
    }
  }
  return shares;
}

Curve curve_from_one_day(std::vector<Quote> day, const Quotes& quotes,
                         const CurveRequest& request) {
  const Horizon& horizon = request.horizon;
  quotes.require_deliveries(day);
  Curve curve{.has_peak_quotes = std::ranges::any_of(
                  day, [](const Quote& quote) { return quote.load != Load::base; })};
  const bool has_trade_date = day[0].traded != Quote::kNoDate;
  Placement placed = place(std::move(day), quotes.delivery_kind, horizon, quotes);
  curve.origin = placed.origin;
  curve.first_month = placed.first_month;
  curve.remarks = placed.remarks;
  for (const auto& [moment, warning] : quotes.timed_warnings) {
    if (placed.is_in_horizon(moment, moment + 1) && curve.remarks.warnings.size() < 5) {
      curve.remarks.warnings.push_back(warning);
    }
  }
  warn_of_last_zeros(placed, quotes, curve.remarks);
  if (!horizon.has_dates() && placed.first_month) {
    curve.remarks.notes.push_back("stage 0 is " + quotes.name(placed.spans[0].row));
  }
  const std::optional<Placement> factors =
      quotes.tables[0].schema.discount >= 0 ? std::optional(placed) : std::nullopt;
  price_stages(std::move(placed), quotes, request, has_trade_date, curve);
  if (factors) {
    curve.discount = discount_beside_quotes(*factors, quotes, horizon, curve.remarks);
  }
  scale_prices(curve, quotes.source);
  return curve;
}

Curve curve_from_quotes(Quotes quotes, const CurveRequest& request) {
  std::vector<Quote> day = std::move(quotes.all);
  const Table& table = quotes.tables[0].table;
  if (day.empty()) {
    throw table.error("there are no quotes below this header");
  }
  if (has_several_curves(day)) {
    keep_last_curve(day, quotes, request.horizon);
  }
  Remarks remarks{.notes = table.entries ? std::vector<std::string>()
                                         : std::vector{describe_origin(quotes)}};
  remarks.add(quotes.remarks);
  remarks.add(remarks_on_trade_date(day, quotes, request.horizon));
  Curve curve = curve_from_one_day(std::move(day), quotes, request);
  remarks.add(curve.remarks);
  curve.remarks = std::move(remarks);
  return curve;
}

Remarks warn_if_stale(const std::string& file, Seconds traded, const Horizon& horizon) {
  const Seconds age = horizon.has_dates() ? midnight(horizon.start()) - traded : 0;
  if (age >= 0 && age <= kStale) {
    return {};
  }
  return {.warnings = {fmt::format(
              R"(the prices in {} were quoted on {}, which is {} days {} "simulation.start")", file,
              date_text(traded), std::abs(age) / kDay, age < 0 ? "after" : "before")}};
}

std::string describe_origin(const Quotes& quotes) {
  const auto& [table, schema] = quotes.tables[0];
  const std::size_t files = quotes.source.files().size();
  return fmt::format(
      "{}, {}", files > 1 ? fmt::format("{} and {} more", table.name(), files - 1) : table.name(),
      !table.is_transposed ? "prices from column " + table.column_name(schema.value)
      : schema.delivery.has(TimePart::nearby) ? "a column per nearby number"
                                              : "a column per delivery");
}

}  // namespace pathwise
