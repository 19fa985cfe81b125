// What policies earned on real prices, beside what they promised.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "output/comparison/backtests.hpp"
#include "output/results/fields.hpp"
#include "output/results/run_document.hpp"
#include "output/summary/number_text.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

/// Formats amounts to the same place: the fourth or fifth digit of the largest promise.
class Amounts {
 public:
  void make_room_for(const Json& promised) {
    size_ = std::max(size_, std::abs(number_in(promised).value_or(0)));
  }

  std::string operator()(const Json& amount) const {
    return amount.is_null() ? "-"
           : size_ > 0      ? format_to_precision(amount, size_ / 300)
                            : format_digits(amount, 4);
  }
  [[nodiscard]] std::string with_error(const Json& mean) const {
    return (*this)(mean["mean"]) + (mean["se"].is_null() ? "" : " (" + (*this)(mean["se"]) + ")");
  }

 private:
  double size_ = 0;
};

Amounts amounts_of_run(const Json& run) {
  Amounts amounts;
  for (const Json& method : run["methods"]) {
    amounts.make_room_for(entry_at(method, "backtest.promised"));
  }
  return amounts;
}

/// The row's own cells, and then `text(field)` for each sum that has a heading.
Cells with_sums(Cells row, const auto& text) {
  for (const Field& field : backtest_fields()) {
    if (field.heading != nullptr) {
      row.push_back(text(field));
    }
  }
  return row;
}

std::string heading_of(const Field& field) { return field.heading; }

std::string label_of_group(const Json& group) {
  return run_label({{"case", group["case"]}, {"grid", group["grid"]}, {"replication", nullptr}});
}

TextTable table_by_start(const Json& group, const Amounts& amounts) {
  const std::string label = label_of_group(group);
  TextTable table{"Backtests by start" + (label.empty() ? "" : ", for " + label),
                  {"start", "intrinsic", "foresight"}};
  for (const Json& method : group["methods"]) {
    table.headers.insert(table.headers.end(), {text_in(method["name"]) + ": promised", "realised"});
  }
  for (const Json& entry : group["entries"]) {
    Cells& row = table.rows.emplace_back(Cells{text_in(entry["start"]), "-", "-"});
    for (const Json& method : group["methods"]) {
      const Json& own = entry["methods"];
      const auto found = std::find_if(
          own.begin(), own.end(), [&](const Json& each) { return each["name"] == method["name"]; });
      const Json sums = found != own.end() ? (*found)["backtest"] : Json();
      if (!sums.is_null()) {
        row[1] = amounts(sums["intrinsic"]);
        row[2] = amounts(sums["foresight"]);
      }
      row.insert(row.end(),
                 {amounts(entry_of(sums, "promised")), amounts(entry_of(sums, "total"))});
    }
  }
  for (const auto& [name, statistic] : {std::pair("mean", "mean"), {"standard error", "se"}}) {
    const Json& first = group["methods"][0];
    Cells& row = table.rows.emplace_back(Cells{name, amounts(first["intrinsic"][statistic]),
                                               amounts(first["foresight"][statistic])});
    for (const Json& method : group["methods"]) {
      row.insert(row.end(),
                 {amounts(method["promised"][statistic]), amounts(method["total"][statistic])});
    }
  }
  return table;
}

std::string how_often(const Json& every) {
  return every == "never" ? "only at the start" : "every " + text_in(every);
}

}  // namespace

std::optional<KeyFigure> backtest_figure(const Json& run) {
  const Json& backtest = entry_of(best_policy(run), "backtest");
  if (backtest.is_null()) {
    return std::nullopt;
  }
  return KeyFigure{"Backtest", amounts_of_run(run)(backtest["total"]),
                   text_in(entry_at(run, "market.units.money")),
                   "what that policy earned on the real prices"};
}

TextTable backtest_table(const Json& run) {
  const Amounts amounts = amounts_of_run(run);
  TextTable table{"Backtest: realised = physical + hedges - costs, in today's money",
                  with_sums({"method"}, heading_of)};
  for (const Json& method : run["methods"]) {
    if (const Json& sums = entry_of(method, "backtest"); !sums.is_null()) {
      table.rows.push_back(with_sums({text_in(method["name"])}, [&](const Field& field) {
        return amounts(sums[field.path]);
      }));
    }
  }
  return table;
}

std::vector<std::string> backtest_notes(const Json& run) {
  const Json& foresight = entry_at(run, "backtest.foresight");
  if (foresight.is_null()) {
    return {};
  }
  const Amounts amounts = amounts_of_run(run);
  const Json& settings = run["settings"]["backtest"];
  const bool is_hedged = std::any_of(
      run["methods"].begin(), run["methods"].end(),
      [](const Json& method) { return !entry_at(method, "backtest.positions").is_null(); });
  std::vector<std::string> notes{
      fmt::format("The intrinsic value was {}. Foresight of the real prices would have earned {}, "
                  "without hedges.",
                  amounts(run["answer"]["intrinsic"]), amounts(foresight))};
  if (backtest_figure(run)) {
    notes.push_back(fmt::format("Policies were fitted {}, and {}.", how_often(settings["refit"]),
                                is_hedged ? "hedged " + how_often(settings["rehedge"])
                                : settings["rehedge"] == "none"
                                    ? "not hedged"
                                    : "had nothing to hedge in the quoted contracts"));
  }
  return notes;
}

std::vector<TextTable> backtest_tables(const Json& summary) {
  const Json groups = backtests_over_starts(summary);
  Amounts amounts;
  bool has_labels = false;
  for (const Json& group : groups) {
    has_labels |= !label_of_group(group).empty();
    for (const Json& method : group["methods"]) {
      amounts.make_room_for(method["promised"]["mean"]);
    }
  }
  std::vector<TextTable> tables;
  TextTable means{
      "Backtests", with_sums({"", "method", "starts"}, heading_of), {}, has_labels ? 2U : 1U};
  means.headers.emplace_back("realised - promised");
  for (const Json& group : groups) {
    if (group["entries"].size() > 1) {
      tables.push_back(table_by_start(group, amounts));
      means.title = "Backtests: means over the starts, with their standard errors";
    }
    for (const Json& method : group["methods"]) {
      means.rows.push_back(
          with_sums({label_of_group(group), text_in(method["name"]), method["starts"].dump()},
                    [&](const Field& field) { return amounts.with_error(method[field.path]); }));
      means.rows.back().push_back(amounts.with_error(method["difference"]));
      means.rows.back().erase(means.rows.back().begin(),
                              means.rows.back().begin() + (has_labels ? 0 : 1));
    }
  }
  means.headers.erase(means.headers.begin(), means.headers.begin() + (has_labels ? 0 : 1));
  if (!means.rows.empty()) {
    tables.push_back(std::move(means));
  }
  return tables;
}

}  // namespace pathwise
