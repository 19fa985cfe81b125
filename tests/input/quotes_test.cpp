// From quotes to the stages' prices and discount factors.
#include <chrono>
#include <cmath>
#include <numeric>
#include <random>

#include "base/time/periods.hpp"
#include "input/market.hpp"

namespace pathwise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string kHalfYear = "start = 2025-01-01, stages = 6";

InitialCurves read_inline(const std::string& quotes, const std::string& simulation,
                          const std::string& more = "") {
  return read_market(simulation, "curves.gas = { " + quotes + " }" + more);
}

TEST(Periods, EachSpellingGivesItsFirstAndLastDay) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> spellings{
      {"2025-01-01 2025-01-31",
       {"2025-01", "01/25", "Jan-25", "JAN 25", "Jan '25", "NGF25", "NGF2025", "F25",
        "NG F25 Comdty", "NGF25.NYM", "NGF25 (Jan '25)", "NGF5 (Jan '25)", "202501"}},
      {"2025-07-01 2025-07-31", {"JLY 25", "ZCN25", "ngn25"}},
      {"2025-04-01 2025-06-30",
       {"Q2-25", "Q2 2025", "Q225", "2Q25", "2025Q2", "2025-Q2", "25Q2", "2nd quarter 2025",
        "Apr-Jun 25"}},
      {"2025-07-01 2025-12-31", {"H2-25", "2H25"}},
      {"2025-04-01 2025-09-30", {"Sum-25", "SUM25", "Summer 2025"}},
      {"2025-10-01 2026-03-31",
       {"Win-25", "Winter 25/26", "Win 2025-26", "Oct25-Mar26", "Oct-Mar 26"}},
      {"2026-01-01 2026-12-31", {"Cal-26", "CAL26", "Cal 2026", "CY26", "2026"}},
      {"2025-10-01 2026-09-30", {"GY25"}},
      {"2024-12-30 2025-01-05", {"2025-W01", "Wk 1 2025"}},
      {"2025-01-10 2025-01-20", {"2025-01-10 to 2025-01-20", "2025-01-10 - 2025-01-20"}}};
  for (const auto& [days, labels] : spellings) {
    for (const std::string& label : labels) {
      const Period period = read_setting_period(label, {}, "a period");
      EXPECT_EQ(date_text(period.begin) + " " + date_text(period.after() - kDay), days) << label;
    }
  }
  for (const char* label : {"Q5-25", "Win 25/27", "Spring 2025", "FY 2026", "2025-13", "2025-W54",
                            "NGF25-NGG25", "NGF25 (Feb '25)", "Bal Jan-25", "Jan"}) {
    EXPECT_NE(refusal([&] { read_setting_period(label, {}, "a period"); }), "") << label;
  }
}

TEST(Quotes, ALongerQuoteFillsItsMonthsWithOrWithoutACalendar) {
  const std::string file =
      "Contract,gas\nSum-25,3.25\nJan-25,3.5\nFeb-25,3.25\nMar-25,3\nQ2-25,3.125\n";
  for (const std::string& simulation : {kHalfYear, std::string("stages = 6")}) {
    EXPECT_THAT(prices_of(file, simulation), ElementsAre(3.5, 3.25, 3, 3.125, 3.125, 3.125));
  }
  EXPECT_THAT(prices_of(file, "start = 2025-01-01, stages = 3, step = 'quarter'"),
              near({(3.5 * 31 + 3.25 * 28 + 3 * 31) / 90, 3.125, (3.25 * 183 - 3.125 * 91) / 92}));
}

TEST(Quotes, ShorterQuotesKeepTheirPricesAndTheLongerImpliesTheRest) {
  const std::string quotes = "2025-01 = 40, 2025-02 = 43, Q1-25 = 41.2";
  const double march = (41.2 * 90 - 40 * 31 - 43 * 28) / 31;
  EXPECT_THAT(read_inline(quotes, "stages = 3").prices[0], near({40, 43, march}));
  EXPECT_THAT(read_inline(quotes, "start = 2025-03-30, stages = 2, step = 'day'").prices[0],
              near({march, march}));
  expect_mentions(
      refusal([] { read_inline("2025-01 = 90, 2025-02 = 90, Q1-25 = 40", "stages = 3"); }),
      {"Q1-25", "for 2025-03", "positive"});
}

TEST(Quotes, OnlyADisagreementBeyondRoundingGetsAWarning) {
  const auto warnings = [](const std::string& quarter) {
    return all_of(
        read_inline("2025-01 = 40.11, 2025-02 = 43.27, 2025-03 = 41.05, Q1-25 = " + quarter,
                    "stages = 3")
            .remarks.warnings);
  };
  EXPECT_EQ(warnings("41.42"), "");
  expect_mentions(warnings("42"), {"Q1-25", "41.41689", "0.583"});
}

