// One run in the terminal.
#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "base/text/printable.hpp"
#include "output/summary/number_text.hpp"
#include "output/terminal/columns.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {
namespace {

// The terminal shows at most this many of each. The files of --out have the rest.
constexpr std::size_t kMaxHedges = 15;
constexpr std::size_t kMaxAlternatives = 4;
constexpr std::size_t kMaxTriggerTables = 4;
constexpr std::size_t kLineLength = 100;

std::string sample_sizes(const Json& simulation) {
  std::vector<std::string> sizes;
  for (const std::string sample : {"training", "evaluation"}) {
    if (const Json& paths = entry_of(simulation, sample + "_paths"); !paths.is_null()) {
      sizes.push_back(fmt::format("{} {}", format_count(paths), sample));
    }
  }
  return sizes.empty() ? "paths chosen for the accuracy"
                       : fmt::format("{} paths", fmt::join(sizes, " and "));
}

std::string seeds_text(const Json& simulation) {
  const Json& evaluation = entry_of(simulation, "evaluation_seed");
  return simulation["seed"].dump() +
         (evaluation.is_null() ? "" : ", or " + evaluation.dump() + " for the evaluation");
}

std::string heading(const Json& run, int run_count) {
  const Json& settings = run["settings"];
  std::string text = settings.contains("title") ? printable(text_in(settings["title"])) + '\n' : "";
  if (const std::string label = run_label(run); run_count > 1 || !label.empty()) {
    text += fmt::format("Run {} of {}: {}\n", run["run"].get<int>(), run_count, label);
  }
  return settings.empty() ? text : text + subject_line(run) + '\n';
}

std::string figures_text(const Json& run) {
  std::vector<Cells> rows;
  for (const auto& [name, amount, unit, explanation] : key_figures(run)) {
    rows.push_back({name, in_unit(amount, unit), explanation});
  }
  std::string text = lay_out(rows, 3);
  const char* gap = "\n";
  for (const Remark& remark : remarks_on(run)) {
    text += std::exchange(gap, "") + printable(remark.text) + '\n';
  }
  return text;
}

std::string backtest_text(const Json& run) {
  std::string text = table_text(backtest_table(run));
  text += text.empty() && !entry_of(run, "backtest").is_null() ? "\nBacktest:\n" : "";
  for (const std::string& note : backtest_notes(run)) {
    text += "  " + note + '\n';
  }
  return text;
}

std::string decision_text(const Json& run, bool with_hedges) {
  const TodaysDecision decision = todays_decision(run);
  if (decision.action.empty()) {
    return "";
  }
  const Json& dates = run["market"]["dates"];
  std::string text =
      fmt::format("\nDecision now{}: {}\n", dates.is_null() ? "" : " (" + text_in(dates[0]) + ")",
                  printable(decision.action + decision.trades));
  for (const TextTable& table : {hedge_table(run), open_trade_table(run)}) {
    text += with_hedges ? table_text(table, kMaxHedges, "which --out writes to hedges.csv") : "";
  }
  text += table_text(decision.alternatives, kMaxAlternatives, "which --json lists");
  const std::size_t tables = decision.cash_triggers.size();
  for (const TextTable& table :
       std::span(decision.cash_triggers).first(std::min(tables, kMaxTriggerTables))) {
    text += table_text(table);
  }
  return tables > kMaxTriggerTables
             ? text + fmt::format("  and {} more prices, which --out writes to cash_triggers.csv\n",
                                  tables - kMaxTriggerTables)
             : text;
}

/// A series is shown as its first and last values.
std::string diagnostic_text(const Json& value) {
  if (value.is_array()) {
    return value.size() < 2 ? (value.empty() ? "-" : diagnostic_text(value[0]))
                            : fmt::format("{} to {}", diagnostic_text(value.front()),
                                          diagnostic_text(value.back()));
  }
  return value.is_number() ? format_digits(value, 6) : value.is_null() ? "-" : text_in(value);
}

std::vector<std::string> notes_on(const Json& method) {
  if (!method["error"].is_null()) {
    return {"failed: " + text_in(method["error"])};
  }
  std::vector<std::string> notes{
      method["accuracy"].is_null() ? "" : chosen_sizes_text(method["accuracy"]), ""};
  for (const auto& entry : method["diagnostics"].items()) {
    const std::string item = entry.key() + " = " + diagnostic_text(entry.value());
    if (notes.back().size() + item.size() + text_in(method["name"]).size() > kLineLength - 6) {
      notes.emplace_back();
    }
    notes.back() += (notes.back().empty() ? "" : ", ") + item;
  }
  for (const auto& cut : method["cut"].items()) {
    notes.push_back(
        fmt::format("the time limit cut {} to {}", cut.key(), format_count(cut.value())));
  }
  if (const std::optional<double> error = number_in(method["possible_error"])) {
    notes.push_back(
        fmt::format("wrong expectations in a plugin could move its bounds by up to {} unnoticed",
                    format_digits(*error, 2)));
  }
  std::erase(notes, "");
  return notes;
}

std::string methods_text(const Json& run) {
  const Json& simulation = run["settings"]["simulation"];
  TextTable table = method_table(run);

  table.rows.insert(table.rows.begin(), table.headers);
  std::string text =
      fmt::format("\n{}, with {} and seed {}:\n{}", table.title, sample_sizes(simulation),
                  seeds_text(simulation), lay_out(table.rows, table.text_columns));
  const char* gap = "\n";
  for (const Json& method : run["methods"]) {
    for (const std::string& note : notes_on(method)) {
      text += fmt::format("{}{}: {}\n", std::exchange(gap, ""), printable(text_in(method["name"])),
                          printable(note));
    }
  }
  return text;
}

}  // namespace

std::string run_table(const Json& run, int run_count) {
  if (!run["error"].is_null()) {
    return fmt::format("{}\nThe run failed: {}\n", heading(run, run_count),
                       printable(text_in(run["error"])));
  }
  return fmt::format("{}\n{}{}{}{}{}", heading(run, run_count), figures_text(run),
                     table_text(model_risk_table(run)), backtest_text(run),
                     decision_text(run, run_count == 1), methods_text(run));
}

}  // namespace pathwise
