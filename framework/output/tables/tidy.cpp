#include "output/tables/tidy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "output/results/fields.hpp"
#include "output/results/run_document.hpp"

namespace pathwise {
namespace {

using Headers = std::vector<std::string>;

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

TidyCell word_cell(const Json& json) {
  return json.is_null() ? TidyCell{} : TidyCell{TidyCell::Kind::word, json};
}

TidyRow operator+(TidyRow left, const TidyRow& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

TidyRow cells(const Json& json, const Headers& names) {
  TidyRow row(names.size());
  std::ranges::transform(names, row.begin(),
                         [&](const auto& name) { return cell(entry_of(json, name)); });
  return row;
}

/// One run, and where its rows of one table go.
struct RunRows {
  const Json& run;
  const Json& policy;  ///< The best method; null if none gave a lower bound.
  std::function<void(const TidyRow&)> add;

  [[nodiscard]] const Json& market(std::string_view name) const {
    return entry_of(run["market"], name);
  }
  [[nodiscard]] TidyRow stage_and_date(std::size_t stage) const {
    return {cell(stage),
            market("dates").is_null() ? TidyCell{} : word_cell(market("dates")[stage])};
  }
  void add_for_policy(const TidyRow& row) const { add(TidyRow{cell(policy["name"])} + row); }
};

Headers columns_of(std::span<const Field> fields) {
  Headers columns;
  for (const Field& field : fields) {
    if (field.column != nullptr) {
      columns.emplace_back(field.column);
      if (field.kind == Field::Kind::bound) {
        columns.push_back(columns.back() + "_se");
      }
    }
  }
  return columns;
}

TidyRow cells_of(const Field& field, const Json& json) {
  const Json& value = entry_at(json, field.path);
  switch (field.kind) {
    case Field::Kind::text:
    case Field::Kind::verdict:
      return {cell(value)};
    case Field::Kind::word:
      return {word_cell(value)};
    case Field::Kind::bound:
      return cells(value, {"mean", "se"});
    default:  // A plugin may report any type of value where a number is expected.
      return {value.is_number() ? cell(value) : TidyCell{}};
  }
}

TidyRow row_of(std::span<const Field> fields, const Json& json) {
  TidyRow row;
  for (const Field& field : fields) {
    if (field.column != nullptr) {
      row = std::move(row) + cells_of(field, json);
    }
  }
  return row;
}

void answer_rows(const RunRows& rows) { rows.add(row_of(answer_fields(), rows.run)); }

// A run that failed before it knew its methods still gets a row.
void bounds_rows(const RunRows& rows) {
  const Json none = Json::array({{{"status", "failed"}, {"error", rows.run["error"]}}});
  for (const Json& method : rows.run["methods"].empty() ? none : rows.run["methods"]) {
    rows.add(row_of(method_fields(), method));
  }
}

void hedge_rows(const char* name, const RunRows& rows) {
  for (const Json& hedge : entry_of(rows.policy, name)) {
    const Json& unit = rows.market("units")["volume"][hedge["commodity"].get<std::string>()];
    rows.add_for_policy(cells(hedge, {"commodity", "period", "price", "volume", "se"}) +
                        TidyRow{cell(unit)});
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
      {"answer", answer_rows, columns_of(answer_fields())},
      {"bounds", bounds_rows, columns_of(method_fields())},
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
      const Json run = Json::parse(json);
      for (const auto& entry : run["grid"].items()) {
        keys.push_back(entry.key());
      }
      are_known = !run["settings"].empty() || !keys.empty();
    }
  });
  return keys;
}

TidyRow identity_cells(const Json& run, const std::vector<std::string>& keys) {
  TidyRow row = cells(run, {"run", "case"});
  for (const std::string& key : keys) {
    const Json& value = entry_of(run["grid"], key);
    row.push_back(value.is_number_float() ? TidyCell{TidyCell::Kind::number, value.dump()}
                                          : cell(value));
  }
  return row;
}

}  // namespace

void write_tidy_tables(const Spool& runs, const std::vector<TidyTable>& tables) {
  const std::vector<std::string> keys = grid_keys(runs);
  for (const TidyTable& table : tables) {
    TidyRow headers{word_cell("run"), word_cell("case")};
    for (const std::string& key : keys) {
      headers.push_back(key.find_first_of(",;\"\r\n") == std::string::npos ? word_cell(key)
                                                                           : cell(key));
    }
    std::ranges::transform(layout_of(table).headers, std::back_inserter(headers), word_cell);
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
