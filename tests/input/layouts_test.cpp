// Tables of quotes as exchanges, vendors and desks lay them out.
#include <numeric>
#include <sstream>

#include "input/market.hpp"
#include "support/runexp.hpp"

namespace pathwise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string kMonths = "start = 2027-11-01, stages = 3";
const std::vector<double> kGas{3.125, 3.75, 4.5};

void expect_gas(const std::string& file, const std::string& keys = "") {
  for (const std::string& simulation : {kMonths, std::string("stages = 3")}) {
    EXPECT_EQ(refusal([&] {
                const InitialCurves curves = read_quotes(file, simulation, keys);
                EXPECT_EQ(curves.prices[0], kGas) << file;
                EXPECT_EQ(curves.first_month, 11) << file;
              }),
              "")
        << file;
  }
}

/// Rows for November, December and January in a shuffled order. `row` has their cell and the price.
std::string table_with(const std::string& header, const std::string& row,
                       const std::vector<std::string>& cells) {
  std::string file = header + '\n';
  for (const int month : {1, 2, 0}) {
    file += fmt::format(fmt::runtime(row + '\n'), cells[month], kGas[month]);
  }
  return file;
}

TEST(Layouts, DeliveriesAreFoundUnderAnyHeaderAndInAnyPosition) {
  for (const std::vector<std::string>& cells : std::vector<std::vector<std::string>>{
           {"NGX7", "NGZ7", "NGF8"},
           {"NGX27 (Nov '27)", "NGZ27 (Dec '27)", "NGF28 (Jan '28)"},
           {"C X7 Comdty", "C Z7 Comdty", "C F8 Comdty"},
           {"TTF Nov-27", "TTF Dec-27", "TTF Q1-28"},
           {"11/27", "12/27", "01/28"},
           {"202711", "202712", "202801"},
           {"46692.25", "46722.25", "46753.25"},
           {"2027-10-31T23:00:00Z", "2027-11-30T23:00:00Z", "2027-12-31T23:00:00Z"},
           {"2027-11-01T00:00:00.000+0100", "2027-12-01T00:00:00.000+0100",
            "2028-01-01T00:00:00.000+0100"}}) {
    for (const std::string header : {"Contract", "Delivery", "zz", ""}) {
      expect_gas(table_with(header + ",gas", "{},{}", cells));
      expect_gas(table_with("gas,volume,note," + header, "{1},500,x,{0}", cells));
    }
  }
}

TEST(Layouts, APossibleDeliveryColumnIsNeverIgnored) {
  for (const std::vector<std::string>& cells :
       std::vector<std::vector<std::string>>{{"front", "second", "third"},
                                             {"NG01", "NG02", "NG03"},
                                             {"listopad", "grudzień", "styczeń"},
                                             {"T4 27", "T1 28", "T2 28"},
                                             {"2709", "2710", "2711"},
                                             {"1825027200", "1827619200", "1830297600"}}) {
    for (const std::string header : {"Contract", "zz", ""}) {
      for (const std::string& file : {table_with(header + ",gas", "{},{}", cells),
                                      table_with("gas,volume," + header, "{1},500,{0}", cells)}) {
        expect_no_curve(file, "stages = 3", {"c.csv:2", cells[1], "could say when", "delivery ="});
        EXPECT_THAT(prices_of(file, "stages = 3", "delivery = false"),
                    ElementsAre(3.75, 4.5, 3.125));
      }
    }
  }
  expect_no_curve("Contract,gas\nNov-27,3\nBOM,4\nDec-27,5\n", kMonths, {"c.csv:3", "BOM"});
  expect_no_curve("date,Contract,gas\n2027-11-01,front,3\n2027-12-01,second,4\n", kMonths,
                  {"front"});
  expect_no_curve("Contract,gas\n,3\n,4\n,5\n", kMonths, {"c.csv:2", "an empty cell"});
  expect_no_curve("zz,gas\n1,3\n2,4\n3,5\n", kMonths, {"may or may not be"});
  expect_no_curve("week,gas\n1,3\n2,4\n3,5\n", "stages = 3", {"not as long as a stage"});
}

