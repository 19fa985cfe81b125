#include "output/report/report.hpp"

#include <string_view>
#include <utility>

#include "base/text/printable.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {

namespace report_page {
// Defined by the build: the page, with its style and scripts, around the two places for data.
extern const std::string_view kBeforeResults;
extern const std::string_view kBeforeSummaries;
extern const std::string_view kAfterSummaries;
}  // namespace report_page

namespace {

Json table_json(const TextTable& table) {
  return {{"title", table.title},
          {"headers", table.headers},
          {"rows", table.rows},
          {"text_columns", table.text_columns}};
}

// Returns the finished text of a run, which the page's script only lays out.
Json summary_of(const Json& run) {
  Json summary{{"methods", table_json(method_table(run))}};
  if (!run["error"].is_null()) {
    return summary;
  }
  const TodaysDecision decision = todays_decision(run);
  summary.update({{"subject", subject_line(run)},
                  {"action", decision.action},
                  {"trades", decision.trades},
                  {"figures", Json::array()},
                  {"remarks", Json::array()},
                  {"tables", Json::array()}});
  for (const auto& [name, amount, unit, explanation] : key_figures(run)) {
    summary["figures"].push_back(
        {{"name", name}, {"amount", amount}, {"unit", unit}, {"explanation", explanation}});
  }
  for (const auto& [text, is_problem] : remarks_on(run)) {
    summary["remarks"].push_back({{"text", text}, {"is_problem", is_problem}});
  }
  for (const TextTable& table : decision.cash_triggers) {
    summary["tables"].push_back(table_json(table));
  }
  summary["tables"].push_back(table_json(decision.alternatives));
  summary["tables"].push_back(table_json(open_trade_table(run)));
  summary["backtest"] = {{"table", table_json(backtest_table(run))},
                         {"notes", backtest_notes(run)}};
  summary["model_risk"] = table_json(model_risk_table(run));
  summary["spot_histories"] = Json::array();
  for (const auto& history : entry_at(run, "market.calibration.spot").items()) {
    summary["spot_histories"].push_back(
        {{"commodity", history.key()},
         {"text", spot_history_line(history.key(), history.value())}});
  }
  return summary;
}

Json comparison_json(const Json& summary) {
  const ComparisonTable comparison = comparison_table(summary);
  Json backtests = Json::array();
  for (const TextTable& table : backtest_tables(summary)) {
    backtests.push_back(table_json(table));
  }
  return {{"cases", summary},
          {"table", table_json(comparison.table)},
          {"notes", comparison.notes},
          {"backtests", backtests}};
}

}  // namespace

void write_report(const Spool& runs, const Json& summary, bool complete, const TextSink& sink) {
  // In JSON "<" occurs only inside strings. Once it is escaped, no name can end the script element.
  const TextSink into_script = [&](std::string_view json) {
    for (std::size_t at = json.find('<'); at != std::string_view::npos; at = json.find('<')) {
      sink(json.substr(0, at));
      sink("\\u003c");
      json.remove_prefix(at + 1);
    }
    sink(json);
  };
  sink(report_page::kBeforeResults);
  write_json(runs, complete, into_script);
  sink(report_page::kBeforeSummaries);
  const auto write = [&](const Json& json) { into_script(with_escaped_controls(one_line(json))); };
  sink(R"({"comparison":)");
  write(comparison_json(summary));
  sink(R"(,"runs":[)");
  const char* separator = "";
  runs.for_each([&](std::string_view run) {
    sink(std::exchange(separator, ","));
    write(summary_of(Json::parse(run)));
  });
  sink("]}");
  sink(report_page::kAfterSummaries);
}

}  // namespace pathwise
