#include "host/sweep/run_header.hpp"

#include "base/json/json.hpp"
#include "host/sweep/build_id.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

Json units_json(const MarketRecord& market) {
  const Units& units = market.units;
  Json json{{"money", text_or_null(units.money)}, {"inventory", text_or_null(units.inventory)}};
  for (std::size_t k = 0; k < market.curves.size(); ++k) {
    json["volume"][market.curves[k].commodity] = text_or_null(units.volumes[k]);
    json["price"][market.curves[k].commodity] = text_or_null(units.prices[k]);
  }
  return json;
}

Json market_json(const std::optional<MarketRecord>& market) {
  if (!market) {
    return nullptr;
  }
  const bool has_dates = !market->dates.empty();
  Json json{{"dates", has_dates ? Json(market->dates) : Json()},
            {"curves", Json::object()},
            {"discount", market->discount},
            {"calibration", market->calibration ? json_of(*market->calibration) : Json()},
            {"terms", Json::object()},
            {"notes", market->notes},
            {"rounding", or_null(market->rounding)},
            {"units", units_json(*market)}};
  for (const auto& [commodity, prices] : market->curves) {
    json["curves"][commodity] = prices;
  }
  for (const auto& [name, changes] : market->terms) {
    Json& list = json["terms"][name];
    for (const auto& [stage, value] : changes) {
      list.push_back({{"stage", stage},
                      {"date", has_dates ? Json(market->dates[stage]) : Json()},
                      {"value", json_of(value)}});
    }
  }
  return json;
}

Json positions_json(const std::optional<MarketRecord>& market) {
  if (!market || !market->positions) {
    return nullptr;
  }
  Json json = Json::object();
  for (const auto& [commodity, is_quoted, period, volume] : *market->positions) {
    json[is_quoted ? "contract_hedges" : "hedges"][commodity][period] = volume;
  }
  return json;
}

Json backtest_json(const std::optional<MarketRecord>& market) {
  if (!market || !market->backtest) {
    return nullptr;
  }
  Json json{{"foresight", market->backtest->foresight}};
  for (std::size_t k = 0; k < market->curves.size(); ++k) {
    json["spot"][market->curves[k].commodity] = market->backtest->spots[k];
  }
  return json;
}

Json schemas_json(const std::optional<MarketRecord>& market) {
  Json json = Json::object();
  for (const Value& keys : market ? market->schemas : std::vector<Value>()) {
    Json& schema = json[keys.key] = {{"keys", json_of(keys)}, {"inferred", Json::array()}};
    for (const Value& key : keys.items) {
      if (key.place.empty()) {
        schema["inferred"].push_back(key.name);
      }
    }
  }
  return json;
}

}  // namespace

Json json_of(const RunHeader& header) {
  Json json{{"run", header.index + 1},
            {"case", or_null(header.settings.case_name)},
            {"grid", json_of(header.settings.grid)},
            {"replication", or_null(header.settings.replication)},
            {"status", header.error ? "failed" : "ok"},
            {"error", or_null(header.error)}};
  json["warnings"] = header.warnings;
  json["market"] = market_json(header.market);
  json["positions"] = positions_json(header.market);
  json["backtest"] = backtest_json(header.market);
  json["settings"] = json_of(header.settings.settings);
  json["program"] = {{"version", PATHWISE_VERSION}, {"build", build_id()}};
  json["plugins"] = Json::array();
  for (const PluginUse& plugin : header.plugins) {
    json["plugins"].push_back({{"key", plugin.key},
                               {"kind", kind_name(plugin.kind)},
                               {"name", plugin.name},
                               {"version", plugin.version},
                               {"sha256", plugin.sha256}});
  }
  json["data_files"] = Json::array();
  for (const DataFile& file : header.settings.data_files) {
    json["data_files"].push_back(
        {{"key", file.key}, {"path", file.path.string()}, {"sha256", file.sha256}});
  }
  json["schemas"] = schemas_json(header.market);
  return json;
}

std::string label_of(const RunSettings& run) {
  return run_label({{"case", or_null(run.case_name)},
                    {"grid", json_of(run.grid)},
                    {"replication", or_null(run.replication)}});
}

std::string labelled(const std::string& label, const std::string& message) {
  return label.empty() ? message : label + ": " + message;
}

}  // namespace pathwise
