// A backtest's books: what they may know, that they add up, and that they survive a kill.
#include <csignal>
#include <set>
#include <thread>

#include "history/backtests/backtest_fixture.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;
using Backtest = BacktestTest;

const Seconds kStart = begin_of({2022, 4, 11});
constexpr const char* kThreeMethods =
    "methods={ adaptive = { plugin = 'adaptive_lsm', effort = 0.15 }, "
    "plan = { plugin = 'static' }, rolling = { plugin = 'rolling_intrinsic' } }";

/// All that a backtest has decided before a stage: its trades, and its hedges.
Json decided_before(int stage, const Json& backtest) {
  Json decided;
  const Json& volumes = backtest["stages"]["volume"].front();
  decided["volumes"] = std::vector<Json>(volumes.begin(), volumes.begin() + stage);
  const Json& positions = backtest["positions"];
  for (std::size_t row = 0; row < positions["stage"].size() && positions["stage"][row] < stage;
       ++row) {
    decided["hedges"].push_back({positions["period"][row], positions["position"][row]});
  }
  return decided;
}

// The factors, the shape and the policy are all fitted, every week.
TEST_F(Backtest, LaterPricesChangeNoEarlierTradeOrHedge) {
  constexpr int kChange = 22;  // The day after a refit.
  TrueHistory history = TrueHistory{.has_weekends = false}.simulated();
  history.write(folder_);
  const Settings settings{kThreeMethods, "simulation.stages=36", "asset.initial_inventory=4000",
                          "asset.final_inventory=4000"};
  const Json first = backtested(settings)["methods"];
  history.rescale(kStart + kChange * kDay, [](Seconds day) { return 2 + 0.2 * std::sin(day); });
  history.write(folder_);
  const Json second = backtested(settings)["methods"];
  for (std::size_t method = 0; method < first.size(); ++method) {
    const Json& before = first[method]["backtest"];
    const Json& after = second[method]["backtest"];
    EXPECT_EQ(before["refits"], 4);
    EXPECT_EQ(before["promised"], after["promised"]);
    EXPECT_GT(decided_before(kChange, before)["hedges"].size(), 3);
    EXPECT_EQ(decided_before(kChange, before), decided_before(kChange, after));
    EXPECT_NE(decided_before(36, before), decided_before(36, after));
  }
}

TEST_F(Backtest, AnHourKnowsNeitherLaterHoursNorItsOwnDaysSettlement) {
  const Settings battery{"simulation.start=2023-11-28T00:00:00",
                         "simulation.stages=792",
                         "simulation.step=hour",
                         "simulation.evaluation_paths=64",
                         "prices.dynamics=normal",
                         "prices.spot_history.gas=hours.csv",
                         "asset.capacity=2000",
                         "asset.injection_loss=0.1",
                         "methods={ plan = { plugin = 'static' } }"};
  TrueHistory history = TrueHistory{.first = {2023, 6, 1}, .days = 220}.simulated();
  history.rescale(0, [](Seconds /*day*/) { return 27; });
  Prices hours = hourly_prices(100, {{600, 900}});
  const auto books = [&] {
    history.write(folder_);
    folder_.write("hours.csv", spot_csv(hours, kHour));
    return backtested(battery)["methods"][0]["backtest"];
  };
  const Json before = books();
  constexpr int kRefit = 7 * 24;
  history.rescale(begin_of({2023, 12, 5}), [](Seconds /*day*/) { return 1.4; });
  for (int hour = 0; hour < std::ssize(hours); ++hour) {
    const bool is_later = time_of_price(hours, hour, kHour) > begin_of({2023, 12, 5}) + 20 * kHour;
    hours[hour] += is_later ? 40 * std::sin(hour) : 0;
  }
  const Json after = books();
  EXPECT_GT(decided_before(kRefit + 21, before)["hedges"].size(), 5);
  EXPECT_EQ(decided_before(kRefit + 21, before), decided_before(kRefit + 21, after));
  EXPECT_NE(decided_before(kRefit + 200, before), decided_before(kRefit + 200, after));
}

double discount_on(int stage) { return std::exp(-0.05 * stage / 365); }

double cash_of(double sold, double spot) {
  return sold * spot - (sold > 0 ? 0.01 * sold : -0.02 * sold);
}

double foresight_of(const TrueHistory& history) {
  std::vector<double> ahead(9, -HUGE_VAL);
  ahead[0] = 0;
  for (int stage = 50; stage >= 0; --stage) {
    std::vector<double> values(9, -HUGE_VAL);
    for (int level = 0; level < 9; ++level) {
      for (int next = std::max(level - 2, 0); next <= std::min(level + 1, 8); ++next) {
        const double cash =
            cash_of(1000.0 * (level - next), history.spot_on(kStart + stage * kDay));
        values[level] = std::max(values[level], discount_on(stage) * cash + ahead[next]);
      }
    }
    ahead = values;
  }
  return ahead[0];
}

