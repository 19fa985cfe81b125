#include <nlohmann/json.hpp>

#include <algorithm>

#include "host/run/results/json.hpp"

namespace pathwise {
namespace {

using Json = nlohmann::ordered_json;

std::optional<std::string> text_of(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<std::string>());
}

std::optional<Bound> bound_of(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(Bound{json.at("mean"), json.at("se")});
}

// A plugin may put anything under any name, and what is not finite has become null.
void read_diagnostics(const Json& json, MethodSummary& method) {
  const auto number = [&](const char* name) {
    const Json value = json.value(name, Json());
    return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
  };
  method.objective = number("objective");
  method.lp_seconds = number("lp_seconds");
  const Json sweeps = json.value("objective_by_sweep", Json());
  if (sweeps.is_array() && std::ranges::all_of(sweeps, &Json::is_number)) {
    sweeps.get_to(method.objective_by_sweep);
  }
}

MethodSummary method_of(const Json& json) {
  MethodSummary method;
  json.at("name").get_to(method.name);
  method.error = text_of(json.at("error"));
  json.at("plugin").get_to(method.plugin);
  method.basis = text_of(json.at("basis")).value_or("");
  method.lp = text_of(json.at("lp")).value_or("");
  method.lower = bound_of(json.at("lower"));
  method.lower_plain = bound_of(json.at("lower_plain"));
  method.dual = bound_of(json.at("dual"));
  if (const Json& check = json.at("penalty_check"); !check.is_null()) {
    method.penalties_average_zero = check.at("passed").get<bool>();
  }
  method.fit_seconds = json.at("seconds").at("fit");
  method.evaluate_seconds = json.at("seconds").at("evaluate");
  read_diagnostics(json.at("diagnostics"), method);
  json.at("warnings").get_to(method.warnings);
  for (const Json& alternative : json.at("first_decision")) {
    const Json& value = alternative.at("value");
    method.first_decision.push_back({.action = alternative.at("action"),
                                     .next_mode = text_of(alternative.at("next_mode")).value_or(""),
                                     .value = value.is_number() ? value.get<double>() : -HUGE_VAL,
                                     .chosen = alternative.at("chosen")});
  }
  return method;
}

void read_settings(const Json& json, RunSummary& run) {
  json.at("asset").at("plugin").get_to(run.asset);
  json.at("prices").at("plugin").get_to(run.prices);
  const Json& simulation = json.at("simulation");
  run.stages = simulation.at("stages");
  run.training_paths = simulation.at("training_paths");
  run.evaluation_paths = simulation.at("evaluation_paths");
  run.seed = simulation.at("seed");
}

}  // namespace

MethodSummary read_method(std::string_view json) { return method_of(Json::parse(json)); }

RunSummary read_run(std::string_view json) {
  const Json parsed = Json::parse(json);
  RunSummary run{.number = parsed.at("run"),
                 .case_name = text_of(parsed.at("case")),
                 .error = text_of(parsed.at("error"))};
  for (const auto& entry : parsed.at("grid").items()) {
    const Json& value = entry.value();
    run.grid.push_back({.key = entry.key(),
                        .value = value.is_string() ? value.get<std::string>() : value.dump(),
                        .is_number = value.is_number()});
  }
  if (!parsed.at("settings").empty()) {
    read_settings(parsed.at("settings"), run);
  }
  if (const Json::json_pointer dates("/market/dates/0"); parsed.contains(dates)) {
    run.first_date = parsed[dates];
    run.last_date = parsed[dates.parent_pointer()].back();
  }
  if (const Json::json_pointer rounding("/market/rounding"); parsed.contains(rounding)) {
    run.rounding = text_of(parsed[rounding]);
  }
  run.is_fitted = parsed.contains(Json::json_pointer("/market/calibration/window"));
  for (const Json& method : parsed.at("methods")) {
    run.methods.push_back(method_of(method));
  }
  return run;
}

}  // namespace pathwise
