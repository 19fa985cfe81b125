// A run's JSON: its inputs, its methods, and the answer that follows from them.
#pragma once

#include <optional>
#include <string>

#include "base/json/json.hpp"

namespace pathwise {

/// Returns an element of `runs`. `header` has `run`, `case`, `grid`, `replication`, `status` and
/// `error`, followed by the run's inputs. This inserts `answer`, `accuracy`, `methods` and `best`
/// before the inputs. The `se` of `intrinsic` is how much too low that value may be.
Json run_document(const Json& header, Json methods, const std::optional<Estimate>& intrinsic,
                  const Json& model_risk = {});

/// The method whose policy earns the run's value. Null if none gave a lower bound.
const Json& best_policy(const Json& run);

/// The best policy among the methods that [model_risk] values again. Null if none has a policy.
const Json& revalued_method(const Json& run);

/// A run as text, indented for its place in results.json.
std::string run_text(const Json& run);

}  // namespace pathwise
