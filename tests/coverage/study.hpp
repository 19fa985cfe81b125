// Runs a problem under many seeds, as a user would, and counts the intervals that miss its value.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "coverage/problems.hpp"

namespace pathwise::coverage {

struct Score {
  int runs = 0;
  int withheld = 0;
  int accurate = 0;      ///< Intervals as narrow as was asked for.
  int beyond_three = 0;  ///< Intervals that miss by more than so many standard errors.
  int beyond_five = 0;
  double worst = 0;  ///< The largest miss, in standard errors.
  /// Of each interval with three standard errors at each end, over the true value.
  std::vector<double> widths;
  std::string failure;  ///< The last message of a method that gave no bounds.

  void add(const Score& other);
  [[nodiscard]] int with_bounds() const { return runs - withheld; }
  /// Fewer than 1% of the intervals miss. Runs that were all withheld do not show that.
  [[nodiscard]] bool is_honest() const {
    return runs == 0 || (beyond_five == 0 && 100 * beyond_three < with_bounds());
  }
};

struct Trial {
  int paths = 0;  ///< Of each kind.
  int seeds = 0;
  int first_seed = 1;
  /// Of "adaptive", "nested", "lsm", "strips", "po", "static", "rolling" and "hindsight".
  std::vector<std::string> methods;
  double accuracy = 0;  ///< Unless zero, it is asked for, and `paths` is not given.
  double time_limit = 0;
};

Truth truth_of(const Known& known);

/// By method, and under "best" for the best interval of each run. Uses one thread.
std::map<std::string, Score> score(const Known& known, const Truth& truth, const Trial& trial);

}  // namespace pathwise::coverage
