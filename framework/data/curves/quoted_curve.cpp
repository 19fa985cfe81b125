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
bool has_several_curves(const std::vector<Quote>& quotes) {
  if (std::ranges::all_of(quotes,
                          [&](const Quote& quote) { return quote.traded == quotes[0].traded; })) {
    return false;
  }
  std::map<std::tuple<Seconds, Seconds, Load>, Seconds> first_dates;
  return std::ranges::any_of(quotes, [&](const Quote& quote) {
    return quote.is_read &&
           first_dates
                   .try_emplace(
                       first_dates.end(),
                       {quote.period.moment(), quote.period.end - quote.period.begin, quote.load},
                       quote.traded)
                   ->second != quote.traded;
  });
}

InputError about_trade_date(const Quote& quote, const Cells& cells, const std::string& problem) {
  const auto& [table, schema] = cells.series_of(quote.row);
  return InputError{
      table.about(cells.cells_of(quote.row), std::max(schema.trade_date.first(), 0), problem)};
}

void keep_last_curve(std::vector<Quote>& quotes, const Cells& cells, const Horizon& horizon) {
  Seconds last = Quote::kNoDate;
  for (const Quote& quote : quotes) {
    if (quote.traded == Quote::kNoDate && !cells.is_blank(quote.row)) {
      throw about_trade_date(quote, cells, "but needs a trade date, written as in the other rows");
    }
    if (quote.traded > last && (!horizon.has_dates() || quote.traded <= horizon.start()) &&
        !cells.is_blank(quote.row)) {
      last = quote.traded;
    }
  }
  if (const Quote earliest = std::ranges::min(quotes, {}, &Quote::traded); last == Quote::kNoDate) {
    throw horizon.has_dates() && earliest.traded > horizon.start()
        ? about_trade_date(
              earliest, cells,
              fmt::format("which is the earliest trade date, but after \"simulation.start\", {}",
                          horizon.name(0)))
        : InputError(cells.about_number(quotes[0].row, "and no trade date has a price"));
  }
  std::erase_if(quotes, [&](const Quote& quote) { return quote.traded != last; });
}

Remarks remarks_on_trade_date(const std::vector<Quote>& quotes, const Cells& cells,
                              const Horizon& horizon) {
  auto dated = quotes | std::views::filter(
                            [](const Quote& quote) { return quote.traded != Quote::kNoDate; });
  if (dated.empty()) {
    return {};
  }
  const auto [first, last] = std::ranges::minmax_element(dated, {}, &Quote::traded);
  if (horizon.has_dates() && first->traded > horizon.start() + kStale) {
    throw about_trade_date(
        *first, cells,
        fmt::format(
            R"(so the prices were quoted long after "simulation.start", {}; start later, or to use them all the same, {})",
            horizon.name(0), cells.source().advice("trade_date", "false")));
  }
  const Seconds today = horizon.has_dates()
                            ? std::clamp(midnight(horizon.start()), first->traded, last->traded)
                            : last->traded;
  Remarks remarks = warning_on_age(cells.series()[0].table.name(), today, horizon);
  remarks.notes.push_back("quoted on " + date_text(last->traded));
  return remarks;
}

// A file that was fetched before the auction may end in a day of zeros.
void warn_of_last_zeros(const Placement& placed, const Cells& cells, Remarks& remarks) {
  const auto is_zero = [&](const Span& span) {
    Mistakes ignored;
    return cells.number(span.row, ignored).value_or(0) == 0;
  };
  const auto first = std::find_if_not(placed.spans.rbegin(), placed.spans.rend(), is_zero).base();
  const Seconds end = placed.spans.back().end;
  if (placed.spans.end() - first >= 2 && first != placed.spans.begin() &&
      end - first->begin >= 12 * kHour && placed.is_in_horizon(first->begin, end)) {
    remarks.warnings.push_back(
        cells.about_time(first->row, fmt::format("and the {} prices from there to the end are all "
                                                 "exactly 0; are they not yet published?",
                                                 placed.spans.end() - first)));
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

Curve curve_of_day(std::vector<Quote> day, const Quotes& quotes, const CurveRequest& request) {
  const Horizon& horizon = request.horizon;
  const Cells& cells = quotes.cells;
  quotes.require_read(day);
  Curve curve{.has_peak_quotes = std::ranges::any_of(
                  day, [](const Quote& quote) { return quote.load != Load::base; })};
  const bool has_trade_date = day[0].traded != Quote::kNoDate;
  Placement placed = place(std::move(day), quotes.dating, horizon, cells);
  curve.origin = placed.origin;
  curve.first_month = placed.first_month;
  curve.remarks = placed.remarks;
  for (const auto& [moment, warning] : quotes.local_warnings) {
    if (placed.is_in_horizon(moment, moment + 1) && curve.remarks.warnings.size() < 5) {
      curve.remarks.warnings.push_back(warning);
    }
  }
  warn_of_last_zeros(placed, cells, curve.remarks);
  if (!horizon.has_dates() && placed.first_month) {
    curve.remarks.notes.push_back("stage 0 is " + cells.name(placed.spans[0].row));
  }
  const std::optional<Placement> factors =
      cells.series()[0].schema.discount >= 0 ? std::optional(placed) : std::nullopt;
  price_stages(std::move(placed), cells, request, has_trade_date, curve);
  if (factors) {
    curve.discount = discount_beside_quotes(*factors, cells, horizon, curve.remarks);
  }
  scale_prices(curve, cells.source());
  return curve;
}

Curve curve_of(Quotes quotes, const CurveRequest& request) {
  std::vector<Quote> day = std::move(quotes.all);
  const Table& table = quotes.cells.series()[0].table;
  if (day.empty()) {
    throw InputError(table.place(table.header) + ": there are no quotes below this header");
  }
  if (has_several_curves(day)) {
    keep_last_curve(day, quotes.cells, request.horizon);
  }
  Remarks remarks{.notes = table.entries ? std::vector<std::string>()
                                         : std::vector{origin_of(quotes.cells)}};
  remarks.add(quotes.remarks);
  remarks.add(remarks_on_trade_date(day, quotes.cells, request.horizon));
  Curve curve = curve_of_day(std::move(day), quotes, request);
  remarks.add(curve.remarks);
  curve.remarks = std::move(remarks);
  return curve;
}

Remarks warning_on_age(const std::string& file, Seconds traded, const Horizon& horizon) {
  const Seconds age = horizon.has_dates() ? midnight(horizon.start()) - traded : 0;
  if (age >= 0 && age <= kStale) {
    return {};
  }
  return {.warnings = {fmt::format(
              "the prices in {} were quoted on {}, which is {} days {} \"simulation.start\"", file,
              date_text(traded), std::abs(age) / kDay, age < 0 ? "after" : "before")}};
}

std::string origin_of(const Cells& cells) {
  const auto& [table, schema] = cells.series()[0];
  const std::size_t files = cells.source().files().size();
  return fmt::format(
      "{}, {}", files > 1 ? fmt::format("{} and {} more", table.name(), files - 1) : table.name(),
      table.is_transposed ? "a column per delivery"
                          : "prices from column " + table.column_name(schema.value));
}

}  // namespace pathwise
