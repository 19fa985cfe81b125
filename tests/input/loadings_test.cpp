#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "data/loadings/loadings.hpp"
#include "input/market.hpp"

namespace pathwise {
namespace {

Loadings loadings_of(const std::string& bytes,
                     const std::vector<std::string>& names = {"natural_gas"}) {
  Remarks remarks;
  return read_loadings({.type = Value::Type::text, .text = "l.csv"}, names, remarks,
                       reader_of({{"l.csv", bytes}}));
}

const std::string kTidy =
    "commodity,factor,maturity,loading\nnatural_gas,1,1,0.5\nnatural_gas,1,2,0.375\n"
    "natural_gas,2,1,-0.125\nnatural_gas,2,2,1.125\n";
const std::string kAuthorsLoadings = "1 2 1 1\n\n 0.5 0.375 \n-0.125 1.125\n";

void expect_clean_loadings(const std::vector<std::string>& files) {
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    const Loadings loadings = loadings_of(file);
    EXPECT_EQ(std::tuple(loadings.months, loadings.factors, loadings.maturities),
              std::tuple(1, 2, 2));
    EXPECT_THAT(loadings.values, testing::ElementsAre(0.5, 0.375, -0.125, 1.125));
  }
}

void expect_loadings_refused(const std::string& file, const std::vector<std::string>& parts) {
  SCOPED_TRACE(file);
  expect_mentions(refusal([&] { loadings_of(file); }), parts);
}

TEST(Loadings, EncodingsAndLineEndsChangeNothing) {
  expect_clean_loadings(every_saving_of(kTidy));
  expect_clean_loadings(every_saving_of(kAuthorsLoadings));
}

TEST(Loadings, ASpreadsheetsHabitsChangeNothing) {
  expect_clean_loadings(
      {replaced(replaced(kTidy, ",", ";"), ".", ","), replaced(kAuthorsLoadings, ".", ","),
       replaced(kAuthorsLoadings, " ", "\t"), replaced(kTidy, "natural_gas", "\"Natural Gas\""),
       "Loading by factor\n\n" + kTidy + "oil,1,1,#N/A\nSource: our desk\n",
       replaced(kTidy, "0.375", "37.5%"), replaced(kTidy, "-0.125", "(0.125)"),
       replaced(kTidy, "gas,", "gas,PC"), replaced(kTidy, "loading\n", "Loading,Month\n")});
}

TEST(Loadings, MissingAndRepeatedRowsAreRefused) {
  expect_loadings_refused(replaced(kTidy, "natural_gas,1,2,0.375\n", ""),
                          {"factor 1, maturity 2 is missing"});
  expect_loadings_refused(replaced(kTidy, "natural_gas,2,2,1.125\n", ""),
                          {"factor 2, maturity 2 is missing"});
  expect_loadings_refused(kTidy + "natural_gas,1,1,0.5\n", {"l.csv:6", "repeated after line 2"});
  expect_loadings_refused(kTidy + "natural_gas,999999999,999999999,1\n", {"maturity 3 is missing"});
  expect_loadings_refused("commodity,month,factor,maturity,loading\nnatural_gas,Jan,1,1,1\n",
                          {"month 2, factor 1, maturity 1 is missing"});
  expect_loadings_refused(replaced(kTidy, "natural", "natrual"),
                          {"\"natural_gas\"", "mean \"natrual_gas\""});
  expect_loadings_refused(replaced(kTidy, "maturity", "tenor"), {"l.csv:1", "\"maturity\""});
}

TEST(Loadings, EveryBadCellIsReported) {
  expect_loadings_refused(
      kTidy + "natural_gas,1,3,NaN\nnatural_gas,1.5,3,0\n,2,3,0\nnatural_gas,2,3,0,5\n",
      {"l.csv:6: column \"loading\" has \"NaN\"", "l.csv:7: column \"factor\"",
       "l.csv:8: column \"commodity\"", "l.csv:9: the row has more cells"});
}

TEST(Loadings, TheAuthorsFormatMustMatchItsHeader) {
  expect_loadings_refused(replaced(kAuthorsLoadings, " 1.125", ""),
                          {"l.csv:4", "truncated", "3 of the 4"});
  expect_loadings_refused(kAuthorsLoadings + "0.25\n", {"l.csv:5", "0.25", "left over"});
  expect_loadings_refused(replaced(kAuthorsLoadings, "0.375", "inf"), {"l.csv:3", "inf", "finite"});
  expect_loadings_refused("12 9999 1 1\n", {"limit"});
  expect_loadings_refused("12 99999999999999999999 1 1\n", {"l.csv:1", "header"});
  expect_loadings_refused("7 2 1 1\n", {"7 calendar months"});
  expect_loadings_refused("1 2 1 2\n", {"2 markets"});
}

// Each loading spells its own index, so that any mix-up of the nesting shows.
TEST(Loadings, BothFormatsPutEveryNumberInItsPlace) {
  std::mt19937 random(3);
  const std::vector<std::string> names{"corn", "gas"};
  for (int trial = 0; trial < 20; ++trial) {
    const int months = random() % 2 == 0 ? 1 : 12;
    const int maturities = 1 + random() % 3;
    const int base = random() % 2;
    std::string authors = fmt::format("{} {} 2 1\n", months, maturities);
    std::vector<std::array<int, 4>> indices;
    for (int i = 0; i < 2 * months * 2 * maturities * maturities; ++i) {
      const int block = 2 * maturities * maturities;
      indices.push_back(
          {i / block / months, i / block % months, i % block / maturities, i % maturities});
    }
    const auto code = [](const std::array<int, 4>& i) {
      return i[0] * 1e4 + i[1] * 100 + i[2] * 10 + i[3];
    };
    for (const auto& index : indices) {
      authors += fmt::format("{} ", code(index));
    }
    std::ranges::shuffle(indices, random);
    std::string tidy = "loading,maturity,calendar month,factor,commodity\n";
    for (const auto& i : indices) {
      tidy += fmt::format("{},{},{},{},{}\n", code(i), i[3] + base,
                          months == 1 ? "" : std::to_string(i[1] + 1), i[2] + 1, names[i[0]]);
    }
    for (const Loadings& loadings : {loadings_of(authors, names), loadings_of(tidy, names)}) {
      ASSERT_EQ(loadings.values.size(), indices.size());
      for (const auto& i : indices) {
        ASSERT_EQ(loadings.at(i[0], i[1], i[2], i[3]), code(i));
      }
    }
  }
}

}  // namespace
}  // namespace pathwise
