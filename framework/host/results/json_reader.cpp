#include <algorithm>

#include "host/results/json.hpp"
#include "host/results/json_values.hpp"

namespace pathwise {
namespace {

std::optional<std::string> text_of(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<std::string>());
}

std::optional<double> number_of(const Json& json) {
  return json.is_number() ? std::optional(json.get<double>()) : std::nullopt;
}

std::optional<Bound> bound_of(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(Bound{json.at("mean"), json.at("se")});
}

// A plugin may put anything under any name, and what is not finite has become null.
void read_diagnostics(const Json& json, MethodSummary& method) {
  method.objective = number_of(json.value("objective", Json()));
  method.lp_seconds = number_of(json.value("lp_seconds", Json()));
  constexpr std::string_view kGain = "gain_of_";
  for (const auto& entry : json.items()) {
    if (entry.key().starts_with(kGain) && entry.value().is_number()) {
      method.gains.emplace_back(entry.key().substr(kGain.size()), entry.value());
    }
  }
  const Json sweeps = json.value("objective_by_sweep", Json());
  if (sweeps.is_array() && std::ranges::all_of(sweeps, &Json::is_number)) {
    sweeps.get_to(method.objective_by_sweep);
  }
}

std::optional<AccuracySummary> read_accuracy(const Json& json) {
  if (json.is_null()) {
    return std::nullopt;
  }
  const auto* name = std::ranges::find(kStopNames, json.at("stopped_by").get<std::string>());
  AccuracySummary accuracy{json.at("asked"), number_of(json.at("width")),
                           static_cast<Stop>(name - kStopNames.begin())};
  for (const auto& choice : json.at("chosen").items()) {
    accuracy.chosen.emplace_back(choice.key(), choice.value());
  }
  return accuracy;
}

void read_today(const Json& json, MethodSummary& method) {
  for (const Json& alternative : json.at("first_decision")) {
    method.first_decision.push_back(
        {.action = alternative.at("action"),
         .next_mode = text_of(alternative.at("next_mode")).value_or(""),
         .value = number_of(alternative.at("value")).value_or(-HUGE_VAL),
         .chosen = alternative.at("chosen"),
         .volume = number_of(alternative.at("volume"))});
  }
  std::vector<std::string> commodities;
  for (const auto& sales : json.at("sales").items()) {
    commodities.push_back(sales.key());
    method.sold_today.push_back(number_of(sales.value().at(0)).value_or(0) -
                                number_of(json.at("purchases").at(sales.key()).at(0)).value_or(0));
  }
  for (const Json& entry : json.value("cash_triggers", Json())) {
    ActionBands& today = method.cash_triggers.emplace_back();
    today.commodity = std::ranges::find(commodities, entry.at("commodity").get<std::string>()) -
                      commodities.begin();
    const Json& prices = entry.at("prices");
    for (std::size_t band = 0; band + 1 < prices.size(); ++band) {
      today.bands.push_back({prices[band], prices[band + 1], entry.at("actions").at(band),
                             number_of(entry.at("volumes").at(band))});
    }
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
  if (const Json error = json.value("possible_error", Json()); !error.is_null()) {
    method.possible_error = error.get<double>();
  }
  method.fit_seconds = json.at("seconds").at("fit");
  method.evaluate_seconds = json.at("seconds").at("evaluate");
  read_diagnostics(json.at("diagnostics"), method);
  method.accuracy = read_accuracy(json.value("accuracy", Json()));
  json.at("warnings").get_to(method.warnings);
  read_today(json, method);
  return method;
}

void read_market(const Json& json, RunSummary& run) {
  if (const Json& dates = json.at("dates"); !dates.is_null()) {
    run.first_date = dates.front();
    run.last_date = dates.back();
  }
  run.rounding = text_of(json.at("rounding"));
  run.is_fitted = !json.at("calibration").is_null();
  const Json& units = json.at("units");
  run.units = {text_of(units.at("money")).value_or(""),
               text_of(units.at("inventory")).value_or("")};
  for (const auto& curve : json.at("curves").items()) {
    run.commodities.push_back(curve.key());
    run.spots.push_back(number_of(curve.value().at(0)).value_or(NAN));
    run.units.volumes.push_back(text_of(units.at("volume").at(curve.key())).value_or(""));
    run.units.prices.push_back(text_of(units.at("price").at(curve.key())).value_or(""));
  }
}

void read_settings(const Json& json, RunSummary& run) {
  run.title = json.value("title", "");
  json.at("asset").at("plugin").get_to(run.asset);
  json.at("prices").at("plugin").get_to(run.prices);
  const Json& simulation = json.at("simulation");
  run.stages = simulation.at("stages");
  run.training_paths = simulation.value("training_paths", 0);
  run.evaluation_paths = simulation.value("evaluation_paths", 0);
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
    run.grid.push_back({entry.key(), value.is_string() ? value.get<std::string>() : value.dump()});
  }
  if (!parsed.at("settings").empty()) {
    read_settings(parsed.at("settings"), run);
  }
  if (!parsed.at("market").is_null()) {
    read_market(parsed.at("market"), run);
  }
  if (const Json& answer = parsed.at("answer"); !answer.at("intrinsic").is_null()) {
    run.intrinsic = {answer.at("intrinsic"), answer.at("intrinsic_error")};
  }
  for (const Json& method : parsed.at("methods")) {
    run.methods.push_back(method_of(method));
  }
  return run;
}

}  // namespace pathwise
