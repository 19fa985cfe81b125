#include "studies/model_risk/variants.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/json/json.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

Json first_dates(const Json& header) {
  const Json& calibration = entry_at(header, "market.calibration");
  Json dates = Json::array({entry_at(calibration, "window.first_date")});
  for (const Json& history : entry_of(calibration, "spot")) {
    dates.push_back(history["first_date"]);
  }
  return dates;
}

/// Says what is amiss with a variant that has a value. Null if nothing is.
Json note_on(const NamedVariant& variant, const Json& outcome, const Json& run_header) {
  if (variant.variant.window == 1) {
    return nullptr;
  }
  if (outcome["first_dates"] == first_dates(run_header)) {
    return "the history does not reach back far enough for this window to differ";
  }
  const Json& known = run_header["warnings"];
  for (const Json& warning : outcome["warnings"]) {
    if (std::find(known.begin(), known.end(), warning) == known.end()) {
      return warning;
    }
  }
  return nullptr;
}

}  // namespace

Option model_risk_option() {
  return Option::record("model_risk",
                        "Calibrates and values again: on resampled histories, on half and twice "
                        "the window, and with one factor more and one fewer.",
                        {Option::integer("resamples", "How many resampled histories.")
                             .between(0, 1000)
                             .or_default(20),
                         Option::list("methods", "Those that value again; all if left out.",
                                      Option::text("", "A method's name."))
                             .optional()})
      .optional();
}

std::vector<NamedVariant> model_variants(const Value& settings) {
  const Value* table = settings.find("model_risk");
  if (table == nullptr) {
    return {};
  }
  std::vector<NamedVariant> variants{{"half the window", {.window = 0.5}},
                                     {"twice the window", {.window = 2}},
                                     {"one factor fewer", {.extra_factors = -1}},
                                     {"one factor more", {.extra_factors = 1}}};
  for (int resample = 1; resample <= (*table)["resamples"].as_int(); ++resample) {
    variants.push_back({fmt::format("resample {}", resample), {.resample = resample}});
  }
  return variants;
}

MeasurementPlan plan_for_variants(MeasurementPlan plan) {
  constexpr double kFinestAccuracy = 0.005;
  if (plan.accuracy) {
    plan.accuracy = std::max(*plan.accuracy, kFinestAccuracy);
  }
  plan.checkpoints.clear();
  return plan;
}

bool revalues_with(const Value& settings, const std::string& method) {
  const Value* names = settings["model_risk"].find("methods");
  return names == nullptr || std::ranges::count(names->items, method, &Value::text) > 0;
}

int count_revaluations(const Value& settings) {
  const int variants = count_of(model_variants(settings));
  return variants * static_cast<int>(
                        std::ranges::count_if(settings["methods"].items, [&](const Value& method) {
                          return variants > 0 && revalues_with(settings, method.name);
                        }));
}

Json variant_outcome(const Json& method, const Json& header) {
  return {{"error", method["error"]},
          {"lower", entry_of(method, "lower")},
          {"first_dates", first_dates(header)},
          {"warnings", header["warnings"]}};
}

// A variant with a failed method has no value, since that method might have been the best.
Json variant_json(const NamedVariant& variant, const Json& outcomes, const Json& run_header) {
  Json json{{"name", variant.name}, {"value", nullptr}, {"value_se", nullptr}, {"note", nullptr}};
  for (const Json& outcome : outcomes) {
    if (!outcome["error"].is_null()) {
      json.update({{"value", nullptr}, {"value_se", nullptr}, {"note", outcome["error"]}});
      return json;
    }
    if (const std::optional<Estimate> lower = estimate_in(outcome["lower"]);
        lower && !(number_in(json["value"]) >= lower->mean)) {
      json.update({{"value", lower->mean}, {"value_se", lower->se}});
    }
    json["note"] = note_on(variant, outcome, run_header);
  }
  return json;
}

}  // namespace pathwise
