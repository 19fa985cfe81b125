// Where a file can be read in two ways it is refused, and the message's keys give each reading.
#include "tables/cases.hpp"

namespace pathwise::cases {
namespace {

/// January to March 2027. `row` formats the month from 1, and a price that counts from 11.
std::string quarter(const std::string& header, const std::string& row) {
  return rows(header, 3, [&](int k) { return fmt::format(fmt::runtime(row), k + 1, 11 + k); });
}

TEST(FollowedAdvice, TakesAColumnOfAnotherName) {
  const std::string coal = quarter("Month,Coal", "2027-0{},{}");
  expect_no_curve(coal, kThreeMonths, {"c.csv:1", "Coal", "gas"});
  expect_advice(coal, kThreeMonths, "column", {{11, 12, 13}});
  expect_advice(quarter("Month,North,South", "2027-0{},{},50"), kThreeMonths, "column",
                {{11, 12, 13}});

  expect_advice("Hub,Jan-27,Feb-27,Mar-27\nNorth,11,12,13\nSouth,5,6,7\n", kThreeMonths, "where",
                {{11, 12, 13}});
}

TEST(FollowedAdvice, DoesNotTakeAnIdentifierForThePrice) {
  expect_advice(quarter("Month,Node ID,North,South", "2027-0{},61001,{},50"), kThreeMonths,
                "column", {{11, 12, 13}});
}

TEST(FollowedAdvice, KeepsOneProduct) {
  for (const std::string other : {"PEG,Feb-27,36\n", "PEG,Q1-27,36\n"}) {
    const std::string file = "Hub,Delivery,Price\nTTF,Q1-27,31\nTTF,Q2-27,32\n" + other;
    expect_no_curve(file, kThreeMonths, {"c.csv:4", "Hub"});
    expect_advice(file, kThreeMonths, "where", {{31, 31, 31}});
  }
}

TEST(FollowedAdvice, KeepsOneCurrency) {
  for (const std::string header : {"currency", "unit"}) {
    const std::string file = rows("time,price," + header, 48, [&](int k) {
      return fmt::format("2027-05-0{} {:02}:00,{},{}{}", 1 + k / 24, k % 24, 100 + k,
                         k < 24 ? "PLN" : "EUR", header == "unit" ? "/MWh" : "");
    });
    const std::string both_days = hours_from("2027-05-01", 48);
    expect_no_curve(file, both_days, {"c.csv:26", "PLN", "EUR"});
    const Texts advice = advice_in(refusal([&] { read_quotes(file, both_days); }), "where");
    ASSERT_FALSE(advice.empty());
    expect_curve(file, hours_from("2027-05-01", 24), counting(100, 24), advice[0]);
  }
}

TEST(FollowedAdvice, LeavesOutAMisspeltRow) {
  for (const std::string name : {"gsa", "gass"}) {
    const std::string file =
        "commodity,delivery,price\ngas,Q1-27,61\n" + name + ",Feb-27,90\ncoal,Q1-27,99\n";
    expect_no_curve(file, kThreeMonths, {"c.csv:3", name});
    expect_advice(file, kThreeMonths, "where", {{61, 61, 61}});
  }
}

TEST(FollowedAdvice, SettlesTheDecimalMark) {
  expect_advice(quarter("Monat;Preis;Volumen", "2027-0{};8.{}0;1.300,5"), kThreeMonths, "decimal",
                {{8.11, 8.12, 8.13}, {8110, 8120, 8130}});
  expect_advice(quarter("Month,Price", "2027-0{},\"8,{}0\""), kThreeMonths, "decimal",
                {{8110, 8120, 8130}, {8.11, 8.12, 8.13}});
}

TEST(FollowedAdvice, SettlesTheOrderOfDayAndMonth) {
  // Twelve days of January, or the twelve months.
  const std::string file =
      rows("date,gas", 12, [](int k) { return fmt::format("{:02}/01/2027,{}", k + 1, 11 + k); });
  expect_advice(file, hours_from("2027-01-01", 3, "", "day"), "date_order",
                {{11, 12, 13}, {11, 11, 11}});
}

TEST(FollowedAdvice, SettlesWhichEndOfItsIntervalATimeNames) {
  const std::string file = rows("time,price", 24, [](int k) {
    return fmt::format("2027-05-0{} {:02}:00,{}", 1 + (k + 1) / 24, (k + 1) % 24, 100 + k);
  });
  expect_advice(file, hours_from("2027-05-01T02:00", 2), "times", {{102, 103}, {101, 102}});
  expect_advice("date,gas\n2027-01-03,11\n2027-01-10,12\n2027-01-17,13\n2027-01-24,14\n",
                hours_from("2027-01-05", 1, "", "day"), "times", {{12}, {11}});
}

TEST(FollowedAdvice, ReadsNumberedPeriodsAsThePartsOfOneDay) {
  const auto periods = [](int count) {
    return rows("period,price", count, [](int k) { return fmt::format("{},{}", k + 1, 100 + k); });
  };
  const std::string simulation = hours_from("2027-05-21", 3, "Europe/Madrid");
  expect_advice(periods(96), simulation, "resolution", {{101.5, 105.5, 109.5}});
  expect_advice(periods(48), simulation, "resolution", {{100.5, 102.5, 104.5}});
}

TEST(FollowedAdvice, ReadsDatesAsTheirQuarters) {
  expect_advice("date,gas\n2027-01-01,11\n2027-04-01,14\n2027-07-01,17\n",
                "start = 2027-01-01, stages = 5", "resolution", {{11, 11, 11, 14, 14}});
}

TEST(FollowedAdvice, HoldsAPriceThatIsLeftOutWhereItRepeats) {
  const std::string file = rows("time,price", 8, [](int k) {
    return fmt::format("2027-02-10T{:02}:00:00+01:00,{}", k < 3 ? k : k + 3, 10 * (k + 1));
  });
  expect_advice(file, hours_from("2027-02-10", 8, "Europe/Brussels"), "interpolate",
                {{10, 20, 30, 30, 30, 30, 40, 50}});
}

TEST(FollowedAdvice, DrawsALineAcrossAMissingMonth) {
  expect_advice("month,gas\n2027-01,11\n2027-03,15\n", kThreeMonths, "interpolate", {{11, 13, 15}});
}

TEST(FollowedAdvice, SaysWhenGasDaysBegin) {
  const std::string file = rows("Gas day,Hour,gas", 48, [](int k) {
    return fmt::format("2027-01-0{},{},{}", 1 + k / 24, 1 + k % 24, 100 + k);
  });
  expect_advice(file, hours_from("2027-01-02T04:00", 4), "day_starts", {counting(122, 4)});
}

TEST(FollowedAdvice, SettlesWhetherEstKeepsWinterTime) {
  expect_advice(two_days("time (EST),price", "2027-07-{:02} {:02}:00,{}"),
                hours_from("2027-07-01T10:00Z", 2), "time_zone", {{106, 107}, {105, 106}});
}

TEST(FollowedAdvice, ReadsUnixTimesUnderAnyHeader) {
  const std::string file =
      rows("zz,gas", 4, [](int k) { return fmt::format("{},{}", 1798761600 + 3600 * k, 100 + k); });
  expect_advice(file, hours_from("2027-01-01T02:00", 2, "Europe/Vienna"), "time_format",
                {{101, 102}});
}

TEST(FollowedAdvice, TakesALonePeakQuoteForAllHours) {
  for (const char* file :
       {"Contract,gas\nPeak Jul-27,121\n", "Product,Delivery,Price\nPeak,Jul-27,121\n"}) {
    expect_no_curve(file, hours_from("2027-07-01", 24), {"c.csv:2", "peak", "base"});
    expect_advice(file, hours_from("2027-07-01", 24), "peak", {Numbers(24, 121)});
  }
}

TEST(FollowedAdvice, DiscountsNothingWhereFactorsOrRatesCannotBeUsed) {
  for (const auto& [file, cause] : std::vector<std::pair<std::string, std::string>>{
           {"Month,Price,Discount\nJan-27,11,0.9\nFeb-27,12,0.7\nMar-27,13,0.8\n", "Discount"},
           {quarter("delivery,gas,zero rate", "2027-0{},{},0.08"), "zero rate"},
           {quarter("delivery,gas,interest rate", "2027-0{},{},8%"), "interest rate"},
           {quarter("commodity,delivery,price", "gas,2027-0{},{}") +
                "discount factor,2027-01,1\ndiscount factor,2027-02,0.99\n",
            "discount factor"}}) {
    expect_no_curve(file, kThreeMonths, {"c.csv:", cause, "interest_rate"});
    expect_advice(file, kThreeMonths, "discount", {{11, 12, 13}});
    EXPECT_THAT(read_quotes(file, kThreeMonths, "discount = false").discount, near({1, 1, 1}));
  }
}

TEST(FollowedAdvice, UsesACurveThatWasQuotedLongAfterTheStart) {
  const std::string file = quarter("Trade date,Delivery,Price", "2027-12-30,2028-0{},{}");
  expect_no_curve(file, "start = 2027-01-01, stages = 14",
                  {"c.csv:2", "2027-12-30", "simulation.start"});
  expect_advice(quarter("Trade date,Delivery,Price", "2026-12-30,2027-0{},{}"),
                "start = 2026-10-01, stages = 5", "trade_date", {{11, 11, 11, 11, 12}}, "",
                "2027-01");
}

TEST(FollowedAdvice, SettlesTheYearOfBareMonths) {
  const Texts names{"Feb", "Mar", "Apr", "May", "Jun", "Jul",
                    "Aug", "Sep", "Oct", "Nov", "Dec", "Jan"};
  const std::string file =
      rows("Month,gas", 24, [&](int k) { return fmt::format("{},{}", names[k % 12], 100 + k); });
  expect_advice(file, kThreeMonths, "year", {{111, 112, 113}});
  expect_curve(file, "start = 2027-02-01, stages = 2", {100, 101}, "year = 2027");
}

TEST(FollowedAdvice, ChoosesASheet) {
  const auto sheet = [](const std::string& name, const std::string& price) {
    return SheetXml{"name='" + name + "'",
                    sheet_row({"Month", "Price"}) + sheet_row({"Q1-27", price})};
  };
  expect_advice(zipped(parts_of({sheet("Monday", "11"), sheet("Tuesday", "12")})), kThreeMonths,
                "sheet", {{11, 11, 11}});
}

TEST(FollowedAdvice, ChoosesAmongColumnsOfDeliveries) {
  expect_advice("a,b,gas\nJan-27,Dec-26,11\nFeb-27,Jan-27,12\nMar-27,Feb-27,13\n",
                "start = 2027-01-01, stages = 2", "delivery", {{11, 12}});
}

}  // namespace
}  // namespace pathwise::cases
