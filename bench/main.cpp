// pathwise_bench [--repeats N] [SECTION...]: exits with 1 if a target is missed.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "base/machine/cores.hpp"
#include "machine.hpp"
#include "sections.hpp"

namespace pathwise::bench {
namespace {

struct Section {
  const char* name;
  void (*run)(Bench&);
  bool needs_data;
};

constexpr std::array kSections = {Section{"kernels", hot_kernels, false},
                                  Section{"published", published_accuracy, true},
                                  Section{"examples", examples, false},
                                  Section{"accuracy", accuracy, false},
                                  Section{"methods", methods, true},
                                  Section{"assets", assets, false},
                                  Section{"contracts", contracts, false},
                                  Section{"markets", markets, false},
                                  Section{"threads", threads, true},
                                  Section{"scaling", scaling, true},
                                  Section{"backends", backends, true},
                                  Section{"memory", memory, false},
                                  Section{"input", input, false},
                                  Section{"history", history, false},
                                  Section{"spot", spot, false},
                                  Section{"backtests", backtests, false},
                                  Section{"comparisons", comparisons, false},
                                  Section{"peers", peers, false}};

int run(std::vector<std::string> arguments) {
  Bench bench;
  if (arguments.size() >= 2 && arguments[0] == "--repeats") {
    bench.repeats = std::max(std::stoi(arguments[1]), 1);
    arguments.erase(arguments.begin(), arguments.begin() + 2);
  }
  for (const std::string& name : arguments) {
    if (std::ranges::none_of(kSections, [&](const Section& s) { return s.name == name; })) {
      std::string names;
      for (const Section& section : kSections) {
        names += fmt::format(" [{}]", section.name);
      }
      throw std::invalid_argument("usage: scripts/bench [--repeats N]" + names);
    }
  }
  const int cores = available_threads();
  bench.g = measure_g();
  bench.peak = measure_peak_flops(1);
  bench.bandwidth = measure_bandwidth(1);
  fmt::print(
      "Times are medians of {} runs of the whole process. Machines differ, so targets are in G:\n"
      "the time that OpenBLAS takes, on all cores, for the 22 Gram matrices of the paper's "
      "January\n"
      "regression. Here G = {:.2f} s. The exit status is 1 if a target is missed.\n\n",
      bench.repeats, bench.g);
  fmt::print("| limit | 1 thread | {} threads |\n|---|---|---|\n", cores);
  fmt::print("| arithmetic | {:.0f} Gflop/s | {:.0f} Gflop/s |\n", bench.peak / 1e9,
             measure_peak_flops(cores) / 1e9);
  fmt::print("| reading memory | {:.0f} GB/s | {:.0f} GB/s |\n", bench.bandwidth / 1e9,
             measure_bandwidth(cores) / 1e9);

  for (const Section& section : kSections) {
    if (arguments.empty() || std::ranges::count(arguments, section.name) > 0) {
      fmt::print("\n## {}\n\n", section.name);
      if (section.needs_data && !test::published_data()) {
        fmt::print("Skipped: {}.\n", test::kNoPublishedData);
      } else {
        section.run(bench);
      }
    }
  }
  fmt::print("\nTargets missed: {}\n", bench.missed);
  return bench.missed == 0 ? 0 : 1;
}

}  // namespace

std::string Bench::within(const Timing& timing, double units, double gigabytes) {
  return target(fmt::format("{} G, {} GB", units, gigabytes),
                timing.seconds <= units * g && timing.gigabytes <= gigabytes);
}

void Bench::print_run(const std::string& name, const Timing& timing,
                      const std::string& cell) const {
  const nlohmann::json gap = timing.outcome.json()["runs"][0]["best"]["gap"];
  fmt::print("| {} | {:.1f} s, {:.1f} G | {:.2f} GB | {} | {} |\n", name, timing.seconds,
             timing.seconds / g, timing.gigabytes,
             gap.is_null() ? "" : fmt::format("{:.2g}%", 100 * gap.get<double>()), cell);
}

Timing time_process(const test::Arguments& command, int repeats, int status) {
  Timing timing;

  std::vector<double> seconds;
  std::vector<double> bytes;
  while (std::ssize(seconds) < repeats) {
    seconds.push_back(seconds_of([&] { timing.outcome = test::Process(command).wait(); }));
    bytes.push_back(timing.outcome.peak_bytes);
    if (timing.outcome.status != status) {
      throw std::runtime_error(fmt::format("{} failed: {}", command.back(), timing.outcome.err));
    }
  }
  timing.seconds = median(seconds);
  timing.gigabytes = median(bytes) / 1e9;
  return timing;
}

Timing time_runexp(const std::string& file, const std::vector<std::string>& settings, int repeats) {
  test::Arguments command = {test::runexp_file(), "--json"};
  if (const auto folder = test::published_data()) {
    command.push_back("--data-path=" + folder->string());
  }
  for (const std::string& setting : settings) {
    command.push_back(setting.starts_with("--") ? setting : "--set=" + setting);
  }
  command.push_back(test::experiment(file));
  return time_process(command, repeats);
}

}  // namespace pathwise::bench

int main(int argc, char** argv) try {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  return pathwise::bench::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
