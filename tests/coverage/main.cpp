// pathwise_coverage [--detail] [--seeds N] [--first-seed N] [--method NAME] [--accuracy X] [WORDS]
// The whole coverage study, or the problems whose names hold WORDS. Exits with 1 if it fails.
#include <fmt/core.h>
#include <oneapi/tbb/parallel_for_each.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <mutex>
#include <span>

#include "coverage/study.hpp"

namespace pathwise::coverage {
namespace {

struct Options {
  bool detail = false;
  int most_seeds = 100;
  int first_seed = 1;
  double accuracy = 0;
  std::string method;
  std::string words;
};

Options parse(std::span<char*> arguments) {
  Options options;
  for (auto next = arguments.begin(); next != arguments.end();) {
    const std::string word = *next++;
    const bool more = next != arguments.end();
    if (word == "--detail") {
      options.detail = true;
    } else if (word == "--seeds" && more) {
      options.most_seeds = std::stoi(*next++);
    } else if (word == "--first-seed" && more) {
      options.first_seed = std::stoi(*next++);
    } else if (word == "--method" && more) {
      options.method = *next++;
    } else if (word == "--accuracy" && more) {
      options.accuracy = std::stod(*next++);
    } else if (word.starts_with("-")) {
      throw std::invalid_argument(
          "usage: scripts/coverage [--detail] [--seeds N] [--first-seed N] [--method NAME] "
          "[--accuracy X] [WORDS]");
    } else {
      options.words = word;
    }
  }
  return options;
}

std::vector<Known> all_problems() {
  std::vector<Known> problems;
  const auto add = [&](Family family, std::initializer_list<int> lengths,
                       std::initializer_list<double> deviations) {
    for (const int stages : lengths) {
      for (const double deviation : deviations) {
        problems.push_back(family(stages, deviation));
      }
    }
  };
  add(european_call, {11}, {0.3, 1.5, std::sqrt(10), 5, 3 * std::sqrt(10)});
  add(european_call, {100, 1000}, {0.3, 5});
  add(early_call, {10, 100, 1000}, {1.5, 5});
  add(early_call, {250}, {0.25 * std::sqrt(5)});
  add(rare_call, {11, 100}, {0.2, 1.5});
  add(bermudan_put, {10, 100, 1000}, {0.3, 1.5, 5});
  add(small_store, {10, 100, 1000}, {1.5, 5});
  add(small_store, {365}, {0.6});
  add(spiky_store, {12}, {0.3, 1});
  add(take_or_pay, {31}, {0.7 * std::sqrt(30.0 / 365), 1.5});
  add(swing, {31}, {0.2, 1.5});
  add(store_on_few_nodes, {10, 40}, {0.3, 1.5});
  add(generator, {12, 48}, {0.1, 0.25});
  add(plant, {10, 100}, {0.4, 1.5, 5});
  add(two_factor_strip, {10, 100}, {0.5, 2});
  add(rare_spread, {10, 50}, {0.4, 1.5});
  add(highest_of_five, {10}, {0.3, 1.5, 5});
  add(merton_call, {11}, {0.15, 0.5});
  add(put_with_crashes, {10, 40}, {0.3});
  add(spiked_strip, {10}, {0.05, 0.3});
  add(battery, {24, 72}, {0.15});
  add(call_on_fixed_jumps, {2, 7}, {0.3});
  add(strip_on_fixed_jumps, {3, 7}, {1});
  problems.insert(problems.end(), {seasonal_store(), ratcheted_store(true), ratcheted_store(false),
                                   fifty_assets()});
  return problems;
}

// Dear trials get fewer seeds, and the methods whose cost grows fastest are left out of them.
Trial trial_of(const Known& known, int paths, const Options& options) {
  const double work = known.cost * known.stages * (paths + 2000.0);
  Trial trial{.paths = paths,
              .seeds = std::min(options.most_seeds, work <= 1.1e6   ? 100
                                                    : work <= 1.2e7 ? 5
                                                                    : 1),
              .first_seed = options.first_seed,
              .methods = {"adaptive", "static", "hindsight"}};
  if (known.cost < 100 && !known.has_jumps()) {
    trial.methods.emplace_back("lsm");
  }
  if (work <= 2.5e5) {
    trial.methods.emplace_back("strips");
  }
  if (work <= 2.5e5 && !known.has_jumps()) {
    trial.methods.emplace_back("po");
  }
  if (known.stages <= 31) {
    trial.methods.emplace_back("rolling");
  }
  if (!options.method.empty()) {
    trial.methods = {options.method};
  }
  return trial;
}

// For a rare payoff or on many assets, a run could go on for minutes. Those try out the time limit.
Trial trial_for_accuracy(const Known& known, const Options& options) {
  const bool is_hard = !known.near_the_money || known.cost >= 100;
  const double work = known.cost * known.stages * (known.deviation <= 1.5 ? 1 : 5);
  const int seeds = work > 500 ? 2 : work > 60 || is_hard ? 10 : 100;
  return {.seeds = std::min(options.most_seeds, seeds),
          .first_seed = options.first_seed,
          .methods = {options.method.empty() ? "adaptive" : options.method},
          .accuracy = options.accuracy,
          .time_limit = is_hard ? 3.0 : 0};
}

// A path with inner samples costs a hundred others, so nested_lsm has fewer seeds and stages.
std::vector<Trial> trials_of(const Known& known, int paths, const Options& options) {
  if (options.accuracy > 0) {
    return {trial_for_accuracy(known, options)};
  }
  std::vector<Trial> trials;
  if (options.method != "nested") {
    trials.push_back(trial_of(known, paths, options));
  }
  const double work = known.cost * known.stages;
  if ((options.method.empty() || options.method == "nested") && work <= 1000 &&
      (paths <= 1000 || work <= 50)) {
    const int seeds = paths > 1000 || work > 400 ? 1 : work > 30 ? 3 : 10;
    trials.push_back({paths, std::min(seeds, options.most_seeds), options.first_seed, {"nested"}});
  }
  return trials;
}

std::string row_of(const std::string& name, const Score& score, std::vector<double> widths) {
  std::ranges::sort(widths);
  return fmt::format("| {} | {} | {} | {} | {} | {:.1f} | {} |\n", name, score.runs, score.withheld,
                     score.beyond_three, score.beyond_five, score.worst,
                     widths.empty() ? "" : fmt::format("{:.2g}%", 100 * widths[widths.size() / 2]));
}

class Table {
 public:
  void add(const Known& known, int paths, const std::string& method, const Score& score) {
    Row& row = rows_[known.name];
    if (method == "best") {
      best_.add(score);
      return;
    }
    row.all.add(score);
    all_.add(score);
    if (method == "adaptive" && paths == 1000) {
      row.adaptive.add(score);
    }
    if (method == "nested") {
      nested_.add(score);
    }
    if (known.near_the_money && paths >= 1000 && known.deviation <= 1.5) {
      ordinary_.add(score);
    }
  }

