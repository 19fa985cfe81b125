#include <fmt/core.h>

#include <algorithm>
#include <locale>
#include <random>

#include "input/market.hpp"
#include "support/trials.hpp"

namespace pathwise {
namespace {

InitialCurves read(const std::string& bytes, int stages = 3, double per_year = 12,
                   const std::vector<std::string>& names = {"corn", "natural_gas"}) {
  return read_market(fmt::format("stages = {}, stages_per_year = {}", stages, per_year),
                     "curves = 'c.csv'", {{"c.csv", bytes}}, names);
}

std::vector<double> read_gas(const std::string& bytes, int stages = 3, double per_year = 12) {
  return read(bytes, stages, per_year, {"gas"}).prices[0];
}

const std::string kClean =
    "month,corn,natural_gas\n2011-11,6.15,4.6\n2011-12,6.125,4.75\n2012-01,6,4.875\n";
const std::string kAuthors = "2\n\n1\n\n2\n\n1\n\n0.99\n\n6.15\n6.125\n6\n\n4.6\n4.75\n4.875\n";
const Prices kPrices{{6.15, 6.125, 6}, {4.6, 4.75, 4.875}};

void expect_clean(const std::vector<std::string>& files) {
  for (const std::string& file : files) {
    EXPECT_EQ(refusal([&] { EXPECT_EQ(read(file).prices, kPrices) << file; }), "") << file;
  }
}

void expect_refused(const std::string& file, const std::vector<std::string>& parts) {
  SCOPED_TRACE(file.substr(0, 200));
  expect_mentions(refusal([&] { read(file); }), parts);
}

std::string with_months(const std::vector<std::string>& months,
                        const std::string& header = "month") {
  return fmt::format("{};corn;natural_gas\n{};6;4.875\n{};6.125;4.75\n{};6.15;4.6\n", header,
                     months[2], months[1], months[0]);
}

TEST(Curves, EncodingsAndLineEndsChangeNothing) {
  expect_clean(every_saving_of(kClean));
  expect_clean(every_saving_of(kAuthors));
  expect_clean({"Pr\xE9vision\n" + replaced(kClean, ",4.",
                                            ",\x80\xA0"
                                            "4.")});
  EXPECT_EQ(read("Mois;Ma\xEFs\njanvier 2011;5\nf\xE9vrier 2011;6\n", 2, 12, {"maïs"}).prices,
            (Prices{{5, 6}}));
}

TEST(Curves, DelimitersAndDecimalMarksChangeNothing) {
  for (const char* delimiter : {";", "\t", "|", " ; "}) {
    const std::string file = replaced(kClean, ",", delimiter);
    expect_clean({file, replaced(file, ".", ","), "sep=;\n" + file});
  }
  expect_clean({"corn,natural_gas\n\"6,15\",\"4,6\"\n\"6,125\",\"4,75\"\n6,\"4,875\"\n",
                replaced(kAuthors, ".", ","), replaced(kAuthors, "\n", ", ")});
  EXPECT_EQ(read_gas("gas\n3,5\n3,25\n4\n"), (std::vector{3.5, 3.25, 4.0}));
  EXPECT_EQ(read_gas(",gas\n0,3\n1,4\n2,5\n"), (std::vector{3.0, 4.0, 5.0}));
}

TEST(Curves, QuotesSpacesAndCurrencySignsChangeNothing) {
  for (const char* cell :
       {"\"6.15\"", " \" 6.15\" ", "\u00A06.15 ", "$6.15", " $ 6.15 ", "6.15 €", "USD 6.15",
        "'6.15", "=\"6.15\"", "+6.15", "6.15E+00", "06.150", "６．１５"}) {
    expect_clean({replaced(kClean, "6.15", cell)});
  }
}

TEST(Curves, HeadersMatchWhateverTheirCaseSpacingOrUnit) {
  for (const char* header : {"NATURAL_GAS", "Natural Gas", " natural-gas ", "NaturalGas",
                             "Natural gas ($/MMBtu)", "\"Natural\ngas\"", "natural gas USD/MMBtu",
                             "Natural gas price", "Ｎａｔｕｒａｌ ｇａｓ（$/MMBtu）"}) {
    expect_clean({replaced(kClean, "natural_gas", header)});
  }
}

TEST(Curves, TitlesBlankRowsRemarksAndOtherColumnsArePassedOver) {
  const std::string with_units = replaced(kClean, "gas\n", "gas\n,$/bu,$/MMBtu\n");
  expect_clean({"Corn, and gas\n\"As of 3 Jan,,\n\n" + kClean, replaced(kClean, "\n", "\n\n,,\n"),
                replaced(kClean, "\n", ",,\n"), kClean + "Source: a broker\nAverage,6.1,4.7\n",
                with_units, kClean + "2012-06,#N/A,\n", "Curves of 2011\n# by month\n" + kAuthors,
                "corn,natural_gas\n$/bu,$/MMBtu\n6.15,4.6\n# a note\n6.125,4.75\n6,4.875\nEnd\n"});
  expect_clean(
      {"Date,Expiry,natural_gas,note,Contract,corn\n2011-10-03,2011-12-28,4.875,\"a, "
       "\"\"b\"\"\",Jan-12,6\n2011-10-03,2011-10-27,4.6,#N/A,Nov-11,6.15\n"
       "2011-10-03,2011-11-28,4.75,,Dec-11,6.125\n"});
  EXPECT_EQ(read_gas("Gas, 2011\nGas, forward\n\ngas\n3\n4\n5\n"), (std::vector{3.0, 4.0, 5.0}));
}

TEST(Curves, RowsInReverseFollowTheirMonthsHoweverWritten) {
  for (const std::vector<std::string>& months : std::vector<std::vector<std::string>>{
           {"2011-11", "2011-12", "2012-01"},
           {"Nov-11", "Dec-11", "Jan-12"},
           {"11-Nov", "11-Dec", "12-Jan"},
           {"Nov 2011", "DECEMBER 2011", "Jan. 2012"},
           {"Nov11", "Dez11", "janv.12"},
           {"11/2011", "12/2011", "1/2012"},
           {"2011M11", "2011M12", "2012M01"},
           {"2011-11-30", "2011-12-31T00:00:00Z", "2012-01-31 00:00"},
           {"01/11/2011", "01/12/2011", "01/01/2012"},
           {"11/1/11", "12/1/11", "1/1/12"},
           {"15.11.2011", "15.12.2011", "15.01.2012"},
           {"Nov 1, 2011", "1st December 2011", "01-Jan-12"},
           {"NGX11", "NGZ11", "NGF12"},
           {"Nov", "Dec", "Jan"}}) {
    for (const char* header : {"month", "Lieferung", ""}) {
      expect_clean({with_months(months, header)});
      EXPECT_EQ(read(with_months(months, header)).first_month, 11) << months[0];
    }
  }
  expect_clean({with_months({"201111", "201112", "201201"}), with_months({"11", "12", "1"}),
                with_months({"40848", "40878", "40909"}, "date"), with_months({"1", "2", "3"}),
                with_months({"11.2011", "12.2011", "01.2012"}),
                with_months({"0", "1", "2"}, "Stage"),
                with_months({"2011;11", "2011;12", "2012;1"}, "year;month"),
                with_months({"1", "2", "3"}, "t"), with_months({"M01", "M02", "M03"}, "Tenor")});
  EXPECT_FALSE(read(with_months({"1", "2", "3"})).first_month);
}

TEST(Curves, DatesMustBeAStageApart) {
  const std::vector prices{3.0, 4.0, 5.0};
  const std::string weekly = "date,gas\n2011-01-17,5\n2011-01-10,4\n2011-01-03,3\n";
  const std::string over_a_weekend = "date,gas\n2011-01-06,3\n2011-01-07,4\n2011-01-10,5\n";
  EXPECT_EQ(read_gas(weekly, 3, 52), prices);
  EXPECT_EQ(read_gas(over_a_weekend, 3, 252), prices);
  EXPECT_EQ(read_gas("month,gas\nJan-11,3\nApr-11,4\nJul-11,5\n", 3, 4), prices);
  expect_mentions(refusal([&] { read_gas(weekly); }), {"2011-01 is repeated"});
  expect_mentions(refusal([&] { read_gas(over_a_weekend, 3, 365); }), {"c.csv:4", "missing"});
  expect_mentions(refusal([&] { read(kClean, 3, 4); }),
                  {"less than a stage", "stages_per_year is 4"});
  expect_mentions(refusal([&] { read(kClean, 3, 52); }), {"2011-11", "stages_per_year is 52"});
}

TEST(Curves, ThousandsAreReadOnlyWhereTheFileShowsThem) {
  const std::vector prices{999.5, 1050.0, 1100.25};
  EXPECT_EQ(read_gas("gas,x\n999.5\n\"1,050\"\n\"$1,100.25\"\n"), prices);
  EXPECT_EQ(read_gas("gas;x\n999,5\n1.050\n1.100,25\n"), prices);
  EXPECT_EQ(read_gas("gas;x\n999,5\n1\u202F050\n1'100,25\n"), prices);
  for (const char* file : {"gas,x\n\"1,050\"\n\"1,100\"\n\"1,200\"\n", "gas;x\n1.050\n950\n990\n",
                           "gas;x\n1.050\n1,1\n1,2\n"}) {
    expect_mentions(refusal([&] { read_gas(file); }), {"c.csv:2", "ambiguous", "1050", "1.05"});
  }
}

TEST(Curves, WhatIsAmbiguousIsRefusedWithItsCause) {
  expect_refused("corn,natural_gas\n6,15,4,6\n6,125,4,75\n6,4,875\n", {"c.csv:2", "comma"});
  expect_refused("corn,natural_gas,\n6,4,6\n6,4,75\n6,4,875\n", {"c.csv:2", "comma"});
  expect_refused("Corn (bid),Corn (ask),natural_gas\n6,7,4\n",
                 {"c.csv:1", "columns 1 and 2", "corn"});
  expect_refused(with_months({"0;Mar-11", "1;Feb-11", "2;Jan-11"}, "stage;month"),
                 {"another order"});
  expect_mentions(refusal([] { read_gas("date,gas\n01/02/2011,3\n", 1); }),
                  {"c.csv:2", "01/02/2011", "ambiguous"});
}

TEST(Curves, AMissingOrRepeatedMonthIsRefused) {
  expect_refused(replaced(kClean, "2012-01", "2012-02"), {"c.csv:4", "2012-01 is missing"});
  expect_refused(kClean + "2012-01,7,5\n", {"c.csv:5", "2012-01 is repeated", "line 4"});
  expect_refused(with_months({"0", "1", "3"}, "stage"), {"c.csv:2", "stage 2 is missing"});
  expect_refused(with_months({"2", "3", "4"}, "stage"), {"c.csv:4", "first are missing"});
  expect_refused(with_months({"Jan", "Feb", "Apr"}), {"month 3 is missing"});
  expect_refused(replaced(kClean, "2011-11", "") + "2012-02,7,5\n", {"c.csv:2", "empty cell"});
  expect_refused(replaced(kClean, "2011-11", "2011-13"), {"c.csv:2", "2011-13"});
}

TEST(Curves, ANeededCellMustHoldAPositivePrice) {
  for (const std::string cell : {"#N/A", "n/a", "NaN", "inf", "-inf", "1e999", "-", "6.1.5",
                                 "615'8", "0x10", "6.15%", "6 15"}) {
    expect_refused(replaced(kClean, "6.125", cell), {"c.csv:3", "\"corn\"", cell, "finite number"});
    expect_refused(replaced(kAuthors, "6.125", replaced(cell, " ", "_")), {"c.csv:12", "finite"});
  }
  for (const std::string cell : {"0", "-6.1", "(6.1)", "−6.1", "-$6.1", "$-6.1", "6.1-"}) {
    expect_refused(replaced(kClean, "6.125", cell), {"c.csv:3", cell, "positive"});
    expect_refused(replaced(kAuthors, "6.125", cell), {"c.csv:12", cell, "positive"});
  }
  expect_refused(replaced(kClean, "6.125", ""), {"c.csv:3", "empty cell"});
  expect_mentions(refusal([] { read_gas("gas\n#N/A\n\"\"\n4\n5\n6\n"); }), {"c.csv:2", "c.csv:3"});
}

TEST(Curves, AllTheMistakesOfAFileAreReportedTogether) {
  expect_mentions(
      refusal([] { read("month,corn,natural_gas\n2011-01,,4\n2011-03,6,-4\n", 4); }),
      {"c.csv:2: column \"corn\"", "2011-02 is missing", "\"-4\"", "covers 3 stages", "is 4"});
}

TEST(Curves, AFileThatIsNoCurveIsRefused) {
  expect_refused("", {"c.csv", "empty"});
  expect_refused("corn,oil\n1,2\n", {"c.csv:1", "\"natural_gas\"", "\"oil\""});
  expect_refused("6.15,4.6\n6,4\n", {"no column is headed", "corn"});
  expect_refused("PK\x03\x04....", {"workbook"});
  expect_refused(kClean + std::string(1, '\0'), {"c.csv:5", "zero byte"});
  const std::string wide = widened(kClean, 2, false);
  expect_refused("\xFF\xFE" + wide.substr(0, wide.size() - 3), {"c.csv:4", "needs a price"});
  expect_refused(kClean + repeated(",", 30'000), {"c.csv:5", "limits"});
}

TEST(Curves, TheAuthorsFormatGivesItsDiscountAndMustMatchItsHeader) {
  EXPECT_EQ(read(kAuthors, 2).prices, (Prices{{6.15, 6.125}, {4.6, 4.75}}));
  EXPECT_THAT(read(kAuthors).discount, near({1, 0.99, 0.99 * 0.99}));
  expect_refused(replaced(kAuthors, "4.875\n", ""), {"c.csv:16", "truncated", "6 of the 7"});
  expect_refused(kAuthors + "5\n", {"c.csv:18", "left over"});
  expect_refused(replaced(kAuthors, "0.99", "0"), {"c.csv:9", "discount factor"});
  expect_mentions(refusal([] { read(kAuthors, 4); }), {"3 prices", "stages is 4"});
  expect_mentions(refusal([] { read(kAuthors, 3, 52); }), {"monthly", "52"});
  expect_mentions(refusal([] { read_gas(kAuthors); }), {"2 commodities", "has 1"});
}

TEST(Curves, TheLocaleChangesNothing) {
  struct German : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
    [[nodiscard]] char do_thousands_sep() const override { return '.'; }
    [[nodiscard]] std::string do_grouping() const override { return "\3"; }
  };
  const std::locale former = std::locale::global(std::locale(std::locale::classic(), new German));
  expect_clean({kClean, kAuthors});
  std::locale::global(former);
}

// A random curve in a random dialect, with its rows shuffled.
struct Export {
  std::vector<double> prices;
  std::string file;
  int first_month = 0;

  explicit Export(std::mt19937& random) : first_month(random() % 12) {
    const auto pick = [&](const std::vector<std::string>& of) { return of[random() % of.size()]; };
    const std::string delimiter = pick({",", ";", "\t"});
    const std::string mark = pick({".", ","});
    const std::string cell = delimiter == mark ? "\"{}\"" : pick({"{}", "\"${}\"", " {} €"});
    const std::string date =
        pick({"{0}-{1:02}", "{1}/1/{0}", "28.{1:02}.{0}", "{2} {0}", "{2}-{3}"});
    const int digits = std::stoi(pick({"1", "2", "4"}));
    std::vector<std::string> rows(2 + random() % 40);
    int month = first_month;
    for (std::string& row : rows) {
      const std::string price = fmt::format("{:.{}f}", 1 + random() % 30'000'000 / 1e4, digits);
      prices.push_back(std::stod(price));
      const std::string name =
          std::string("JanFebMarAprMayJunJulAugSepOctNovDec").substr(3UL * (month % 12), 3);
      row =
          fmt::format(fmt::runtime(date), 2020 + month / 12, month % 12 + 1, name, 20 + month / 12);
      row += delimiter + fmt::format(fmt::runtime(cell), replaced(price, ".", mark));
      ++month;
    }
    std::ranges::shuffle(rows, random);
    file = pick({"", "Prices\n\n"}) + pick({"Month", "when"}) + delimiter + "Gas\n";
    for (const std::string& row : rows) {
      file += row + pick({"\n", "\r\n", "\n\n"});
    }
  }
};

TEST(Curves, AnyExportReadsBackExactly) {
  std::mt19937 random(1);
  for (int trial = 0; trial < test::trials(300); ++trial) {
    const Export sample(random);
    SCOPED_TRACE(sample.file);
    const InitialCurves curves = read(sample.file, sample.prices.size(), 12, {"gas"});
    ASSERT_EQ(curves.prices[0], sample.prices);
    ASSERT_EQ(curves.first_month, sample.first_month + 1);
  }
}

TEST(Curves, ADamagedExportIsRefusedWithAPlaceOrGivesWholePositiveCurves) {
  std::mt19937 random(2);
  for (int trial = 0; trial < test::trials(500); ++trial) {
    Export sample(random);
    for (int change = 0; change < 3; ++change) {
      sample.file[random() % sample.file.size()] = static_cast<char>(random());
    }
    const std::string message = refusal([&] {
      EXPECT_THAT(read_gas(sample.file, 2), testing::ElementsAre(testing::Gt(0), testing::Gt(0)));
    });
    EXPECT_TRUE(message.empty() || message.starts_with("c.csv:")) << message;
  }
}

}  // namespace
}  // namespace pathwise
