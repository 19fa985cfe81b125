#include "output/results/run_document.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathwise {
namespace {

/// The methods that give the two ends of an interval. Each is null if no method has that bound.
struct BestMethods {
  const Json* of_lower = nullptr;
  const Json* of_dual = nullptr;
  std::optional<Estimate> lower;
  std::optional<Estimate> dual;
};

/// Picks the tightest bounds, after making each worse by `errors` standard errors.
BestMethods tightest(const Json& methods, double errors) {
  BestMethods best;
  for (const Json& method : methods) {
    if (const auto lower = estimate_in(entry_of(method, "lower"));
        lower && (!best.lower ||
                  lower->mean - errors * lower->se > best.lower->mean - errors * best.lower->se)) {
      best.of_lower = &method;
      best.lower = lower;
    }
    if (const auto dual = estimate_in(entry_of(method, "dual"));
        dual &&
        (!best.dual || dual->mean + errors * dual->se < best.dual->mean + errors * best.dual->se)) {
      best.of_dual = &method;
      best.dual = dual;
    }
  }
  return best;
}

// Picks the highest lower mean and the lowest dual mean. If those cross, which only noise can
// cause, it compares them two standard errors out instead. It does the same under an accuracy
// target, whose width includes the standard errors.
BestMethods best_methods(const Json& methods) {
  const BestMethods best = tightest(methods, 0);
  const bool cross = best.lower && best.dual && best.lower->mean > best.dual->mean;
  const bool has_accuracy = std::any_of(methods.begin(), methods.end(), [](const Json& method) {
    return !entry_of(method, "accuracy").is_null();
  });
  return cross || has_accuracy ? tightest(methods, 2) : best;
}

Json entry_of_method(const Json* method, std::string_view path) {
  return method != nullptr ? entry_at(*method, path) : Json();
}

Json best_json(const BestMethods& best) {
  return {{"lower", entry_of_method(best.of_lower, "lower.mean")},
          {"dual", entry_of_method(best.of_dual, "dual.mean")},
          {"gap", or_null(gap_between(best.lower, best.dual))},
          {"lower_se", entry_of_method(best.of_lower, "lower.se")},
          {"dual_se", entry_of_method(best.of_dual, "dual.se")},
          {"lower_method", entry_of_method(best.of_lower, "name")},
          {"dual_method", entry_of_method(best.of_dual, "name")}};
}

/// Returns the value less the intrinsic value, or zero if they differ only by rounding.
double extrinsic_value(double value, double intrinsic) {
  return std::abs(value - intrinsic) > 1e-9 * std::abs(intrinsic) ? value - intrinsic : 0;
}

Json answer_json(const BestMethods& best, const std::optional<Estimate>& intrinsic) {
  constexpr double kErrors = 3;  // Standard errors at each end of the certified interval.
  const auto& [of_lower, of_dual, lower, dual] = best;
  Json chosen;
  for (const Json& choice : entry_of_method(of_lower, "first_decision")) {
    chosen = choice.at("chosen") == true ? choice : chosen;
  }
  return {
      {"value", entry_of_method(of_lower, "lower.mean")},
      {"value_se", entry_of_method(of_lower, "lower.se")},
      {"low", lower ? Json(lower->mean - kErrors * lower->se) : Json()},
      {"high", dual ? Json(dual->mean + kErrors * dual->se) : Json()},
      {"intrinsic", intrinsic ? Json(intrinsic->mean) : Json()},
      {"intrinsic_error", intrinsic ? Json(intrinsic->se) : Json()},
      {"extrinsic",
       lower && intrinsic ? Json(extrinsic_value(lower->mean, intrinsic->mean)) : Json()},
      {"method", entry_of_method(of_lower, "name")},
      {"action", entry_of(chosen, "action")},
      {"volume", entry_of(chosen, "volume")},
      {"possible_error", or_null(std::max(number_in(entry_of_method(of_lower, "possible_error")),
                                          number_in(entry_of_method(of_dual, "possible_error"))))}};
}

/// The lowest and the highest of the run's own value and its variants'.
Json model_range(const Json& value, const Json& variants) {
  std::vector<double> values;
  for (const Json& variant : variants) {
    if (!variant["value"].is_null() && !value.is_null()) {
      values.insert(values.end(), {variant["value"].get<double>(), value.get<double>()});
    }
  }
  return {{"model_low", values.empty() ? Json() : Json(std::ranges::min(values))},
          {"model_high", values.empty() ? Json() : Json(std::ranges::max(values))}};
}

// The run's accuracy has the width of the best interval. If that misses the target, the reason is
// taken from the method that came closest.
Json accuracy_json(const Json& methods, const BestMethods& best) {
  const auto rank = [](const Json& accuracy) {
    return std::pair(accuracy["stopped_by"] == "one_bound",
                     number_in(accuracy["width"]).value_or(HUGE_VAL));
  };
  Json closest;
  for (const Json& method : methods) {
    const Json& accuracy = entry_of(method, "accuracy");
    if (!accuracy.is_null() && method["error"].is_null() &&
        (closest.is_null() || rank(accuracy) < rank(closest))) {
      closest = accuracy;
      closest.erase("chosen");
      closest.erase("rounds");
    }
  }
  if (!closest.is_null() && best.lower && best.dual) {
    const double width = width_of(*best.lower, *best.dual);
    if (width < rank(closest).second) {
      closest["width"] = width;
    }
    if (width <= closest["asked"].get<double>()) {
      closest.update({{"reached", true}, {"stopped_by", "accuracy"}});
    }
  }
  return closest;
}

// Gives each hedge what is sold of it already, and the trade that is still to make.
void add_positions(const Json& positions, Json& method) {
  for (const auto& kind : positions.items()) {
    for (Json& hedge : method[kind.key()]) {
      const double position =
          kind.value().at(text_in(hedge["commodity"])).at(text_in(hedge["period"]));
      hedge.update(
          {{"position", position}, {"trade", number_in(hedge["volume"]).value_or(0) - position}});
    }
  }
}

// Indents, but keeps each series, and each entry of the action map, on one line: a run holds
// thousands of numbers.
void append_indented(const Json& json, int depth, std::string& text) {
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
    append_indented(*item, depth + 1, text);
  }
  text += flat ? "" : new_line(depth);
  text += json.is_object() ? '}' : ']';
}

}  // namespace

