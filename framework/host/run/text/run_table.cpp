#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/run/text/columns.hpp"
#include "host/run/text/numbers.hpp"
#include "host/run/text/tables.hpp"

namespace pathwise {
namespace {

std::string heading(const RunSummary& run, int run_count) {
  std::vector<std::string> parts;
  if (run.case_name) {
    parts.push_back(*run.case_name);
  }
  for (const GridEntry& entry : run.grid) {
    parts.push_back(entry.key + " = " + entry.value);
  }
  std::string text;
  if (run_count > 1 || !parts.empty()) {
    text =
        printable(fmt::format("Run {} of {}: {}", run.number, run_count, fmt::join(parts, ", ")));
    text += '\n';
  }
  if (run.stages > 0) {
    const std::string dates =
        run.first_date.empty() ? "" : fmt::format(" from {} to {}", run.first_date, run.last_date);
    text +=
        fmt::format("{} under {}: {}{}, {} training and {} evaluation paths, seed {}\n", run.asset,
                    run.prices, counted(run.stages, "stage"), dates,
                    format_count(run.training_paths), format_count(run.evaluation_paths), run.seed);
  }
  return text;
}

std::string bounds(const RunSummary& run, const MoneyFormat& money) {
  std::vector<Cells> rows{{"method", "lower (se)", "plain lower (se)", "dual (se)", "gap",
                           "penalties", "fit", "evaluate"}};
  for (const MethodSummary& method : run.methods) {
    const std::optional<bool>& passed = method.penalties_average_zero;
    rows.push_back({method.name, method.error ? "failed" : money(method.lower),
                    money(method.lower_plain), money(method.dual),
                    format_gap(gap_between(method.lower, method.dual)),
                    passed ? (*passed ? "mean 0" : "BIASED") : "-",
                    format_seconds(method.fit_seconds), format_seconds(method.evaluate_seconds)});
  }
  return lay_out(rows, 1);
}

std::string series(const std::vector<double>& values, const MoneyFormat& money) {
  constexpr std::size_t kAtEachEnd = 3;
  std::vector<std::string> shown;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (k < kAtEachEnd || k + kAtEachEnd >= values.size()) {
      shown.push_back(money(values[k]));
    } else if (k == kAtEachEnd) {
      shown.push_back(values.size() == 2 * kAtEachEnd + 1 ? money(values[k]) : "...");
    }
  }
  return fmt::format("{}", fmt::join(shown, " > "));
}

std::string note_on(const MethodSummary& method, const MoneyFormat& money) {
  if (method.error) {
    return "failed: " + *method.error;
  }
  const std::vector<double>& sweeps = method.objective_by_sweep;
  if (sweeps.size() > 1) {
    const bool is_last = !method.objective || money(*method.objective) == money(sweeps.back());
    return fmt::format("training objective over {}: {}{}", counted(std::ssize(sweeps) - 1, "sweep"),
                       series(sweeps, money), is_last ? "" : "; kept " + money(*method.objective));
  }
  if (method.objective) {
    return (method.dual && method.dual->se > 0 ? "training objective " : "objective ") +
           money(*method.objective);
  }
  return "";
}

std::string notes(const RunSummary& run, const MoneyFormat& money) {
  std::string text;
  for (const MethodSummary& method : run.methods) {
    if (const std::string note = note_on(method, money); !note.empty()) {
      text += printable(method.name + ": " + note) + '\n';
    }
  }
  return text;
}

// Bounds that cross by more than noise have been withheld.
std::string allowance(const Bound& lower, const Bound& dual, const MoneyFormat& money) {
  const bool cross = lower.mean - dual.mean > 1e-9 * std::abs(dual.mean);
  return fmt::format("With three standard errors at each end: {} to {}\n{}",
                     money(lower.mean - 3 * lower.se), money(dual.mean + 3 * dual.se),
                     cross ? "The bounds cross by no more than sampling noise: the policy is "
                             "optimal as far as these paths can tell.\n"
                           : "");
}

std::string interval(const Best& best, bool is_rounded, const MoneyFormat& money) {
  const char* subject = is_rounded ? " of the rounded contract" : "";
  const auto end = [&](const MethodSummary& method, const std::optional<Bound>& bound) {
    return fmt::format("{} ({})", money(bound->mean), printable(method.name));
  };
  if (best.lower != nullptr && best.dual != nullptr) {
    return fmt::format("Best certified interval: {} to {}{}{}\n{}",
                       end(*best.lower, best.lower->lower), end(*best.dual, best.dual->dual),
                       best.gap ? ", gap " + format_gap(best.gap) : "",
                       is_rounded ? ", for the rounded contract" : "",
                       allowance(*best.lower->lower, *best.dual->dual, money));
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

std::string decision(const MethodSummary& method, const std::string& date,
                     const MoneyFormat& money) {
  constexpr std::size_t kShown = 5;
  std::vector<Alternative> choices = method.first_decision;
  if (choices.empty()) {
    return "";
  }
  std::ranges::stable_sort(choices, [](const Alternative& a, const Alternative& b) {
    return a.chosen != b.chosen ? a.chosen : a.value > b.value;
  });
  std::vector<Cells> rows{{"", "action", "leads to", "estimated value"}};
  for (std::size_t k = 0; k < std::min(choices.size(), kShown); ++k) {
    const Alternative& choice = choices[k];
    rows.push_back({choice.chosen ? "*" : "", choice.action,
                    choice.next_mode.empty() ? "(the end)" : choice.next_mode,
                    money(choice.value)});
  }
  std::string text = fmt::format("\nDecision now{}, by the policy of {}: {}\n{}",
                                 date.empty() ? "" : " (" + date + ")", printable(method.name),
                                 printable(choices[0].action), lay_out(rows, 3));
  if (choices.size() > kShown) {
    text += fmt::format("   and {} more, which --json lists\n", choices.size() - kShown);
  }
  return text;
}

}  // namespace

std::string run_table(const RunSummary& run, int run_count) {
  if (run.error) {
    return fmt::format("{}\nThe run failed: {}\n", heading(run, run_count), printable(*run.error));
  }
  const MoneyFormat money(run.methods);
  const Best best = best_of(run.methods);
  const std::string remarks = notes(run, money);
  return fmt::format("{}\n{}\n{}{}{}{}{}{}", heading(run, run_count), bounds(run, money), remarks,
                     remarks.empty() ? "" : "\n", interval(best, run.rounding.has_value(), money),
                     run.rounding ? printable(*run.rounding) + '\n' : "",
                     run.is_fitted ? std::string(kFitCaveat) + '\n' : "",
                     best.lower != nullptr ? decision(*best.lower, run.first_date, money) : "");
}

}  // namespace pathwise