/// Keeps the futures' books again, from the trades and the raw prices.
class Accountant {
 public:
  explicit Accountant(const TrueHistory& history) : history_(history) {}

  /// The gain of a day, which is marked before its trades.
  double gain(Seconds day) {
    double gain = 0;
    for (auto& [month, held] : held_) {
      auto& [volume, price] = held;
      if (history_.futures.contains(day) && history_.futures.at(day).contains(month)) {
        const double now = history_.futures.at(day).at(month);
        gain += volume * (std::exchange(price, now) - now);
      } else if (month == month_of(day)) {
        gain += volume * (price - history_.spot_on(day)) * kDay /
                (begin_of_month(month + 1) - begin_of_month(month));
      }
    }
    return gain;
  }

  /// Returns its cost.
  double trade(Seconds day, const Row& row) {
    const std::string& period = row.at("period");
    const int month = 12 * std::stoi(period) + std::stoi(period.substr(5)) - 1;
    auto& [volume, price] = held_[month];
    volume += std::stod(row.at("trade"));
    price = history_.futures.at(day).at(month);
    EXPECT_NEAR(volume, std::stod(row.at("position")), 1e-6);
    EXPECT_EQ(price, std::stod(row.at("price")));
    return 0.002 * std::abs(std::stod(row.at("trade")));
  }

 private:
  const TrueHistory& history_;
  std::map<int, std::pair<double, double>> held_;
};

TEST_F(Backtest, TheBooksAddUpFromTheRowsAndTheRawPrices) {
  const TrueHistory history = TrueHistory{.has_weekends = false, .seed = 2}.simulated();
  history.write(folder_);
  const Json run = backtested({kThreeMethods, kTrueFactors}, {"--out", folder_ / "out"});
  EXPECT_NEAR(run["backtest"]["foresight"], foresight_of(history), 1e-6);
  const std::vector<Row> trades = rows_in(folder_ / "out/backtest_hedges.csv");
  const std::vector<Row> rows = rows_in(folder_ / "out/backtest.csv");
  ASSERT_EQ(rows.size(), 3 * 51);
  auto row = rows.begin();
  auto trade = trades.begin();
  for (const Json& method : run["methods"]) {
    Accountant accountant(history);
    std::map<std::string, double> sums;
    double inventory = 0;
    for (int stage = 0; stage < 51; ++stage, ++row) {
      const Seconds day = kStart + stage * kDay;
      const double sold = std::stod(row->at("volume"));
      inventory -= sold;
      EXPECT_TRUE(sold >= -1000 && sold <= 2000 && inventory >= 0 && inventory <= 8000);
      EXPECT_EQ(std::stod(row->at("inventory")), inventory);
      EXPECT_EQ(std::stod(row->at("spot")), history.spot_on(day));
      std::map<std::string, double> amounts{{"physical", cash_of(sold, history.spot_on(day))},
                                            {"hedges", accountant.gain(day)},
                                            {"costs", 0}};
      for (; trade != trades.end() && trade->at("method") == row->at("method") &&
             trade->at("date") == date_text(day);
           ++trade) {
        amounts["costs"] += accountant.trade(day, *trade);
      }
      for (const auto& [column, amount] : amounts) {
        EXPECT_NEAR(std::stod(row->at(column)), discount_on(stage) * amount, 1e-6)
            << column << stage;
        sums[column] += discount_on(stage) * amount;
      }
    }
    EXPECT_EQ(inventory, 0);
    EXPECT_GT(sums["costs"], 1);
    EXPECT_LT(sums["physical"], run["backtest"]["foresight"].get<double>());
    EXPECT_NEAR(method["backtest"]["total"], sums["physical"] + sums["hedges"] - sums["costs"],
                1e-6);
    EXPECT_EQ(method["backtest"]["promised"], method["lower"]["mean"]);
  }
  EXPECT_EQ(trade, trades.end());
  EXPECT_THAT(read_file(folder_ / "out/report.html"), HasSubstr("realised = physical + hedges"));
}

TEST_F(Backtest, TheScheduleSaysWhenItRefitsAndHedges) {
  TrueHistory().simulated().write(folder_);
  const auto books = [&](const std::string& table) {
    return backtested({kTrueFactors, "asset.final_inventory=8000",
                       "methods={ plan = { plugin = 'static' } }",
                       "backtest=" + table})["methods"][0]["backtest"];
  };
  const auto hedged_stages = [](const Json& backtest) {
    std::set<int> stages = backtest["positions"]["stage"];
    stages.erase(50);  // Whatever is left is closed.
    return stages;
  };
  const Json monthly = books("{ refit = 'month', rehedge = 'week' }");
  EXPECT_EQ(monthly["refits"], 1);
  EXPECT_THAT(hedged_stages(monthly), testing::IsSupersetOf({0, 7, 14}));
  EXPECT_THAT(hedged_stages(monthly),
              testing::Each(testing::Truly([](int stage) { return stage % 7 == 0; })));
  const Json once = books("{ refit = 'never', rehedge = 'never' }");
  EXPECT_EQ(once["refits"], 0);
  EXPECT_EQ(hedged_stages(once), std::set{0});
  const Json unhedged = books("{ refit = 'never', rehedge = 'none' }");
  EXPECT_EQ(unhedged["total"], once["physical"]);
  EXPECT_TRUE(unhedged["positions"].is_null());
}