TEST(Quotes, AMissingMonthIsRefusedOrInterpolatedOnRequest) {
  const std::string corn =
      "MONTH,SETTLE\nMAR 25,452'2\nMAY 25,455'4\nJLY 25,458-6s\nOCT 25,461 3/4\n";
  expect_no_curve(corn, "stages = 8", {"c.csv:3", "2025-04 is missing", "interpolate = true"});
  EXPECT_THAT(prices_of(corn, "stages = 8", "interpolate = true, scale = 0.01"),
              near({4.5225, 4.53875, 4.555, 4.57125, 4.5875, 4.5975, 4.6075, 4.6175}));
  EXPECT_THAT(prices_of(corn, "start = 2025-03-31, stages = 3, step = 'day'", "interpolate = true"),
              near({452.25, 453.875, 453.875}));
  EXPECT_THAT(read_inline("2025-01-03 = 1, 2025-01-06 = 4, 2025-01-07 = 9, interpolate = true",
                          "start = 2025-01-03, stages = 5, step = 'day'")
                  .prices[0],
              near({1, 2, 3, 4, 9}));
  expect_no_curve(corn, "start = 2025-03-01, stages = 9",
                  {"shorter than the horizon", "2025-11-01"}, "interpolate = true");
}

TEST(Quotes, StagesJustBeforeTheFirstDeliveryTakeItsPriceWithAWarning) {
  const InitialCurves curves =
      read_inline("2025-02 = 3, 2025-03 = 4", "start = 2024-12-29, stages = 4");
  EXPECT_THAT(curves.prices[0], ElementsAre(3, 3, 3, 4));
  EXPECT_THAT(all_of(curves.remarks.warnings), HasSubstr("2024-12 to 2025-01 take its price"));
  expect_mentions(refusal([] { read_inline("2025-02 = 3", "start = 2024-02-01, stages = 13"); }),
                  {"2024-02 to 2025-01 is missing"});
}

TEST(Quotes, AStageThatStraddlesQuotesGetsTheirAverageByTime) {
  EXPECT_THAT(
      read_inline("2025-01 = 7, 2025-02 = 14", "start = 2025-01-27, stages = 2, step = 'week'")
          .prices[0],
      near({9, 14}));
  // The month has an hour less than 31 days.
  EXPECT_THAT(
      read_inline("2025-02 = 1, 2025-03 = 2, 2025-01 = 1",
                  "start = 2025-01-01, stages = 1, step = 'quarter', time_zone = 'Europe/Berlin'")
          .prices[0],
      near({1 + 743.0 / 2159}));
}

struct Strip {
  std::string name;
  int first = 0;  // In months from January 2027.
  int months = 0;
};

// Months at the front, and then quarters and years that overlap them and each other.
std::vector<Strip> random_strips(std::mt19937& random) {
  std::vector<Strip> strips{{"Cal-27", 0, 12}, {"Cal-28", 12, 12}};
  for (int month = 0, count = random() % 14; month < count; ++month) {
    strips.push_back({fmt::format("{}-{:02}", 2027 + month / 12, month % 12 + 1), month, 1});
  }
  for (int quarter = 0; quarter < 8; ++quarter) {
    if (random() % 2 == 0) {
      strips.push_back({fmt::format("Q{}-{}", quarter % 4 + 1, 27 + quarter / 4), 3 * quarter, 3});
    }
  }
  if (random() % 2 == 0) {
    strips.push_back({"Sum-28", 15, 6});
  }
  std::ranges::shuffle(strips, random);
  return strips;
}

int days_before(int month) {
  using namespace std::chrono;
  return (sys_days(year(2027 + month / 12) / (month % 12 + 1) / 1) - sys_days(year(2027) / 1 / 1))
      .count();
}

