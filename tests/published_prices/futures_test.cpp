// Futures prices as they were published. Each curve is compared with the file's own rows.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "published_prices/raw.hpp"

namespace pathwise::published {
namespace {

class PublishedFutures : public testing::Test {
 protected:
  void SetUp() override {
    if (!test::futures_data()) {
      GTEST_SKIP() << test::kNoFuturesData;
    }
    folder_ = test::futures_data().value_or("");
  }

  /// The monthly curve of a history, from the month of `start`. `keys` begin with a comma.
  Numbers curve_from_history(const std::string& file, const std::string& start, int stages,
                             const std::string& keys = "") {
    const test::TempFolder work;
    const test::Outcome outcome =
        test::runexp({"--show", "--json", "--data-path", folder_,
                      work.write("e.toml", fmt::format(R"(
      simulation = {{ start = {}, stages = {} }}
      asset = {{ plugin = "option", payoff = "call", underlyings = ["it"], strike = 1 }}
      prices = {{ plugin = "two_factor", history.it = {{ file = "{}"{} }} }}
      methods.plan.plugin = "static")",
                                                       start, stages, file, keys))});
    if (outcome.status != 0) {
      throw std::runtime_error(outcome.err);
    }
    return outcome.json()["runs"][0]["market"]["curves"]["it"];
  }

  /// The first `count` numbers in the row of a date, in a file with a column per contract.
  Numbers across(const std::string& file, const std::string& date, int count) {
    Numbers numbers;
    for (const Row& row : raw_rows(folder_ / file)) {
      for (std::size_t k = 1; row[0] == date && k < row.size(); ++k) {
        if (!row[k].empty()) {
          numbers.push_back(std::stod(row[k]));
        }
      }
    }
    numbers.resize(count);
    return numbers;
  }

  /// The first `count` numbers of a date, in a file with a row per date and contract.
  Numbers down(const std::string& file, const std::string& date, int column, int count) {
    Numbers numbers = numbers_in(raw_rows(folder_ / file), column, date);
    numbers.resize(count);
    return numbers;
  }

