#include "output/tables/tidy.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "output/comparison/backtests.hpp"
#include "output/results/run_document.hpp"
#include "output/tables/backtest_rows.hpp"

namespace pathwise {
namespace {

void answer_rows(const RunRows& rows) { rows.add(row_of(answer_fields(), rows.run)); }

// A run that failed before it knew its methods still gets a row.
void bounds_rows(const RunRows& rows) {
  const Json none = Json::array({{{"status", "failed"}, {"error", rows.run["error"]}}});
  for (const Json& method : rows.run["methods"].empty() ? none : rows.run["methods"]) {
    rows.add(row_of(method_fields(), method));
  }
}

void trace_rows(const RunRows& rows) {
  for (const Json& method : rows.run["methods"]) {
    for (const Json& point : method["trace"]) {
      rows.add(TidyRow{cell(method["name"])} + row_of(trace_fields(), point));
    }
  }
}

// It is given an entry of the summary in the place of a run.
void summary_rows(const RunRows& rows) {
  for (const Json& method : rows.run["methods"]) {
    rows.add(row_of(summary_fields(), method));
  }
}

void hedge_rows(const char* name, const RunRows& rows) {
  for (const Json& hedge : entry_of(rows.policy, name)) {
    const Json& unit = rows.market("units")["volume"][hedge["commodity"].get<std::string>()];
    rows.add_for_policy(cells(hedge, {"commodity", "period", "price", "volume", "se"}) +
                        TidyRow{cell(unit)} + cells(hedge, {"position", "trade"}));
  }
}

TidyRow map_entry_cells(const RunRows& rows, const Json& entry) {
  const std::size_t stage = entry["stage"];
  return rows.stage_and_date(stage) + cells(entry, {"commodity", "state"}) +
         TidyRow{cell(rows.market("curves")[entry["commodity"].get<std::string>()][stage])};
}

TidyRow choice_in_band(const Json& entry, std::size_t band) {
  return {cell(entry["actions"][band]), cell(entry["volumes"][band])};
}

void trigger_rows(const char* name, const RunRows& rows) {
  for (const Json& entry : entry_of(rows.policy, name)) {
    for (std::size_t band = 1; band < entry["actions"].size(); ++band) {
      rows.add_for_policy(map_entry_cells(rows, entry) + TidyRow{cell(entry["prices"][band])} +
                          choice_in_band(entry, band - 1) + choice_in_band(entry, band) +
                          TidyRow{word_cell(rows.policy[name + std::string("_assumes")])});
    }
  }
}

void action_map_rows(const RunRows& rows) {
  for (const Json& entry : entry_of(rows.policy, "action_map")) {
    for (std::size_t band = 0; band < entry["actions"].size(); ++band) {
      rows.add_for_policy(map_entry_cells(rows, entry) +
                          TidyRow{cell(entry["prices"][band]), cell(entry["prices"][band + 1])} +
                          choice_in_band(entry, band) +
                          TidyRow{word_cell(rows.policy["action_map_assumes"])});
    }
  }
}

void profile_rows(const RunRows& rows) {
  constexpr std::size_t kPercentileColumns = 5;  // These columns stay empty for a mode's share.
  const Json& profile = entry_of(rows.policy, "profile");
  for (const auto& mode : entry_of(profile, "mode_shares").items()) {
    for (std::size_t stage = 0; stage < mode.value().size(); ++stage) {
      rows.add_for_policy(
          rows.stage_and_date(stage) +
          TidyRow{word_cell("mode_share"), cell(mode.key()), cell(mode.value()[stage])} +
          TidyRow(kPercentileColumns));
    }
  }
  for (const char* quantity : {"inventory", "cash_flow"}) {
    const Json& series = entry_of(profile, quantity);
    for (std::size_t stage = 0; stage < entry_of(series, "mean").size(); ++stage) {
      TidyRow row = rows.stage_and_date(stage) + TidyRow{word_cell(quantity), {}};
      for (const Json& statistic : series) {
        row.push_back(cell(statistic[stage]));
      }
      rows.add_for_policy(row);
    }
  }
}

void cash_flow_rows(const RunRows& rows) {
  for (const auto& [name, hedge] :
       {std::pair("cash_flow", "none"), {"hedged_cash_flow", "monthly"}}) {
    if (const Json& spread = entry_of(rows.policy, name); !spread.is_null()) {
      rows.add_for_policy(TidyRow{word_cell(hedge)} +
                          cells(spread, {"mean", "deviation", "p5", "p25", "p50", "p75", "p95"}));
    }
  }
}

void delta_rows(const RunRows& rows) {
  for (const auto& sales : entry_of(rows.policy, "sales").items()) {
    for (std::size_t stage = 0; stage < sales.value().size(); ++stage) {
      TidyRow row = rows.stage_and_date(stage) + TidyRow{cell(sales.key())};
      for (const char* name : {"deltas", "deltas_se", "purchases", "sales"}) {
        const Json& series = entry_of(rows.policy[name], sales.key());
        row.push_back(series.is_null() ? TidyCell{} : cell(series[stage]));
      }
      rows.add_for_policy(row);
    }
  }
}

void market_rows(const RunRows& rows) {
  for (const auto& curve : rows.market("curves").items()) {
    for (std::size_t stage = 0; stage < curve.value().size(); ++stage) {
      rows.add(rows.stage_and_date(stage) + TidyRow{cell(curve.key()), cell(curve.value()[stage]),
                                                    cell(rows.market("discount")[stage])});
    }
  }
}

/// What a table has rows for: runs, or the entries of the summary, or its groups of backtests.
enum class Over { runs, cases, starts };

struct Layout {
  std::string_view name;
  std::function<void(const RunRows&)> add_rows;
  Headers headers;
  Over over = Over::runs;
};

Headers after_method(Headers headers) {
  headers.insert(headers.begin(), "method");
  return headers;
}

const std::vector<Layout>& layouts() {
  static const Headers hedges{"method", "commodity", "period",   "price", "volume",
                              "se",     "unit",      "position", "trade"};
  static const Headers triggers{"method",       "stage",   "date",         "commodity",
                                "state",        "forward", "price",        "below",
                                "volume_below", "above",   "volume_above", "assumes"};
  static const std::vector<Layout> all{
      {"answer", answer_rows, columns_of(answer_fields())},
      {"bounds", bounds_rows, columns_of(method_fields())},
      {"trace", trace_rows, after_method(columns_of(trace_fields()))},
      {"summary", summary_rows, columns_of(summary_fields()), Over::cases},
      {"hedges", std::bind_front(hedge_rows, "hedges"), hedges},
      {"contract_hedges", std::bind_front(hedge_rows, "contract_hedges"), hedges},
      {"cash_triggers", std::bind_front(trigger_rows, "cash_triggers"), triggers},
      {"triggers", std::bind_front(trigger_rows, "action_map"), triggers},
      {"action_map",
       action_map_rows,
       {"method", "stage", "date", "commodity", "state", "forward", "low", "high", "action",
        "volume", "assumes"}},
      {"profile",
       profile_rows,
       {"method", "stage", "date", "quantity", "mode", "mean", "p5", "p25", "p50", "p75", "p95"}},
      {"cash_flow",
       cash_flow_rows,
       {"method", "hedge", "mean", "deviation", "p5", "p25", "p50", "p75", "p95"}},
      {"deltas",
       delta_rows,
       {"method", "stage", "date", "commodity", "delta", "se", "purchases", "sales"}},
      {"market", market_rows, {"stage", "date", "commodity", "forward", "discount"}},
      {"backtest", backtest_rows, backtest_headers()},
      {"backtest_hedges", backtest_hedge_rows, backtest_hedge_headers()},
      {"backtest_summary", backtest_summary_rows, backtest_summary_headers()},
      {"backtest_means", backtest_mean_rows, backtest_mean_headers(), Over::starts}};
  return all;
}

const Layout& layout_of(const TidyTable& table) {
  return layouts().at(std::ranges::find(layouts(), table.name, &Layout::name) - layouts().begin());
}

/// The columns that say which run a row is about.
class RunColumns {
 public:
  // Every run has the same, unless its settings could not be read.
  explicit RunColumns(const Spool& runs) {
    bool are_known = false;
    runs.for_each([&](std::string_view json) {
      if (!are_known) {
        const Json run = Json::parse(json);
        for (const auto& entry : run["grid"].items()) {
          keys_.push_back(entry.key());
        }
        has_replications_ = !run["replication"].is_null();
        are_known = !run["settings"].empty() || !keys_.empty();
      }
    });
  }

