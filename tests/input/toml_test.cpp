#include "host/settings/toml.hpp"

#include <unistd.h>

#include <array>
#include <cmath>
#include <ctime>

#include "base/settings/keys.hpp"
#include "host/settings/layers.hpp"
#include "input/helpers.hpp"
#include "support/runexp.hpp"

namespace pathwise {
namespace {

Value parse(const std::string& bytes) { return parse_toml(decode("e.toml", bytes), "."); }

void expect_toml_refused(const std::string& bytes, const std::vector<std::string>& parts) {
  SCOPED_TRACE(bytes.substr(0, 100));
  expect_mentions(refusal([&] { parse(bytes); }), parts);
}

TEST(Toml, EncodingsAndLineEndsChangeNeitherValuesNorLines) {
  for (const std::string& file :
       every_saving_of("# [[[\n\nb = [1, 2.5, # c\n 3]\n[a]\nc = 'x, #y'\n")) {
    const Value root = parse(file);
    EXPECT_THAT(entry_names(root), testing::ElementsAre("b", "a"));
    EXPECT_EQ(root["b"].items.at(1).number, 2.5);
    EXPECT_EQ(root["b"].items.at(1).place, "e.toml:3");
    EXPECT_EQ(root["b"].items.at(2).place, "e.toml:4");
    EXPECT_EQ(root["a"]["c"].text, "x, #y");
    EXPECT_EQ(root["a"]["c"].place, "e.toml:6");
  }
  EXPECT_EQ(parse("a\u00A0=\u00A01")["a"].integer, 1);
}

TEST(Toml, ALiteralStringInACodePageIsDecoded) {
  EXPECT_EQ(parse("a = 'le prix du bl\xE9 en \x80'")["a"].text, "le prix du blé en €");
}

TEST(Toml, StringsAreLeftAsWritten) {
  const Value root = parse("a = \"\\\" [,  #\"\nb = '''\n x,\n\n  '#''''\nc = 'd\\'\ne = 1");
  EXPECT_EQ(root["a"].text, "\" [,  #");
  EXPECT_EQ(root["b"].text, " x,\n\n  '#'");
  EXPECT_EQ(root["c"].text, "d\\");
  EXPECT_EQ(root["e"].place, "e.toml:7");
}

TEST(Toml, EveryKindOfKeyKeepsItsOrderAndPlace) {
  const Value root = parse(R"("z\u0041" . 'y.[' = {b = 1, a.c = [{}, "{]"]}
[t.u]
[[r]]
[r.s]
[[r]]
[ r . s ]
x = 1
[t]
a = 2)");
  EXPECT_THAT(entry_names(root), testing::ElementsAre("zA", "t", "r"));
  EXPECT_THAT(entry_names(root["zA"]["y.["]), testing::ElementsAre("b", "a"));
  EXPECT_EQ(root["zA"]["y.["]["a"]["c"].items.at(1).text, "{]");
  EXPECT_THAT(entry_names(root["t"]), testing::ElementsAre("u", "a"));
  EXPECT_EQ(root["t"].place, "e.toml:2");
  EXPECT_EQ(root["r"].items.at(0)["s"].place, "e.toml:4");
  EXPECT_EQ(root["r"].items.at(1).place, "e.toml:5");
  EXPECT_EQ(root["r"].items.at(1)["s"]["x"].place, "e.toml:7");
}

TEST(Toml, NumbersAndDatesAreReadFromTheirText) {
  const Value root = parse(
      "a = 9_007_199_254_740_993\nb = 99999999999999999999\nc = 1e999\nd = 1e-999\ne = 0x1F\n"
      "f = [2027-04-01 , 2027-04-01 07:30:00.50Z]");
  EXPECT_EQ(root["a"].integer, 9'007'199'254'740'993);
  EXPECT_EQ(root["b"].number, 1e20);
  EXPECT_TRUE(std::isinf(root["c"].number));
  EXPECT_EQ(root["d"].number, 0);
  EXPECT_EQ(root["e"].integer, 31);
  EXPECT_EQ(root["f"].items.at(0).text, "2027-04-01");
  EXPECT_EQ(root["f"].items.at(1).text, "2027-04-01 07:30:00.50Z");
}

TEST(Toml, ASyntaxErrorNamesItsLineAndTheRemedy) {
  const std::string start = "# comment\n\nlist = [1, 2, 3]\n";
  expect_toml_refused(start + "a = 2,35", {"e.toml:4", "2,35", "no comma"});
  expect_toml_refused(start + "a = “b”", {"e.toml:4", "straight quotes"});
  expect_toml_refused(start + "a = put", {"e.toml:4", "needs quotes"});
  expect_toml_refused(start + "a = True", {"e.toml:4", "lower case"});
  expect_toml_refused(start + R"(a = "C:\data\c.csv")", {"e.toml:4", "write /"});
  expect_toml_refused(start + "list = 2\n[b]\n", {"e.toml:4", "already exists"});
  expect_toml_refused(start + "a = Texas", {"e.toml:4", "needs quotes"});
  expect_toml_refused(start + "a = '''b\nc = 1\nd = 2", {"e.toml:4", "string"});
  expect_toml_refused(start + R"(a = "b\uD800")", {"e.toml:4", "UTF-8"});
  expect_toml_refused(start + "a = 1 [b]", {"e.toml:4", "a = 1 [b]"});
}

TEST(Toml, WhatFollowsAMistakeCannotExhaustTheParser) {
  expect_toml_refused("a = [1, [2 [b = 3", {"e.toml:1", "separator"});
  expect_toml_refused(R"(a = [1, {"}[=" b}])", {"e.toml:1", "not valid TOML"});
  expect_toml_refused("a = b'''\nc = " + repeated(repeated("[", 1000) + "\n", 50) + "'''",
                      {"e.toml:1", "needs quotes"});
}

TEST(Toml, DecimalCommasInAListAreNotReadAsMoreNumbers) {
  expect_toml_refused("\ngas = [3,05, 3,1]", {"e.toml:2", "decimal commas"});
  expect_toml_refused("gas = [3,5, 4, 3,1]", {"decimal commas"});
  EXPECT_EQ(parse("a = [3,5,3,1]\nb = [[0,2], [5,3]]\nc = [1,2,\n3,4]")["a"].items.size(), 4U);
}

TEST(Toml, AddingToAnEmptyListIsAnError) {
  for (const char* text :
       {"a = []\na.b = 1", "a = []\n[a.b]", "a = []\n[[a.b]]", "t = {a = [], a.b = 1}"}) {
    // The first wording is for toml11 3, and the second is that of toml11 4.
    EXPECT_THAT(refusal([&] { parse(text); }),
                testing::ContainsRegex("e.toml:.*(empty list|value already exists).*a\\.b"));
  }
}

TEST(Toml, WhatWouldExhaustTheParserIsRefused) {
  const int many = 50'000;
  expect_toml_refused("a = " + repeated("[", many) + repeated("]", many),
                      {"e.toml:1", "limit is 32"});
  expect_toml_refused("a = " + repeated("{a = ", many), {"limit is 32"});
  expect_toml_refused(repeated("a.", many) + "a = 1", {"limit is 32"});
  expect_toml_refused("[" + repeated("'a'.", many) + "a]", {"limit is 32"});
  expect_toml_refused("a = " + repeated("{a.a.a = ", 20) + "1" + repeated("}", 20),
                      {"limit is 32"});
  expect_toml_refused("a = [" + repeated("1, ", 3 * many) + "]", {"too many values"});
  std::string cases = "[sweep.cases]\n";
  for (int i = 0; i <= 10'000; ++i) {
    cases += std::to_string(i) + "={}\n";
  }
  expect_toml_refused(cases, {"e.toml:1", "sweep.cases", "limit is 10000"});
  expect_toml_refused("a = '" + repeated("x", many) + "'", {"too long"});
}

TEST(Toml, TheLongestCurveFitsOnOneLine) {
  EXPECT_EQ(parse("a = [" + repeated("2.3456789, ", 5000) + "]")["a"].items.size(), 5000U);
}

TEST(Toml, TimeGrowsInProportionToLength) {
  const auto time_to_parse = [](int count) {
    const std::string text = "a = [" + repeated("2.3456789, ", count) + "]";
    const std::clock_t start = std::clock();
    parse(text);
    return std::clock() - start;
  };
  // Thirty times the length would take 900 times as long if each value's line were counted anew.
  EXPECT_LT(time_to_parse(90'000), 150 * time_to_parse(3'000));
}

TEST(Toml, APipeIsReadAndAFolderOrAHugeFileIsRefused) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], "a = 7", 5), 5);
  close(ends[1]);
  EXPECT_EQ(read_layers("/dev/fd/" + std::to_string(ends[0])).at(0).at(0).value.integer, 7);
  close(ends[0]);

  test::TempFolder folder;
  const std::filesystem::path huge = folder.write("huge.toml", "");
  std::filesystem::resize_file(huge, 5'000'000);
  expect_mentions(refusal([&] { read_layers(huge); }), {"huge.toml", "4 MB"});
  expect_mentions(refusal([&] { read_layers(folder.path()); }), {"is a folder"});
  expect_mentions(refusal([&] { read_layers(folder.path() / "no.toml"); }), {"no.toml", "No such"});
}

}  // namespace
}  // namespace pathwise
