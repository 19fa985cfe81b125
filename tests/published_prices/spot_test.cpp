// Spot prices as their publishers export them. Each curve is compared with the file's own rows.
#include <algorithm>
#include <chrono>
#include <numeric>

#include "published_prices/raw.hpp"

namespace pathwise::published {
namespace {

class PublishedSpot : public testing::Test {
 protected:
  void SetUp() override {
    folder_ = test::futures_data().value_or("") / ".." / "spot";
    if (!test::futures_data() || !exists(folder_)) {
      GTEST_SKIP() << "the exchanges' exports are absent from data/spot";
    }
  }

  void open(const std::string& name, const std::string& zone, const std::string& column = "",
            char separator = ',') {
    file_ = folder_ / name;
    rows_ = raw_rows(file_, separator);
    zone_ = zone;
    keys_ = column.empty() ? "" : ", column = '" + column + "'";
  }

  /// Returns the warnings.
  std::string expect_stages(const std::string& start, const Numbers& prices,
                            const std::string& step = "hour") {
    const InitialCurves curves =
        curve_in(file_,
                 fmt::format("start = '{}', stages = {}, step = '{}', time_zone = '{}'", start,
                             prices.size(), step, zone_),
                 keys_);
    EXPECT_THAT(curves.prices[0], near(prices, 1e-9)) << start;
    return all_of(curves.remarks.warnings);
  }

  /// Checks the curve both hour by hour and as one stage.
  void expect_day(const std::string& date, std::size_t hours, const Numbers& prices) {
    ASSERT_EQ(prices.size(), hours) << date;
    expect_stages(date, prices);
    expect_stages(date, {std::accumulate(prices.begin(), prices.end(), 0.0) / hours}, "day");
  }

