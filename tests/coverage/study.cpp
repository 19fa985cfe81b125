#include "coverage/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "numerics/model.hpp"
#include "support/runexp.hpp"

namespace pathwise::coverage {
namespace {

using nlohmann::json;

constexpr const char* kMethods = R"([methods]
adaptive = { plugin = 'adaptive_lsm' }
nested = { plugin = 'nested_lsm' }
lsm = { plugin = 'lsm', basis = { plugin = 'polynomial', maturities = 2 } }
strips = { plugin = 'lsm', basis = { plugin = 'spread_options', price_levels = 1 } }
po = { plugin = 'po_smooth', max_passes = 20, basis = { plugin = 'polynomial', maturities = 1 } }
static = { plugin = 'static' }
rolling = { plugin = 'rolling_intrinsic' }
hindsight = { plugin = 'hindsight' }
)";

/// Either end may be null.
Score judge(const json& lower, const json& dual, const Truth& truth) {
  Score score{.runs = 1, .withheld = lower.is_null() && dual.is_null() ? 1 : 0};
  const auto miss = [&](const json& bound, double sign, double limit) {
    const double excess = bound.is_null() ? 0 : sign * (bound["mean"].get<double>() - limit);
    if (excess > 0) {
      score.worst = std::max(score.worst, excess / bound["se"].get<double>());
    }
  };
  miss(lower, 1, truth.high);
  miss(dual, -1, truth.low);
  score.beyond_three = score.worst > 3 ? 1 : 0;
  score.beyond_five = score.worst > 5 ? 1 : 0;
  if (!lower.is_null() && !dual.is_null()) {
    const double noise = lower["se"].get<double>() + dual["se"].get<double>();
    score.widths = {(dual["mean"].get<double>() - lower["mean"].get<double>() + 3 * noise) /
                    truth.high};
  }
  return score;
}

json end_of(const json& best, const std::string& name) {
  return best[name].is_null() ? json() : json{{"mean", best[name]}, {"se", best[name + "_se"]}};
}

}  // namespace

void Score::add(const Score& other) {
  runs += other.runs;
  withheld += other.withheld;
  accurate += other.accurate;
  beyond_three += other.beyond_three;
  beyond_five += other.beyond_five;
  worst = std::max(worst, other.worst);
  widths.insert(widths.end(), other.widths.begin(), other.widths.end());
  failure = other.failure.empty() ? failure : other.failure;
}

Truth truth_of(const Known& known) {
  const test::TempFolder folder;
  const std::string& toml = known.twin.empty() ? known.toml : known.twin;
  const auto file = folder.write("known.toml", toml + "[methods.plan]\nplugin = 'static'\n");
  return known.truth(test::Model(file, {}).listed_problem());
}

std::map<std::string, Score> score(const Known& known, const Truth& truth, const Trial& trial) {
  std::vector<int> seeds(trial.seeds);
  std::iota(seeds.begin(), seeds.end(), trial.first_seed);
  const test::TempFolder folder;
  const auto file =
      folder.write("known.toml", fmt::format("{}{}[sweep.grid]\n'simulation.seed' = [{}]\n",
                                             known.toml, kMethods, fmt::join(seeds, ", ")));
  const std::string sizes =
      trial.accuracy > 0
          ? fmt::format("accuracy={}, time_limit={}", trial.accuracy,
                        trial.time_limit > 0 ? fmt::to_string(trial.time_limit) : "'unset'")
          : fmt::format("training_paths={0}, evaluation_paths={0}", trial.paths);
  const json results = test::runexp({file, "--json", "--quiet", "--threads=1",
                                     fmt::format("--only={}", fmt::join(trial.methods, ",")),
                                     "--set=simulation={" + sizes + "}"})
                           .json();
  std::map<std::string, Score> scores;
  for (const json& run : results["runs"]) {
    for (const json& method : run["methods"]) {
      Score one = judge(method["lower"], method["dual"], truth);
      one.failure = method["error"].is_null() ? "" : method["error"];
      one.accurate = method["accuracy"].is_object() && method["accuracy"]["reached"] ? 1 : 0;
      scores[method["name"]].add(one);
    }
    scores["best"].add(judge(end_of(run["best"], "lower"), end_of(run["best"], "dual"), truth));
  }
  return scores;
}

}  // namespace pathwise::coverage
