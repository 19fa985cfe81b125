// The time to come within 0.1% of the exact value, counting two standard errors, on one thread.
#include <fmt/core.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <nlohmann/json.hpp>
#include <sstream>

#include "machine.hpp"
#include "sections.hpp"

namespace pathwise::bench {
namespace {

constexpr double kAccuracy = 1e-3;
constexpr double kPatience = 120;  // Seconds for one run.
constexpr int kMostPaths = 1 << 23;

struct Attempt {
  int paths = 0;
  double seconds = 0;
  double error = 0;  // Relative, with two standard errors.
};

using Program = std::function<Attempt(int paths, int seed)>;

/// Doubles the paths until the median error over three seeds is small enough.
Attempt reach_accuracy(const Program& program) {
  for (int paths = 256;; paths *= 2) {
    std::vector<double> seconds;
    std::vector<double> errors;
    // A first error this large will not be outvoted.
    for (int seed = 1; seed <= 3 && (seed == 1 || errors[0] < 2 * kAccuracy); ++seed) {
      const Attempt attempt = program(paths, seed);
      seconds.push_back(attempt.seconds);
      errors.push_back(attempt.error);
    }
    const Attempt typical{paths, median(seconds), median(errors)};
    if (typical.error <= kAccuracy || typical.seconds > kPatience || paths == kMostPaths) {
      return typical;
    }
  }
}

std::string describe(const Attempt& attempt) {
  return fmt::format("{:.3g} s, {} paths, {:.3f}%", attempt.seconds, attempt.paths,
                     100 * attempt.error);
}

void compare(Bench& bench, const char* file, double exact, const char* name, const char* program) {
  const auto peer = std::filesystem::read_symlink("/proc/self/exe").replace_filename(program);
  if (!std::filesystem::exists(peer)) {
    fmt::print("| `{}` | {} is not installed | | | | |\n", file, name);
    return;
  }
  const auto error = [&](double mean, double se) {
    return (std::abs(mean - exact) + 2 * se) / exact;
  };
  const Attempt theirs = reach_accuracy([&](int paths, int seed) {
    const Timing timing = time_process(
        {"env", "OMP_NUM_THREADS=1", peer, std::to_string(paths), std::to_string(seed)}, 1);
    double mean = 0;
    double se = 0;
    std::istringstream(timing.outcome.out) >> mean >> se;
    return Attempt{paths, timing.seconds, error(mean, se)};
  });
  // Both of our bounds must be that close.
  const Attempt ours = reach_accuracy([&](int paths, int seed) {
    const Timing timing = time_runexp(
        file,
        {"--threads=1", "--only=adaptive",
         fmt::format("simulation={{training_paths={0}, evaluation_paths={0}, seed={1}}}", paths,
                     seed)},
        1);
    const nlohmann::json result = timing.outcome.method("adaptive");
    return Attempt{paths, timing.seconds,
                   std::max(error(result["lower"]["mean"], result["lower"]["se"]),
                            error(result["dual"]["mean"], result["dual"]["se"]))};
  });
  const double ratio = theirs.seconds / ours.seconds;
  fmt::print("| `{}` | {} | {} | {} | {:.0f} | {} |\n", file, name, describe(theirs),
             describe(ours), ratio,
             bench.target("5", ratio >= 5 && ours.error <= kAccuracy && theirs.error <= kAccuracy));
}

}  // namespace

void peers(Bench& bench) {
  fmt::print(
      "| problem | peer | its time, paths and error | `adaptive_lsm` | times faster | target |\n"
      "|---|---|---|---|---|---|\n");
  compare(bench, "bermudan_put.toml", 4.478, "QuantLib", "quantlib_put");
  compare(bench, "gas_storage.toml", 6.505, "StOpt", "stopt_storage");
}

}  // namespace pathwise::bench
