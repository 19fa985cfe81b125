// Files whose times are easily misread: ends of intervals, zones, changes of clock and resolution.
#include "tables/cases.hpp"

namespace pathwise::cases {
namespace {

const std::string kBerlin = "Europe/Berlin";

TEST(FileTimes, AemosSettlementDatesEndTheirIntervals) {
  const std::string file =
      "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE\nA1,2027/05/13 23:50:00,800.5,11,TRADE\n"
      "A1,2027/05/13 23:55:00,801.5,12,TRADE\nA1,2027/05/14 00:00:00,802.5,13,TRADE\n"
      "A1,2027/05/14 00:05:00,803.5,14,TRADE\n";
  expect_curve(file, hours_from("2027-05-13T23:50", 3, "", "5min"), {12, 13, 14}, "column = 'RRP'");
  expect_curve(file, hours_from("2027-05-13T23:50", 1, "", "15min"), {13}, "column = 'RRP'");
}

TEST(FileTimes, AColumnThatSpellsOutTheIntervalWinsOverItsEnd) {
  const std::string file =
      "dtime,period,rce_pln,business_date\n2027-05-20 00:15:00,00:00 - 00:15,11,2027-05-20\n"
      "2027-05-20 00:30:00,00:15 - 00:30,12,2027-05-20\n"
      "2027-05-20 00:45:00,00:30 - 00:45,13,2027-05-20\n";
  expect_curve(file, hours_from("2027-05-20T00:15", 2, "Europe/Warsaw", "15min"), {12, 13},
               "column = 'rce_pln'");
}

TEST(FileTimes, ABusinessDateBesideIntervalsDoesNotSelectOneDay) {
  const std::string file = rows("dtime,period,price,business_date", 48, [](int k) {
    return fmt::format("2027-05-{} {:02}:00,{:02}:00 - {:02}:00,{},2027-05-{}", 20 + (k + 1) / 24,
                       (k + 1) % 24, k % 24, k % 24 + 1, 100 + k, 20 + k / 24);
  });
  expect_curve(file, hours_from("2027-05-20T00:00", 48), counting(100, 48));
}

TEST(FileTimes, AFlagSaysWhichRowIsTheRepeatedHour) {
  const std::string file =
      "deliveryDate,hourEnding,settlementPointPrice,DSTFlag\n2027-11-07,01:00,11,False\n"
      "2027-11-07,02:00,13,True\n2027-11-07,02:00,12,False\n2027-11-07,03:00,14,False\n";
  for (const std::string& each : {file, replaced(replaced(file, "False", "N"), "True", "Y")}) {
    expect_curve(each, hours_from("2027-11-07", 4, "America/Chicago"), {11, 12, 13, 14});
  }
}

/// 31 October 2027, which has 25 hours in Berlin, and the day before it.
std::string long_day(const std::function<int(int)>& number_of_hour) {
  return rows("Date,Hour Ending,Price", 49, [&](int k) {
    return fmt::format("2027-10-{},{},{}", k < 24 ? 30 : 31,
                       k < 24 ? k + 1 : number_of_hour(k - 24), 100 + k);
  });
}

TEST(FileTimes, AnHour25AmongTheSmallHoursIsTheRepeatedOne) {
  expect_curve(long_day([](int k) { return k < 3 ? k + 1 : (k == 3 ? 25 : k); }),
               hours_from("2027-10-30", 49, kBerlin), counting(100, 49));
}

TEST(FileTimes, HoursAreNumberedByTheClockOrAsTheyElapse) {
  const std::string simulation = hours_from("2027-10-30", 49, kBerlin);
  for (const bool is_stated : {false, true}) {
    expect_curve(long_day([](int k) { return k + 1; }), simulation, counting(100, 49),
                 is_stated ? "hours = 'elapsed'" : "");
    expect_curve(long_day([](int k) { return k < 3 ? k + 1 : k; }), simulation, counting(100, 49),
                 is_stated ? "hours = 'clock'" : "");
  }
  const std::string spring =
      "Date,Hour,Price\n2027-03-28,1,11\n2027-03-28,2,12\n2027-03-28,{},13\n";
  const std::string three = hours_from("2027-03-28", 3, kBerlin);
  const std::string keys = "resolution = 'hour', times = 'ending', hours = ";
  expect_curve(replaced(spring, "{}", "3"), three, {11, 12, 13}, keys + "'elapsed'");
  expect_curve(replaced(spring, "{}", "4"), three, {11, 12, 13}, keys + "'clock'");
}

TEST(FileTimes, AZoneInAColumnACellAHeaderOrATitleIsTheFilesClock) {
  // The horizon begins at 10:00 UTC on the first day, so the first price is 110 plus the offset.
  for (const auto& [header, zone, offset] : std::vector<std::tuple<std::string, std::string, int>>{
           {"Delivery,timezone,gas", ",Europe/Berlin", 2},
           {"Delivery,timezone,gas", ",America/New_York", -4},
           {"Delivery,timezone,gas", ",CET", 2},  // It means the local clock, even in summer.
           {"time,price", " AEST", 10},
           {"time,price", " JST", 9},
           {"MTU (CET/CEST),price", "", 2},
           {"MTU (EET/EEST),price", "", 3},
           {"Day-ahead prices (all times in UTC)\ntime,price", "", 0},
           {"Time zone: Europe/London\ntime,price", "", 1}}) {
    const std::string file = two_days(header, "2027-07-{:02} {:02}:00" + zone + ",{}");
    expect_curve(file, hours_from("2027-07-01T10:00Z", 4), counting(110 + offset, 4));
    expect_curve(file, hours_from("2027-07-01T12:00", 4, kBerlin), counting(110 + offset, 4));
  }
}

TEST(FileTimes, AZoneThatIsNotKnownIsRefused) {
  expect_no_curve(two_days("time,price", "2027-07-{:02} {:02}:00 QQST,{}"),
                  hours_from("2027-07-01T10:00Z", 4), {"c.csv:2", "QQST"});
}

TEST(FileTimes, ZonesMayBeMarkedOnlyNearAChangeOfClock) {
  const std::string header = "MTU (CET/CEST),Area,Day-ahead Price (EUR/MWh),Intraday Price\n";
  expect_curve(header +
                   "28/03/2027 00:00:00 - 28/03/2027 01:00:00 (CET),BZN|A,11,\n"
                   "28/03/2027 01:00:00 (CET) - 28/03/2027 03:00:00 (CEST),BZN|A,12,\n"
                   "28/03/2027 03:00:00 (CEST) - 28/03/2027 04:00:00,BZN|A,13,\n"
                   "28/03/2027 04:00:00 - 28/03/2027 05:00:00,BZN|A,14,\n",
               hours_from("2027-03-28", 4, kBerlin), {11, 12, 13, 14});
  expect_curve(header +
                   "31/10/2027 01:00:00 - 31/10/2027 02:00:00 (CEST),BZN|A,11,\n"
                   "31/10/2027 02:00:00 (CEST) - 31/10/2027 02:00:00 (CET),BZN|A,12,\n"
                   "31/10/2027 02:00:00 (CET) - 31/10/2027 03:00:00,BZN|A,13,\n"
                   "31/10/2027 03:00:00 - 31/10/2027 04:00:00,BZN|A,14,\n",
               hours_from("2027-10-31T01:00", 4, kBerlin), {11, 12, 13, 14});
}

TEST(FileTimes, APriceForTheSkippedHourIsLeftOutWithAWarning) {
  expect_curve(
      "Date,Price\n2027-03-28 01:00,11\n2027-03-28 02:00,99\n2027-03-28 03:00,12\n"
      "2027-03-28 04:00,13\n",
      hours_from("2027-03-28T01:00", 3, kBerlin), {11, 12, 13}, "", "c.csv:3");
}

const std::string kWrongEnd = rows("Datum von;Datum bis;Zone A [€/MWh]", 7, [](int k) {
  return fmt::format("20.03.2027 0{}:00;{}.03.2027 0{}:00;1{},5", k, k == 4 ? 19 : 20, k + 1, k);
});

TEST(FileTimes, OneWrongEndIsMendedWithAWarning) {
  expect_curve(kWrongEnd, hours_from("2027-03-20", 7), counting(10.5, 7), "", "c.csv:6");
}

TEST(FileTimes, AWrongEndBeyondTheHorizonGetsAWarningToo) {
  expect_curve(kWrongEnd, hours_from("2027-03-20", 3), counting(10.5, 3), "", "c.csv:6");
}

TEST(FileTimes, EndsAsTheClockShowsThemMayBeginInTheRepeatedHour) {
  const std::string file = rows("Interval ending,Price", 5, [](int k) {
    return fmt::format("2023-11-05 {},{}",
                       std::array{"01:30", "01:00", "01:30", "02:00", "02:30"}[k], k + 1);
  });
  EXPECT_THAT(prices_of(file, hours_from("2023-11-05T06:00:00Z", 5, "", "30min"),
                        "time_zone = 'America/Chicago'"),
              near(counting(1, 5)));
}

TEST(FileTimes, SummerTimeGoesOnAfter2037) {
  const std::string file = two_days("delivery,price", "2041-07-{:02}T{:02}:00Z,{}");
  expect_curve(file, hours_from("2041-07-02", 1, kBerlin, "day"), {122 + 11.5});
  expect_curve(file, hours_from("2041-07-01", 1, "America/Chicago", "day"), {105 + 11.5});
}

TEST(FileTimes, TheSmallHoursOfAGasDayFallOnTheNextDate) {
  for (const int first : {6, 5}) {
    const std::string file = rows("Gas day,Time,gas", 48, [&](int k) {
      return fmt::format("2027-01-0{},{:02}:00,{}", 1 + k / 24, (first + k) % 24, 100 + k);
    });
    expect_curve(file, hours_from(fmt::format("2027-01-01T0{}:00", first), 26, kBerlin),
                 counting(100, 26));
  }
}

TEST(FileTimes, ADateAnHourAndAnIntervalGiveTheDeliveryTogether) {
  const std::string simulation = hours_from("2027-05-20", 96, "America/Chicago", "15min");
  expect_curve(rows("DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointPrice,DSTFlag", 96,
                    [](int k) {
                      return fmt::format("05/20/2027,{},{},{},N", 1 + k / 4, 1 + k % 4, 100 + k);
                    }),
               simulation, counting(100, 96));
  expect_curve(rows("Fecha;Periodo;Precio", 96,
                    [](int k) {
                      return fmt::format("20/05/2027;H{}Q{};{},25", 1 + k / 4, 1 + k % 4, 100 + k);
                    }),
               simulation, counting(100.25, 96));
}

TEST(FileTimes, UnixTimesAreReadInSecondsOrMilliseconds) {
  for (const char* zeros : {"", "000"}) {
    // 1,798,761,600 is the beginning of 2027 in UTC.
    const std::string file = rows("start_timestamp,end_timestamp,marketprice", 6, [&](int k) {
      return fmt::format("{1}{0},{2}{0},{3}", zeros, 1798761600 + 3600 * k, 1798765200 + 3600 * k,
                         100 + k);
    });
    expect_curve(file, hours_from("2027-01-01T02:00", 3, "Europe/Vienna"), {101, 102, 103},
                 "column = 'marketprice'");
  }
}

TEST(FileTimes, TheSpellingMayChangeWithinAColumn) {
  expect_curve(
      "Time,Price\n2026-12-31 22:00:00,11\n2026-12-31 23:00:00,12\n01/01/2027 00:00,13\n"
      "01/01/2027 01:00,14\n",
      hours_from("2026-12-31T22:00", 4), {11, 12, 13, 14});
}

TEST(FileTimes, ASpreadsheetsRoundingOfTimesIsUndone) {
  std::string drifting = sheet_row({"Delivery", "gas"});
  std::string strict = drifting;
  for (int k = 0; k < 200; ++k) {
    const std::string price = fmt::format("<c><v>{}</v></c>", 100 + k);
    drifting += sheet_row({fmt::format("<c s='4'><v>{}</v></c>", 46388 + k * 0.04166661), price});
    const bool is_early = k % 3 == 1;
    strict += sheet_row({fmt::format("<c t='d' s='4'><v>2027-01-0{}T{:02}:{}</v></c>", 1 + k / 24,
                                     k % 24 - (is_early ? 1 : 0),
                                     is_early ? "59:59.99999979045242400" : "00:00.000000209"),
                         price});
  }
  for (const std::string& sheet : {drifting, strict}) {
    expect_curve(zipped(parts_of({{"name='a'", sheet}})), hours_from("2027-01-01", 200),
                 counting(100, 200));
  }
}

TEST(FileResolutions, HourlyPricesInRowsOfQuarterHoursHoldForTheirHours) {
  const std::string file = rows("Datum von;Datum bis;Zone A [€/MWh];Zone B [€/MWh]", 12, [](int k) {
    return fmt::format("16.05.2027 1{}:{:02};16.05.2027 1{}:{:02};{};70,5", k / 4, k % 4 * 15,
                       (k + 1) / 4, (k + 1) % 4 * 15, k % 4 == 0 ? fmt::format("{},5", k) : "-");
  });
  expect_curve(file, hours_from("2027-05-16T10:00", 3), {0.5, 4.5, 8.5}, "column = 'Zone A'");
  expect_curve(file, hours_from("2027-05-16T10:30", 3, "", "15min"), {0.5, 0.5, 4.5},
               "column = 'Zone A'");
}

TEST(FileResolutions, HoursMayBeFollowedByQuarterHours) {
  const std::string file =
      "time,price\n2027-09-30 21:00,9\n2027-09-30 22:00,10\n2027-09-30 23:00,20\n"
      "2027-10-01 00:00,1\n2027-10-01 00:15,2\n2027-10-01 00:30,3\n2027-10-01 00:45,4\n";
  expect_curve(file, hours_from("2027-09-30T22:30", 10, "", "15min"),
               {10, 10, 20, 20, 20, 20, 1, 2, 3, 4});
  expect_curve(file, hours_from("2027-09-30T21:00", 4), {9, 10, 20, 2.5});
}

TEST(FileResolutions, AFirstDateBeforeWholeMonthsIsTheBalanceOfItsMonth) {
  for (const int day : {28, 12}) {
    Numbers prices(32 - day, 21);
    prices.push_back(29);
    expect_curve(fmt::format("contract_start,price\n2027-01-{},21\n2027-02-01,29\n2027-03-01,22\n"
                             "2027-04-01,25\n",
                             day),
                 hours_from(fmt::format("2027-01-{}", day), 33 - day, "", "day"), prices);
  }
}

TEST(FileResolutions, AnInlineDayBesideTheRestOfItsMonthIsOneDay) {
  const std::string days = hours_from("2027-06-01", 3, "", "day");
  EXPECT_THAT(read_market(days, "curves.gas = { 2027-06-01 = 31, '2027-06-02 to 2027-06-30' = 24 }")
                  .prices[0],
              near({31, 24, 24}));
  expect_curve("delivery,gas\n2027-06-01,31\n2027-06-02 to 2027-06-30,24\n", days, {31, 24, 24});
}

TEST(FileResolutions, DayFuturesAreReadWhateverTheFilesLength) {
  for (const int dates : {1, 2, 5, 9}) {
    const std::string file = rows("TimeStamp,Begin,End,Settlement", 3 * dates, [](int k) {
      const int date = 20 - k / 3;
      return fmt::format("2027-06-{},2027-06-{},2027-06-{},{}", date, date + k % 3,
                         date + k % 3 + 1, 100 + k);
    });
    expect_curve(file, hours_from("2027-06-20", 3, "", "day"), {100, 101, 102});
  }
}

TEST(FileResolutions, RelativeMonthsCountFromTheTradeDate) {
  const std::string file = rows("Trade date,Contract,Price", 4, [](int k) {
    return fmt::format("2026-12-31,M+{},{}", k + 1, 30 + k);
  });
  expect_curve(file, kThreeMonths, {30, 31, 32});
}

TEST(FileResolutions, AStripOfTwoMonthCodesIsNotTakenForItsLastMonth) {
  for (const std::string strip : {"XH28", "X27-H28"}) {
    const std::string file = "Contract,gas\nU27,3\nV27,3.5\n" + strip + ",4.5\n";
    Numbers prices;
    const std::string message = refusal(
        [&] { prices = prices_of(file, "start = 2027-09-01, stages = 7", "interpolate = true"); });
    if (message.empty()) {
      EXPECT_THAT(prices, near({3, 3.5, 4.5, 4.5, 4.5, 4.5, 4.5}));
    } else {
      expect_mentions(message, {"c.csv:4", strip});
    }
  }
}

}  // namespace
}  // namespace pathwise::cases
