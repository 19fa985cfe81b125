// What to do today: the decision, its alternatives, and the hedges.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "output/results/run_document.hpp"
#include "output/summary/number_text.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

constexpr int kVolumeDigits = 7;

/// `kind` is "volume" or "price".
std::string unit_of(const Json& run, const char* kind, const std::string& commodity) {
  return text_in(entry_of(run["market"]["units"][kind], commodity));
}

std::string with_volume(const Json& run, const Json& action, const Json& volume) {
  const double amount = number_in(volume).value_or(0);
  return amount > 0 ? text_in(action) + " " +
                          in_unit(format_digits(amount, kVolumeDigits),
                                  text_in(run["market"]["units"]["inventory"]))
                    : text_in(action);
}

// Describes today's purchases and sales. One that equals the change in the inventory is left out,
// since the action already gives that volume.
std::string trades_text(const Json& run, const Json& policy) {
  const std::optional<double> moved = number_in(run["answer"]["volume"]);
  if (moved == 0.0 && run["market"]["discount"].size() > 1) {
    return "";
  }
  std::vector<std::string> trades;
  for (const auto& sales : policy["sales"].items()) {
    const double sold = number_in(sales.value()[0]).value_or(0) -
                        number_in(policy["purchases"][sales.key()][0]).value_or(0);
    const std::string volume = format_digits(std::abs(sold), kVolumeDigits);
    if (sold != 0 && volume != format_digits(moved.value_or(0), kVolumeDigits)) {
      trades.push_back(fmt::format("{} {} of {}", sold > 0 ? "sells" : "buys",
                                   in_unit(volume, unit_of(run, "volume", sales.key())),
                                   sales.key()));
    }
  }
  return trades.empty() ? "" : fmt::format(", which {}", fmt::join(trades, ", "));
}

TextTable alternatives_table(const Json& run, const Json& policy) {
  const auto value = [](const Json& choice) {
    return number_in(choice["value"]).value_or(-HUGE_VAL);
  };
  std::vector<Json> choices(policy["first_decision"].begin(), policy["first_decision"].end());
  std::ranges::stable_sort(choices, std::greater(), [&](const Json& choice) {
    return std::pair(choice["chosen"] == true, value(choice));
  });
  const std::string money = text_in(run["market"]["units"]["money"]);
  TextTable table{
      "Other choices today",
      {"action", "leads to", money.empty() ? "estimated loss" : "estimated loss (" + money + ")"},
      {},
      2};
  for (const Json& choice : std::span(choices).subspan(1)) {
    const double loss = value(choices[0]) - value(choice);
    table.rows.push_back(
        {with_volume(run, choice["action"], choice["volume"]),
         choice["next_mode"].is_null() ? "(the end)" : text_in(choice["next_mode"]),
         std::isfinite(loss) ? format_digits(loss, 3) : "-"});
  }
  return table;
}

// Bands too narrow for the digits that are shown are left out.
TextTable cash_trigger_table(const Json& run, const Json& bands) {
  const std::string commodity = bands["commodity"];
  const std::vector<double> prices = bands["prices"];
  const double precision = (prices.back() - prices.front()) / 300;
  const std::string now =
      in_unit(format_digits(run["market"]["curves"][commodity][0], kVolumeDigits),
              unit_of(run, "price", commodity));
  TextTable table{
      fmt::format(
          "Today's decision by the cash price of {}, which is {}, with the forward curve unchanged",
          commodity, now),
      {"cash price", "decision"},
      {},
      2};
  for (std::size_t band = 0; band + 1 < prices.size(); ++band) {
    const std::string from = format_amount(prices[band], precision);
    const Json& volume = bands["volumes"][band];
    const bool is_partial = volume.is_null() && !run["answer"]["volume"].is_null();
    if (const std::string to = format_amount(prices[band + 1], precision); to != from) {
      table.rows.push_back(
          {fmt::format("{} to {}", from, to),
           with_volume(run, bands["actions"][band], volume) + (is_partial ? " in part" : "")});
    }
  }
  return table;
}

/// The hedges of one commodity, all to the same decimal place. Empty if it has nothing to hedge.
Cells hedge_column(const Json& hedges, const std::string& commodity, const char* field) {
  std::vector<double> volumes;
  double largest = 0;
  double precision = 0;
  for (const Json& hedge : hedges) {
    if (hedge["commodity"] == commodity) {
      volumes.push_back(number_in(entry_of(hedge, field)).value_or(0));
      largest = std::max(largest, std::abs(volumes.back()));
      precision = std::max({precision, number_in(hedge["se"]).value_or(0), 1e-3 * largest});
    }
  }
  Cells column(largest > 0 ? volumes.size() : 0);
  for (std::size_t row = 0; row < column.size(); ++row) {
    const std::string amount = format_to_precision(std::abs(volumes[row]), precision);
    const bool is_zero = amount.find_first_not_of("0.") == std::string::npos;
    column[row] = is_zero ? "-" : (volumes[row] > 0 ? "sell " : "buy ") + amount;
  }
  return column;
}

TextTable forward_trades(const Json& run, const char* field, const char* title) {
  const Json& hedges = entry_of(best_policy(run), "hedges");
  TextTable table{title, {"delivery"}};
  for (const auto& curve : run["market"]["curves"].items()) {
    const Cells column = hedge_column(hedges, curve.key(), field);
    if (const std::string unit = unit_of(run, "volume", curve.key()); !column.empty()) {
      table.headers.push_back(unit.empty() ? curve.key()
                                           : fmt::format("{} ({})", curve.key(), unit));
    }
    for (std::size_t row = 0; row < column.size(); ++row) {
      if (row == table.rows.size()) {  // Every commodity has the same periods.
        table.rows.push_back({text_in(hedges[row]["period"])});
      }
      table.rows[row].push_back(column[row]);
    }
  }
  return table;
}

}  // namespace

TodaysDecision todays_decision(const Json& run) {
  const Json& policy = best_policy(run);
  if (run["answer"]["action"].is_null()) {
    return {};
  }
  TodaysDecision decision{with_volume(run, run["answer"]["action"], run["answer"]["volume"]),
                          trades_text(run, policy), alternatives_table(run, policy)};
  for (const Json& bands : policy["cash_triggers"]) {
    decision.cash_triggers.push_back(cash_trigger_table(run, bands));
  }
  return decision;
}

TextTable hedge_table(const Json& run) {
  return forward_trades(
      run, "volume",
      "Hedges: forward trades that offset moves of the curves, today's own trade included");
}

TextTable open_trade_table(const Json& run) {
  return forward_trades(run, "trade", "Trades still to make: the hedges less [positions]");
}

}  // namespace pathwise
