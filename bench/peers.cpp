// The time to come within 0.1% of the value, counting two standard errors, on one thread.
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
constexpr double kPatience = 25;  // Seconds for one run.
constexpr int kMaxPaths = 1 << 23;

struct Attempt {
  int size = 0;
  double seconds = 0;
  double error = 0;  // Relative, with two standard errors.
};

struct Race {
  const char* problem;
  std::string file;
  std::vector<std::string> settings;
  const char* peer;
  test::Arguments command;  // It takes a size and a seed as well.
  bool on_paths = true;
  double least_ratio = 0;  // The target, if there is one.
};

/// Raises the size until the median error over three seeds is small enough.
Attempt reach_accuracy(bool on_paths, const std::function<Attempt(int size, int seed)>& program) {
  for (double size = on_paths ? 256 : 16;; size *= on_paths ? 2 : std::pow(2, 0.25)) {
    std::vector<double> seconds;
    std::vector<double> errors;
    // A first error this large will not be outvoted, and a long run is made once.
    for (int seed = 1; seed <= 3 && (seed == 1 || (errors[0] < 1.5 * kAccuracy && seconds[0] < 10));
         ++seed) {
      const Attempt attempt = program(static_cast<int>(size), seed);
      seconds.push_back(attempt.seconds);
      errors.push_back(attempt.error);
    }
    const Attempt typical{static_cast<int>(size), median(seconds), median(errors)};
    if (typical.error <= kAccuracy || typical.seconds > kPatience || size >= kMaxPaths) {
      return typical;
    }
  }
}

std::string describe(const Attempt& attempt) {
  return fmt::format("{:.3g} s, {}, {:.3f}%", attempt.seconds, attempt.size, 100 * attempt.error);
}

Timing our_run(const Race& race, double accuracy, int seed) {
  std::vector<std::string> settings = race.settings;
  settings.insert(settings.end(),
                  {"--threads=1", "--only=adaptive",
                   fmt::format("simulation={{accuracy={}, seed={}}}", accuracy, seed)});
  return time_runexp(race.file, settings, 1);
}

// A peer's error is taken from the middle of an interval that is twenty times as narrow.
void run(Bench& bench, const Race& race) {
  const auto program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename(race.command[0]);
  if (!std::filesystem::exists(program)) {
    fmt::print("| {} | {} is not installed | | | | |\n", race.problem, race.peer);
    return;
  }
  const nlohmann::json best = our_run(race, kAccuracy / 20, 0).outcome.json()["runs"][0]["best"];
  const double value = (best["lower"].get<double>() + best["dual"].get<double>()) / 2;
  const Attempt theirs = reach_accuracy(race.on_paths, [&](int size, int seed) {
    test::Arguments command = {"env", "OMP_NUM_THREADS=1", program};
    command.insert(command.end(), race.command.begin() + 1, race.command.end());
    command.insert(command.end(), {std::to_string(size), std::to_string(seed)});
    const Timing timing = time_process(command, 1);
    double mean = 0;
    double se = 0;
    std::istringstream(timing.outcome.out) >> mean >> se;
    return Attempt{size, timing.seconds, (std::abs(mean - value) + 2 * se) / value};
  });
  std::vector<double> seconds;
  std::vector<double> widths;
  for (int seed = 1; seed <= 3; ++seed) {
    const Timing timing = our_run(race, kAccuracy, seed);
    seconds.push_back(timing.seconds);
    widths.push_back(timing.outcome.method("adaptive")["accuracy"]["width"]);
  }
  const Attempt ours{0, median(seconds), median(widths)};
  const double ratio = theirs.seconds / ours.seconds;
  const bool met = ratio >= race.least_ratio && ours.error <= kAccuracy;
  fmt::print("| {} | {} | {} | {:.2g} s, {:.3f}% | {}{:.{}f} times {} | {} |\n", race.problem,
             race.peer, describe(theirs), ours.seconds, 100 * ours.error,
             theirs.error > kAccuracy ? "over " : "", std::max(ratio, 1 / ratio),
             ratio > 0.1 && ratio < 10 ? 1 : 0, ratio >= 1 ? "faster" : "slower",
             race.least_ratio == 0
                 ? ""
                 : bench.target(race.least_ratio == 1 ? "no slower" : "5 times faster", met));
}

// QuantLib's process starts at its mean, so the forward price rises with the variance.
std::string daily_curve() {
  std::string curve = "prices.curves.gas=[";
  for (int day = 0; day <= 365; ++day) {
    curve += fmt::format("{},", std::exp(3 - std::expm1(-2 * day / 365.0) / 16));
  }
  return curve + "]";
}

}  // namespace

void peers(Bench& bench) {
  constexpr const char* kGrid = "QuantLib, finite differences";
  fmt::print(
      "| problem | peer | its time, size and error | our time and width | we are | target |\n"
      "|---|---|---|---|---|---|\n");
  run(bench, {"a put", "bermudan_put.toml", {}, kGrid, {"quantlib_put", "grid"}, false});
  run(bench, {"a daily store",
              PATHWISE_PEERS "daily_store.toml",
              {daily_curve()},
              kGrid,
              {"quantlib_storage"},
              false,
              1});
  run(bench, {"a put",
              "bermudan_put.toml",
              {},
              "QuantLib, Monte Carlo",
              {"quantlib_put", "paths"},
              true,
              5});
  run(bench, {"a monthly store", "gas_storage.toml", {}, "StOpt", {"stopt_storage", "1"}, true, 5});
  run(bench, {"the same with three factors",
              PATHWISE_PEERS "three_factor_store.toml",
              {},
              "StOpt",
              {"stopt_storage", "3"},
              true,
              5});
}

}  // namespace pathwise::bench
