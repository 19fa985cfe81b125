// Histories that a spreadsheet or a vendor has spoilt, and the export of a calibrated market.
#include <chrono>
#include <cmath>
#include <random>

#include "tables/cases.hpp"

namespace pathwise::cases {
namespace {

/// The settlements of one day.
struct TradingDay {
  int month = 0;  ///< The month of 2026, from 1.
  int day = 0;
  int front = 0;  ///< The month of the front contract, from January 2026 as 0.
  double level = 0;

  [[nodiscard]] double price(int nearby) const {
    return level * (1 + 0.06 * ((front + nearby) % 4));
  }
  [[nodiscard]] std::string date() const { return fmt::format("{:02}/{:02}/2026", day, month); }
};

std::string month_name(int month) {
  return fmt::format("{}-{:02}", 2026 + month / 12, 1 + month % 12);
}

/// The weekdays of 2026. Each contract trades until the 20th of the month before its delivery.
class HistoryFiles : public Experiment {
 protected:
  static constexpr int kContracts = 5;

  HistoryFiles() {
    using namespace std::chrono;
    std::mt19937 random(1);
    double level = 30;
    for (sys_days date = 2026y / 1 / 2; date <= sys_days(2026y / 12 / 31); date += days(1)) {
      const int month = static_cast<int>(unsigned(year_month_day(date).month()));
      const int day = static_cast<int>(unsigned(year_month_day(date).day()));
      if (weekday(date).iso_encoding() <= 5) {
        level *= std::exp(0.03 * (static_cast<double>(random()) / std::mt19937::max() - 0.5));
        days_.push_back({month, day, month + (day > 20 ? 1 : 0), level});
      }
    }
    write_expiries(20);
    experiment_ =
        replaced(replaced(experiment_, "curves.gas = 30, factors.gas = {}",
                          "history.gas = 'long.csv', factors.gas.level.mean_reversion = 0"),
                 "2027-01-01", "2026-12-31");
  }

  void write_expiries(int day) {
    folder_.write("expiries.csv", rows("delivery,expiry", 24, [&](int k) {
                    return fmt::format("{},{}-{}", month_name(k + 1), month_name(k), day);
                  }));
  }

  /// "long.csv" and "nearby.csv", and "by_expiry.csv", which does not name the deliveries.
  void write() {
    std::string by_row = "date,delivery,price\n";
    std::string by_expiry = "date,expiry,price\n";
    std::string by_nearby = "date,G01,G02,G03,G04,G05";
    for (const TradingDay& each : days_) {
      by_nearby += '\n' + each.date();
      for (int k = 0; k < kContracts; ++k) {
        by_row +=
            fmt::format("{},{},{:.4f}\n", each.date(), month_name(each.front + k), each.price(k));
        by_expiry += fmt::format("{},{}-20,{:.4f}\n", each.date(), month_name(each.front + k - 1),
                                 each.price(k));
        by_nearby += fmt::format(",{:.4f}", each.price(k));
      }
    }
    folder_.write("long.csv", by_row);
    folder_.write("by_expiry.csv", by_expiry);
    folder_.write("nearby.csv", by_nearby);
  }

  /// The curve and the calibration.
  nlohmann::json calibrated(const Texts& settings = {}) {
    const nlohmann::json market = shown(settings)["market"];
    return {market["curves"], market["calibration"]};
  }

  const std::string nearby_ =
      "prices.history.gas={ file = 'nearby.csv', expiries = 'expiries.csv' }";
  std::vector<TradingDay> days_;
};

TEST_F(HistoryFiles, DayAndMonthSwappedOnTheFirstTwelveDaysAreRefused) {
  for (TradingDay& each : days_) {
    if (each.day <= 12) {
      std::swap(each.day, each.month);
    }
  }
  write();
  expect_mentions(refused(), {"long.csv:", "day and month"});
  expect_mentions(refused({nearby_}), {"nearby.csv:", "day and month"});
}

TEST_F(HistoryFiles, AChangeOfUnitInAllContractsIsRefused) {
  const std::vector<TradingDay> sound = days_;
  for (const double factor : {3.4, 1 / 3.4}) {
    days_ = sound;
    for (TradingDay& each : days_) {
      each.level *= each.month >= 7 ? factor : 1;
    }
    write();
    expect_mentions(refused(), {"long.csv", "2026-07-01", "unit"});
    expect_mentions(refused({nearby_}), {"nearby.csv", "2026-07-01", "unit"});
  }
}

TEST_F(HistoryFiles, ExpiriesAWeekOffAreRefusedAndTheTrueOnesMatchTheLongFile) {
  write();
  EXPECT_EQ(calibrated({nearby_}), calibrated());
  for (const int day : {27, 13}) {
    write_expiries(day);
    expect_mentions(refused({nearby_}), {"nearby.csv", "roll", "expiries"});
  }
}

TEST_F(HistoryFiles, TheAdviceOnContractsKnownByTheirExpiryMatchesTheLongFile) {
  write();
  const Texts advice =
      advice_in(refused({"prices.history.gas='by_expiry.csv'"}), "months_to_delivery");
  ASSERT_FALSE(advice.empty());
  EXPECT_EQ(calibrated({"prices.history.gas={ file = 'by_expiry.csv', " + advice[0] + " }"}),
            calibrated());
}

TEST_F(HistoryFiles, CentsThatLookLikeAMonthDoNotHideTheSeparator) {
  for (const int cents : {1, 12}) {
    folder_.write(
        "long.csv",
        rows("Identifier;TimeStamp;Begin;End;Open;Close;Settlement;Status", 36, [&](int k) {
          const int month = k % 3;
          const int day = 20 + k / 3;
          return fmt::format("A_BASE_M;2026-12-{};2027-0{}-01;2027-0{}-01;{};{},{:02};OK", day,
                             month + 1, month + 2, month == 0 ? ";" : "62,50;62,75",
                             60 + month + day % 2, k == 3 ? cents : 25 + day);
        }));
    EXPECT_THAT(shown({"simulation.start=2027-01-01"})["market"]["curves"]["gas"].get<Numbers>(),
                near({61.56, 62.56, 63.56}));
  }
}

TEST_F(HistoryFiles, AnExportedMarketKeepsItsPricesByDateWhenTheStartMoves) {
  write();
  for (const auto& [step, stages, later] :
       {std::tuple("month", 4, "2027-02-01"), {"day", 70, "2027-01-02"}}) {
    const std::filesystem::path out = folder_ / step;
    const Texts horizon{"simulation.start=2027-01-01", fmt::format("simulation.step='{}'", step),
                        fmt::format("simulation.stages={}", stages)};
    const Numbers prices = shown(horizon)["market"]["curves"]["gas"];
    ASSERT_EQ(run(horizon, {"--show", "--out", out}).status, 0);
    const test::Outcome moved =
        test::runexp({out / "experiment.toml", "--show", "--json",
                      fmt::format("--set=simulation.start={}", later),
                      fmt::format("--set=simulation.stages={}", stages - 1)});
    ASSERT_EQ(moved.status, 0) << moved.err;
    EXPECT_THAT(moved.json()["runs"][0]["market"]["curves"]["gas"].get<Numbers>(),
                near({prices.begin() + 1, prices.end()}))
        << step;
  }
}

}  // namespace
}  // namespace pathwise::cases