TEST_F(Backtest, AKilledOneGoesOnFromItsLastRefit) {
  TrueHistory().simulated().write(folder_);
  const Json whole = backtested({kTrueFactors}, {"--threads=1"});
  const auto unfinished = [&] {
    std::error_code none;
    return std::ranges::count_if(
        std::filesystem::directory_iterator(folder_ / "out/saved", none),
        [](const auto& file) { return file.path().extension() == ".unfinished"; });
  };
  Process first(
      {runexp_file(), folder_ / "e.toml", "--set", kTrueFactors, "--out", folder_ / "out"});
  for (int wait = 0; wait < 60'000 && unfinished() == 0; ++wait) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  first.send(SIGKILL);
  ASSERT_EQ(first.wait().status, -SIGKILL);
  std::string saved;
  for (const auto& file : std::filesystem::directory_iterator(folder_ / "out/saved")) {
    saved = file.path().extension() == ".unfinished" ? read_file(file.path()) : saved;
  }
  const Json resumed = backtested({kTrueFactors}, {"--out", folder_ / "out"})["methods"][0];
  EXPECT_EQ(resumed["backtest"], whole["methods"][0]["backtest"]);
  // A new valuation would have taken another time.
  EXPECT_EQ(resumed["seconds"],
            Json::parse(saved.substr(0, saved.find('\n')))["method"]["seconds"]);
  EXPECT_EQ(unfinished(), 0);
}

TEST_F(Backtest, AHistoryThatEndsEarlyIsRefusedWithItsLastDate) {
  const auto write_without = [&](Date first, Date last, bool spots) {
    TrueHistory history = TrueHistory{.has_weekends = false}.simulated();
    const auto is_cut = [&](const auto& day) {
      return day.first >= begin_of(first) && day.first <= begin_of(last);
    };
    spots ? std::erase_if(history.spots, is_cut) : std::erase_if(history.futures, is_cut);
    history.write(folder_);
  };
  write_without({2022, 5, 31}, {2030, 1}, true);
  expect_refusal({}, {"prices.spot_history.gas", "ends on 2022-05-30", "2022-05-31"});
  write_without({2022, 5, 28}, {2030, 1}, true);
  EXPECT_EQ(run({"simulation.stages=49"}).status, 0);  // It ends on a Sunday.
  write_without({2022, 5, 21}, {2030, 1}, false);
  expect_refusal({}, {"prices.history.gas", "ends on 2022-05-20", "2022-05-31"});
  write_without({2022, 4, 20}, {2022, 5, 15}, false);
  expect_refusal({}, {"no prices between 2022-04-19 and 2022-05-16"});
  write_without({2022, 4, 20}, {2022, 5, 15}, true);
  expect_refusal({}, {"has a gap", "2022-04-20"});
}

TEST_F(Backtest, AChangeOfUnitAfterTheStartIsRefused) {
  TrueHistory history = TrueHistory().simulated();
  history.rescale(kStart + 9 * kDay, [](Seconds /*day*/) { return 100; });
  history.write(folder_);
  expect_refusal({}, {"change its unit", "2022-04-20"});
}

TEST_F(Backtest, EveryPriceThatMovesNeedsAHistory) {
  TrueHistory().simulated().write(folder_);
  expect_refusal({"prices={ plugin = 'two_factor', history.gas = 'gas.csv' }"},
                 {"spot_history", "\"gas\""});
  expect_refusal({"prices={ plugin = 'two_factor', curves.gas = 3, volatility.gas.long = 0.3 }"},
                 {"\"backtest\"", "history"});
  expect_refusal(
      {"prices.curves.oil=70", "prices.factors.oil.own={ volatility = 0.3, mean_reversion = 0 }"},
      {"spot_history", "\"oil\""});
  expect_refusal({"backtest.hedge_cost={ gaz = 1 }"}, {"backtest.hedge_cost.gaz", "has gas"});
}

TEST_F(Backtest, ARefitThatFailsLeavesTheFitBeforeItAndSaysSo) {
  TrueHistory history = TrueHistory().simulated();
  history.spots[kStart + 40 * kDay] = -1;
  history.write(folder_);
  const Json method = backtested({kTrueFactors, "prices.dynamics=lognormal"})["methods"][0];
  EXPECT_EQ(method["backtest"]["refits"], 5);
  EXPECT_EQ(method["backtest"]["failed_refits"], 2);
  EXPECT_THAT(method["warnings"].dump(), HasSubstr("The first was on 2022-05-23"));
  EXPECT_EQ(method["backtest"]["stages"]["inventory"].back(), 0);
}

}  // namespace
}  // namespace pathwise::test
