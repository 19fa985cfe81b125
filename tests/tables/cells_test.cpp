// Files with rows, columns or cells that could be mistaken for prices, or be dropped in silence.
#include <chrono>

#include "tables/cases.hpp"

namespace pathwise::cases {
namespace {

TEST(FileCells, TwoRowsOfOneNameAreRefusedWithBothLines) {
  for (const std::string months : {"January,February,March", "Jan-27,Feb-27,Mar-27"}) {
    expect_no_curve("Month," + months + "\nPower\nfutures,90,91,92\nGas\nfutures,9,8,7\n",
                    kThreeMonths, {"c.csv:5", "line 3", "futures"}, "column = 'futures'");
  }
  expect_no_curve("Month,futures,futures\nJan-27,90,9\nFeb-27,91,8\nMar-27,92,7\n", kThreeMonths,
                  {"c.csv:1", "2", "3", "futures"}, "column = 'futures'");
}

TEST(FileCells, AZeroSaysNothingOfTheDecimalMark) {
  expect_advice("Month,Price\nQ1-27,\"9,150\"\nApr-27,0\n", kThreeMonths, "decimal",
                {{9150, 9150, 9150}, {9.15, 9.15, 9.15}});
}

TEST(FileCells, AnExchangesCodesForMonthsAndQuartersAreOneProduct) {
  const std::string file = "Product,Delivery,Base,Peak Volume\nDEBM,Jan-27,12,5\nDEBQ,Q1-27,12,5\n";
  expect_curve(file, kThreeMonths, {12, 12, 12});
  expect_no_curve(replaced(file, "DEBQ", "F7BQ"), kThreeMonths, {"DEBM", "F7BQ"});
}

TEST(FileCells, ASeparatorSaysThatRowsOfNumbersAreATable) {
  const std::string file = "PRICES;\n2027;1;1;1;11;\n2027;1;1;2;12;\n";
  const std::string keys = "header_line = 0, column = 5, delivery = [1, 2, 3, 4]";
  expect_no_curve(file, hours_from("2027-01-01", 2), {"separator"}, keys);
  expect_curve(file, hours_from("2027-01-01", 2), {11, 12},
               keys + ", separator = ';', resolution = 'hour'");
}

TEST(FileCells, AYearBesideRowsThatHaveTheirOwnIsRefused) {
  expect_no_curve("Month,Price\nQ1-27,12\n", kThreeMonths, {"has no effect"}, "year = 2026");
}

TEST(FileCells, AnIdentifierIsNotAPrice) {
  const std::string file =
      two_days("Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
               "2027-05-{:02} {:02}:00,ZONE B,61001,{}.5,0.25");
  expect_curve(file, hours_from("2027-05-01", 3), {100.5, 101.5, 102.5});
}

TEST(FileCells, AQuotedHashDoesNotBeginAComment) {
  const double rest = (40.0 * 90 - 60 * 28) / 62;
  expect_curve("note,delivery,price\n\"#2\",Feb-27,60\n\"2\",Q1-27,40\n", kThreeMonths,
               {rest, 60, rest});
  expect_no_curve("note,delivery,price\n#firm,Feb-27,60\nfirm,Q1-27,40\n", kThreeMonths,
                  {"c.csv:2", "#firm"});
}

TEST(FileCells, AQuarterThatContradictsItsMonthsIsRefused) {
  expect_mentions(refusal([] {
                    read_market(
                        kThreeMonths,
                        "curves.gas = { 2027-01 = 20, 2027-02 = 200, 2027-03 = 20, Q1-27 = 20 }");
                  }),
                  {"Q1-27", "prices.curves.gas"});
  expect_no_curve("delivery,gas\nJan-27,20\nFeb-27,200\nMar-27,20\nQ1-27,20\n", kThreeMonths,
                  {"c.csv:5", "Q1-27"});
}

TEST(FileCells, AYearWithoutQuotesIsNotFilledFromTheNext) {
  expect_no_curve("Trade date,Delivery,Price\n2026-12-30,2028-01,31\n2026-12-30,2028-02,33\n",
                  "start = 2027-01-01, stages = 14", {"c.csv:2", "2028-01", "simulation.start"});
}

TEST(FileCells, TrailingZerosGetAWarning) {
  const std::string file = rows("time,price", 72, [](int k) {
    return fmt::format("2027-05-0{} {:02}:00,{}", 1 + k / 24, k % 24, k < 47 ? 100 + k : 0);
  });
  const auto warnings = [](const std::string& text) {
    return all_of(read_market(hours_from("2027-05-01", 72),
                              "curves.gas = 'c.csv', dynamics = 'normal'", {{"c.csv", text}})
                      .remarks.warnings);
  };
  expect_mentions(warnings(file), {"c.csv", "25"});
  EXPECT_EQ(warnings(replaced(file, "03 23:00,0", "03 23:00,5")), "");
}

TEST(FileCells, AStageColumnThatContradictsTheDatesIsRefused) {
  const std::string file = "stage,date,gas\n0,2027-01-01,11\n1,2027-02-01,12\n2,2027-03-01,13\n";
  const std::string later = "start = 2027-02-01, stages = 2";
  expect_curve(file, kThreeMonths, {11, 12, 13}, "delivery = 'stage'");
  expect_no_curve(file, later, {"c.csv:2", "2027-01-01", "delivery"}, "delivery = 'stage'");
  const Texts advice =
      advice_in(refusal([&] { read_quotes(file, later, "delivery = 'stage'"); }), "delivery");
  ASSERT_FALSE(advice.empty());
  expect_curve(file, later, {12, 13}, advice[0]);
}

const std::string kQuarterSheet = sheet_row({"Month", "gas"}) + sheet_row({"Jan-27", "11"}) +
                                  sheet_row({"Feb-27", "12"}) + sheet_row({"Mar-27", "13"});

std::string book_of(const std::string& sheet) { return zipped(parts_of({{"name='a'", sheet}})); }

TEST(WorkbookCells, AMergedLabelHoldsForAllItsRows) {
  Parts parts = parts_of(
      {{"name='a'", sheet_row({"Hub", "Delivery", "Price"}) + sheet_row({"TTF", "Jan-27", "11"}) +
                        sheet_row({"<c/>", "Feb-27", "12"}) + sheet_row({"THE", "Jan-27", "21"}) +
                        sheet_row({"<c/>", "Feb-27", "22"})}});
  std::string& sheet = parts["xl/worksheets/0.xml"];
  sheet = replaced(
      sheet, "</sheetData>",
      "</sheetData><mergeCells><mergeCell ref='A2:A3'/><mergeCell ref='A4:A5'/></mergeCells>");
  expect_curve(zipped(parts), "start = 2027-01-01, stages = 2", {11, 12}, "where.Hub = 'TTF'");
  expect_curve(zipped(parts), "start = 2027-01-01, stages = 2", {21, 22}, "where.Hub = 'THE'");
}

TEST(WorkbookCells, AnEscapeInALabelDoesNotHideItsRow) {
  for (const char* label : {"TTF_x000D_", "_x0009_TTF", "T_x0054_F"}) {
    expect_curve(
        book_of(sheet_row({"Hub", "Delivery", "Price"}) + sheet_row({"TTF", "Cal-27", "30"}) +
                sheet_row({label, "Q1-27", "37"}) + sheet_row({"THE", "Cal-27", "31"})),
        kThreeMonths, {37, 37, 37}, "where.Hub = 'TTF'");
  }
}

TEST(WorkbookCells, FormulasThatWereNeverCalculatedAreRefused) {
  for (const char* formula : {"<c><f>B4+1</f><v>0</v></c>", "<c><f>B4+1</f></c>"}) {
    Parts parts = parts_of({{"name='a'", kQuarterSheet + sheet_row({"Apr-27", formula})}});
    std::string& book = parts["xl/workbook.xml"];
    book = replaced(book, "</x:sheets>", "</x:sheets><x:calcPr fullCalcOnLoad='1'/>");
    expect_mentions(refusal([&] {
                      read_market("start = 2027-01-01, stages = 4",
                                  "curves.gas = 'c.xlsx', dynamics = 'normal'",
                                  {{"c.xlsx", zipped(parts)}});
                    }),
                    {"c.xlsx[a]:5", "save"});
  }
}

TEST(WorkbookCells, AnEmptyCellAmongStagesIsRefused) {
  for (const char* blank : {"<row/>", "<row><c/></row>"}) {
    expect_no_curve(book_of(sheet_row({"gas"}) + sheet_row({"31"}) + blank + sheet_row({"52"}) +
                            sheet_row({"23"}) + sheet_row({"24"})),
                    "stages = 4", {"c.csv[a]:", "stage 1"});
  }
}

TEST(WorkbookCells, ANoteBesideTheTableIsPassedOver) {
  for (const char* note : {"checked on Monday", "see mail"}) {
    expect_curve(book_of(replaced(kQuarterSheet, sheet_row({"Feb-27", "12"}),
                                  sheet_row({"Feb-27", "12", "<c/>", "<c/>", note}))),
                 kThreeMonths, {11, 12, 13});
  }
}

TEST(WorkbookCells, AHiddenSheetIsNotChosenForItsName) {
  for (const std::string state : {"hidden", "veryHidden"}) {
    expect_curve(
        zipped(parts_of({{"name='Gas' state='" + state + "'", replaced(kQuarterSheet, "12", "99")},
                         {"name='Today'", kQuarterSheet}})),
        kThreeMonths, {11, 12, 13});
  }
}

TEST(WorkbookCells, MonthsAreDatedFrom1904WhereTheWorkbookSaysSo) {
  for (const int style : {1, 2}) {
    // Sixty months, so that a reading that is four years off would cover the horizon too.
    std::string sheet = sheet_row({"delivery", "gas"});
    for (int k = 0; k < 60; ++k) {
      using namespace std::chrono;
      const auto days = sys_days(2027y / 1 / 1 + months(k)) - sys_days(1904y / 1 / 1);
      sheet += sheet_row(
          {fmt::format("<c s='{}'><v>{}</v></c>", style, days.count()), std::to_string(100 + k)});
    }
    expect_curve(zipped(parts_of({{"name='a'", sheet}}, "date1904='1'")), kThreeMonths,
                 {100, 101, 102});
  }
}

}  // namespace
}  // namespace pathwise::cases