  /// Says whether the study passes.
  [[nodiscard]] bool print(const std::vector<Known>& problems) {
    fmt::print(
        "| problem | runs | withheld | miss by 3 se | by 5 se | worst, in se | width |\n"
        "|---|---|---|---|---|---|---|\n");
    for (const Known& known : problems) {
      if (const auto row = rows_.extract(known.name)) {
        fmt::print("{}", row_of(known.name, row.mapped().all, row.mapped().adaptive.widths));
      }
    }
    fmt::print(
        "{}{}{}{}", row_of("**all**", all_, {}), row_of("of those: `nested_lsm`", nested_, {}),
        row_of("of those: near the money, 1,000 paths or more, σ√T up to 1.5", ordinary_, {}),
        row_of("the best interval of each set of methods", best_, {}));
    if (all_.accurate > 0) {
      fmt::print("\nThe accuracy was reached in {} runs, and in {} of the {} ordinary ones.\n",
                 all_.accurate, ordinary_.accurate, ordinary_.runs);
    }
    return all_.is_honest() && nested_.is_honest() && best_.is_honest() &&
           20 * ordinary_.withheld <= ordinary_.runs;
  }

 private:
  struct Row {
    Score all;
    Score adaptive;  // On 1,000 paths.
  };
  std::map<std::string, Row> rows_;
  Score all_;
  Score ordinary_;
  Score nested_;
  Score best_;
};

int run(const Options& options) {
  std::vector<Known> problems = all_problems();
  std::erase_if(problems, [&](const Known& known) {
    return known.name.find(options.words) == std::string::npos;
  });
  Table table;
  std::mutex mutex;
  tbb::parallel_for_each(problems, [&](const Known& known) {
    const Truth truth = truth_of(known);
    // An accuracy has one trial, which counts as that of 1,000 paths.
    for (const int paths :
         options.accuracy > 0 ? std::vector{1000} : std::vector{200, 1000, 20'000}) {
      std::map<std::string, Score> scores;
      for (const Trial& trial : trials_of(known, paths, options)) {
        scores.merge(score(known, truth, trial));
      }
      const std::lock_guard lock(mutex);
      for (const auto& [method, result] : scores) {
        table.add(known, paths, method, result);
        if (options.detail && method != "best") {
          const std::string name = fmt::format(
              "{}, {} stages, σ√T {:.2g}, {}, {}", known.name, known.stages, known.deviation,
              options.accuracy > 0 ? fmt::format("accurate in {}", result.accurate)
                                   : fmt::format("{} paths", paths),
              method);
          fmt::print(stderr, "{}{}{}", row_of(name, result, result.widths), result.failure,
                     result.failure.empty() ? "" : "\n");
        }
      }
    }
  });
  return table.print(problems) ? 0 : 1;
}

}  // namespace
}  // namespace pathwise::coverage

int main(int argc, char** argv) try {
  return pathwise::coverage::run(pathwise::coverage::parse({argv + 1, argv + argc}));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
