// Small files with invented prices, and what is expected of reading them.
#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numeric>
#include <regex>

#include "input/market.hpp"
#include "input/workbooks.hpp"
#include "support/runexp.hpp"

namespace pathwise::cases {

using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;

inline const std::string kThreeMonths = "start = 2027-01-01, stages = 3";

inline std::string hours_from(const std::string& start, int stages, const std::string& zone = "",
                              const std::string& step = "hour") {
  return fmt::format("start = '{}', stages = {}, step = '{}'{}", start, stages, step,
                     zone.empty() ? "" : ", time_zone = '" + zone + "'");
}

inline Numbers counting(double first, int count) {
  Numbers numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

/// The header, and then row_of(0) to row_of(count - 1).
inline std::string rows(const std::string& header, int count,
                        const std::function<std::string(int)>& row_of) {
  std::string file = header + '\n';
  for (int row = 0; row < count; ++row) {
    file += row_of(row) + '\n';
  }
  return file;
}

/// Two days' hours. `row` formats the day from 1, the hour from 0, and a price that counts from
/// 100.
inline std::string two_days(const std::string& header, const std::string& row) {
  return rows(header, 48,
              [&](int k) { return fmt::format(fmt::runtime(row), 1 + k / 24, k % 24, 100 + k); });
}

/// A worksheet's row. A cell that begins with '<' is XML already; the others are text.
inline std::string sheet_row(const Texts& cells) {
  std::string row = "<row>";
  for (const std::string& cell : cells) {
    row += cell.starts_with('<') ? cell : "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
  }
  return row + "</row>";
}

/// `warning` is a part of a warning that must come. If it is empty, none may come.
inline void expect_curve(const std::string& file, const std::string& simulation,
                         const Numbers& prices, const std::string& keys = "",
                         const std::string& warning = "") {
  SCOPED_TRACE(keys + '\n' + (file.starts_with("PK") ? "a workbook" : file.substr(0, 200)));
  InitialCurves curves;
  ASSERT_EQ(refusal([&] { curves = read_quotes(file, simulation, keys); }), "");
  EXPECT_THAT(curves.prices[0], near(prices, 1e-9));
  if (warning.empty()) {
    EXPECT_THAT(curves.remarks.warnings, testing::IsEmpty());
  } else {
    expect_mentions(all_of(curves.remarks.warnings), {warning});
  }
}

/// Every `KEY = VALUE` that a message offers for this key, in order.
inline Texts advice_in(const std::string& message, const std::string& key) {
  const std::regex pattern("\\b" + key + R"( = ("[^"]*"|\{[^}]*\}|\[[^\]]*\]|\w+))");
  return {std::sregex_token_iterator(message.begin(), message.end(), pattern), {}};
}

/// The file is refused. Following the message's first advice on `key` gives `readings[0]`, its
/// second `readings[1]`, and so on.
inline void expect_advice(const std::string& file, const std::string& simulation,
                          const std::string& key, const Prices& readings,
                          const std::string& keys = "", const std::string& warning = "") {
  const std::string message = refusal([&] { read_quotes(file, simulation, keys); });
  SCOPED_TRACE(message.empty() ? "not refused: " + file.substr(0, 200) : message);
  const Texts advice = advice_in(message, key);
  ASSERT_GE(advice.size(), readings.size()) << key;
  for (std::size_t k = 0; k < readings.size(); ++k) {
    expect_curve(file, simulation, readings[k], (keys.empty() ? "" : keys + ", ") + advice[k],
                 warning);
  }
}

/// A small store on a flat curve, run as a user would.
class Experiment : public testing::Test {
 protected:
  test::Outcome run(const Texts& settings, test::Arguments arguments = {"--show", "--json"}) {
    arguments.push_back(folder_.write("e.toml", experiment_));
    for (const std::string& setting : settings) {
      arguments.push_back("--set=" + setting);
    }
    return test::runexp(arguments);
  }

  nlohmann::json shown(const Texts& settings = {}) {
    const test::Outcome outcome = run(settings);
    if (outcome.status != 0) {
      throw std::runtime_error(outcome.err);
    }
    return outcome.json()["runs"][0];
  }

  std::string refused(const Texts& settings = {}) {
    const test::Outcome outcome = run(settings);
    EXPECT_EQ(outcome.status, 2) << outcome.err;
    return outcome.err;
  }

  test::TempFolder folder_;
  std::string experiment_ = R"(
    simulation = { start = 2027-01-01, stages = 3 }
    asset = { plugin = "storage", commodity = "gas", capacity = 2, max_injection = 1, max_withdrawal = 1 }
    prices = { plugin = "multi_factor", curves.gas = 30, factors.gas = {} }
    methods.plan.plugin = "static")";
};

}  // namespace pathwise::cases
