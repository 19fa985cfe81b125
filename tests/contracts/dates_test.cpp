// Deadlines, terms that change within a stage, and duties after the horizon.
#include <fmt/format.h>

#include <array>

#include "cases.hpp"
#include "numerics/dice.hpp"

namespace pathwise::test {
namespace {

double planned(const std::string& name, const Settings& settings) {
  const Model model(contract(name), settings);
  EXPECT_THAT(model.warnings(), testing::IsEmpty());
  return model.evaluate(model.fit("fixed")).lower->mean;
}

std::string horizon(const std::string& start, const std::string& end, const std::string& step) {
  return fmt::format("simulation={{start='{}', end='{}', step='{}'}}", start, end, step);
}

// Each unit loses 1, but only on 30 June, when it gains 1.
TEST(Deadline, TakesInTheWholeOfItsDayOrPeriod) {
  const Settings terms = {"asset={max_take=1, strike={2026-06-01=4, 2026-06-30=2, 2026-07-01=4}}"};
  const auto value = [&](const std::string& start, const char* step, const std::string& due) {
    return planned("swing", terms + Settings{horizon(start, "2026-07-01", step),
                                             "asset.min_total={" + due + "}"});
  };
  EXPECT_NEAR(value("2026-06-29", "hour", "2026-06-30=30"), 24 - 6, 1e-9);
  EXPECT_NEAR(value("2026-06-29", "hour", "'2026-06-30T23:59'=30"), 24 - 6, 1e-9);
  EXPECT_NEAR(value("2026-06-29", "hour", "'2026-06-30T05:00'=10"), 24 - 4, 1e-9);
  for (const std::string period : {"2026-06", "Q2-26", "'2026-06-10 to 2026-06-30'"}) {
    EXPECT_NEAR(value("2026-06-01", "day", period + "=20"), 1 - 19, 1e-9) << period;
  }
  EXPECT_NEAR(value("2026-06-01T06:00", "day", "2026-06-30=20"), 1 - 19, 1e-9);
}

TEST(Deadline, WithinAStageOrBeforeTheStartIsRefused) {
  const auto refused = [](const std::string& due) {
    return refusal(contract("swing"),
                   {horizon("2025-01-06", "2025-12-31", "week"), "asset.min_total={" + due + "}"});
  };
  EXPECT_THAT(refused("2025-06-30=5"),
              AllOf(HasSubstr("asset.min_total.2025-06-30"),
                    HasSubstr("from 2025-06-30 to 2025-07-06"), HasSubstr("simulation.step")));
  EXPECT_THAT(refused("2024-12-31=1"), HasSubstr("before \"simulation.start\""));
  EXPECT_EQ(refused("2025-06-29=5, 2025-06-30=0, 2025-12-31=9"), "accepted");
}

TEST(Deadline, ChargesThePenaltyThatHoldsOnIt) {
  EXPECT_NEAR(planned("swing", {horizon("2025-01-01", "2025-02-28", "month"),
                                "asset={max_take=0, min_total=10}",
                                "asset.shortfall_penalty={2025-01-01=1, 2025-02-28=2}"}),
              -20, 1e-12);
}

// Every unit gains, so the value is that of the mean rate at the mean strike, month by month.
TEST(TermWithinAStage, IsAveragedOverItsDeliveryIfItIsARateOrAPrice) {
  constexpr std::array kDays{31, 28, 31};
  for (int seed = 0; seed < 20; ++seed) {
    Dice dice(seed);
    const int first_day = seed % 2 == 0 ? 1 : 15;
    std::array<std::string, 2> tables;
    std::array<double, 2> now{};
    double exact = 0;
    for (int month = 0; month < 3; ++month) {
      std::array<double, 2> sums{};
      const int first = month == 0 ? first_day : 1;
      for (int day = first; day <= kDays[month]; ++day) {
        for (int term = 0; term < 2; ++term) {
          if (tables[term].empty() || day == 20 || dice.roll(0, 14) == 0) {
            now[term] = dice.roll(0, 2);
            tables[term] += fmt::format("{}2025-0{}-{:02}={}", tables[term].empty() ? "" : ",",
                                        month + 1, day, now[term]);
          }
          sums[term] += now[term] / (kDays[month] - first + 1);
        }
      }
      exact += sums[0] * (3 - sums[1]);
    }
    EXPECT_NEAR(planned("swing",
                        {horizon(fmt::format("2025-01-{:02}", first_day), "2025-03", "month"),
                         "asset.max_take={" + tables[0] + "}", "asset.strike={" + tables[1] + "}"}),
                exact, 1e-12)
        << seed;
  }
}

// For half of April the store fills by 4 below an inventory of 2, and by 2 above. Then by nothing.
TEST(TermWithinAStage, RatchetsAreAveragedAtEachInventory) {
  const Settings terms = {horizon("2025-04-01", "2025-05-31", "month"), "prices.curves.gas=[1, 2]",
                          "asset.max_injection={2025-04-01=[[0, 4], [2, 2]], 2025-04-16=0}",
                          "asset.max_withdrawal=10"};
  EXPECT_NEAR(planned("store", terms), 2, 1e-12);
  EXPECT_NEAR(planned("store", terms + Settings{"asset.initial_inventory=3"}), 1 + 3 * 2, 1e-12);
}

TEST(TermWithinAStage, AnyOtherIsRefusedUnlessNothingChanges) {
  const auto refused = [](const std::string& file, const std::string& term) {
    return refusal(file, {horizon("2027-01-01", "2027-12-01", "month"), "asset." + term});
  };
  for (const auto& [file, term] : std::vector<std::pair<std::string, std::string>>{
           {contract("store"), "min_inventory={2027-11-01=6, 2027-11-02=0}"},
           {contract("store"), "capacity={2027-01-01=10, 2027-06-15=8}"},
           {contract("swing"), "max_total={2027-01-01=3, 2027-06-15=8}"},
           {"mine.toml", "modes.open.dig.available={2027-01-01=true, 2027-06-15=false}"}}) {
    EXPECT_THAT(refused(file, term), AllOf(HasSubstr("within the stage from 2027-"),
                                           HasSubstr(term.substr(0, term.find('=')))));
  }
  EXPECT_EQ(refused(contract("store"), "capacity={2027-01-01=10, 2027-06-15=10}"), "accepted");
  EXPECT_THAT(refusal("generator.toml",
                      {"asset.max_output={2025-01-01=99, '2025-01-06T03:30'=0, 2025-01-07=99}"}),
              AllOf(HasSubstr("asset.max_output"), HasSubstr("part of a stage")));
}

TEST(DutyAfterTheHorizon, IsRefusedJustWhenItCanBindWithinIt) {
  const auto binds = [](const std::string& name, const std::string& terms) {
    const std::string answer = refusal(
        contract(name), {horizon("2025-01-01", "2025-01-31", "day"), "asset={" + terms + "}"});
    EXPECT_THAT(answer, testing::AnyOf("accepted", HasSubstr("falls after the horizon"))) << terms;
    return answer != "accepted";
  };
  // Ten days at 2.
  EXPECT_FALSE(binds("swing", "min_total={2025-02-10=20}"));
  EXPECT_TRUE(binds("swing", "min_total={2025-02-10=21}"));
  EXPECT_TRUE(binds("swing", "min_total={2025-02-10=21}, shortfall_penalty=1"));
  EXPECT_FALSE(binds("swing", "min_total={2025-01-31=5, 2025-02-10=25}"));
  EXPECT_TRUE(binds("swing", "min_total={2025-02-10=20}, max_take={2025-01=2, 2025-02-10=1}"));
  EXPECT_FALSE(binds("swing", "max_total={2025-12-31=62}"));
  EXPECT_TRUE(binds("swing", "max_total={2025-12-31=61}"));
  // Two days at 2.3 in, or 3.1 out.
  EXPECT_FALSE(binds("store", "min_inventory={2025-02-02=4.6}"));
  EXPECT_TRUE(binds("store", "min_inventory={2025-02-02=4.7, 2025-02-03=0}"));
  EXPECT_FALSE(binds("store", "min_inventory={2025-02-02=9}, final_inventory=5"));
  EXPECT_FALSE(binds("store", "max_inventory={2025-02-02=3.8}"));
  EXPECT_TRUE(binds("store", "capacity={2025-01-01=10, 2025-02-02=3.7}"));
  EXPECT_THAT(refusal(contract("swing"), {"asset.min_total={12=3}"}),
              HasSubstr("after the horizon"));
}

TEST(EndOfTheHorizon, IsAnOptionsLastExerciseAndNoDecisionFollowsIt) {
  const auto refused = [](const std::string& file, const char* end, const char* step) {
    return refusal(file, {horizon("2026-03-27", end, step)});
  };
  EXPECT_THAT(refused(contract("store"), "2026-05-04", "month"),
              AllOf(HasSubstr("simulation.end"), HasSubstr("2026-04-27 or 2026-05-27"),
                    HasSubstr(R"("simulation.step" to "day")")));
  EXPECT_EQ(refused(contract("store"), "2026-05-29", "month"), "accepted");
  EXPECT_THAT(refused("bermudan_put.toml", "2026-05-29", "month"),
              AllOf(HasSubstr("last exercise"), HasSubstr(R"("simulation.step" to "week")")));
  EXPECT_EQ(refused("bermudan_put.toml", "2026-05-29", "week"), "accepted");
  EXPECT_EQ(refused("bermudan_put.toml", "2026-05", "month"), "accepted");
}

}  // namespace
}  // namespace pathwise::test
