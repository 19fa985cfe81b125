#include "output/comparison/backtests.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "base/algebra/moments.hpp"
#include "output/results/fields.hpp"

namespace pathwise {
namespace {

bool has_backtest(const Json& entry) {
  return std::any_of(entry["methods"].begin(), entry["methods"].end(),
                     [](const Json& method) { return !method["backtest"].is_null(); });
}

bool are_cases_starts(const Json& summary) {
  std::map<Json, Json> case_by_start;
  return std::all_of(summary.begin(), summary.end(), [&](const Json& entry) {
    return case_by_start.emplace(entry["start"], entry["case"]).first->second == entry["case"];
  });
}

Json mean_json(const Moments& moments) {
  return {{"mean", moments.mean()},
          {"se", moments.count() > 1 ? Json(moments.standard_error()) : Json()}};
}

Json means_by_method(const Json& entries) {
  std::vector<std::pair<Json, std::map<std::string, Moments>>> methods;
  for (const Json& entry : entries) {
    for (const Json& method : entry["methods"]) {
      const Json& sums = method["backtest"];
      if (sums.is_null()) {
        continue;
      }
      const auto known =
          std::ranges::find(methods, method["name"], [](const auto& each) { return each.first; });
      auto& moments =
          known != methods.end()
              ? known->second
              : methods.emplace_back(method["name"], std::map<std::string, Moments>()).second;
      for (const auto& sum : sums.items()) {
        moments[sum.key()].add(sum.value());
      }
      moments["difference"].add(sums["total"].get<double>() - sums["promised"].get<double>());
    }
  }
  Json list = Json::array();
  for (const auto& [name, moments] : methods) {
    Json json{{"name", name}, {"starts", static_cast<int>(moments.at("total").count())}};
    for (const auto& [field, own] : moments) {
      json[field] = mean_json(own);
    }
    list.push_back(std::move(json));
  }
  return list;
}

}  // namespace

Json backtest_sums(const Json& run, const Json& method) {
  const Json& backtest = entry_of(method, "backtest");
  if (backtest.is_null()) {
    return nullptr;
  }
  Json sums;
  for (const Field& field : backtest_fields()) {
    sums[field.path] = entry_of(backtest, field.path);
  }
  sums.update(
      {{"intrinsic", run["answer"]["intrinsic"]}, {"foresight", run["backtest"]["foresight"]}});
  return sums;
}

Json backtests_over_starts(const Json& summary) {
  const bool pools_cases = are_cases_starts(summary);
  Json groups = Json::array();
  for (const Json& entry : summary) {
    if (!has_backtest(entry)) {
      continue;
    }
    Json shared{{"case", pools_cases ? Json() : entry["case"]}, {"grid", entry["grid"]}};
    shared["grid"].erase("simulation.start");
    const auto group = std::find_if(groups.begin(), groups.end(), [&](const Json& each) {
      return each["case"] == shared["case"] && each["grid"] == shared["grid"];
    });
    (group != groups.end() ? *group : groups.emplace_back(shared))["entries"].push_back(entry);
  }
  for (Json& group : groups) {
    group["methods"] = means_by_method(group["entries"]);
  }
  return groups;
}

}  // namespace pathwise
