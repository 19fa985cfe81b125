// Histories in each layout, and what is left out of them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/time/periods.hpp"
#include "history/calibration_fixture.hpp"
#include "history/simulated.hpp"

namespace pathwise::test {
namespace {

const char* const kNearby = "prices.history.gas={file='nearby.csv', expiries='expiries.csv'}";

Seconds day(int month, int of_month) { return begin_of({2023, month, of_month}); }

class Histories : public CalibrationTest {
 protected:
  Histories() {
    write(prices_);
    folder_.write("nearby.csv", by_nearby_csv(prices_));
    folder_.write("expiries.csv", expiries_csv(prices_));
  }

  void write(const Settlements& prices) { folder_.write("gas.csv", long_csv(prices)); }

  [[nodiscard]] Settlements without(const auto& holds) const {
    Settlements prices = prices_;
    std::erase_if(prices, holds);
    return prices;
  }

  [[nodiscard]] Settlements with_price(Seconds date, int nearby, double price) const {
    Settlements prices = prices_;
    std::ranges::find_if(prices, [&](const Settlement& each) {
      return each.date == date && each.nearby == nearby;
    })->price = price;
    return prices;
  }

  /// The header, and then each price's row.
  [[nodiscard]] std::string table(std::string text, const auto& row_of) const {
    for (const Settlement& each : prices_) {
      text += '\n' + row_of(each);
    }
    return text;
  }

  void write_folder() {
    std::map<int, std::string> files;
    for (const Settlement& each : prices_) {
      files[each.month].insert(0, fmt::format("{},0,{},12\n", date_text(each.date), each.price));
    }
    for (const auto& [month, rows] : files) {
      folder_.write("each/" + code_of(month) + ".csv", "Date,Open,Settle,Volume\n" + rows);
    }
  }

  std::string notes(const Settings& settings = {}) {
    return shown(settings)["market"]["notes"].dump();
  }

