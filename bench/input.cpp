// Reading large files, and setting up long horizons.
#include <fmt/core.h>

#include <functional>
#include <string>
#include <utility>

#include "base/time/civil.hpp"
#include "sections.hpp"

namespace pathwise::bench {
namespace {

constexpr int kFileRows = 1'000'000;

struct LargeFile {
  const char* name;
  const char* header;
  std::function<std::string(int row)> row;
  const char* simulation;
  int status = 0;
};

Seconds day(int count) { return begin_of({1950, 1}) + count * kDay; }

std::string price(int row) { return fmt::format("{:.3f}", 3 + row % 977 / 1000.0); }

// 40 contracts a day from 1950 on.
std::string history_row(int row, bool as_code) {
  const Seconds today = day(row / 40);
  const int month = month_of(today) + 1 + row % 40;
  const std::string delivery =
      as_code ? fmt::format("NG{}{}", "FGHJKMNQUVXZ"[month % 12], month / 12 % 10)
              : month_text(month);
  return fmt::format("{},{},{}", date_text(today), delivery, price(row));
}

std::vector<LargeFile> large_files() {
  const auto time = [](int row) { return day(0) + row * 5 * kMinute; };
  const auto local = [=](int row) {
    const Date date = date_of(time(row));
    return fmt::format("{:02}.{:02}.{} {}", date.day, date.month, date.year,
                       time_text(time(row)).substr(11, 5));
  };
  const char* months = "start=2010-06-01, stages=24, step='month'";
  const char* minutes = "start=1955-01-01T00:00:00Z, stages=40000, step='5min'";
  return {{"a history by trade date and month", "date,delivery,price",
           [](int row) { return history_row(row, false); }, months},
          {"the same with codes such as NGF5", "date,contract,price",
           [](int row) { return history_row(row, true); }, months},
          {"times with an offset", "time,gas",
           [=](int row) { return time_text(time(row), 0) + "," + price(row); }, minutes},
          {"times as 31.01.1950 06:00, shuffled", "time;gas",
           [=](int row) { return local(row * 7919L % kFileRows) + ";" + price(row); }, minutes},
          {"a thousand products, long", "commodity,month,price",
           [](int row) {
             return fmt::format("{},{},{}",
                                row % 1000 == 999 ? "gas" : fmt::format("p{}", row % 1000),
                                month_text(12 * 2000 + row / 1000), price(row));
           },
           months},
          {"one month a million times, refused", "month,gas",
           [](int row) { return "2010-06," + price(row); }, months, 2},
          {"labels that are not understood, refused", "contract,gas",
           [](int row) { return fmt::format("lot {},{}", row, price(row)); }, months, 2}};
}

test::Arguments check(const std::vector<std::string>& settings) {
  test::Arguments command{test::runexp_file(),
                          test::experiment("gas_storage.toml"),
                          "--check",
                          "--only=timed",
                          "--set=asset={capacity=4, max_injection=1, max_withdrawal=1}",
                          "--set=simulation={training_paths=1000, evaluation_paths=64}",
                          "--set=methods.timed.plugin=static"};
  for (const std::string& setting : settings) {
    command.push_back("--set=" + setting);
  }
  return command;
}

}  // namespace

void input(Bench& bench) {
  const test::TempFolder folder;
  fmt::print("| a million rows | time | peak memory | target |\n|---|---|---|---|\n");
  for (const LargeFile& file : large_files()) {
    std::string text = std::string(file.header) + '\n';
    for (int row = 0; row < kFileRows; ++row) {
      text += file.row(row) + '\n';
    }
    const std::string path = folder.write("large.csv", std::exchange(text, {}));
    const Timing timing = time_process(
        check({"prices.curves=" + path, fmt::format("simulation={{{}}}", file.simulation)}),
        bench.repeats, file.status);
    fmt::print("| {} | {:.2f} s, {:.1f} G | {:.2f} GB | {} |\n", file.name, timing.seconds,
               timing.seconds / bench.g, timing.gigabytes,
               bench.target("2 G", timing.seconds <= 2 * bench.g));
  }

  fmt::print("\n| setting up | 10,000 stages | 40,000 stages | target |\n|---|---|---|---|\n");
  for (const std::string method : {"static", "adaptive_lsm"}) {
    const auto set_up = [&](int stages) {
      return time_process(
          check({fmt::format("simulation={{start=2025-01-01, stages={}, step='15min'}}", stages),
                 "prices.curves.gas={Q1-25=3.5, Sum-25=3, Win-25=4}", "prices.curve_shape=smooth",
                 "methods.timed.plugin=" + method}),
          bench.repeats);
    };
    const Timing few = set_up(10'000);
    const Timing many = set_up(40'000);
    fmt::print("| `{}` | {:.2f} s, {:.2f} GB | {:.2f} s, {:.2f} GB | {} |\n", method, few.seconds,
               few.gigabytes, many.seconds, many.gigabytes,
               bench.target("5 times", many.seconds <= 5 * few.seconds &&
                                           many.gigabytes <= 5 * few.gigabytes));
  }
}

}  // namespace pathwise::bench
