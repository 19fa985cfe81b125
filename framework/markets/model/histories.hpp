// The first two of a market's three steps: its histories are loaded, and then cut off at the start.
// The third step is the calibration, which sees only what the cut has left.
#pragma once

#include <initializer_list>
#include <memory>
#include <string>
#include <vector>

#include "data/history/history.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

/// The declarations of `history` and its window.
std::vector<Option> history_options();

/// The entries of the price model's table `key`, such as `history`. Throws InputError if the
/// experiment cannot have any, or if there are none and one of `dependent_keys` is given.
std::vector<Value> history_sources(const Setup& setup, const char* key,
                                   std::initializer_list<const char*> dependent_keys);

/// These load the files of such an entry, once for all the runs of a sweep. Throws InputError.
std::shared_ptr<const LoadedHistory> loaded_history(const Setup& setup, const Value& source);
std::shared_ptr<const Quotes> loaded_spot_history(const Setup& setup, const Value& source);

/// The history of each commodity that has one, up to the start. Throws InputError.
std::vector<History> histories_up_to_start(const Setup& setup, const Value& options);

/// How many months of deliveries the calibration covers.
int months_to_calibrate(const Value& options, const Horizon& horizon);

}  // namespace pathwise
