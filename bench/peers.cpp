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
Attempt reach_accuracy(int fewest, const Program& program) {
  for (int paths = fewest;; paths *= 2) {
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
  return fmt::format("{:.3g} s, {}, {:.3f}%", attempt.seconds, attempt.paths, 100 * attempt.error);
}

struct Race {
  const char* file;
  double exact;
  const char* peer;
  test::Arguments command;  // It takes a size and a seed as well.
  bool on_paths = true;     // A grid has no target, and is too quick to time as a whole process.
};

void run(Bench& bench, const Race& race) {
  const auto program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename(race.command[0]);
  if (!std::filesystem::exists(program)) {
    fmt::print("| `{}` | {} is not installed | | | | |\n", race.file, race.peer);
    return;
  }
  const auto error = [&](double mean, double se) {
    return (std::abs(mean - race.exact) + 2 * se) / race.exact;
  };
  const Attempt theirs = reach_accuracy(race.on_paths ? 256 : 16, [&](int size, int seed) {
    test::Arguments command = {"env", "OMP_NUM_THREADS=1", program};
    command.insert(command.end(), race.command.begin() + 1, race.command.end());
    command.insert(command.end(), {std::to_string(size), std::to_string(seed)});
    const Timing timing = time_process(command, 1);
    double mean = 0;
    double se = 0;
    double computing = 0;
    std::istringstream(timing.outcome.out) >> mean >> se >> computing;
    return Attempt{size, race.on_paths ? timing.seconds : computing, error(mean, se)};
  });
  // Both of our bounds must be that close.
  const Attempt ours = reach_accuracy(256, [&](int paths, int seed) {
    const Timing timing = time_runexp(
        race.file,
        {"--threads=1", "--only=adaptive",
         fmt::format("simulation={{training_paths={0}, evaluation_paths={0}, seed={1}}}", paths,
                     seed)},
        1);
    const nlohmann::json result = timing.outcome.method("adaptive");
    const double computing =
        result["seconds"]["fit"].get<double>() + result["seconds"]["evaluate"].get<double>();
    return Attempt{paths, race.on_paths ? timing.seconds : computing,
                   std::max(error(result["lower"]["mean"], result["lower"]["se"]),
                            error(result["dual"]["mean"], result["dual"]["se"]))};
  });
  const double ratio = theirs.seconds / ours.seconds;
  const bool met = ratio >= 5 && ours.error <= kAccuracy && theirs.error <= kAccuracy;
  fmt::print("| `{}` | {} | {} | {} | {:.0f} times {} | {} |\n", race.file, race.peer,
             describe(theirs), describe(ours), std::max(ratio, 1 / ratio),
             ratio >= 1 ? "faster" : "slower",
             race.on_paths ? bench.target("5 times faster", met) : "");
}

}  // namespace

void peers(Bench& bench) {
  fmt::print(
      "| problem | peer | its time, size and error | `adaptive_lsm` | we are | target |\n"
      "|---|---|---|---|---|---|\n");
  run(bench, {"bermudan_put.toml",
              4.4778,
              "QuantLib, finite differences",
              {"quantlib_put", "grid"},
              false});
  run(bench, {"bermudan_put.toml", 4.4778, "QuantLib, Monte Carlo", {"quantlib_put", "paths"}});
  run(bench, {"gas_storage.toml", 6.5048, "StOpt, Monte Carlo", {"stopt_storage"}});
}

}  // namespace pathwise::bench
