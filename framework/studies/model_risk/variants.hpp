// Model risk: the value under other calibrations that the same history could as well have given.
#pragma once

#include <string>
#include <vector>

#include "base/json/json_fwd.hpp"
#include "bounds/accuracy/method_builder.hpp"
#include "pathwise/calibration.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

/// The declaration of the table [model_risk].
Option model_risk_option();

struct NamedVariant {
  std::string name;
  ModelVariant variant;
};

/// `settings` are a run's. There are no variants without [model_risk].
std::vector<NamedVariant> model_variants(const Value& settings);

/// Model risk is some percent, so a variant needs no finer accuracy than 0.5%, and no checkpoints.
MeasurementPlan plan_for_variants(MeasurementPlan plan);

/// Whether the variants are valued with that method.
bool revalues_with(const Value& settings, const std::string& method);

/// How many valuations the variants need together.
int count_revaluations(const Value& settings);

// Below, a header is the JSON of a run or a variant before it has any result.

/// Keeps what model risk needs of a method's result in a variant.
Json variant_outcome(const Json& method, const Json& header);

/// An entry of a run's `model_risk`, from the variant_outcome() of each method.
Json variant_json(const NamedVariant& variant, const Json& outcomes, const Json& run_header);

}  // namespace pathwise
