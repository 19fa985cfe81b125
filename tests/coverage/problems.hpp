// Problems whose true values are known, and on which intervals are easily false.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "coverage/exact.hpp"

namespace pathwise::coverage {

struct Known {
  std::string name;
  int stages = 0;
  double deviation = 0;  ///< Of the log price at the last stage, or the volatility times root T.
  std::string toml;      ///< An experiment without paths, seed or methods.
  std::function<Truth(const Problem&)> truth;
  bool near_the_money = true;
  double cost = 1;   ///< Of a stage on a path, against that of a put.
  std::string twin;  ///< If not empty, an experiment of equal value whose problem `truth` is given.

  [[nodiscard]] bool has_jumps() const { return toml.find("jumps_per_year") != std::string::npos; }
};

/// Each takes the number of stages, and the volatility times the root of the horizon.
using Family = Known (*)(int stages, double deviation);
Known european_call(int stages, double deviation);
Known early_call(int stages, double deviation);
Known rare_call(int stages, double deviation);
Known bermudan_put(int stages, double deviation);
Known small_store(int stages, double deviation);
Known spiky_store(int stages, double deviation);
Known take_or_pay(int stages, double deviation);
Known swing(int stages, double deviation);
Known store_on_few_nodes(int stages, double deviation);
Known generator(int stages, double deviation);
Known plant(int stages, double deviation);
Known two_factor_strip(int stages, double deviation);
Known rare_spread(int stages, double deviation);
Known highest_of_five(int stages, double deviation);
/// With jumps, which have about the same deviation again.
Known merton_call(int stages, double deviation);
Known put_with_crashes(int stages, double deviation);
Known spiked_strip(int stages, double deviation);
Known battery(int stages, double deviation);
/// With nothing but jumps of one size that fade. The deviation is that size.
Known call_on_fixed_jumps(int stages, double deviation);
Known strip_on_fixed_jumps(int stages, double deviation);

/// Single contracts.
Known seasonal_store();
Known ratcheted_store(bool one_factor);
Known fifty_assets();

}  // namespace pathwise::coverage
