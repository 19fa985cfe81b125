#include "studies/comparison/pairing.hpp"

#include <algorithm>

#include "base/json/json.hpp"

namespace pathwise {
namespace {

using OptionalBound = std::optional<MeasuredBounds::Bound>;

constexpr const char* kErrorParts = "error_parts";

Json parts_json(const ErrorParts& parts) {
  return {{"groups", parts.groups}, {"unsampled", parts.unsampled}};
}

OptionalBound bound_in(const Json& method, const char* name) {
  if (method[name].is_null()) {
    return std::nullopt;
  }
  const Json& parts = method[kErrorParts][name];
  return MeasuredBounds::Bound{method[name]["mean"], {parts["groups"], parts["unsampled"]}};
}

Json difference_json(const OptionalBound& own, const OptionalBound& baseline) {
  if (!own || !baseline) {
    return nullptr;
  }
  return json_of(
      Estimate{own->mean - baseline->mean, combined_error(1, own->errors, -1, baseline->errors)});
}

Json paired_json(const std::string& name, const MeasuredBounds& own,
                 const MeasuredBounds& baseline) {
  return {{"baseline", name},
          {"lower", difference_json(own.lower, baseline.lower)},
          {"dual", difference_json(own.dual, baseline.dual)}};
}

}  // namespace

void attach_error_parts(const ErrorParts& lower, const ErrorParts& dual, Json& method) {
  method[kErrorParts] = {{"lower", parts_json(lower)}, {"dual", parts_json(dual)}};
}

std::vector<MeasuredBounds> detach_error_parts(Json& methods) {
  std::vector<MeasuredBounds> all;
  all.reserve(methods.size());
  for (Json& method : methods) {
    all.push_back({method["name"], bound_in(method, "lower"), bound_in(method, "dual")});
    method.erase(kErrorParts);
  }
  return all;
}

void pair_with_method(const std::string& baseline, const std::vector<MeasuredBounds>& own,
                      Json& methods) {
  const auto found = std::ranges::find(own, baseline, &MeasuredBounds::method);
  for (std::size_t index = 0; found != own.end() && index < own.size(); ++index) {
    if (own[index].method != baseline) {
      methods[index]["paired"] = paired_json(baseline, own[index], *found);
    }
  }
}

void pair_with_case(const std::string& baseline, const std::vector<MeasuredBounds>& of_baseline,
                    const std::vector<MeasuredBounds>& own, Json& methods) {
  for (std::size_t index = 0; index < own.size(); ++index) {
    const auto found = std::ranges::find(of_baseline, own[index].method, &MeasuredBounds::method);
    if (found != of_baseline.end()) {
      methods[index]["paired_case"] = paired_json(baseline, own[index], *found);
    }
  }
}

}  // namespace pathwise
