// Paired differences: a method's bounds less a baseline's, path by path. What the paths do to both
// cancels, so the error of a difference is often far below that of either bound.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/algebra/error_parts.hpp"
#include "base/json/json_fwd.hpp"

namespace pathwise {

/// All that pairing needs of one method's result.
struct MeasuredBounds {
  struct Bound {
    double mean = 0;
    ErrorParts errors;
  };

  std::string method;
  std::optional<Bound> lower;
  std::optional<Bound> dual;
};

/// Error parts travel in a method's JSON, so that results which were saved, or computed on another
/// machine, can be paired with any baseline. They are taken out before the results are shown.
void attach_error_parts(const ErrorParts& lower, const ErrorParts& dual, Json& method);
std::vector<MeasuredBounds> detach_error_parts(Json& methods);

/// Sets `paired` in each of a run's methods but the baseline itself. `own` describes `methods`.
void pair_with_method(const std::string& baseline, const std::vector<MeasuredBounds>& own,
                      Json& methods);

/// Sets `paired_case` in each method that the run of the case `baseline` has too.
void pair_with_case(const std::string& baseline, const std::vector<MeasuredBounds>& of_baseline,
                    const std::vector<MeasuredBounds>& own, Json& methods);

}  // namespace pathwise