TEST(Quotes, EachQuoteIsTheAverageOfItsStages) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 60; ++trial) {
    std::vector<double> days(days_before(24));
    for (int month = 0; month < 24; ++month) {
      std::fill(days.begin() + days_before(month), days.end(), 30 + random() % 1000 / 100.0);
    }
    const auto average = [](const std::vector<double>& prices, int from, int to) {
      return std::accumulate(prices.begin() + from, prices.begin() + to, 0.0) / (to - from);
    };
    const std::vector<Strip> strips = random_strips(random);
    std::string quotes;
    for (const auto& [name, first, months] : strips) {
      quotes += fmt::format("{}{} = {}", quotes.empty() ? "" : ", ", name,
                            average(days, days_before(first), days_before(first + months)));
    }
    const int per_day = trial % 10 == 0 ? 24 : 1;
    const InitialCurves curves =
        read_inline(quotes,
                    fmt::format("start = 2027-01-01, end = 2028-12-31, step = '{}'",
                                per_day > 1 ? "hour" : "day"),
                    trial % 3 == 0 ? "" : ", curve_shape = 'smooth'");
    EXPECT_EQ(all_of(curves.remarks.warnings), "");
    for (const auto& [name, first, months] : strips) {
      const int from = days_before(first);
      const int to = days_before(first + months);
      ASSERT_NEAR(average(curves.prices[0], per_day * from, per_day * to), average(days, from, to),
                  1e-9)
          << name << " of " << quotes;
    }
  }
}

TEST(Quotes, FlatQuotesGiveAFlatCurveOnAnyStep) {
  for (const std::string& step : step_names()) {
    for (const std::string shape : {"flat", "smooth"}) {
      EXPECT_THAT(
          read_inline("2025-03 = 3.17, Q2-25 = 3.17, Win-25 = 3.17, Cal-25 = 3.17, Cal-26 = 3.17",
                      "start = 2025-02-20, end = 2025-05-20, step = '" + step + "'",
                      ", curve_shape = '" + shape + "'")
              .prices[0],
          testing::Each(3.17))
          << step << shape;
    }
  }
}

TEST(Quotes, ASmoothCurveHasNoStepsAndDoesNotDependOnTheHorizon) {
  const auto curve = [](const std::string& end) {
    return read_inline("2025-01 = 10, 2025-02 = 20, 2025-03 = 15, Q2-25 = 12",
                       "start = 2025-01-01, step = 'day', end = " + end, ", curve_shape = 'smooth'")
        .prices[0];
  };
  const std::vector<double> whole = curve("2025-06-30");
  for (std::size_t day = 2; day < whole.size(); ++day) {
    EXPECT_LT(std::abs(whole[day] - 2 * whole[day - 1] + whole[day - 2]), 0.05) << day;
  }
  EXPECT_THAT(curve("2025-02-09"), near({whole.begin(), whole.begin() + 40}));
}

TEST(Discounting, ZeroRatesAreLinearByDateAndFlatBeyond) {
  const std::vector<double> discount =
      read_market("start = 2025-01-01, stages = 40, step = 'day'",
                  "curves.gas = 3, interest_rate = { 2025-01-31 = 0.06, 2025-01-11 = 0.02 }")
          .discount;
  for (const auto& [day, rate] :
       {std::pair(0, 0.02), {5, 0.02}, {15, 0.03}, {30, 0.06}, {39, 0.06}}) {
    EXPECT_NEAR(discount[day], std::exp(-rate * day / 365), 1e-15);
  }
  expect_mentions(refusal([] {
                    read_market("stages = 2",
                                "curves.gas = 3, interest_rate = { 2025-01-31 = 0.06 }");
                  }),
                  {"prices.interest_rate", "simulation.start"});
}

TEST(Discounting, FactorsBesideTheQuotesAreUsedUnlessARateIsGiven) {
  const std::string wide =
      "month,gas,discount factor\n2025-01,3,1\n2025-03,5,0.97\n2025-02,4,0.99\n";
  const std::string transposed = ",Jan-25,Feb-25,Mar-25\ngas,3,4,5\nDF,1,0.99,0.97\n";
  for (const std::string& file : {wide, transposed}) {
    EXPECT_THAT(read_quotes(file, "stages = 3").discount, near({1, 0.99, 0.97}));
  }
  EXPECT_THAT(read_quotes(wide, "start = 2025-02-01, stages = 2").discount, near({1, 0.97 / 0.99}));
  EXPECT_NEAR(read_quotes(wide, "start = 2025-01-01, stages = 50, step = 'day'").discount[45],
              std::sqrt(0.99 * 0.97), 1e-12);
  const InitialCurves with_rate =
      read_market("stages = 3", "curves = 'c.csv', interest_rate = 0", {{"c.csv", wide}});
  EXPECT_THAT(with_rate.discount, ElementsAre(1, 1, 1));
  EXPECT_FALSE(with_rate.remarks.schemas[0]["discount"].boolean);
  expect_no_curve(replaced(wide, "0.99", "99"), "stages = 3",
                  {"c.csv:4", "needs a discount factor"});
}

}  // namespace
}  // namespace pathwise
