// The summary of a calibration, as JSON.
#include <algorithm>
#include <utility>

#include "base/json/json.hpp"
#include "studies/calibration/calibration_summary.hpp"

namespace pathwise {

namespace {

Json spot_json(const CalibrationSummary& summary) {
  Json json = Json::object();
  for (const SpotWindow& window : summary.spot_windows) {
    Json charts = Json::object();
    for (const SpotChart& chart : summary.spot_charts.empty() ? std::vector<SpotChart>()
                                                              : summary.spot_charts[json.size()]) {
      charts[chart.name] = {{"title", chart.title},
                            {"axis", chart.axis},
                            {"labels", chart.labels},
                            {"observed", chart.observed},
                            {"fitted", chart.fitted}};
    }
    json[window.commodity] = {{"first_date", window.first_date},
                              {"last_date", window.last_date},
                              {"prices", window.prices},
                              {"minutes", window.minutes},
                              {"charts", std::move(charts)}};
  }
  return json;
}

Json foresight_json(const ForesightCheck& check) {
  return {{"real", check.real},
          {"simulated", check.simulated},
          {"ratio", check.real > 0 ? Json(check.simulated / check.real) : Json()},
          {"lowest", check.lowest},
          {"highest", check.highest},
          {"stretches", check.stretches},
          {"histories", check.histories},
          {"tolerance", ForesightCheck::kTolerance},
          {"passed", check.passed()}};
}

std::string caveat_on(const CalibrationSummary& summary) {
  const auto lacks_spot_prices = [&](const CalibrationSummary::Commodity& commodity) {
    return std::ranges::count(summary.spot_windows, commodity.name, &SpotWindow::commodity) == 0;
  };
  return std::string(
             "The certified interval covers the fitted model, and not the error of the fit, which "
             "[model_risk] measures.") +
         (std::ranges::any_of(summary.commodities, lacks_spot_prices)
              ? R"( Monthly futures say little about moves within a month, which a "spot_history" shows.)"
              : "");
}

}  // namespace

Json json_of(const CalibrationSummary& summary) {
  const auto both = [](const auto& of) {
    return Json{{"observed", of.observed}, {"fitted", of.fitted}};
  };
  Json json{{"explained", summary.explained},
            {"dynamics", Json::object()},
            {"volatility", Json::object()},
            {"correlation_with_front", Json::object()},
            {"correlations", Json::array()},
            {"spreads", Json::object()},
            {"margin", summary.margin ? Json{{"front", summary.margin->front},
                                             {"horizon", summary.margin->horizon}}
                                      : Json()},
            {"window",
             {{"first_date", summary.window.first_date},
              {"last_date", summary.window.last_date},
              {"returns", summary.window.returns},
              {"dates_per_year", summary.window.per_year}}},
            {"parameters", json_of(summary.parameters)},
            {"spot", spot_json(summary)},
            {"foresight", summary.foresight ? foresight_json(*summary.foresight) : Json()},
            {"caveat", caveat_on(summary)}};
  for (const CalibrationSummary::Commodity& commodity : summary.commodities) {
    json["dynamics"][commodity.name] = commodity.is_normal ? "normal" : "lognormal";
    json["volatility"][commodity.name] = both(commodity.volatility);
    json["correlation_with_front"][commodity.name] = both(commodity.correlation);
    if (commodity.spread_nearby > 0) {
      json["spreads"][commodity.name] = {{"nearby", commodity.spread_nearby},
                                         {"kept", commodity.spread_variance_ratio}};
    }
  }
  for (const CalibrationSummary::Correlation& pair : summary.correlations) {
    json["correlations"].push_back({{"first", pair.first}, {"second", pair.second}});
    json["correlations"].back().update(both(pair));
  }
  return json;
}

}  // namespace pathwise