  std::filesystem::path folder_;
  std::filesystem::path file_;
  std::vector<Row> rows_;
  std::string zone_;
  std::string keys_;
};

Numbers without_third(Numbers prices) {
  prices.erase(prices.begin() + 2);
  return prices;
}

TEST_F(PublishedSpot, EntsoesOldExportLeavesTheSkippedHourBlank) {
  open("entsoe_fr_2022.csv", "Europe/Paris");
  EXPECT_EQ(expect_stages("2022-01-01", numbers_in(rows_, 1)), "");
  expect_day("2022-03-27", 23, numbers_in(rows_, 1, "27.03.2022"));
  expect_day("2022-10-30", 25, numbers_in(rows_, 1, "30.10.2022"));
}

TEST_F(PublishedSpot, EntsoesPriceForTheSkippedHourIsLeftOutWithAWarning) {
  open("entsoe_fr_2023.csv", "Europe/Paris");
  std::erase_if(rows_, [](const Row& row) { return row[0].starts_with("26.03.2023 02:00"); });
  expect_mentions(expect_stages("2023-01-01", numbers_in(rows_, 1)), {"26.03.2023 02:00"});
  expect_day("2023-03-26", 23, numbers_in(rows_, 1, "26.03.2023"));
  expect_day("2023-10-29", 25, numbers_in(rows_, 1, "29.10.2023"));
}

TEST_F(PublishedSpot, EntsoesFinnishPricesAreOnCentralEuropeanTime) {
  open("entsoe_new_fi_2024.csv", "Europe/Berlin");
  expect_day("2024-03-31", 23, numbers_in(rows_, 3, "31/03/2024"));
  expect_day("2024-10-27", 25, numbers_in(rows_, 3, "27/10/2024"));
  zone_ = "Europe/Helsinki";
  EXPECT_EQ(expect_stages("2024-01-01T01:00", numbers_in(rows_, 3)), "");
}

TEST_F(PublishedSpot, SmardsWrongEndDateIsMendedWithAWarning) {
  open("smard_2024.csv", "Europe/Berlin", "Deutschland/Luxemburg", ';');
  expect_mentions(expect_stages("2024-01-01", numbers_in(rows_, 2)), {"smard_2024.csv:2163"});
  expect_day("2024-03-31", 23, numbers_in(rows_, 2, "31.03.2024"));
  expect_day("2024-10-27", 25, numbers_in(rows_, 2, "27.10.2024"));
  keys_ = ", column = 'Dänemark 2'";
  expect_stages("2024-01-01", numbers_in(rows_, 6));
}

TEST_F(PublishedSpot, GermanDaysThatArePaddedTo24RowsKeepTheirHours) {
  open("de_2016_2024.csv", "Europe/Berlin");
  expect_day("2023-03-26", 23, without_third(numbers_in(rows_, 1, "3/26/2023")));
  Numbers autumn = numbers_in(rows_, 1, "10/29/2023");
  autumn.insert(autumn.begin() + 2, autumn.at(2));  // One row stands for both hours.
  expect_day("2023-10-29", 25, autumn);
  zone_ = "UTC";  // A clock without changes has a stage for every row.
  expect_stages("2016-01-01", numbers_in(rows_, 1));
}

TEST_F(PublishedSpot, GermanPricesBesideSolarOutputAreInUtc) {
  open("de_prices_and_solar.csv", "Europe/Berlin", "day_ahead_price_eur_mwh");
  const auto from = [&](std::chrono::sys_seconds begin, int hours) {
    std::vector<Row> rows = rows_;
    std::erase_if(rows, [&](const Row& row) {
      const long long after = std::stoll(row[0]) - begin.time_since_epoch().count();
      return after < 0 || after >= 3600LL * hours;
    });
    return numbers_in(rows, 6);
  };
  using namespace std::chrono;
  // The file has a gap in January 2026.
  expect_stages("2024-01-01T01:00", from(sys_days(2024y / 1 / 1), 24 * (366 + 365)));
  expect_day("2025-03-30", 23, from(sys_days(2025y / 3 / 30) - 1h, 23));
  expect_day("2025-10-26", 25, from(sys_days(2025y / 10 / 26) - 2h, 25));
}

TEST_F(PublishedSpot, AemosTimesEndTheirIntervals) {
  open("aemo_tas1_202401.csv", "Australia/Brisbane", "RRP");
  EXPECT_EQ(expect_stages("2024-01-01", numbers_in(rows_, 3), "5min"), "");
}

TEST_F(PublishedSpot, PjmsTwoColumnsOfTimesAgree) {
  open("pjm_rto_2025.csv", "America/New_York", "total_lmp_da");
  for (Row& row : rows_) {
    row[0] = row[1];
  }
  EXPECT_EQ(expect_stages("2025-01-01", numbers_in(rows_, 9)), "");
  expect_day("2025-03-09", 23, numbers_in(rows_, 9, "3/9/2025"));
  expect_day("2025-11-02", 25, numbers_in(rows_, 9, "11/2/2025"));
}

TEST_F(PublishedSpot, ErcotsUnsortedRowsAreOrderedByHourAndFlag) {
  open("ercot_north_2024.csv", "America/Chicago");
  std::ranges::sort(rows_, {}, [](const Row& row) { return row[0] + row[1] + row[4]; });
  EXPECT_EQ(expect_stages("2024-01-01", numbers_in(rows_, 3)), "");
  expect_day("2024-03-10", 23, numbers_in(rows_, 3, "2024-03-10"));
  expect_day("2024-11-03", 25, numbers_in(rows_, 3, "2024-11-03"));
}

TEST_F(PublishedSpot, HenryHubsTradingDaysHoldOverWeekends) {
  open("henry_hub_daily.csv", "America/Chicago");
  std::erase_if(rows_,
                [](const Row& row) { return row[0] < "2024-03-04" || row[0] > "2024-03-11"; });
  Numbers prices = numbers_in(rows_, 1);
  ASSERT_EQ(prices.size(), 6);
  expect_stages("2024-03-04", {prices.begin(), prices.begin() + 5}, "day");
  prices.insert(prices.begin() + 5, 2, prices[4]);
  expect_stages("2024-03-04", prices, "day");
}

}  // namespace
}  // namespace pathwise::published