TEST(Layouts, ADeliveryWinsOverAnExpiryOrATradeDate) {
  const std::vector<std::string> expiries{"2027-10-27", "2027-11-26", "2027-12-29"};
  for (const std::string delivery : {"2027-11-01,2027-12-01,2028-01-01", "Nov-27,Dec-27,Jan-28"}) {
    const std::size_t size = delivery.find(',');
    std::vector<std::string> cells(3);
    for (std::size_t month = 0; month < 3; ++month) {
      cells[month] = expiries[month] + "," + delivery.substr(month * (size + 1), size);
    }
    for (const char* header :
         {"Last trade,Delivery start", "Expiry,zz", "Date,Contract", "Maturity,Month"}) {
      expect_gas(table_with(std::string(header) + ",gas", "{},{}", cells));
    }
  }
  const std::string only_expiries = table_with("Expiry,gas", "{},{}", expiries);
  EXPECT_EQ(prices_of(only_expiries, "stages = 3"), kGas);
  EXPECT_FALSE(read_quotes(only_expiries, "stages = 3").first_month);
  expect_no_curve(only_expiries, kMonths, {"is an expiry"});
  expect_no_curve(table_with("Trade date,gas", "{},{}", expiries), kMonths, {"a day of trading"});
  const std::string two = "a,b,gas\nNov-27,Dec-27,3\nDec-27,Jan-28,4\n";
  expect_no_curve(two, "stages = 2", {"either could say", "delivery = \"a\""});
  EXPECT_EQ(read_quotes(two, "stages = 2", "delivery = 'b'").first_month, 12);
}

TEST(Layouts, SeveralColumnsMayGiveTheDeliveryTogether) {
  expect_gas(table_with("year,month,gas", "{},{}", {"27,11", "27,12", "28,1"}));
  expect_gas(table_with("Year,Code,gas", "{},{}", {"2027,X", "2027,Z", "2028,F"}));
  expect_gas(
      table_with("From,To,gas", "{},{}",
                 {"01/11/2027,30/11/2027", "01/12/2027,31/12/2027", "01/01/2028,31/01/2028"}));
  expect_gas(
      table_with("Begin,End,gas", "{},{}",
                 {"2027-11-01,2027-12-01", "2027-12-01,2028-01-01", "2028-01-01,2028-04-01"}));
  expect_gas(table_with("Type,Start,gas", "{},{}",
                        {"Month,2027-11-01", "Month,2027-12-01", "Year,2028-01-01"}));
}

TEST(Layouts, ExportsGiveTheirSettlementOrOnlyPriceWithoutCashAndTotals) {
  expect_gas(
      "MONTH,OPEN,LAST,CHANGE,SETTLE,PRIOR SETTLE,EST. VOLUME\nNOV "
      "27,3.1,3.2A,+.05,3.125,3,\"1,200\"\n"
      "DEC 27,3.7,3.8B,UNCH,3.750,3,900\nJAN 28,-,-,-.02,4.5,3,0\nTotal,,,,,,\"2,100\"\n");
  expect_gas(
      "Contract,Last,Change,High,Previous,Time\n\"NGY00 (Cash)\",2.900s,0.1,3,3,10/20/27\n"
      "\"NGX27 (Nov '27)\",3.125s,0.1,3,3,10/20/27\n\"NGZ27 (Dec '27)\",3.750s,0.1,4,3,10/19/27\n"
      "\"NGF28 (Jan '28)\",4.500s,0.1,5,3,10/20/27\n\"Downloaded as of 10-20-2027 04:10pm CST\"\n");
  const std::string sides = "Month,Bid,Ask\nNov-27,3,3.125\nDec-27,3,3.75\nJan-28,3,4.5\n";
  expect_no_curve(sides, kMonths, {"\"Bid\" and \"Ask\"", "column = \"Bid\""});
  expect_no_curve(sides, kMonths, {"which c.csv:1 lacks", "\"Ask\""}, "column = 'Aks'");
  expect_gas(sides, "column = 'ask'");
  expect_gas("2027-11,3.125\n2027-12,3.75\n2028-01,4.5\n");
  expect_no_curve("Month,corn\nNov-27,450\n", "stages = 1", {"column = \"corn\""});
}

