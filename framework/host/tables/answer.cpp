// What the owner of the asset wants to know first: its value, and what to do today.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/tables/columns.hpp"
#include "host/tables/numbers.hpp"
#include "host/tables/tables.hpp"

namespace pathwise {
namespace {

constexpr int kVolumeDigits = 7;

std::string in_unit(const std::string& number, const std::string& unit) {
  return unit.empty() ? number : number + " " + printable(unit);
}

std::string value_and_parts(const RunSummary& run, const Best& best) {
  std::vector<Cells> rows;
  const auto add = [&](const char* name, double amount, double se, const std::string& remark) {
    rows.push_back({name, in_unit(format_amount(amount, se), run.units.money), remark});
  };
  const Bound* value = best.lower != nullptr ? &*best.lower->lower : nullptr;
  if (value != nullptr) {
    add("Value", value->mean, value->se,
        fmt::format("what the best policy earns; {}",
                    is_exact(*value) ? "exact" : "standard error " + format_error(*value)));
  }
  if (const std::optional<Bound>& plan = run.intrinsic) {
    add("  intrinsic", plan->mean, plan->se,
        fmt::format("the best fixed plan on today's curves; {}",
                    plan->se == 0 ? "exact" : "at most " + format_error(*plan) + " too low"));
    if (value != nullptr) {
      const double extrinsic = extrinsic_value(*value, plan->mean);
      add("  extrinsic", extrinsic, value->se,
          extrinsic < -3 * value->se ? "negative: that plan does better than any method's policy"
                                     : "what answering prices adds");
    }
  }
  return rows.empty() ? "" : lay_out(rows, 3) + '\n';
}

// Bounds that cross by more than noise have been withheld.
std::string allowance(const Bound& lower, const Bound& dual, const std::string& unit) {
  const bool cross = lower.mean - dual.mean > 1e-9 * std::abs(dual.mean);
  return fmt::format(
      "With three standard errors at each end: {} to {}\n{}",
      format_amount(lowest_of(lower), lower.se, Rounding::down),
      in_unit(format_amount(highest_of(dual), dual.se, Rounding::up), unit),
      cross ? "The bounds cross by no more than sampling noise: the policy is optimal as far as "
              "these paths can tell.\n"
            : "");
}

std::string interval(const RunSummary& run, const Best& best) {
  const char* subject = run.rounding ? " of the rounded contract" : "";
  const auto end = [&](const MethodSummary& method, const std::optional<Bound>& bound) {
    return fmt::format("{} ({})", format_amount(bound->mean, bound->se), printable(method.name));
  };
  if (best.lower != nullptr && best.dual != nullptr) {
    return fmt::format("Best certified interval: {} to {}{}{}\n{}",
                       end(*best.lower, best.lower->lower), end(*best.dual, best.dual->dual),
                       best.gap ? ", gap " + format_gap(best.gap) : "",
                       run.rounding ? ", for the rounded contract" : "",
                       allowance(*best.lower->lower, *best.dual->dual, run.units.money));
  }
  if (best.lower != nullptr) {
    return fmt::format("The value{} is at least {}; no method gave a dual bound.\n", subject,
                       end(*best.lower, best.lower->lower));
  }
  if (best.dual != nullptr) {
    return fmt::format("The value{} is at most {}; no method gave a policy.\n", subject,
                       end(*best.dual, best.dual->dual));
  }
  return "No method gave a bound.\n";
}

std::string outside_expectations(const RunSummary& run, const Best& best) {
  const std::optional<double> error = possible_error_of(best);
  return error ? fmt::format(
                     "This rests on the expectations of a plugin that is not built in. If they are "
                     "wrong, the run could have missed an error of up to {} in a bound; --verify "
                     "tests them more closely.\n",
                     in_unit(format_digits(*error, 2), run.units.money))
               : "";
}

std::string with_volume(const std::string& action, const std::optional<double>& volume,
                        const Units& units) {
  return volume.value_or(0) > 0
             ? action + " " + in_unit(format_digits(*volume, kVolumeDigits), units.inventory)
             : action;
}

// An inventory's volume needs no repeating, unless losses make the trade another.
std::string todays_trades(const RunSummary& run, const MethodSummary& method,
                          const Alternative& chosen) {
  if (chosen.volume == 0.0 && run.stages > 1) {
    return "";
  }
  std::vector<std::string> trades;
  for (int commodity = 0; commodity < std::ssize(method.sold_today); ++commodity) {
    const double sold = method.sold_today[commodity];
    const std::string volume = format_digits(std::abs(sold), kVolumeDigits);
    if (sold != 0 && volume != format_digits(chosen.volume.value_or(0), kVolumeDigits)) {
      trades.push_back(fmt::format("{} {} of {}", sold > 0 ? "sells" : "buys",
                                   in_unit(volume, run.units.volumes.at(commodity)),
                                   run.commodities.at(commodity)));
    }
  }
  return trades.empty() ? "" : fmt::format(", which {}", fmt::join(trades, ", "));
}

std::string decision(const RunSummary& run, const MethodSummary& method) {
  constexpr std::size_t kShown = 5;
  std::vector<Alternative> choices = method.first_decision;
  if (choices.empty()) {
    return "";
  }
  std::ranges::stable_sort(choices, [](const Alternative& a, const Alternative& b) {
    return a.chosen != b.chosen ? a.chosen : a.value > b.value;
  });
  const Alternative& chosen = choices[0];
  std::vector<Cells> rows{{"", "action", "leads to", "estimated loss"}};
  for (const Alternative& choice : std::span(choices).first(std::min(choices.size(), kShown))) {
    rows.push_back({choice.chosen ? "*" : "", with_volume(choice.action, choice.volume, run.units),
                    choice.next_mode.empty() ? "(the end)" : choice.next_mode,
                    choice.chosen ? "" : format_digits(chosen.value - choice.value, 3)});
  }
  return fmt::format(
      "\n{}\n{}{}",
      printable(fmt::format("Decision now{}, by the policy of {}: {}{}",
                            run.first_date.empty() ? "" : " (" + run.first_date + ")", method.name,
                            with_volume(chosen.action, chosen.volume, run.units),
                            todays_trades(run, method, chosen))),
      choices.size() > 1 ? lay_out(rows, 3) : "",
      choices.size() > kShown
          ? fmt::format("   and {} more, which --json lists\n", choices.size() - kShown)
          : "");
}

std::string todays_triggers(const RunSummary& run, const MethodSummary& method) {
  constexpr std::size_t kShown = 4;
  const std::vector<ActionBands>& map = method.cash_triggers;
  const bool has_volumes = std::ranges::any_of(
      method.first_decision, [](const Alternative& choice) { return choice.volume.has_value(); });
  std::string text;
  for (const ActionBands& entry : std::span(map).first(std::min(map.size(), kShown))) {
    const double grain = (entry.bands.back().to - entry.bands.front().from) / 300;
    std::vector<Cells> rows;
    rows.reserve(entry.bands.size());
    for (const Band& band : entry.bands) {
      const std::string from = format_amount(band.from, grain);
      if (const std::string to = format_amount(band.to, grain); to != from) {
        rows.push_back({"", fmt::format("{} to {}", from, to),
                        with_volume(band.action, band.volume, run.units) +
                            (has_volumes && !band.volume ? " in part" : "")});
      }
    }
    text += fmt::format(
        "\nToday's decision by the cash price of {}, which is {}, with the forward curve "
        "unchanged:\n{}",
        printable(run.commodities.at(entry.commodity)),
        in_unit(format_digits(run.spots.at(entry.commodity), kVolumeDigits),
                run.units.prices.at(entry.commodity)),
        lay_out(rows, 3));
  }
  if (map.size() > kShown) {
    text += fmt::format("and of {} more, which --json lists\n", map.size() - kShown);
  }
  return text.empty() ? ""
                      : text +
                            "For a curve that moves with the price, as a stock's does, see the "
                            "triggers of --out.\n";
}

}  // namespace

std::string answer_text(const RunSummary& run) {
  const Best best = best_of(run.methods);
  const std::optional<AccuracySummary> accuracy = accuracy_of(run.methods);
  return value_and_parts(run, best) + interval(run, best) + outside_expectations(run, best) +
         (accuracy ? "The " + accuracy_text(*accuracy) + ".\n" : "") +
         (run.rounding ? printable(*run.rounding) + '\n' : "") +
         (run.is_fitted ? std::string(kFitCaveat) + '\n' : "") +
         (best.lower != nullptr ? decision(run, *best.lower) + todays_triggers(run, *best.lower)
                                : "");
}

}  // namespace pathwise
