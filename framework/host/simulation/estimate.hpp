// A mean over paths.
#pragma once

namespace pathwise {

struct Estimate {
  double mean = 0;
  double se = 0;  ///< Standard error, with an allowance for rare values.
};

}  // namespace pathwise