TEST(Layouts, WideLongTransposedAndSeparateFilesAgree) {
  const Files files{
      {"wide", "month,oil,gas\nNov-27,70,3.125\nDec-27,71,3.75\nJan-28,72,4.5\n"},
      {"long",
       "price,month,commodity\n3.125,Nov-27,Gas\n70,Nov-27,oil\n9,Nov-27,coal\n71,Dec-27,oil\n"
       "3.75,Dec-27,Gas\n72,Jan-28,oil\n4.5,Jan-28,Gas\n"},
      {"transposed",
       "Commodity,Unit,Jan-28,Nov-27,Dec-27\noil,$/bbl,72,70,71\ngas,$/MMBtu,4.5,3.125,3.75\n"},
      {"names last", "Jan-28,Dec-27,Nov-27,Commodity\n$,$,$,\n4.5,3.75,3.125,gas\n72,71,70,oil\n"},
      {"years above", ",2027,,2028\n,Nov,Dec,Jan\ngas,3.125,3.75,4.5\noil,70,71,72\n"},
      {"side by side",
       "Month,oil,,Contract,gas\nNov-27,70,,Jan-28,4.5\nDec-27,71,,Dec-27,3.75\n"
       "Jan-28,72,,Nov-27,3.125\n"},
      {"oil", "Month,Settle\nNov-27,70\nDec-27,71\nJan-28,72\nFeb-28,73\n"},
      {"late oil", "Month,Settle\nDec-27,71\nJan-28,72\nFeb-28,73\n"}};
  const auto read = [&](const std::string& curves) {
    return read_market("stages = 3", "curves = " + curves, files, {"gas", "oil"}).prices;
  };
  for (const char* curves :
       {"'wide'", "'long'", "'transposed'", "'names last'", "'years above'", "'side by side'",
        "{ file = 'long' }", "{ gas = 'long', oil = 'oil' }"}) {
    EXPECT_EQ(read(curves), (Prices{kGas, {70, 71, 72}})) << curves;
  }
  expect_mentions(refusal([&] { read("'oil'"); }), {"no column is headed \"gas\""});
  expect_mentions(refusal([&] { read("{ gas = 'long', oil = 'late oil' }"); }),
                  {"begin at different times", "simulation.start"});
}

TEST(Layouts, AFileOfManyProductsNeedsWhereAndSaysSo) {
  const std::string file =
      "SYMBOL,CONTRACT,SETTLE\nCL,Nov-27,70\nNG,Nov-27,3.125\nNG,Dec-27,3.75\nCL,Dec-27,71\nNG,Jan-"
      "28,4.5\n";
  expect_no_curve(file, kMonths, {"c.csv:3", "one curve", "where = { SYMBOL = \"CL\" }"});
  expect_no_curve(file, kMonths, {"matches no row", "\"CL\" and \"NG\""}, "where.symbol = 'HO'");
  expect_gas(file, "where.symbol = 'ng'");
  const std::string codes = "Contract,Settle\nNGX27,3.125\nNGZ27,3.75\nNGF28,4.5\nCLG28,70\n";
  expect_no_curve(codes, kMonths, {"c.csv:5", "another product", "\"NG*\""});
  expect_gas(codes, "where.Contract = 'NG*'");
}

TEST(Layouts, OfManyTradeDatesTheLastOnOrBeforeTheStartIsTaken) {
  for (const char* file :
       {"date,delivery,price\n2027-11-02,2027-12,9\n2027-10-28,2027-11,1\n2027-10-28,2027-12,2\n"
        "2027-10-29,2027-11,3.125\n2027-10-29,2027-12,3.75\n2027-10-29,2028-01,4.5\n",
        "date,NGX7,NGZ7,NGF8\n2027-10-28,1,2,\n2027-10-29,3.125,3.75,4.5\n2027-11-02,,9,\n"}) {
    EXPECT_EQ(prices_of(file, kMonths), kGas);
    EXPECT_THAT(prices_of(file, "start = 2027-10-28, stages = 3"), ElementsAre(1, 1, 2));
    EXPECT_THAT(prices_of(file, "stages = 1"), ElementsAre(9));
    expect_gas(file, "where.date = 2027-10-29");
    expect_no_curve(file, "start = 2027-10-01, stages = 1", {"earliest trade date"});
  }
}