  std::filesystem::path folder_;
};

Numbers from_stage(const Numbers& prices, int first) {
  return {prices.begin() + first, prices.end()};
}

std::string expiries_of(const std::string& product) {
  return ", expiries = { file = 'nymex/expiry.csv', where = { 'tick.prefix' = '" + product +
         "' } }";
}

TEST_F(PublishedFutures, NymexNearbyNumbersGiveTheMonthsAfterTheStart) {
  for (const std::string product : {"NG", "CL", "HO", "RB"}) {
    const std::string file = "nymex/" + product + "_wide_nearby.csv";
    EXPECT_THAT(from_stage(curve_from_history(file, "2024-03-11", 13, expiries_of(product)), 1),
                near(across(file, "2024-03-11", 12)))
        << product;
  }
}

TEST_F(PublishedFutures, NymexGasInLongFormNeedsNoKey) {
  const std::string file = "nymex/NG_long.csv";
  const Numbers expected = down(file, "2024-03-11", 3, 12);
  EXPECT_THAT(from_stage(curve_from_history(file, "2024-03-11", 13), 1), near(expected));
  EXPECT_THAT(from_stage(curve_in(folder_ / file, "start = 2024-03-11, stages = 13").prices[0], 1),
              near(expected));
}

TEST_F(PublishedFutures, TheEiasSheetIsReadBelowItsTitles) {
  const std::string file = "eia/NG_Data2.csv";
  Numbers expected;
  for (const Row& row : raw_rows(folder_ / file)) {
    if (row[0] == "Mar 11" && row[1] == " 2024") {
      expected = {std::stod(row[2]), std::stod(row[3]), std::stod(row[4]), std::stod(row[5])};
    }
  }
  EXPECT_THAT(from_stage(curve_from_history(file, "2024-03-11", 5, expiries_of("NG")), 1),
              near(expected));
}

TEST_F(PublishedFutures, WeeklyCrudeIsReadLongOrByContract) {
  const std::string wide = "oil-1990/ss_oil_contracts_wide.csv";
  const std::string by_row = "oil-1990/ss_oil_long.csv";
  EXPECT_THAT(from_stage(curve_from_history(wide, "1995-02-14", 13), 1),
              near(across(wide, "1995-02-14", 12)));
  EXPECT_THAT(from_stage(curve_from_history(by_row, "1995-02-14", 13), 1),
              near(down(by_row, "1995-02-14", 4, 12)));
}

TEST_F(PublishedFutures, BloombergTickersGiveEachGrainsMonths) {
  for (const std::string name : {"corn", "soybean", "soybean_meal", "soybean_oil"}) {
    const std::string file = "cbot/" + name + "_long.csv";
    const Numbers curve = curve_from_history(file, "2010-09-07", 9, ", interpolate = true");
    int compared = 0;
    for (const Row& row : raw_rows(folder_ / file)) {
      // The third character of a ticker is its month, and a contract expires in its own year.
      if (row[0] == "2010-09-07") {
        const std::size_t stage =
            12 * (std::stoul(row[3]) - 2010) + std::string("FGHJKMNQUVXZ").find(row[2][2]) - 8;
        if (stage < curve.size()) {
          EXPECT_NEAR(curve[stage], std::stod(row[5]), 1e-9) << row[2];
          ++compared;
        }
      }
    }
    EXPECT_GE(compared, 4) << name;
  }
}

TEST_F(PublishedFutures, AFolderHasAFilePerCornContract) {
  const Numbers curve =
      curve_from_history("corn-by-contract", "2014-02-03", 11, ", interpolate = true");
  for (const auto& [code, stage] : {std::pair('H', 1), {'K', 3}, {'N', 5}, {'U', 7}, {'Z', 10}}) {
    const std::vector<Row> rows =
        raw_rows(folder_ / fmt::format("corn-by-contract/{}2014.csv", code));
    const auto row = std::ranges::find(rows, "2014-02-03", [](const Row& each) { return each[1]; });
    ASSERT_NE(row, rows.end());
    EXPECT_NEAR(curve[stage], std::stod(row->at(7)), 1e-9) << code;
  }
}

TEST_F(PublishedFutures, EexGivesDaysMonthsQuartersAndYears) {
  // Stage 0 may have expired by the last trade date. Each curve of days runs across a change of the
  // clocks.
  for (const auto& [letter, step, traded, start] :
       {std::tuple('D', "day", "2023-10-27", "2023-10-28"),
        {'D', "day", "2023-03-24", "2023-03-25"},
        {'M', "month", "2023-09-29", "2023-10-01"},
        {'Q', "quarter", "2022-12-30", "2023-01-01"},
        {'Y', "year", "2022-12-30", "2023-01-01"}}) {
    const auto file = folder_ / fmt::format("eex/EEX_POWER_FUT_DE_BASE_{}_2021-2024.csv", letter);
    Numbers expected;
    for (const Row& row : raw_rows(file, ';')) {
      if (row[1].starts_with(traded) && row[2].substr(0, 10) > start && expected.size() < 3) {
        expected.push_back(std::stod(replaced(row[8], ",", ".")));
      }
    }
    const std::string simulation = fmt::format(
        "start = {}, stages = 4, step = '{}', time_zone = 'Europe/Berlin'", start, step);
    EXPECT_THAT(from_stage(curve_in(file, simulation).prices[0], 1), near(expected, 1e-9))
        << letter;
  }
}

TEST_F(PublishedFutures, EexMonthsAreAHistory) {
  const std::string file = "eex/EEX_POWER_FUT_DE_BASE_M_2021-2024.csv";
  std::vector<Row> rows = raw_rows(folder_ / file, ';');
  std::erase_if(rows, [](const Row& row) {
    return !row[1].starts_with("2024-10-14") || row[2] < "2024-10" || row[2] > "2025-04";
  });
  EXPECT_THAT(curve_from_history(file, "2024-10-14", 6), near(numbers_in(rows, 8), 1e-9));
}

TEST_F(PublishedFutures, WhereChoosesAProductOfAllNymexSettlements) {
  const std::string file = "cme-settlements/nymex_future.csv";
  std::vector<Row> rows = raw_rows(folder_ / file);
  std::erase_if(rows, [](const Row& row) { return row[0] != "NG" || row[2] != "2015"; });
  EXPECT_THAT(curve_in(folder_ / file, "start = 2015-01-01, stages = 12",
                       ", where = { 'PRODUCT SYMBOL' = 'NG' }")
                  .prices[0],
              near(numbers_in(rows, 13)));
}

}  // namespace
}  // namespace pathwise::published
