// Runs an experiment from another program. Link the CMake target pathwise::run.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pathwise/component.hpp"
#include "pathwise/method.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// The settings of a call, which mirror the command line of `runexp`.
struct Request {
  std::filesystem::path file;
  std::vector<std::string> set;   ///< Each is KEY=VALUE.
  std::vector<std::string> only;  ///< Names of methods; empty means all.
  std::vector<std::filesystem::path> plugin_path;
  std::vector<std::filesystem::path> data_path;
  std::filesystem::path out;  ///< If not empty, results are saved there and reused from there.
  int threads = 0;            ///< 0 means every core that the process may use.
  /// May be empty. Polled from many threads; once it is true, the call throws Interrupted.
  std::function<bool()> interrupted;
  std::filesystem::path write_lp;  ///< If not empty, each LP that is solved is written there.
};

struct Bound {
  double mean = 0;
  double se = 0;  ///< Standard error.
};

struct MethodResult {
  std::string name;
  std::optional<std::string> error;  ///< Set if the method failed.
  std::optional<Bound> lower;
  std::optional<Bound> lower_plain;  ///< Without the control variate.
  std::optional<Bound> dual;
};

/// One replication of one case, at one point of the grid.
struct RunResult {
  std::optional<std::string> case_name;
  /// Dotted keys with their values. A value that is not text is written as JSON.
  std::vector<std::pair<std::string, std::string>> grid;
  std::vector<MethodResult> methods;
  std::optional<Bound> lower;      ///< The highest of the methods' lower bounds.
  std::optional<Bound> dual;       ///< The lowest of their dual bounds.
  std::optional<double> gap;       ///< (dual - lower) / |dual|.
  std::optional<int> replication;  ///< Counted from 1.
};

struct Results {
  bool ok = false;  ///< Whether every run and method succeeded.
  std::vector<RunResult> runs;
  std::vector<std::string> warnings;
  std::string json;  ///< Everything, as `runexp --json` prints it.
};

/// Prints nothing and leaves signals alone. Throws InputError for bad input, before any computing,
/// and std::system_error if results cannot be saved. A method that fails does not throw.
PATHWISE_API Results run_experiment(const Request& request);

}  // namespace pathwise
