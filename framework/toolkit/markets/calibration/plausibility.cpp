#include "toolkit/markets/calibration/plausibility.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

constexpr double kLargestFactor = 4;

/// A contract's price on a scale on which faults stand out as factors: itself, or under normal
/// dynamics one that is positive whatever its sign, and in proportion to it far above zero.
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

}  // namespace

bool Slips::is_one(const History& history, const History::Day& from, const History::Day& to,
                   int contract) {
  const auto move = [&](int of) {
    return positive_price(history, to, of) / positive_price(history, from, of);
  };
  const auto size = [](double factor) { return std::max(factor, 1 / factor); };
  // The least factor by which it differs from a neighbour. Near its expiry it may go its own way.
  double apart = HUGE_VAL;
  for (const int other : {contract - 1, contract + 1}) {
    apart =
        std::isnormal(move(other)) ? std::min(apart, size(move(contract) / move(other))) : apart;
  }
  const double most = contract == to.front ? 2.5 : 1.5;
  if (size(move(contract)) < kLargestFactor &&
      (std::isinf(apart) || std::min(apart, size(move(contract))) < most)) {
    return false;
  }
  if (count_++ == 0 || to.date < first_date_) {
    first_date_ = to.date;
    first_ = fmt::format("{}: the contract for {} moves from {:g} to {:g} on {}", history.origin,
                         month_text(history.deliveries[contract]), from.price(contract),
                         to.price(contract), date_text(to.date));
  }
  return true;
}

Remarks Slips::remarks() const {
  if (count_ == 0) {
    return {};
  }
  return {
      .warnings = {fmt::format(
          "{}; moves like that are taken for faults and left out of the fit: {}", first_, count_)}};
}

Remarks warnings_on_columns(const Returns& returns, int commodity, const History& history) {
  const auto [first, count] = returns.columns_of(commodity);
  const auto known = [&](int column) { return returns.covariance.counts[column][column]; };
  Remarks remarks;
  if (2 * known(first) < returns.values.rows() || returns.columns[first].nearby > 1) {
    remarks.warnings.push_back(fmt::format(
        "{}: the front contract is missing on most dates, so each nearby number is seen at other "
        "times, and the fit is unreliable; add the contracts that have expired",
        history.origin));
  }
  for (int column = first + 1; column < first + count; ++column) {
    int stale = 0;
    for (int row = 0; row < returns.values.rows(); ++row) {
      stale += returns.values[row][column] == 0 && std::abs(returns.values[row][first]) > 0 ? 1 : 0;
    }
    if (3 * stale > known(column)) {
      remarks.warnings.push_back(
          fmt::format("{}: nearby {} keeps its price on {} of {} dates while the front moves, "
                      "which hides their "
                      "correlation; give settlement prices, or lower \"history_months\"",
                      history.origin, returns.columns[column].nearby, stale, known(column)));
      break;
    }
  }
  return remarks;
}

Remarks warning_on_rolls(const History& history) {
  int rolls = 0;
  int doubtful = 0;
  Seconds last = 0;
  for (std::size_t day = 1; day < history.days.size(); ++day) {
    const History::Day& from = history.days[day - 1];
    const History::Day& to = history.days[day];
    if (const int shift = to.front - from.front; shift > 0) {
      ++rolls;
      if (4 * roughness(history, from, to, shift, shift) < roughness(history, from, to, 0, shift)) {
        ++doubtful;
        last = to.date;
      }
    }
  }
  if (doubtful < 3 || 4 * doubtful < rolls) {
    return {};
  }
  return {.warnings = {fmt::format(
              "{}: on {} of {} days on which the front contract changes, such as {}, the prices do "
              "not roll with it, so returns cross rolls; are the expiries or deliveries this "
              "product's?",
              history.origin, doubtful, rolls, date_text(last))}};
}

Remarks warning_on_reach(const Returns& returns, int commodity, const std::string& name,
                         const Horizon& horizon) {
  const auto [first, count] = returns.columns_of(commodity);
  const Returns::Column& last = returns.columns[first + count - 1];
  const double reach = last.months + (last.length - 1) / 2.0;
  if (horizon.months_ahead() < reach + 0.75) {
    return {};
  }
  return {.warnings = {fmt::format(
              "the history of {} is fitted up to {:.0f} months ahead, but the horizon is {}; the "
              "volatility of later deliveries is extrapolated",
              in_quotes(name), reach, horizon.months_ahead())}};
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
                "each volatility is off by about {:.0f}%{}; give at least {} returns and a year",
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
