#include "markets/calibration/plausibility.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

constexpr double kLargestFactor = 4;

/// A contract's price on a positive scale, so that faults show as large ratios. Under normal
/// dynamics it is exp(asinh(price / unit)), which is proportional to the price far above zero.
double positive_price(const History& history, const History::Day& day, int contract) {
  const double price = day.price(contract);
  return history.unit > 0 && price != 0 ? std::exp(std::asinh(price / history.unit)) : price;
}

/// How much the returns differ from one contract to the next, if `to` is compared with the
/// contracts of `from` that deliver `shift` places earlier.
double roughness(const History& history, const History::Day& from, const History::Day& to,
                 int shift, int most_shift) {
  double sum = 0;
  for (int contract = to.front; contract < to.front + 12; ++contract) {
    const auto spread = [&](const History::Day& day, int earlier) {
      return std::log(positive_price(history, day, contract - earlier) /
                      positive_price(history, day, contract - earlier + 1));
    };
    if (std::isfinite(spread(to, 0) + spread(from, 0) + spread(from, most_shift))) {
      sum += std::pow(spread(to, 0) - spread(from, shift), 2);
    }
  }
  return sum;
}

bool is_outlier(const History& history, const History::Day& from, const History::Day& to,
                int contract) {
  const auto move = [&](int of) {
    return positive_price(history, to, of) / positive_price(history, from, of);
  };
  const auto size = [](double factor) { return std::max(factor, 1 / factor); };
  // The least ratio between its move and a neighbour's. The front contract is allowed more.
  double apart = HUGE_VAL;
  for (const int other : {contract - 1, contract + 1}) {
    apart =
        std::isnormal(move(other)) ? std::min(apart, size(move(contract) / move(other))) : apart;
  }
  const double most = contract == to.front ? 2.5 : 1.5;
  return size(move(contract)) >= kLargestFactor ||
         (!std::isinf(apart) && std::min(apart, size(move(contract))) >= most);
}

std::string move_text(const History& history, const History::Day& from, const History::Day& to,
                      int contract) {
  return fmt::format("{}: the contract for {} moves from {:g} to {:g} on {}", history.origin,
                     month_text(history.deliveries[contract]), from.price(contract),
                     to.price(contract), date_text(to.date));
}

/// How many months ahead the last calibrated contract ends.
double months_covered(const Returns& returns, int commodity) {
  const auto [first, count] = returns.columns_of(commodity);
  const Returns::Column& last = returns.columns[first + count - 1];
  return last.months + (last.length - 1) / 2.0;
}

}  // namespace

bool OutlierMoves::count_if_outlier(const History& history, const History::Day& from,
                                    const History::Day& to, int contract) {
  if (!is_outlier(history, from, to, contract)) {
    return false;
  }
  if (count_++ == 0 || to.date < first_date_) {
    first_date_ = to.date;
    first_ = move_text(history, from, to, contract);
  }
  return true;
}

Remarks OutlierMoves::remarks(int kept, const Value& setting) const {
  constexpr int kFew = 10;
  if (count_ == 0) {
    return {};
  }
  if (count_ > std::max(kFew, kept / 50)) {
    throw setting.error(fmt::format(
        "has {} moves, of {}, that are so large as to look like faults. The first is in {}. "
        "Without so many the volatility would be too low; mend the file, or shorten "
        R"("history_years" to leave them out)",
        count_, count_ + kept, first_));
  }
  return {
      .warnings = {fmt::format(
          "{}; moves like that are taken for faults and left out of the fit: {}", first_, count_)}};
}

void check_units(const History& history, const Value& setting, double least_factor) {
  constexpr double kTimesUsualMove = 10;
  const std::vector<History::Day>& days = history.days;
  // By date: the contracts' mean move in money, and their common price ratio, or 1 if they differ.
  std::vector<double> moves(days.size());
  std::vector<double> factors(days.size() + 1, 1);
  for (int day = 1; day < count_of(days); ++day) {
    std::vector<double> ratios;
    for (int contract = days[day].front; contract < days[day].front + count_of(days[day].prices);
         ++contract) {
      if (const double ratio = days[day].price(contract) / days[day - 1].price(contract);
          std::isnormal(ratio)) {
        ratios.push_back(ratio);
        moves[day] +=
            (std::abs(days[day].price(contract) - days[day - 1].price(contract)) - moves[day]) /
            count_of(ratios);
      }
    }
    std::ranges::sort(ratios);
    factors[day] = ratios.size() > 1 && ratios[0] > 0 && ratios.back() < 1.25 * ratios[0]
                       ? ratios[ratios.size() / 2]
                       : 1;
  }
  std::vector<double> sorted = moves;
  std::ranges::sort(sorted);
  const auto is_large = [&](double factor) { return std::max(factor, 1 / factor) >= least_factor; };
  for (int day = 1; day < count_of(days); ++day) {
    // A single day at four times the others is an outlier, which the calibration leaves out.
    const bool comes_back =
        std::max(factors[day], 1 / factors[day]) >= kLargestFactor &&
        (!is_large(factors[day] * factors[day + 1]) || !is_large(factors[day] * factors[day - 1]));
    if (is_large(factors[day]) && !comes_back &&
        moves[day] > kTimesUsualMove * sorted[sorted.size() / 2]) {
      throw setting.error(fmt::format(
          "seems to change its unit or its currency: in {}, all contracts move by a factor of "
          R"(about {:.3g} on {}. Mend the file, or shorten "history_years")",
          history.origin, factors[day], date_text(days[day].date)));
    }
  }
}

