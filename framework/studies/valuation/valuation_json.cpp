#include "studies/valuation/valuation_json.hpp"

#include <variant>

#include "base/json/json.hpp"
#include "studies/comparison/pairing.hpp"

namespace pathwise {
namespace {

Json check_json(const std::optional<PenaltyCheck>& check) {
  if (!check) {
    return nullptr;
  }
  return {{"passed", check->passed}, {"tests", check->tests}, {"worst_ratio", check->worst_ratio}};
}

Json diagnostics_json(const Diagnostics& diagnostics) {
  Json json = Json::object();
  for (const auto& [name, value] : diagnostics) {
    json[name] = std::visit([](const auto& held) { return Json(held); }, value);
  }
  return json;
}

Json accuracy_json(const std::optional<AccuracyRecord>& record) {
  if (!record) {
    return nullptr;
  }
  Json json{{"asked", record->asked},
            {"width", or_null(record->last_final().width)},
            {"reached", record->stop == Stop::accuracy},
            {"stopped_by", kStopNames.at(static_cast<int>(record->stop))},
            {"chosen", json_of(record->last_final().chosen)}};
  for (const AccuracyRecord::Round& round : record->rounds) {
    json["rounds"].push_back({{"chosen", json_of(round.chosen)},
                              {"final", round.is_final},
                              {"gap", or_null(round.gap)},
                              {"width", or_null(round.width)}});
  }
  return json;
}

Json trace_json(const std::vector<TracePoint>& trace) {
  Json json = Json::array();
  for (const TracePoint& point : trace) {
    json.push_back({{"seconds", point.seconds},
                    {"lower", json_of(point.lower)},
                    {"dual", json_of(point.dual)},
                    {"gap", or_null(gap_between(point.lower, point.dual))},
                    {"gap_se", or_null(point.gap_error)},
                    {"objective", or_null(point.objective)}});
  }
  return json;
}

}  // namespace

std::string method_json(const MethodLabel& label, const MethodValuation& valuation) {
  const Evaluation& evaluation = valuation.evaluation;
  Json json{{"name", label.name},
            {"status", valuation.error ? "failed" : "ok"},
            {"error", or_null(valuation.error)},
            {"plugin", label.plugin},
            {"basis", or_null(label.basis)},
            {"lp", or_null(label.lp)},
            {"lower", json_of(evaluation.lower)},
            {"lower_plain", json_of(evaluation.lower_plain)},
            {"dual", json_of(evaluation.dual)},
            {"gap", or_null(gap_between(evaluation.lower, evaluation.dual))},
            {"gap_se", or_null(evaluation.relative_gap_error())},
            {"paired", nullptr},
            {"paired_case", nullptr},
            {"penalty_check", check_json(evaluation.penalty_check)},
            {"possible_error", or_null(evaluation.possible_error)},
            {"tail_paths", evaluation.tail_paths},
            {"accuracy", accuracy_json(valuation.accuracy)},
            {"cut", valuation.cuts.items.empty() ? Json() : json_of(valuation.cuts)},
            {"seconds",
             {{"fit", valuation.fit_seconds},
              {"evaluate", valuation.evaluate_seconds},
              {"cpu", valuation.cpu_seconds}}},
            {"trace", trace_json(valuation.trace)},
            {"diagnostics", diagnostics_json(valuation.diagnostics)},
            {"warnings", valuation.warnings},
            {"backtest", nullptr}};
  add_behaviour(valuation, json);
  attach_error_parts(evaluation.lower_errors, evaluation.dual_errors, json);
  return one_line(json);
}

}  // namespace pathwise