/// Two days in Berlin around a clock change, each hour priced at its number from 1. `row` gets the
/// date, the hour on the clock, the offset, and the hour's number within its day.
std::string hours_around(bool autumn, const std::string& header, const std::string& row) {
  std::string file = header + '\n';
  const int length = autumn ? 25 : 23;
  for (int hour = 0; hour < 24 + length; ++hour) {
    const int in_day = hour < 24 ? hour : hour - 24;
    const bool has_changed = hour >= (autumn ? 27 : 26);
    const int clock = in_day + (!has_changed ? 0 : autumn ? -1 : 1);
    file += fmt::format(fmt::runtime(row),
                        fmt::format("2025-{}", autumn ? "10-" + std::to_string(25 + (hour >= 24))
                                                      : "03-" + std::to_string(29 + (hour >= 24))),
                        clock, has_changed == autumn ? 1 : 2, in_day + 1, clock + 1);
    file += fmt::format(",{}\n", hour + 1);
  }
  return file;
}

TEST(Layouts, HoursFollowOneAnotherAcrossAClockChange) {
  for (const bool autumn : {true, false}) {
    std::vector<double> expected(autumn ? 49 : 47);
    std::iota(expected.begin(), expected.end(), 1);
    const std::string start = autumn ? "start = 2025-10-25" : "start = 2025-03-29";
    const std::string stages = fmt::format("stages = {}, step = 'hour'", expected.size());
    const std::string zoned = fmt::format("{}, {}, time_zone = 'Europe/Berlin'", start, stages);
    const std::string with_offsets = hours_around(autumn, "time,gas", "{0}T{1:02}:00+0{2}:00");
    for (const std::string& simulation :
         {zoned, stages, fmt::format("{}, {}", start, stages),
          fmt::format("{}T00:00:00+0{}:00, {}", start, autumn ? 2 : 1, stages)}) {
      EXPECT_EQ(prices_of(with_offsets, simulation), expected) << simulation;
    }
    for (const auto& [header, row] : {std::pair("time,gas", "{0} {1:02}:00"),
                                      {"date,hour,gas", "{0},{1}"},
                                      {"date,hour,gas", "{0},{3}"},
                                      {"date,hour ending,gas", "{0},{4:02}:00"},
                                      {"MTU,gas", "{0} {1:02}:00 - {0} {4:02}:00"}}) {
      EXPECT_EQ(prices_of(hours_around(autumn, header, row), zoned), expected) << header << row;
    }
    EXPECT_THAT(prices_of(with_offsets, start + ", stages = 2, step = 'day'"),
                near({12.5, (25 + expected.back()) / 2}));
    EXPECT_NE(
        refusal([&] { read_quotes(hours_around(autumn, "time,gas", "{0} {1:02}:00"), stages); }),
        "");
  }
}

TEST(Layouts, AZoneInTheHeaderCountsAndALateTimeIsNeverTakenInSilence) {
  const std::string berlin = ", time_zone = 'Europe/Berlin'";
  EXPECT_THAT(prices_of("HourUTC,gas\n2025-06-30 22:00,1\n2025-06-30 23:00,2\n2025-07-01 00:00,3\n",
                        "start = 2025-07-01, stages = 2, step = 'hour'" + berlin),
              ElementsAre(1, 2));
  const std::string late = "Month,gas\n2027-10-31T23:00:00Z,3\n2027-11-30T23:00:00Z,4\n";
  EXPECT_THAT(all_of(read_quotes(late, "stages = 2").remarks.warnings),
              HasSubstr("begins 2027-11-01"));
  EXPECT_EQ(all_of(read_quotes(late, "start = 2027-11-01, stages = 2" + berlin).remarks.warnings),
            "");
  for (const char* time : {"T16:00:00Z", "T18:00:00-05:00"}) {
    const std::string unclear = replaced(late, "T23:00:00Z", time);
    expect_no_curve(unclear, "start = 2027-11-01, stages = 1", {"c.csv:2", "time_zone"});
    EXPECT_FALSE(read_quotes(unclear, "stages = 2").first_month);
  }
}

