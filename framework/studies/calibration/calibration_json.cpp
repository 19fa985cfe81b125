// The summary of a calibration, as JSON.
#include "base/json/json.hpp"
#include "studies/calibration/calibration_summary.hpp"

namespace pathwise {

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
            {"caveat", kCalibrationCaveat}};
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
