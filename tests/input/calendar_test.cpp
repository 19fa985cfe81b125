// From `start`, `end`, `step` and `time_zone` to the stages' dates.
#include "input/experiments.hpp"
#include "input/market.hpp"

namespace pathwise {
namespace {

using testing::ElementsAre;

std::vector<std::string> dates_of(const std::string& keys) {
  Value simulation = table_of("simulation", keys);
  const std::shared_ptr<const Calendar> calendar = resolve_horizon(simulation);
  std::vector<std::string> dates(simulation["stages"].integer);
  for (int stage = 0; stage < std::ssize(dates); ++stage) {
    dates[stage] = calendar->date(stage);
  }
  return dates;
}

TEST(Calendar, MonthsKeepTheirDayAsFarAsTheyHaveIt) {
  EXPECT_THAT(dates_of("start = 2024-01-31, stages = 3"),
              ElementsAre("2024-01-31", "2024-02-29", "2024-03-31"));
  EXPECT_THAT(dates_of("start = 2024-02-29, stages = 2, step = 'year'"),
              ElementsAre("2024-02-29", "2025-02-28"));
}

TEST(Calendar, TheLastStageIsTheOneThatHoldsTheEnd) {
  for (const auto& [keys, stages] : std::vector<std::pair<std::string, std::size_t>>{
           {"start = 2025-04-01, end = 2025-04-01, step = 'day'", 1},
           {"start = 2023-04-01, end = 2024-03-31, step = 'day'", 366},
           {"start = 2025-04-15, end = 2026-03-15", 12},
           {"start = 2025-04-01, end = '2026-03'", 12},
           {"start = 2025-02-15, end = 2025-05-15, step = 'quarter'", 2},
           {"start = 2025-10-01, end = 2026-09-30, step = 'year'", 1},
           {"start = 2025-01-06, end = 2025-01-20, step = 'week'", 3},
           {"start = 2025-01-01, end = 2025-12-31, step = 'hour'", 8760},
           {"start = 2025-01-01, end = 2025-12-31, step = '5min'", 105'120},
           {"start = 2025-01-01T00:00:00Z, end = 2025-01-01T02:00:00+01:00, step = '15min'", 5}}) {
    EXPECT_EQ(dates_of(keys).size(), stages) << keys;
  }
}

TEST(Calendar, HoursFollowTheTimeThatPassesAndDaysTheClock) {
  const std::string berlin = ", time_zone = 'Europe/Berlin'";
  EXPECT_EQ(dates_of("start = 2025-03-30, end = 2025-03-30, step = 'hour'" + berlin).size(), 23U);
  EXPECT_EQ(dates_of("start = 2025-10-26, end = 2025-10-26, step = '30min'" + berlin).size(), 50U);
  EXPECT_THAT(dates_of("start = 2025-10-26T02:00:00+02:00, stages = 2, step = 'hour'" + berlin),
              ElementsAre("2025-10-26T02:00:00+02:00", "2025-10-26T02:00:00+01:00"));
  EXPECT_THAT(dates_of("start = 2025-03-29T06:00:00, stages = 2, step = 'day'" + berlin),
              ElementsAre("2025-03-29T06:00:00+01:00", "2025-03-30T06:00:00+02:00"));
  EXPECT_THAT(dates_of("start = 2025-01-01T23:45:00-05:00, stages = 2, step = '15min'"),
              ElementsAre("2025-01-01T23:45:00-05:00", "2025-01-02T00:00:00-05:00"));
}

TEST(Calendar, WhatCannotBeMeantIsRefusedWithItsKey) {
  for (const auto& [keys, part] : std::vector<std::pair<std::string, std::string>>{
           {"start = 2025-04-01, end = 2025-03-31", "is before"},
           {"start = 2025-04-01, end = 2025-06-30, stages = 4", "gives 3 stages"},
           {"start = 2025-04-01, stages = 4, step = 'day', stages_per_year = 252", "makes 365"},
           {"start = 2025-04-01, stages = 4, stages_per_year = 252", "give \"step\""},
           {"start = 2025-02-15, end = 2025-04-01, step = 'quarter'", "after it, on 2025-05-15"},
           {"end = 2025-04-01", "needs \"simulation.start\""},
           {"start = '01/04/2025', stages = 1", "more than one order"},
           {"start = '2025-02-30', stages = 1", "not a date"},
           {"start = 2025-01-01, end = 2030-01-01, step = '5min'", "limit of 110000"},
           {"start = 2025-01-01, stages = 9000, step = 'year'", "600 years"},
           {"start = 2025-01-01, stages = 1, time_zone = 'Europe/Berln'", "\"Europe/Berlin\"?"},
           {"start = 2025-03-30T02:30:00, stages = 1, time_zone = 'Europe/Berlin'",
            "skip or repeat"}}) {
    EXPECT_THAT(refusal([&keys = keys] { dates_of(keys); }), testing::HasSubstr(part)) << keys;
  }
}

using Horizons = ExperimentTest;

TEST_F(Horizons, ALaterLayerReplacesAnEquivalentKey) {
  const std::string dated =
      replaced(kPut, "stages = 3", "start = 2025-01-01\nend = 2025-01-03\nstep = 'day'");
  EXPECT_EQ(settings(dated)["simulation"]["stages"].integer, 3);
  EXPECT_EQ(settings(dated)["simulation"]["stages_per_year"].number, 365);
  EXPECT_EQ(settings(dated, {"simulation.stages=2"})["simulation"]["stages"].integer, 2);
  EXPECT_EQ(settings(dated, {"simulation.stages_per_year=12"})["simulation"]["stages"].integer, 1);
  EXPECT_EQ(
      settings(kPut, {"simulation={start=2025-01-01, end=2025-02-01}"})["simulation"]["stages"]
          .integer,
      2);
  expect_mentions(refusal_of(dated, {"simulation={stages=2, end=2025-01-03}"}), {"leave one out"});
  expect_mentions(refusal_of(replaced(kPut, "stages = 3", "")),
                  {"missing key \"simulation.stages\""});
}

}  // namespace
}  // namespace pathwise