  [[nodiscard]] TidyRow headers(const Layout& layout) const {
    TidyRow row{word_cell("case")};
    for (const std::string& key : keys_) {
      row.push_back(key.find_first_of(",;\"\r\n") == std::string::npos ? word_cell(key)
                                                                       : cell(key));
    }
    return layout.over == Over::runs ? around(row, word_cell("run"), word_cell("replication"))
                                     : row;
  }

  [[nodiscard]] TidyRow of_case(const Json& run) const {
    TidyRow row{cell(run["case"])};
    for (const std::string& key : keys_) {
      const Json& value = entry_of(run["grid"], key);
      row.push_back(value.is_number_float() ? TidyCell{TidyCell::Kind::number, value.dump()}
                                            : cell(value));
    }
    return row;
  }

  [[nodiscard]] TidyRow of_run(const Json& run) const {
    return around(of_case(run), cell(run["run"]), cell(run["replication"]));
  }

 private:
  [[nodiscard]] TidyRow around(const TidyRow& middle, const TidyCell& run,
                               const TidyCell& replication) const {
    return TidyRow{run} + middle + TidyRow(has_replications_ ? 1 : 0, replication);
  }

  std::vector<std::string> keys_;  // Of the grid.
  bool has_replications_ = false;
};

void add_rows(const TidyTable& table, const TidyRow& start, const Json& run) {
  layout_of(table).add_rows(
      {run, best_policy(run), [&](const TidyRow& row) { table.take(start + row); }});
}

}  // namespace

void write_tidy_tables(const Spool& runs, const Json& summary,
                       const std::vector<TidyTable>& tables) {
  const RunColumns columns(runs);
  std::vector<TidyTable> by_run;
  for (const TidyTable& table : tables) {
    const Layout& layout = layout_of(table);
    TidyRow headers = columns.headers(layout);
    std::ranges::transform(layout.headers, std::back_inserter(headers), word_cell);
    table.take(headers);
    if (layout.over == Over::runs) {
      by_run.push_back(table);
      continue;
    }
    for (const Json& entry :
         layout.over == Over::cases ? summary : backtests_over_starts(summary)) {
      add_rows(table, columns.of_case(entry), entry);
    }
  }
  runs.for_each([&](std::string_view json) {
    const Json run = Json::parse(json);
    const TidyRow start = columns.of_run(run);
    for (const TidyTable& table : by_run) {
      add_rows(table, start, run);
    }
  });
}

}  // namespace pathwise
