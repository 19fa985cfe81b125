#include <algorithm>

#include "host/results/build_id.hpp"
#include "host/results/json.hpp"
#include "host/results/json_values.hpp"

namespace pathwise {
namespace {

// File names and plugins' messages need not be UTF-8.
std::string one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

// Indents, but keeps each series, and each entry of the action map, on one line: a run holds
// thousands of numbers.
void lay_out(const Json& json, int depth, std::string& text) {
  if (!json.is_structured() || json.empty()) {
    text += one_line(json);
    return;
  }
  const bool flat = std::ranges::none_of(json, &Json::is_structured) || json.contains("volumes");
  const auto new_line = [](int level) { return "\n" + std::string(2UL * level, ' '); };
  const std::string separator = flat ? " " : new_line(depth + 1);
  text += json.is_object() ? '{' : '[';
  for (auto item = json.begin(); item != json.end(); ++item) {
    text += item != json.begin() ? "," + separator : flat ? "" : separator;
    text += json.is_object() ? one_line(item.key()) + ": " : "";
    lay_out(*item, depth + 1, text);
  }
  text += flat ? "" : new_line(depth);
  text += json.is_object() ? '}' : ']';
}

Json json_of(const std::optional<Estimate>& estimate) {
  return estimate ? Json{{"mean", estimate->mean}, {"se", estimate->se}} : Json();
}

Json json_of(const Value& value) {
  switch (value.type) {
    case Value::Type::boolean:
      return value.boolean;
    case Value::Type::integer:
      return value.integer;
    case Value::Type::number:
      return value.number;
    case Value::Type::text:
      return value.text;
    default:
      break;
  }
  const bool is_list = value.type == Value::Type::list;
  Json json = is_list ? Json::array() : Json::object();
  for (const Value& item : value.items) {
    (is_list ? json.emplace_back() : json[item.name]) = json_of(item);
  }
  return json;
}

Json json_of(const std::optional<PenaltyCheck>& check) {
  if (!check) {
    return nullptr;
  }
  return {{"passed", check->passed}, {"tests", check->tests}, {"worst_ratio", check->worst_ratio}};
}

Json json_of(const Diagnostics& diagnostics) {
  Json json = Json::object();
  for (const auto& [name, value] : diagnostics) {
    json[name] = std::visit([](const auto& held) { return Json(held); }, value);
  }
  return json;
}

Json accuracy_json(double asked, const std::optional<double>& width, Stop stop) {
  return {{"asked", asked},
          {"width", or_null(width)},
          {"reached", stop == Stop::accuracy},
          {"stopped_by", kStopNames.at(static_cast<int>(stop))}};
}

Json json_of(const std::optional<AccuracyRecord>& record) {
  if (!record) {
    return nullptr;
  }
  Json json = accuracy_json(record->asked, record->rounds.back().width, record->stop);
  json["chosen"] = json_of(record->rounds.back().chosen);
  for (const AccuracyRecord::Round& round : record->rounds) {
    json["rounds"].push_back({{"chosen", json_of(round.chosen)},
                              {"final", round.is_final},
                              {"gap", or_null(round.gap)},
                              {"width", or_null(round.width)}});
  }
  return json;
}

Json json_of(const Best& best) {
  const MethodSummary* lower = best.lower;
  const MethodSummary* dual = best.dual;
  return {{"lower", lower != nullptr ? Json(lower->lower->mean) : Json()},
          {"dual", dual != nullptr ? Json(dual->dual->mean) : Json()},
          {"gap", or_null(best.gap)},
          {"lower_se", lower != nullptr ? Json(lower->lower->se) : Json()},
          {"dual_se", dual != nullptr ? Json(dual->dual->se) : Json()},
          {"lower_method", lower != nullptr ? Json(lower->name) : Json()},
          {"dual_method", dual != nullptr ? Json(dual->name) : Json()}};
}

Json answer_json(const Best& best, const std::optional<Bound>& intrinsic) {
  Json json;
  for (const char* name : {"value", "value_se", "low", "high", "intrinsic", "intrinsic_error",
                           "extrinsic", "method", "action", "volume"}) {
    json[name] = nullptr;
  }
  json["possible_error"] = or_null(possible_error_of(best));
  if (best.dual != nullptr) {
    json["high"] = highest_of(*best.dual->dual);
  }
  if (intrinsic) {
    json.update({{"intrinsic", intrinsic->mean}, {"intrinsic_error", intrinsic->se}});
  }
  if (best.lower == nullptr) {
    return json;
  }
  const Bound& value = *best.lower->lower;
  json.update({{"value", value.mean},
               {"value_se", value.se},
               {"low", lowest_of(value)},
               {"extrinsic", intrinsic ? Json(extrinsic_value(value, intrinsic->mean)) : Json()},
               {"method", best.lower->name}});
  for (const Alternative& choice : best.lower->first_decision) {
    if (choice.chosen) {
      json.update({{"action", choice.action}, {"volume", or_null(choice.volume)}});
    }
  }
  return json;
}

Json units_json(const Market& market) {
  const Units& units = market.units;
  Json json{{"money", text_or_null(units.money)}, {"inventory", text_or_null(units.inventory)}};
  for (std::size_t k = 0; k < market.curves.size(); ++k) {
    json["volume"][market.curves[k].commodity] = text_or_null(units.volumes[k]);
    json["price"][market.curves[k].commodity] = text_or_null(units.prices[k]);
  }
  return json;
}

Json json_of(const FitSummary& fit) {
  const auto both = [](const auto& of) {
    return Json{{"observed", of.observed}, {"fitted", of.fitted}};
  };
  Json json{
      {"explained", fit.explained},
      {"dynamics", Json::object()},
      {"volatility", Json::object()},
      {"correlation_with_front", Json::object()},
      {"correlations", Json::array()},
      {"spreads", Json::object()},
      {"margin",
       fit.margin ? Json{{"front", fit.margin->front}, {"horizon", fit.margin->horizon}} : Json()},
      {"window",
       {{"first_date", fit.window.first_date},
        {"last_date", fit.window.last_date},
        {"returns", fit.window.returns},
        {"dates_per_year", fit.window.per_year}}},
      {"parameters", json_of(fit.parameters)},
      {"caveat", kFitCaveat}};
  for (const FitSummary::Commodity& commodity : fit.commodities) {
    json["dynamics"][commodity.name] = commodity.is_normal ? "normal" : "lognormal";
    json["volatility"][commodity.name] = both(commodity.volatility);
    json["correlation_with_front"][commodity.name] = both(commodity.correlation);
    if (commodity.spread_to > 0) {
      json["spreads"][commodity.name] = {{"nearby", commodity.spread_to},
                                         {"kept", commodity.spread_kept}};
    }
  }
  for (const FitSummary::Correlation& pair : fit.correlations) {
    json["correlations"].push_back({{"first", pair.first}, {"second", pair.second}});
    json["correlations"].back().update(both(pair));
  }
  return json;
}

Json json_of(const std::optional<Market>& market) {
  if (!market) {
    return nullptr;
  }
  const bool has_dates = !market->dates.empty();
  Json json{{"dates", has_dates ? Json(market->dates) : Json()},
            {"curves", Json::object()},
            {"discount", market->discount},
            {"calibration", market->fit ? json_of(*market->fit) : Json()},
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

Json schemas_json(const std::optional<Market>& market) {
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

Json identity_of(const RunHeader& header, bool failed) {
  return {{"run", header.index + 1},
          {"case", or_null(header.settings.case_name)},
          {"grid", json_of(header.settings.grid)},
          {"status", failed ? "failed" : "ok"},
          {"error", or_null(header.error)}};
}

std::string with_inputs(Json json, const RunHeader& header) {
  json["warnings"] = header.warnings;
  json["market"] = json_of(header.market);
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
  std::string text;
  lay_out(json, 2, text);
  return text;
}

std::optional<Bound> bound_of(const std::optional<Estimate>& estimate) {
  return estimate ? std::optional(Bound{estimate->mean, estimate->se}) : std::nullopt;
}

}  // namespace

std::string method_json(const Measurement& measurement) {
  const Evaluation& evaluation = measurement.evaluation;
  Json json{
      {"name", measurement.name},
      {"status", measurement.error ? "failed" : "ok"},
      {"error", or_null(measurement.error)},
      {"plugin", measurement.plugin},
      {"basis", or_null(measurement.basis)},
      {"lp", or_null(measurement.lp)},
      {"lower", json_of(evaluation.lower)},
      {"lower_plain", json_of(evaluation.lower_plain)},
      {"dual", json_of(evaluation.dual)},
      {"gap", or_null(gap_between(bound_of(evaluation.lower), bound_of(evaluation.dual)))},
      {"penalty_check", json_of(evaluation.penalty_check)},
      {"possible_error", or_null(evaluation.possible_error)},
      {"tail_paths", evaluation.tail_paths},
      {"accuracy", json_of(measurement.accuracy)},
      {"seconds", {{"fit", measurement.fit_seconds}, {"evaluate", measurement.evaluate_seconds}}},
      {"diagnostics", json_of(measurement.diagnostics)},
      {"warnings", measurement.warnings}};
  add_behaviour(measurement, json);
  return one_line(json);
}

std::string withheld_json(std::string_view method, const std::string& error) {
  Json json = Json::parse(method);
  json["status"] = "failed";
  json["error"] = error;
  for (const char* name : {"lower", "lower_plain", "dual", "gap", "accuracy"}) {
    json[name] = nullptr;
  }
  return one_line(json);
}

std::string run_json(const RunHeader& header, const std::vector<std::string>& methods) {
  std::vector<MethodSummary> summaries;
  Json parsed = Json::array();
  bool failed = header.error.has_value();
  for (const std::string& method : methods) {
    failed |= summaries.emplace_back(read_method(method)).error.has_value();
    parsed.push_back(Json::parse(method));
  }
  Json json = identity_of(header, failed);
  const Best best = best_of(summaries);
  json["answer"] = answer_json(best, header.intrinsic);
  const std::optional<AccuracySummary> accuracy = accuracy_of(summaries);
  json["accuracy"] =
      accuracy ? accuracy_json(accuracy->asked, accuracy->width, accuracy->stop) : Json();
  json["methods"] = std::move(parsed);
  json["best"] = json_of(best);
  return with_inputs(std::move(json), header);
}

std::string shown_run_json(const RunHeader& header) {
  return with_inputs(identity_of(header, header.error.has_value()), header);
}

std::string value_json(const Value& value) { return one_line(json_of(value)); }

}  // namespace pathwise