void check_last_prices(const History& history, const Horizon& horizon, const Value& setting) {
  if (!history.curve || history.days.size() < 3) {
    return;
  }
  const auto last = history.days.end() - 1;
  const int last_month = month_of(horizon.clock().civil(horizon.delivery(horizon.stages()) - 1));
  for (int contract = last->front;
       contract < count_of(history.deliveries) && history.deliveries[contract] <= last_month;
       ++contract) {
    const auto is_far_from = [&](const History::Day& day) {
      return day.price(contract) != 0 && is_outlier(history, day, *last, contract);
    };
    if (last->price(contract) != 0 && is_far_from(last[-1]) && is_far_from(last[-2])) {
      throw setting.error(fmt::format(
          "would give today's curve a price that looks like a fault. In {}. Mend the file, or "
          R"(give the curve in "curves")",
          move_text(history, last[-1], *last, contract)));
    }
  }
}

bool is_stale(std::span<const double> returns, std::span<const double> front) {
  int stale = 0;
  int known = 0;
  for (int row = 0; row < count_of(returns); ++row) {
    stale += returns[row] == 0 && std::abs(front[row]) > 0 ? 1 : 0;
    known += std::isnan(returns[row]) ? 0 : 1;
  }
  return 3 * stale > known;
}

Remarks warning_on_front(const Returns& returns, int commodity, const History& history) {
  const int first = returns.columns_of(commodity).first;
  if (2 * returns.covariance.counts[first][first] >= returns.values.rows() &&
      returns.columns[first].nearby == 1) {
    return {};
  }
  return {
      .warnings = {fmt::format(
          "{}: the front contract is missing on most dates, so the volatility near delivery rests "
          "on few returns; add the contracts that have expired",
          history.origin)}};
}

void check_rolls(const History& history, const Value& setting) {
  int rolls = 0;
  int doubtful = 0;
  Seconds last = 0;
  for (std::size_t day = 1; day < history.days.size(); ++day) {
    const History::Day& from = history.days[day - 1];
    const History::Day& to = history.days[day];
    if (const int shift = to.front - from.front; shift > 0) {
      ++rolls;
      // On a flat curve both are only rounding.
      if (4 * roughness(history, from, to, shift, shift) + 1e-12 <
          roughness(history, from, to, 0, shift)) {
        ++doubtful;
        last = to.date;
      }
    }
  }
  if (doubtful >= 3 && 4 * doubtful >= rolls) {
    throw setting.error(fmt::format(
        "has returns that would cross rolls: in {}, on {} of {} days on which the front "
        "contract changes, such as {}, the prices do not roll with it. Give this product's "
        R"("expiries", or its true deliveries)",
        history.origin, doubtful, rolls, date_text(last)));
  }
}

bool horizon_exceeds_history(const Horizon& horizon, const Returns& returns, int commodity) {
  return horizon.months_ahead() >= months_covered(returns, commodity) + 0.75;
}

Remarks warning_on_extrapolation(const Returns& returns, int commodity, const std::string& name,
                                 const Horizon& horizon) {
  if (!horizon_exceeds_history(horizon, returns, commodity)) {
    return {};
  }
  return {.warnings = {fmt::format(
              "the history of {} is fitted up to {:.0f} months ahead, but the horizon is {}; the "
              "volatility of later deliveries is extrapolated",
              in_quotes(name), months_covered(returns, commodity), horizon.months_ahead())}};
}

Remarks warning_on_window(int returns, double per_year, const Value& options) {
  constexpr int kEnoughReturns = 100;
  constexpr double kAlmostAYear = 0.95;
  const double years = returns / per_year;
  Remarks remarks;
  if (returns < kEnoughReturns || years < kAlmostAYear) {
    remarks.warnings.emplace_back(
        options["history"]
            .error(fmt::format(
                "has a window that is too short: {} returns over {:.2g} years. By chance alone "
                "each "
                "volatility is off by about {:.0f}%{}; give at least {} returns and a year",
                returns, years, 100 / std::sqrt(2.0 * returns),
                years < kAlmostAYear ? ", and not every season is seen" : "", kEnoughReturns))
            .what());
  } else if (const Value* asked = options.find("history_years");
             asked != nullptr && years < 0.8 * asked->number) {
    remarks.notes.push_back(fmt::format(R"(the history covers {:.3g} of the {:g} years of "{}")",
                                        years, asked->number, asked->key));
  }
  return remarks;
}

}  // namespace pathwise