Json run_document(const Json& header, Json methods, const std::optional<Estimate>& intrinsic,
                  const Json& model_risk) {
  Json run;
  for (const char* name : {"run", "case", "grid", "replication", "status", "error"}) {
    run[name] = header.at(name);
  }
  for (Json& method : methods) {
    add_positions(entry_of(header, "positions"), method);
  }
  const BestMethods best = best_methods(methods);
  const bool has_failure = std::any_of(methods.begin(), methods.end(), [](const Json& method) {
    return !entry_of(method, "error").is_null();
  });
  run["answer"] = answer_json(best, intrinsic);
  run["model_risk"] = model_risk;
  run["accuracy"] = accuracy_json(methods, best);
  // This reserves its place. It is filled last, since an object copies its entries as it grows.
  run["methods"] = nullptr;
  run["best"] = best_json(best);
  run.update(header);
  run["status"] = has_failure ? Json("failed") : header["status"];
  run["methods"] = std::move(methods);
  run["answer"].update(model_range(entry_at(revalued_method(run), "lower.mean"), model_risk));
  return run;
}

const Json& revalued_method(const Json& run) {
  static const Json kNone;
  const Json& names = entry_at(run, "settings.model_risk.methods");
  const auto value_of = [&](const Json& method) {
    const bool is_named =
        names.is_null() || std::find(names.begin(), names.end(), method["name"]) != names.end();
    return is_named ? number_in(entry_at(method, "lower.mean")) : std::nullopt;
  };
  const Json* best = &best_policy(run);
  if (!best->is_null() && !value_of(*best)) {
    best = &*std::ranges::max_element(run["methods"], {}, value_of);
  }
  return best->is_null() || value_of(*best) ? *best : kNone;
}

const Json& best_policy(const Json& run) {
  const Json& name = entry_at(run, "answer.method");
  const Json& methods = run["methods"];
  const auto is_best = [&](const Json& method) { return method["name"] == name; };
  return name.is_null() ? name : *std::find_if(methods.begin(), methods.end(), is_best);
}

std::string run_text(const Json& run) {
  std::string text;
  append_indented(run, 2, text);
  return text;
}

}  // namespace pathwise
