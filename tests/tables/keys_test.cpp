// Each key of a table's schema does what it says, and base and peak quotes shape hourly curves.
#include <chrono>

#include "tables/cases.hpp"

namespace pathwise::cases {
namespace {

TEST(StatedKeys, TheRowsOfSeveralFilesAreJoined) {
  const Files files{{"a.csv", "time,price\n2026-12-31 22:00,11\n2026-12-31 23:00,12\n"},
                    {"b.csv", "time,price\n2027-01-01 00:00,13\n2027-01-01 01:00,14\n"},
                    {"swapped.csv", "price;time\n13,0;01.01.2027 00:00\n14,0;01.01.2027 01:00\n"}};
  test::TempFolder folder;
  folder.write("a.csv", files.at("a.csv"));
  folder.write("b.csv", files.at("b.csv"));
  for (const std::string& table :
       Texts{"['a.csv', 'b.csv']", "['b.csv', 'a.csv']", "{ file = ['a.csv', 'b.csv'] }",
             "['a.csv', 'swapped.csv']", "'" + folder.path().string() + "'",
             "{ file = '" + folder.path().string() + "' }"}) {
    EXPECT_THAT(
        read_market(hours_from("2026-12-31T22:00", 4), "curves.gas = " + table, files).prices[0],
        near({11, 12, 13, 14}))
        << table;
  }
}

TEST(StatedKeys, DeliveryMayBeAListOfColumns) {
  const std::string file = rows("a,b,c,gas", 96, [](int k) {
    return fmt::format("2027-05-20,{},{},{}", 1 + k / 4, 1 + k % 4, 100 + k);
  });
  for (const char* keys : {"delivery = ['a', 'b', 'c']", "delivery = [1, 2, 3]"}) {
    expect_curve(file, hours_from("2027-05-20", 96, "", "15min"), counting(100, 96), keys);
  }
  expect_curve(two_days("a,b,gas", "2027-05-{:02},{:02}:00,{}"), hours_from("2027-05-01T23:00", 2),
               {123, 124}, "delivery = ['a', 'b']");
}

TEST(StatedKeys, TimeFormatReadsWhatStrptimeReads) {
  const std::string simulation = hours_from("2027-05-01T23:00Z", 2);
  expect_curve(two_days("when,gas", "{:02}|05|27 at {:02}h,{}"), simulation, {123, 124},
               "time_format = '%d|%m|%y at %Hh'");
  expect_curve(two_days("when,gas", "202705{:02}{:02},{}"), simulation, {123, 124},
               "time_format = '%Y%m%d%H'");
  expect_curve(two_days("when,gas", "202705{:02}_{:02}+0200,{}"), simulation, {125, 126},
               "time_format = '%Y%m%d_%H%z'");
  expect_curve("when,gas\n2701,11\n2702,12\n2703,13\n", kThreeMonths, {11, 12, 13},
               "time_format = '%y%m'");
  expect_curve("when,gas\n1798761600,11\n1798765200,12\n", hours_from("2027-01-01T00:00Z", 2),
               {11, 12}, "time_format = 'unix'");
  expect_no_curve("when,gas\n2701,11\nsoon,12\n2703,13\n", kThreeMonths, {"c.csv:3", "soon"},
                  "time_format = '%y%m'");
}

TEST(StatedKeys, TimeZoneAndTimesPlaceTheRows) {
  const std::string file = two_days("time,price", "2027-07-{:02} {:02}:00,{}");
  const std::string noon = hours_from("2027-07-01T12:00", 2, "Europe/Berlin");
  expect_curve(file, noon, {112, 113}, "times = 'beginning'");
  expect_curve(file, noon, {113, 114}, "times = 'ending'");
  expect_curve(file, noon, {110, 111}, "time_zone = 'UTC'");
  expect_curve(file, noon, {111, 112}, "time_zone = 'UTC+1'");
  expect_curve(file, noon, {106, 107}, "time_zone = 'America/New_York', times = 'beginning'");
  expect_curve(file, noon, {114, 115}, "time_zone = 'Europe/Helsinki', times = 'ending'");
  expect_no_curve(file, noon, {"Europe/Nowhere"}, "time_zone = 'Europe/Nowhere'");
}

TEST(StatedKeys, DayStartsMovesTheFilesDays) {
  const std::string days = "day,gas\n2027-01-13,12\n2027-01-14,24\n2027-01-15,48\n";
  expect_curve(days, hours_from("2027-01-14T04:00", 4), {12, 12, 24, 24}, "day_starts = '06:00'");
  expect_curve(days, hours_from("2027-01-14", 2, "", "day"), {21, 42}, "day_starts = '06:00'");
}

TEST(StatedKeys, TradeDateNamesTheColumnThatChoosesTheCurve) {
  const std::string file =
      "a,b,gas\n2026-12-30,Q1-27,11\n2026-12-31,Q1-27,12\n2027-01-04,Q1-27,13\n";
  expect_curve(file, kThreeMonths, {12, 12, 12}, "trade_date = 'a'");
  expect_curve(file, kThreeMonths, {12, 12, 12}, "trade_date = 1, delivery = 2");
}

TEST(StatedKeys, DateOrderAndDecimalSayHowCellsAreWritten) {
  const std::string days = hours_from("2027-01-13", 2, "", "day");
  expect_curve("date,gas\n27/01/13,11\n27/01/14,12\n", days, {11, 12}, "date_order = 'ymd'");
  expect_no_curve("date,gas\n13/01/2027,11\n14/01/2027,12\n", days, {"c.csv:2", "13/01/2027"},
                  "date_order = 'mdy'");
  expect_curve("month;gas\nQ1-27;1.234,5\n", kThreeMonths, Numbers(3, 1234.5), "decimal = ','");
}

TEST(StatedKeys, ACommaIsNotBothDecimalAndAGroupingMarkInOneColumn) {
  expect_no_curve("month;gas\nJan-27;12,5\nFeb-27;12,625\nMar-27;12,75\n", kThreeMonths,
                  {"c.csv:", "decimal"}, "decimal = '.'");
}

TEST(StatedKeys, HoldKeepsTheLastPriceAcrossGapsAndBlanks) {
  for (const char* file :
       {"month,gas\n2027-01,11\n2027-03,15\n", "month,gas\n2027-01,11\n2027-02,\n2027-03,15\n"}) {
    expect_curve(file, kThreeMonths, {11, 11, 15}, "interpolate = 'hold'");
  }
  EXPECT_THAT(
      read_market(kThreeMonths, "curves.gas = { 2027-01 = 11, 2027-03 = 15, interpolate = 'hold' }")
          .prices[0],
      near({11, 11, 15}));
}

TEST(StatedKeys, HeaderLineSeparatorAndTransposedFindTheTable) {
  expect_curve("month,gas\nQ1-27,99\n\nmonth,gas\nQ1-27,11\n", kThreeMonths, {11, 11, 11},
               "header_line = 4");
  expect_curve("Jan-27,5,11\nFeb-27,6,12\nMar-27,7,13\n", kThreeMonths, {11, 12, 13},
               "header_line = 0, column = 3");
  expect_curve("note, in full|month|gas\na, b|Q1-27|11\n", kThreeMonths, {11, 11, 11},
               "separator = '|'");
  expect_curve("name,Jan-27,Feb-27,Mar-27\ngas,11,12,13\n", kThreeMonths, {11, 12, 13},
               "transposed = true");
  expect_curve("Jan-27,11\nFeb-27,12\nMar-27,13\n", kThreeMonths, {11, 12, 13},
               "transposed = false");
}

TEST(StatedKeys, LastDaySaysWhetherARangeTakesInItsEnd) {
  const std::string file = "begin,end,gas\n2027-01-10,2027-01-12,10\n2027-01-10,2027-01-15,20\n";
  const std::string days = hours_from("2027-01-11", 3, "", "day");
  expect_curve(file, days, {10, 10, 30}, "last_day = 'included'");
  expect_curve(file, days, {10, 80.0 / 3, 80.0 / 3}, "last_day = 'excluded'");
}

struct PeakHours {
  unsigned last_weekday = 5;  ///< Monday is 1.
  int from = 8;
  int to = 20;
};

/// The mean of an hourly curve that begins on 1 April 2027, over some months from April as 0.
double mean_of(const Numbers& prices, unsigned first, unsigned count,
               std::optional<PeakHours> peak = {}) {
  using namespace std::chrono;
  double sum = 0;
  int hours = 0;
  for (int k = 0; k < std::ssize(prices); ++k) {
    const sys_days day = sys_days(2027y / 4 / 1) + days(k / 24);
    const unsigned month = unsigned(year_month_day(day).month()) - 4;
    if (month >= first && month < first + count &&
        (!peak || (weekday(day).iso_encoding() <= peak->last_weekday && k % 24 >= peak->from &&
                   k % 24 < peak->to))) {
      sum += prices[k];
      ++hours;
    }
  }
  return sum / hours;
}

Numbers hourly_curve(int days, const std::string& keys, const std::string& file = "") {
  return read_market(hours_from("2027-04-01", 24 * days), keys, {{"c.csv", file}}).prices[0];
}

TEST(BaseAndPeak, EveryLayoutGivesThePeakPriceInPeakHoursAndTheRestOtherwise) {
  // April 2027 has 22 weekdays, and begins on a Thursday.
  const double rest = (60.0 * 720 - 75 * 264) / (720 - 264);
  Numbers expected;
  for (int k = 0; k < 72; ++k) {
    expected.push_back(k < 48 && k % 24 >= 8 && k % 24 < 20 ? 75 : rest);
  }
  for (const char* file :
       {"Product,Delivery,Price\nBase,Apr-27,60\nPeak,Apr-27,75\n",
        "Delivery,Load,Price\nApr-27,Peakload,75\nApr-27,Baseload,60\n",
        "Contract,gas\nBase Apr-27,60\nPeak Apr-27,75\n",
        "Contract,gas\nApr-27,60\nApr-27 Peak,75\n", "Month,Base,Peak\nApr-27,60,75\n"}) {
    expect_curve(file, hours_from("2027-04-01", 72), expected);
  }
  expect_curve("Month,a,b\nApr-27,60,75\n", hours_from("2027-04-01", 72), expected,
               "column = 'a', peak = 'b'");
  EXPECT_THAT(hourly_curve(3, "curves.gas = { Apr-27 = 60, 'Peak Apr-27' = 75 }"),
              near(expected, 1e-9));
}

TEST(BaseAndPeak, EveryQuoteIsTheAverageOfItsHours) {
  const std::string file = "Delivery,Base,Peak\nApr-27,60,75\nMay-27,52,\nJun-27,66,\nQ2-27,,71\n";
  for (const std::string shape : {"flat", "smooth"}) {
    for (const auto& [key, peak] :
         {std::pair("", PeakHours{}), {", peak_hours = 'Mon-Sat 06:00-22:00'", {6, 6, 22}}}) {
      SCOPED_TRACE(shape + key);
      const Numbers prices =
          hourly_curve(91, "curves.gas = 'c.csv', curve_shape = '" + shape + "'" + key, file);
      EXPECT_THAT((Numbers{mean_of(prices, 0, 1), mean_of(prices, 1, 1), mean_of(prices, 2, 1),
                           mean_of(prices, 0, 1, peak), mean_of(prices, 0, 3, peak)}),
                  near({60, 52, 66, 75, 71}, 1e-8));
    }
  }
}

TEST(BaseAndPeak, AQuarterlyPeakQuoteLeavesEachMonthsBaseQuote) {
  const Numbers prices =
      hourly_curve(91, "curves.gas = { Apr-27 = 60, May-27 = 52, Jun-27 = 66, 'Peak Q2-27' = 71 }");
  EXPECT_THAT((Numbers{mean_of(prices, 0, 1), mean_of(prices, 1, 1), mean_of(prices, 2, 1),
                       mean_of(prices, 0, 3, PeakHours{})}),
              near({60, 52, 66, 71}, 1e-8));
}

TEST(BaseAndPeak, MonthlyStagesHaveTheBaseQuotes) {
  expect_curve("Month,Base,Peak\nJan-27,11,15\nFeb-27,12,16\nMar-27,13,17\n", kThreeMonths,
               {11, 12, 13});
}

TEST(BaseAndPeak, PeakHoursFollowTheLocalClockThroughItsChange) {
  // March 2027 has 743 hours in Berlin, and 23 weekdays. The clocks change on Sunday the 28th.
  const double rest = (60.0 * 743 - 75 * 276) / (743 - 276);
  const std::string file = "Month,Base,Peak\nMar-27,60,75\n";
  for (const std::string day : {"2027-03-26", "2027-03-29"}) {
    expect_curve(file, hours_from(day + "T07:00", 2, "Europe/Berlin"), {rest, 75});
  }
}

}  // namespace
}  // namespace pathwise::cases
