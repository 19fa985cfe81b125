// .xlsx workbooks, as spreadsheets and libraries write them.
#include <random>

#include "data/loadings/loadings.hpp"
#include "input/market.hpp"
#include "input/workbooks.hpp"

namespace pathwise {
namespace {

using testing::ElementsAre;

std::string text_row(const std::vector<std::string>& cells) {
  std::string row = "<row>";
  for (const std::string& cell : cells) {
    row += "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
  }
  return row + "</row>";
}

const std::string kQuotes =
    "<row r='3'><c r='B3' t='s'><v>0</v></c><c r='D3' t='s'><v>1</v></c></row>"
    "<row r='4'><c r='B4' s='1'><v>45689</v></c><c r='D4' s='3'><v>3.2859999999999996</v></c></row>"
    "<row r='5'><c r='B5' s='2'><v>45658</v></c><c r='D5'><f>D4+0.228</f><v>3.514</v></c></row>"
    "<row r='6'><c r='B6' t='str'><v>Q1-25</v></c><c r='D6'><v>3.3</v></c></row>";
const std::string kBook = zipped(parts_of({{"name='Quotes'", kQuotes}}));

TEST(Workbooks, DatesTextsAndFormulasAreReadAsTheyAreShown) {
  EXPECT_THAT(prices_of(kBook, "start = 2025-01-01, stages = 3"),
              near({3.514, 3.286, (3.3 * 90 - 3.514 * 31 - 3.286 * 28) / 31}));
  const std::string from_1904 = zipped(
      parts_of({{"name='a'", replaced(replaced(kQuotes, "45689", "44227"), "45658", "44196")}},
               "date1904='1'"));
  EXPECT_THAT(prices_of(from_1904, "start = 2025-01-01, stages = 2"), near({3.514, 3.286}));
  std::string hours = text_row({"time", "gas"});
  for (int hour = 0; hour < 3; ++hour) {
    hours += fmt::format("<row><c s='4'><v>{}</v></c><c><v>{}</v></c></row>", 45658 + hour / 24.0,
                         hour + 1);
  }
  EXPECT_THAT(prices_of(zipped(parts_of({{"name='a'", hours}})),
                        "start = 2025-01-01, stages = 3, step = 'hour'"),
              ElementsAre(1, 2, 3));
}

TEST(Workbooks, ASheetIsChosenOnlyWhereThereIsNoDoubt) {
  const SheetXml notes{"name='Notes'", text_row({"Gas prices, as of Friday"})};
  const auto quotes = [](const std::string& attributes, const std::string& price) {
    return SheetXml{attributes, text_row({"Month", "Settle"}) + text_row({"Jan-25", price})};
  };
  const auto book = [&](const std::string& first, const std::string& second) {
    return zipped(parts_of({notes, quotes(first, "1"), quotes(second, "2")}));
  };
  const std::string two = book("name='Monday'", "name='Tuesday'");
  expect_no_curve(two, "stages = 1", {"\"Monday\" and \"Tuesday\"", "sheet ="});
  expect_no_curve(two, "stages = 1", {"names no sheet", "\"Notes\""}, "sheet = 'Friday'");
  EXPECT_THAT(prices_of(two, "stages = 1", "sheet = 'tuesday'"), ElementsAre(2));
  EXPECT_THAT(prices_of(two, "stages = 1", "sheet = 2"), ElementsAre(1));
  EXPECT_THAT(prices_of(book("name='Old' state='hidden'", "name='New'"), "stages = 1"),
              ElementsAre(2));
  EXPECT_EQ(read_market("stages = 1", "curves = 'b'", {{"b", book("name='Oil'", "name='Gas'")}},
                        {"gas", "oil"})
                .prices,
            (Prices{{2}, {1}}));
  expect_no_curve("Month,gas\nJan-25,1\n", "stages = 1", {"not a workbook"}, "sheet = 'a'");
}

TEST(Workbooks, LoadingsTakeTheSameKeys) {
  const std::string rows = text_row({"commodity", "factor", "maturity", "percent", "fit"}) +
                           text_row({"gas", "1", "1", "30", "new"}) +
                           text_row({"gas", "1", "1", "20", "old"});
  const Value setting = table_of(
      "loadings", "file = 'b', sheet = 'L', column = 'percent', scale = 0.01, where.fit = 'new'");
  const Files files{{"b", zipped(parts_of({{"name='Quotes'", kQuotes}, {"name='L'", rows}}))}};
  Remarks remarks;
  EXPECT_THAT(read_loadings(setting, {"gas"}, remarks, reader_of(files)).values, near({0.3}));
}

TEST(Workbooks, AFaultyCellIsNamedWithItsSheetAndRow) {
  const auto with = [](const std::string& from, const std::string& to) {
    return zipped(parts_of({{"name='Quotes'", replaced(kQuotes, from, to)}}));
  };
  expect_no_curve(with("<v>3.514</v>", ""), "stages = 2",
                  {"c.csv[Quotes]:5", "without its result"});
  expect_no_curve(with("<c r='D6'><v>3.3", "<c r='D6' t='e'><v>#REF!"), "stages = 3",
                  {"[Quotes]:6", "#REF!"});
  expect_no_curve(with("<v>1</v>", "<v>7</v>"), "stages = 2", {"[Quotes]:3", "damaged"});
  expect_no_curve(with("r='D4'", "r='ZZZZZZZZZ4'"), "stages = 2", {"[Quotes]:4", "limits"});
}

TEST(Workbooks, WhatIsTooLargeOrNoWorkbookIsRefused) {
  expect_no_curve(zipped(parts_of({{"name='a'", std::string(32 * kMegabyte, ' ')}})), "stages = 1",
                  {"too large once unpacked", "32 MB"});
  expect_no_curve(zipped({{"content.xml", "<a/>"}}), "stages = 1", {"no .xlsx workbook"});
  expect_no_curve("\xD0\xCF\x11\xE0....", "stages = 1", {".xls"});
  expect_no_curve(kBook.substr(0, kBook.size() / 2), "stages = 1", {"damaged or cut short"});
}

TEST(Workbooks, ADamagedOneIsRefusedOrGivesTheSameCurve) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 300; ++trial) {
    std::string bytes = kBook;
    bytes[random() % bytes.size()] ^= static_cast<char>(1 << random() % 8);
    const std::string message = refusal([&] {
      EXPECT_THAT(prices_of(bytes, "stages = 2"), near({3.514, 3.286}));
    });
    EXPECT_TRUE(message.empty() || message.starts_with("c.csv")) << message;
  }
}

}  // namespace
}  // namespace pathwise