TEST(Layouts, DatesNameTheStagesThatTheyBeginOrEnd) {
  const std::string years = "start = 2026-01-01, stages = 2, step = 'year'";
  EXPECT_THAT(prices_of("date,gas\n2025-12-31,3\n2026-12-31,4\n2027-12-31,5\n", years),
              ElementsAre(4, 5));
  EXPECT_THAT(prices_of("date,gas\n2026-01-01,4\n2027-01-01,5\n", years), ElementsAre(4, 5));
  expect_no_curve("date,gas\n2026-03-01,4\n2027-03-01,5\n2028-03-01,6\n", years, {"missing"});
}

class RealExports : public testing::Test {
 protected:
  void SetUp() override {
    if (!test::futures_data()) {
      GTEST_SKIP() << test::kNoFuturesData;
    }
  }

  static std::string path_of(const std::string& file) { return *test::futures_data() / file; }

  /// The numbers in one field of the lines that begin so, found without the readers.
  static std::vector<double> field_of(const std::string& file, const std::string& begin,
                                      char delimiter, int field) {
    std::vector<double> numbers;
    std::istringstream lines(test::read_file(path_of(file)));
    for (std::string line; std::getline(lines, line);) {
      std::istringstream cells(line.starts_with(begin) ? line : "");
      std::string cell;
      for (int column = 0; column <= field; ++column) {
        std::getline(cells, cell, delimiter);
      }
      if (!cell.empty()) {
        numbers.push_back(std::stod(replaced(cell, ",", ".")));
      }
    }
    return numbers;
  }

  static std::vector<double> curve_from_quotes(const std::string& file,
                                               const std::string& simulation,
                                               const std::string& keys = "") {
    return read_market(simulation,
                       fmt::format("curves.gas = {{ file = '{}'{} }}", path_of(file), keys))
        .prices[0];
  }
};

TEST_F(RealExports, NymexSettlementsGiveEachProductsCurve) {
  const std::string file = "cme-settlements/nymex_future.csv";
  for (const auto& [symbol, expired] : {std::pair("CL", 2), {"NG", 1}, {"HO", 1}}) {
    std::vector<double> expected = field_of(file, symbol + std::string(","), ',', 13);
    expected.insert(expected.begin(), expired, expected[0]);
    expected.resize(36);
    EXPECT_EQ(curve_from_quotes(file, "start = 2014-12-29, stages = 36",
                                fmt::format(", where = {{ 'PRODUCT SYMBOL' = '{}' }}", symbol)),
              expected);
  }
  EXPECT_THAT(refusal([&] { curve_from_quotes(file, "stages = 3"); }),
              HasSubstr("where = { \"PRODUCT SYMBOL\""));
}

TEST_F(RealExports, EexFilesGiveTheCurveOfTheLastTradeDate) {
  for (const auto& [kind, step] : {std::pair("M", "month"), {"Q", "quarter"}, {"Y", "year"}}) {
    const std::string product = fmt::format("EEX_POWER_FUT_DE_BASE_{}", kind);
    const std::string file = "eex/" + product + "_2021-2024.csv";
    std::vector<double> expected = field_of(file, product + ";2023-03-17", ';', 8);
    if (kind != std::string("M")) {  // Only the month in delivery is listed.
      expected.insert(expected.begin(), expected[0]);
    }
    EXPECT_EQ(curve_from_quotes(file, fmt::format("start = 2023-03-19, stages = {}, step = '{}'",
                                                  expected.size(), step)),
              expected);
  }
}

}  // namespace
}  // namespace pathwise
