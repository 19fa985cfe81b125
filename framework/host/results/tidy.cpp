#include "host/results/tidy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "host/results/json.hpp"
#include "host/results/json_values.hpp"

namespace pathwise {
namespace {

using Headers = std::vector<std::string_view>;

/// Null if there is no such field, or nothing to have one.
const Json& field(const Json& json, std::string_view name) {
  static const Json null;
  const auto found = json.find(std::string(name));
  return found != json.end() ? *found : null;
}

TidyCell cell(const Json& json) {
  if (json.is_number()) {
    return json.is_number_float()
               ? TidyCell{TidyCell::Kind::number, fmt::format("{}", json.get<double>())}
               : TidyCell{TidyCell::Kind::integer, json.dump()};
  }
  if (json.is_null()) {
    return {};
  }
  return {TidyCell::Kind::text, json.is_string() ? json.get<std::string>() : json.dump()};
}

TidyCell word(const Json& json) {
  return json.is_null() ? TidyCell{} : TidyCell{TidyCell::Kind::word, json};
}

TidyRow operator+(TidyRow left, const TidyRow& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

TidyRow cells(const Json& json, const Headers& names) {
  TidyRow row(names.size());
  std::ranges::transform(names, row.begin(), [&](auto name) { return cell(field(json, name)); });
  return row;
}

/// One run, and where its rows of one table go.
struct RunRows {
  const Json& run;
  const Json& policy;  ///< The best method; null if none gave a lower bound.
  std::function<void(const TidyRow&)> add;

  [[nodiscard]] const Json& market(std::string_view name) const {
    return field(run["market"], name);
  }
  [[nodiscard]] TidyRow when(std::size_t stage) const {
    return {cell(stage), market("dates").is_null() ? TidyCell{} : word(market("dates")[stage])};
  }
  void add_for_policy(const TidyRow& row) const { add(TidyRow{cell(policy["name"])} + row); }
};

void answer_rows(const RunRows& rows) {
  rows.add(TidyRow{word(rows.run["status"])} +
           cells(rows.run["answer"], {"value", "value_se", "intrinsic", "extrinsic"}) +
           cells(rows.run["best"], {"lower", "lower_se", "dual", "dual_se", "gap"}) +
           cells(rows.run["answer"], {"low", "high", "method", "action", "volume"}) +
           TidyRow{cell(rows.market("rounding"))} +
           cells(field(rows.run, "accuracy"), {"width", "stopped_by"}) +
           cells(rows.run["answer"], {"possible_error"}));
}

void bounds_rows(const RunRows& rows) {
  const Json none = Json::array({{{"status", "failed"}, {"error", rows.run["error"]}}});
  for (const Json& method : rows.run["methods"].empty() ? none : rows.run["methods"]) {
    const auto diagnostic = [&](const char* name) {
      const Json& value = field(field(method, "diagnostics"), name);
      return value.is_number() ? cell(value) : TidyCell{};
    };
    TidyRow row =
        cells(method, {"name", "plugin", "basis", "lp"}) + TidyRow{word(method["status"])};
    for (const char* bound : {"lower", "lower_plain", "dual"}) {
      row = row + cells(field(method, bound), {"mean", "se"});
    }
    rows.add(row + TidyRow{cell(field(method, "gap")), diagnostic("objective")} +
             cells(field(method, "seconds"), {"fit", "evaluate"}) +
             TidyRow{diagnostic("lp_seconds"), cell(method["error"])});
  }
}

void hedge_rows(const char* name, const RunRows& rows) {
  for (const Json& hedge : field(rows.policy, name)) {
    const Json& unit = rows.market("units")["volume"][hedge["commodity"].get<std::string>()];
    rows.add_for_policy(cells(hedge, {"commodity", "period", "price", "volume", "se"}) +
                        TidyRow{cell(unit)});
  }
}

TidyRow place_in_map(const RunRows& rows, const Json& entry) {
  const std::size_t stage = entry["stage"];
  return rows.when(stage) + cells(entry, {"commodity", "state"}) +
         TidyRow{cell(rows.market("curves")[entry["commodity"].get<std::string>()][stage])};
}

TidyRow choice_in_band(const Json& entry, std::size_t band) {
  return {cell(entry["actions"][band]), cell(entry["volumes"][band])};
}

void trigger_rows(const char* name, const char* assumes, const RunRows& rows) {
  for (const Json& entry : field(rows.policy, name)) {
    for (std::size_t band = 1; band < entry["actions"].size(); ++band) {
      rows.add_for_policy(place_in_map(rows, entry) + TidyRow{cell(entry["prices"][band])} +
                          choice_in_band(entry, band - 1) + choice_in_band(entry, band) +
                          TidyRow{word(assumes)});
    }
  }
}

void action_map_rows(const RunRows& rows) {
  for (const Json& entry : field(rows.policy, "action_map")) {
    for (std::size_t band = 0; band < entry["actions"].size(); ++band) {
      rows.add_for_policy(place_in_map(rows, entry) +
                          TidyRow{cell(entry["prices"][band]), cell(entry["prices"][band + 1])} +
                          choice_in_band(entry, band) + TidyRow{word(kCurveMoves)});
    }
  }
}

void profile_rows(const RunRows& rows) {
  const Json& profile = field(rows.policy, "profile");
  for (const auto& mode : field(profile, "mode_shares").items()) {
    for (std::size_t stage = 0; stage < mode.value().size(); ++stage) {
      rows.add_for_policy(rows.when(stage) +
                          TidyRow{word("mode_share"), cell(mode.key()), cell(mode.value()[stage])} +
                          TidyRow(kPercentiles.size()));
    }
  }
  for (const char* quantity : {"inventory", "cash_flow"}) {
    const Json& series = field(profile, quantity);
    for (std::size_t stage = 0; stage < field(series, "mean").size(); ++stage) {
      TidyRow row = rows.when(stage) + TidyRow{word(quantity), {}};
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
    if (const Json& spread = field(rows.policy, name); !spread.is_null()) {
      rows.add_for_policy(TidyRow{word(hedge)} +
                          cells(spread, {"mean", "deviation", "p5", "p25", "p50", "p75", "p95"}));
    }
  }
}

void delta_rows(const RunRows& rows) {
  for (const auto& sales : field(rows.policy, "sales").items()) {
    for (std::size_t stage = 0; stage < sales.value().size(); ++stage) {
      TidyRow row = rows.when(stage) + TidyRow{cell(sales.key())};
      for (const char* name : {"deltas", "deltas_se", "purchases", "sales"}) {
        const Json& series = field(rows.policy[name], sales.key());
        row.push_back(series.is_null() ? TidyCell{} : cell(series[stage]));
      }
      rows.add_for_policy(row);
    }
  }
}

void market_rows(const RunRows& rows) {
  for (const auto& curve : rows.market("curves").items()) {
    for (std::size_t stage = 0; stage < curve.value().size(); ++stage) {
      rows.add(rows.when(stage) + TidyRow{cell(curve.key()), cell(curve.value()[stage]),
                                          cell(rows.market("discount")[stage])});
    }
  }
}

struct Layout {
  std::string_view name;
  std::function<void(const RunRows&)> add_rows;
  Headers headers;
};

const std::vector<Layout>& layouts() {
  static const Headers hedges{"method", "commodity", "period", "price", "volume", "se", "unit"};
  static const Headers triggers{"method",       "stage",   "date",         "commodity",
                                "state",        "forward", "price",        "below",
                                "volume_below", "above",   "volume_above", "assumes"};
  static const std::vector<Layout> all{
      {"answer",
       answer_rows,
       {"status", "value", "value_se", "intrinsic", "extrinsic", "lower", "lower_se", "dual",
        "dual_se", "gap", "low", "high", "method", "action", "volume", "rounding", "width",
        "stopped_by", "possible_error"}},
      {"bounds",
       bounds_rows,
       {"method", "plugin", "basis", "lp", "status", "lower", "lower_se", "lower_plain",
        "lower_plain_se", "dual", "dual_se", "gap", "objective", "fit_seconds", "evaluate_seconds",
        "lp_seconds", "error"}},
      {"hedges", std::bind_front(hedge_rows, "hedges"), hedges},
      {"contract_hedges", std::bind_front(hedge_rows, "contract_hedges"), hedges},
      {"cash_triggers", std::bind_front(trigger_rows, "cash_triggers", kCurveStays), triggers},
      {"triggers", std::bind_front(trigger_rows, "action_map", kCurveMoves), triggers},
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
      {"market", market_rows, {"stage", "date", "commodity", "forward", "discount"}}};
  return all;
}

const Layout& layout_of(const TidyTable& table) {
  return layouts().at(std::ranges::find(layouts(), table.name, &Layout::name) - layouts().begin());
}

// Every run has the same keys, unless its settings could not be read.
std::vector<std::string> grid_keys(const Spool& runs) {
  std::vector<std::string> keys;
  bool are_known = false;
  runs.for_each([&](std::string_view json) {
    if (!are_known) {
      const RunSummary run = read_run(json);
      std::ranges::transform(run.grid, std::back_inserter(keys), &GridEntry::key);
      are_known = run.stages > 0 || !keys.empty();
    }
  });
  return keys;
}

TidyRow identity_cells(const Json& run, const std::vector<std::string>& keys) {
  TidyRow row = cells(run, {"run", "case"});
  for (const std::string& key : keys) {
    const Json& value = field(run["grid"], key);
    row.push_back(value.is_number_float() ? TidyCell{TidyCell::Kind::number, value.dump()}
                                          : cell(value));
  }
  return row;
}

const Json& best_policy(const Json& run) {
  const Json& name = run["answer"]["method"];
  const Json& methods = run["methods"];
  const auto is_best = [&](const Json& method) { return method["name"] == name; };
  return name.is_null() ? name : *std::find_if(methods.begin(), methods.end(), is_best);
}

}  // namespace

void write_tidy_tables(const Spool& runs, const std::vector<TidyTable>& tables) {
  const std::vector<std::string> keys = grid_keys(runs);
  for (const TidyTable& table : tables) {
    TidyRow headers{word("run"), word("case")};
    for (const std::string& key : keys) {
      headers.push_back(key.find_first_of(",;\"\r\n") == std::string::npos ? word(key) : cell(key));
    }
    std::ranges::transform(layout_of(table).headers, std::back_inserter(headers), word);
    table.take(headers);
  }
  runs.for_each([&](std::string_view json) {
    const Json run = Json::parse(json);
    const TidyRow identity = identity_cells(run, keys);
    for (const TidyTable& table : tables) {
      layout_of(table).add_rows(
          {run, best_policy(run), [&](const TidyRow& row) { table.take(identity + row); }});
    }
  });
}

}  // namespace pathwise