  Settlements prices_ = simulate_history(
      {.factors = {{0, 0.2, 0}, {0, 0.5, 2}}, .first = {2022, 11, 1}, .contracts = 6})[0];
};

TEST_F(Histories, ObservedVolatilityIsThatOfEachContractsOwnReturns) {
  std::map<int, double> last;
  std::map<int, std::pair<double, int>> sums;
  for (const auto& [date, month, nearby, price] : prices_) {
    if (last.contains(month)) {
      sums[nearby].first += std::pow(std::log(price / last[month]), 2);
      ++sums[nearby].second;
    }
    last[month] = price;
  }
  const double per_year = sums[1].second * 365.25 * kDay / (prices_.back().date - prices_[0].date);
  const Json market = numbers();
  for (const auto& [nearby, sum] : sums) {
    EXPECT_NEAR(market["calibration"]["volatility"]["gas"]["observed"][nearby - 1],
                std::sqrt(per_year * sum.first / sum.second), 1e-12);
  }
  // January expires on the start, and December has no contract left.
  const int january = 12 * 2024;
  EXPECT_EQ(market["curves"]["gas"],
            Json({last[january], last[january], last[january + 1], last[january + 2]}));
}

TEST_F(Histories, EveryLayoutGivesTheSameMarket) {
  const Json expected = numbers();
  EXPECT_EQ(numbers({kNearby}), expected);
  write_folder();
  folder_.write("each/README.md", "Ours.");
  EXPECT_EQ(numbers({"prices.history.gas=each"}), expected);

  folder_.write("nearby.csv", table("Trade date,Nearby,Settle", [](const Settlement& each) {
                  return fmt::format("{},{},{}", date_text(each.date), each.nearby, each.price);
                }));
  EXPECT_EQ(numbers({kNearby}), expected);

  const auto european = [](const Settlement& each) {
    const Date date = date_of(each.date);
    return fmt::format("{:02}.{:02}.{};NG{}{} Comdty;{};7", date.day, date.month, date.year % 100,
                       code_of(each.month)[2], each.month / 12 % 10,
                       replaced(fmt::format("{:.5f}", each.price), ".", ","));
  };
  std::ranges::reverse(prices_);
  for (const std::string& text :
       {by_contract_csv(prices_), table("Datum;Kontrakt;Preis;Volume", european)}) {
    folder_.write("gas.csv", text);
    EXPECT_EQ(numbers(), expected) << text.substr(0, 200);
  }
}

TEST_F(Histories, NothingAfterTheStartMatters) {
  for (const char* model : {"two_factor", "multi_factor", "factor_loadings"}) {
    const Settings settings{"simulation.start=2023-06-14", std::string("prices.plugin=") + model};
    write(prices_);
    const Json expected = shown(settings)["market"];
    Settlements changed = prices_;
    for (Settlement& each : changed) {
      each.price *= each.date > day(6, 14) ? 7.0 * (each.nearby - 2) : 1;
    }
    write(changed);
    EXPECT_EQ(shown(settings)["market"], expected);
    write(without([](const Settlement& each) { return each.date > day(6, 14); }));
    EXPECT_EQ(shown(settings)["market"], expected);
  }
}

TEST_F(Histories, AnExportReadsBackAsTheSameCurves) {
  for (const std::string model : {"multi_factor", "factor_loadings"}) {
    const Outcome first =
        run({"prices.plugin=" + model}, {"--show", "--json", "--out", folder_ / model});
    EXPECT_EQ(runexp({folder_ / model / "experiment.toml", "--show", "--json"})
                  .json()["runs"][0]["market"]["curves"],
              first.json()["runs"][0]["market"]["curves"]);
  }
}

TEST_F(Histories, TheWindowAndTheMonthsLimitTheCalibrationData) {
  const Json some = calibrate({"prices.history_years=0.5", "prices.history_months=4"});
  EXPECT_EQ(some["window"]["first_date"], "2023-06-29");
  write(without([](const Settlement& each) { return each.date < day(6, 29); }));
  const Json all = calibrate()["volatility"]["gas"]["observed"];
  EXPECT_EQ(some["volatility"]["gas"]["observed"], Json(all.begin(), all.begin() + 4));
}

TEST_F(Histories, APriceThatCannotBeUsedCostsOnlyItsOwnReturns) {
  write(without([](const Settlement& each) { return each.date == day(3, 8) && each.nearby == 2; }));
  const Json expected = calibrate();
  expect_mentions(notes(), {"blank or missing: 1"});
  write(with_price(day(3, 8), 2, 0));
  EXPECT_EQ(calibrate(), expected);
  write(with_price(day(3, 8), 2, -37.6));
  EXPECT_EQ(calibrate(), expected);
  expect_mentions(notes(), {"negative prices left out: 1"});
  expect_refusal({"simulation.start=2023-03-08"}, {"gas.csv:", "-37.6", "positive"});
  write(with_price(day(3, 8), 2, 320));
  EXPECT_EQ(calibrate(), expected);
  expect_mentions(run({}).err, {"2023-05", "to 320 on 2023-03-08", "left out of the fit: 2"});
}

TEST_F(Histories, ABlankFrontContractDoesNotRenumberTheOthers) {
  const Json expected = calibrate()["volatility"]["gas"]["observed"];
  write(without([](const Settlement& each) { return each.date == day(3, 8) && each.nearby == 1; }));
  EXPECT_EQ(calibrate()["volatility"]["gas"]["observed"][2], expected[2]);
}

TEST_F(Histories, APartFilledHolidayIsNoDate) {
  write(without([](const Settlement& each) { return each.date == day(7, 4); }));
  const Json expected = numbers();
  const Json on_the_day = numbers({"simulation.start=2023-07-04"});
  write(without([](const Settlement& each) { return each.date == day(7, 4) && each.nearby > 2; }));
  EXPECT_EQ(numbers(), expected);
  EXPECT_EQ(numbers({"simulation.start=2023-07-04"}), on_the_day);
  expect_mentions(notes(), {"few prices or none: 1"});
}

TEST_F(Histories, AContractInDeliveryOrALongerOneServesOnlyTheCurve) {
  const Json expected = calibrate();
  folder_.write(
      "gas.csv", table("date,delivery,price", [](const Settlement& each) {
        const std::string date = date_text(each.date);
        return fmt::format("{},{},{}", date, month_text(each.month), each.price) +
               (each.nearby > 1 || expiry_of(month_of(each.date) + 1) < each.date
                    ? ""
                    : fmt::format("\n{0},{1},{2}\n{0},Cal-25,{2}", date,
                                  month_text(month_of(each.date)), date_of(each.date).day));
      }));
  EXPECT_EQ(calibrate(), expected);
  EXPECT_EQ(numbers()["curves"]["gas"][0], 29);
  expect_mentions(notes(), {"is in delivery: ", "shorter contracts are quoted: "});
}

TEST_F(Histories, ReturnsRunAcrossTheOtherCommoditysHolidaysButNotAcrossHoles) {
  const auto is_closed = [](const Settlement& each) { return each.date / kDay % 10 == 0; };
  folder_.write("oil.csv", long_csv(without(is_closed)));
  const Json both = shown({"prices.history.oil=oil.csv"})["market"];
  EXPECT_NEAR(both["calibration"]["correlations"][0]["observed"], 1, 1e-12);
  expect_mentions(both["notes"].dump(),
                  {fmt::format("not every history has them: {}",
                               std::ranges::count_if(prices_, is_closed) / 6)});
  write(without(is_closed));
  // Sums over another number of columns are rounded differently.
  const std::vector<double> alone = calibrate()["volatility"]["gas"]["observed"];
  EXPECT_THAT(both["calibration"]["volatility"]["gas"]["observed"].get<std::vector<double>>(),
              testing::Pointwise(testing::DoubleNear(1e-14), alone));

  write(without(
      [](const Settlement& each) { return each.date > day(3, 1) && each.date < day(6, 1); }));
  expect_mentions(notes(), {"holes of more than 14 days that are left out: 1"});
  EXPECT_NEAR(calibrate()["window"]["dates_per_year"], 261, 3);
  folder_.write("oil.csv", long_csv(without([](const Settlement& each) {
                  return each.date < day(3, 2) || each.date >= day(6, 1);
                })));
  expect_refusal({"prices.history.oil=oil.csv", "prices.curves.oil=3"},
                 {"that all commodities share", "\"oil\" has 65 from 2023-03-02"});
}

TEST_F(Histories, NearbyNumbersNeedTheRightExpiries) {
  expect_refusal({"prices.history.gas=nearby.csv"}, {"nearby.csv:1", "NG01", "roll", "expiries"});
  const std::string expiries = expiries_csv(prices_);
  const auto with_expiries = [&](const std::string& text) {
    folder_.write("expiries.csv", text);
    return Settings{kNearby};
  };
  expect_refusal(with_expiries(replaced(expiries, "NGK23,2023-04-28\n", "")),
                 {"lacks a contract between 2023-04 and 2023-06"});
  expect_refusal(with_expiries(expiries.substr(0, expiries.find("NGV23"))),
                 {"ends with the expiry on 2023-08-29"});
  expect_refusal(with_expiries(expiries + "NGK23,2023-04-20\n"), {"expiries.csv:", "once each"});
  expect_refusal(with_expiries(replaced(expiries, "last trade", "first notice")),
                 {"last trading days", "column"});
  expect_refusal(with_expiries(replaced(expiries, "2023-04-28", "soon")),
                 {"expiries.csv:7", "soon"});
  EXPECT_THAT(run(with_expiries(expiries)).err, testing::Not(testing::HasSubstr("roll")));
  expect_refusal(with_expiries(replaced(replaced(expiries, "-28", "-18"), "-29", "-19")),
                 {"the prices do not roll with it", "\"expiries\""});
}

TEST_F(Histories, WhatCannotBeReadForSureIsRefusedWithItsPlace) {
  const std::string text = long_csv(prices_);
  const auto expect_no_history = [&](const std::string& file, const Settings& parts) {
    folder_.write("gas.csv", file);
    expect_refusal({}, parts);
  };
  expect_no_history(text + "2023-03-08,2023-05,9\n", {"another price", "2023-03-08"});
  expect_no_history(text + "2023-03-08,2024-05,cheap\n", {"cheap", "needs a price"});
  expect_no_history(text + "8 March,2024-05,3\n", {"8 March", "needs a date"});
  expect_no_history(text + "2023-03-08,next,3\n", {"next", "delivery"});
  expect_no_history("date,price\n2023-03-07,3\n2023-03-08,3.1\n", {"which contract", "roll"});
  expect_no_history("month,price\n2024-01,3\n2024-02,3.1\n", {"no column has trade dates"});
  expect_no_history("date,delivery,price\n", {"no prices"});
  expect_no_history("date,contract,price\n2023-03-07,NGK23,3\n2023-03-07,CLK23,70\n",
                    {"another product", "where"});
  for (const std::string second : {"NGM23", "NG02"}) {
    expect_no_history(
        fmt::format("Date,{},Date,{}\n2023-03-07,3,2023-03-07,4\n2023-03-08,3.1,2023-03-09,4.1\n",
                    second == "NG02" ? "NG01" : "NGK23", second),
        {"gas.csv:3", "line the columns up"});
  }
  write(prices_);
  expect_refusal({"simulation.start=2020-01-01"}, {"trade dates from 2022-11-01 to 2023-12-29"});
  expect_refusal({"prices.history.gas={file='gas.csv', expiries='expiries.csv'}"}, {"no effect"});
  expect_refusal({"prices.history_years=0.01"}, {"at least 6 dates"});
}

TEST_F(Histories, CellsOutsideAContractsLifeMayBeMarkedOrFilled) {
  const Json expected = numbers();
  const std::string text = by_contract_csv(prices_);
  for (const std::string mark : {"#N/A", "0"}) {
    const std::string once =
        replaced(replaced(text, ",,", "," + mark + ","), ",\n", "," + mark + "\n");
    folder_.write("gas.csv", replaced(once, ",,", "," + mark + ","));
    EXPECT_EQ(numbers(), expected) << mark;
  }
  // A day after an expiry, when only the earlier contracts show that the table is filled.
  const Settings start{"simulation.start=2023-11-29"};
  write(prices_);
  const Json then = numbers(start);
  std::map<int, std::pair<Settlement, Settlement>> ends;
  for (const Settlement& each : prices_) {
    ends.try_emplace(each.month, each, each).first->second.second = each;
  }
  Settlements filled = prices_;
  for (const Settlement& front : without([](const Settlement& each) { return each.nearby > 1; })) {
    for (const auto& [month, life] : ends) {
      if (front.date > life.second.date ||
          (front.date < life.first.date && life.first.date > day(1, 1))) {
        filled.push_back({front.date, month, 0,
                          (front.date < life.first.date ? life.first : life.second).price});
      }
    }
  }
  folder_.write("gas.csv", by_contract_csv(filled));
  EXPECT_EQ(numbers(), expected);
  EXPECT_EQ(numbers(start), then);
}

TEST_F(Histories, WeekendsThatRepeatFridayAreNoDates) {
  const Json expected = numbers();
  for (Settlement each : without([](const Settlement& of) { return of.date / kDay % 7 != 1; })) {
    each.date += kDay;
    prices_.push_back(each);
  }
  write(prices_);
  EXPECT_EQ(numbers(), expected);
}

TEST_F(Histories, AnExpiryIsNotTakenForADelivery) {
  const Json expected = numbers();
  for (const std::string header : {"maturity", "expiry"}) {
    folder_.write("gas.csv", table("date," + header + ",price", [](const Settlement& each) {
                    return fmt::format("{},{},{}", date_text(each.date),
                                       date_text(expiry_of(each.month)), each.price);
                  }));
    expect_refusal({}, {"seems to be an expiry", "months_to_delivery = 1"});
    EXPECT_EQ(numbers({"prices.history.gas={file='gas.csv', months_to_delivery=1}"}), expected);
  }
  folder_.write("expiries.csv",
                replaced(replaced(expiries_csv(prices_), "contract", "note"), "NG", "no. "));
  EXPECT_EQ(
      numbers({kNearby, "prices.history.gas.expiries={file='expiries.csv', months_to_delivery=1}"}),
      expected);
}

TEST_F(Histories, MidnightsInUtcAndAmericanDatesAreUnderstood) {
  const Settings start{"simulation.start=2023-06-14"};
  const Json expected = numbers(start);
  folder_.write("gas.csv", table("time,strip,price,change", [](const Settlement& each) {
                  return fmt::format("{},{:02}/01/{},{},0.01", time_text(each.date - 2 * kHour, 0),
                                     each.month % 12 + 1, each.month / 12, each.price);
                }));
  EXPECT_EQ(numbers(start), expected);
}

TEST_F(Histories, ALastDateWithoutItsFrontContractIsPassedOver) {
  const Json expected = numbers({"simulation.start=2023-06-13"})["curves"];
  write(
      without([](const Settlement& each) { return each.date == day(6, 14) && each.nearby == 1; }));
  EXPECT_EQ(numbers({"simulation.start=2023-06-14"})["curves"], expected);
  expect_mentions(run({"simulation.start=2023-06-14"}).err, {"no price for 2023-07"});
  EXPECT_THAT(run({"simulation.start=2023-06-29"}).err,
              testing::Not(testing::HasSubstr("no price")));
}

TEST_F(Histories, WarnsOfAMissingFrontAndOfAFaultyPrice) {
  write(without([](const Settlement& each) { return each.month <= 12 * 2024; }));
  expect_mentions(run({}).err, {"add the contracts that have expired"});
  write(with_price(day(3, 8), 4, 6));
  expect_mentions(run({}).err, {"to 6 on 2023-03-08"});
}

TEST_F(Histories, AFaultyPriceNeverEntersTheCurve) {
  write(with_price(day(6, 14), 2, 320));
  expect_refusal({"simulation.start=2023-06-14"}, {"to 320 on 2023-06-14", "\"curves\""});
  EXPECT_EQ(run({"simulation.start=2023-06-14", "prices.curves.gas=3"}).status, 0);
  EXPECT_EQ(run({"simulation.start=2023-06-15"}).status, 0);
  write(with_price(day(6, 14), 6, 320));
  EXPECT_EQ(run({"simulation.start=2023-06-14"}).status, 0) << "It lies beyond the horizon.";
}

TEST_F(Histories, LargeMovesThatAreCommonAreNotLeftOut) {
  for (Settlement& each : prices_) {
    each.price *= each.nearby == 1 && each.date / kDay % 7 == 5 ? 5 : 1;
  }
  write(prices_);
  expect_refusal({}, {"look like faults", "history_years"});
}

TEST_F(Histories, ContractsWithStalePricesAreLeftOutOfTheCalibration) {
  std::map<int, double> last;
  for (Settlement& each : prices_) {
    const bool is_stale = each.nearby > 3 && each.date / kDay % 7 != 1 && last.contains(each.month);
    last[each.month] = each.price = is_stale ? last[each.month] : each.price;
  }
  write(prices_);
  EXPECT_EQ(calibrate(), calibrate({"prices.history_months=3"}));
  expect_mentions(notes(), {"nearby 4 often keeps its price"});
}

TEST_F(Histories, AFolderIsCheckedAsAWhole) {
  write_folder();
  const Settings settings{"prices.history.gas=each"};
  const Json before = shown(settings)["data_files"][0]["sha256"];
  folder_.write("each/NGZ22.csv", read_file(folder_ / "each/NGZ22.csv") + '\n');
  EXPECT_NE(shown(settings)["data_files"][0]["sha256"], before);
  folder_.write("long/ngf24_daily-01-02-2025.csv", read_file(folder_ / "each/NGF24.csv"));
  folder_.write("long/ngg24_daily-01-02-2025.csv", read_file(folder_ / "each/NGG24.csv"));
  EXPECT_EQ(numbers({"prices.history.gas=long", "simulation.stages=3"})["curves"],
            numbers({"simulation.stages=3"})["curves"]);
  expect_refusal({"prices.curves=each"}, {"NGG24.csv", "as \"history\""});
  const auto other = folder_.write("each/CLZ22.csv", read_file(folder_ / "each/NGZ22.csv"));
  expect_refusal(settings, {"another product"});
  std::filesystem::rename(other, folder_ / "each/prices.csv");
  expect_refusal(settings, {"prices.csv", "which contract"});
}

TEST(HistoryLabels, AnExpiredTickerRepeatsItsYear) {
  EXPECT_EQ(read_period_label("SMN8 08 Comdty", {}).value().period,
            Period::months(12 * 2008 + 6, 1));
  EXPECT_FALSE(read_period_label("SMN8 09 Comdty", {}));
}

}  // namespace
}  // namespace pathwise::test
