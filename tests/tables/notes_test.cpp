// Titles, rows of units, section headings and group headers that change what the numbers mean.
#include "tables/cases.hpp"

namespace pathwise::cases {
namespace {

TEST(FileNotes, ASectionOfAnotherMarketCurrencyOrLoadIsRefused) {
  for (const std::string heading : {"NBP", "Peakload", "in GBP", "NBP p/th\nMonth,Price"}) {
    expect_no_curve("TTF EUR/MWh\nMonth,Price\nJan-27,11\nFeb-27,12\n" + heading + "\nMar-27,80\n",
                    kThreeMonths, {"c.csv:5", "another market"});
  }
}

TEST(FileNotes, OtherSectionsAndFootnotesArePassedOver) {
  expect_curve("Month,Price\nTTF months\nJan-27,12\nTTF quarters\nQ1-27,12\nNBP is on request\n",
               kThreeMonths, {12, 12, 12});
}

TEST(FileNotes, ATitleMaySayThatTheQuotesAreForThePeakOrOfAnotherCommodity) {
  const std::string quotes = "Month,Price\nJan-27,11\nFeb-27,12\nMar-27,13\n";
  expect_advice("Peak futures\n" + quotes, kThreeMonths, "peak", {{11, 12, 13}});
  expect_advice("Brent settlements\n" + quotes, kThreeMonths, "column", {{11, 12, 13}});
  expect_curve("Oil and gas, base and peak\n" + quotes, kThreeMonths, {11, 12, 13});
}

TEST(FileNotes, AGroupHeaderChoosesTheCommoditysColumns) {
  const std::string rest = "\nMonth,Settle,Last,Chg\nQ1-27,70,12,0.5\n";
  expect_curve(",Oil,Gas," + rest, kThreeMonths, {12, 12, 12});
  expect_no_curve(",North,South," + rest, kThreeMonths, {"Settle", "Last", "column"});
}

TEST(FileNotes, AZoneInWordsAndEndsInATitleAreObeyed) {
  const std::string day = hours_from("2027-07-02", 2, "Europe/Berlin");
  const auto file = [](const std::string& top) { return two_days(top, "2027-07-0{} {:02}:00,{}"); };
  expect_curve(file("Prices (London time)\nTime,Price"), day, {123, 124});
  expect_curve(file("Time (Eastern),Price"), day, {118, 119});
  expect_curve(file("Prices are hour ending\nTime,Price"), day, {125, 126});
}

TEST(FileNotes, RelativeMonthsUnderTheTitleOfAnotherMonthAreRefused) {
  const std::string quotes = "\nTenor,Price\nM+0,11\nM+1,12\nM+2,13\n";
  expect_no_curve("Trade date: 2026-11-27" + quotes, kThreeMonths, {"line 1", "trade date"});
  expect_curve("Trade date: 2027-01-01" + quotes, kThreeMonths, {11, 12, 13});
}

TEST(FileNotes, TwoCurrenciesAreRefusedInHeadersAndInATransposedRow) {
  expect_no_curve("Month,Base EUR,Peak GBP\nQ1-27,60,70\n", kThreeMonths, {"EUR", "GBP"});
  expect_no_curve("Month,Jan-27,Feb-27,Mar-27\nGas,31,32,80\nCurrency,EUR,EUR,GBP\n", kThreeMonths,
                  {"EUR", "GBP"});
}

TEST(FileNotes, EachOfJoinedFilesKeepsItsOwnZoneAndCurrency) {
  const auto joined = [](const std::string& simulation, const std::string& first,
                         const std::string& second) {
    return read_market(simulation, "curves.gas = ['a.csv', 'b.csv']",
                       {{"a.csv", first}, {"b.csv", second}})
        .prices[0];
  };
  EXPECT_THAT(joined(hours_from("2027-07-01T01:00", 4, "Europe/Berlin"),
                     "Times in CET\nTime,Price\n2027-07-01 01:00,1\n2027-07-01 02:00,2\n",
                     "Times in UTC\nTime,Price\n2027-07-01 01:00,3\n2027-07-01 02:00,4\n"),
              near({1, 2, 3, 4}));
  for (const std::string top :
       {"Month,Price (@)\n", "Gas in @\nMonth,Price\n", "Month,Price\n,@\n"}) {
    expect_mentions(refusal([&] {
                      joined(kThreeMonths, replaced(top, "@", "EUR/MWh") + "Jan-27,31\n",
                             replaced(top, "@", "p/th") + "Feb-27,80\nMar-27,81\n");
                    }),
                    {"b.csv", "one currency"});
  }
}

}  // namespace
}  // namespace pathwise::cases
