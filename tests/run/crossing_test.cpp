// Bounds that cross by more than noise are withheld, in every form of the results.
#include "output/results/crossing.hpp"

#include "host/sweep/result_collector.hpp"
#include "output/terminal/terminal.hpp"
#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

using testing::ElementsAre;

TEST(Crossing, NoiseIsAllowedAndAMethodThatContradictsItselfFailsAlone) {
  const auto withheld = [](Estimate lower, std::optional<Estimate> dual) {
    Json methods = {{{"name", "a"},
                     {"lower", json_of(Estimate{6.500, 0.003})},
                     {"dual", json_of(Estimate{6.506, 0.003})}},
                    {{"name", "b"}, {"lower", json_of(lower)}, {"dual", json_of(dual)}},
                    {{"name", "c"}, {"dual", json_of(Estimate{9, 0.1})}}};
    return withhold_crossed_bounds(methods);
  };
  EXPECT_THAT(withheld({6.525, 0.004}, std::nullopt), testing::IsEmpty());
  EXPECT_THAT(withheld({6.527, 0.004}, std::nullopt), ElementsAre(0, 1));
  EXPECT_THAT(withheld({6.527, 0.004}, Estimate{6.4, 0.004}), ElementsAre(1));
}

using CrossedRun = Workbench;

TEST_F(CrossedRun, FailsBothMethodsInTheTableTheJsonAndTheCsvAlsoWhenResumed) {
  const auto ignore = [](std::string_view /*message*/) {};
  LoadedExperiment study({.file = folder / "experiment.toml",
                          .plugin_path = {std::filesystem::path(SCRIPTED_PLUGIN).parent_path(),
                                          PATHWISE_BINARY_DIR "/lib/pathwise/plugins"},
                          .out = folder / "out"},
                         ignore);
  const std::array names = {"static", "lsm", "scripted"};
  const std::vector<MethodValuation> measured = {
      {.evaluation = {.lower = {{5, 0.1}}}},
      {.evaluation = {.lower = {{12, 0.1}}, .lower_plain = {{12, 0.1}}}},
      {.evaluation = {.dual = {{7, 0.1}}}}};
  for (const int reused : {0, 3}) {
    std::string table;
    std::vector<std::string> failures;
    ResultCollector collector(study,
                              {.warn = ignore,
                               .fail = [&](std::string_view text) { failures.emplace_back(text); },
                               .run_ended = [&](const Json& run) { table = run_table(run, 1); }});
    for (const Job::Task& task : collector.next_job().value_or(Job{}).tasks) {
      collector.deliver({.method = task.method,
                         .json = method_json({names[task.method]}, measured[task.method])});
    }
    std::ignore = collector.publish();

    EXPECT_EQ(collector.methods_reused(), reused);
    EXPECT_TRUE(collector.anything_failed());
    EXPECT_THAT(failures, ElementsAre(HasSubstr("\"lsm\" failed: the bounds cross"),
                                      HasSubstr("\"scripted\" failed: the bounds cross")));
    EXPECT_THAT(table, HasSubstr("at least 4.70"));
    const json run = json::parse(read("out/results.json"))["runs"][0];
    EXPECT_EQ(run["status"], "failed");
    EXPECT_EQ(run["best"]["lower"], 5);
    EXPECT_EQ(run["best"]["dual"], nullptr);
    EXPECT_EQ(run["methods"][1]["lower_plain"], nullptr);
    EXPECT_THAT(read("out/results.csv"), HasSubstr("\"lsm\",,,,failed,,,,,,,"));
  }
}

}  // namespace
}  // namespace pathwise::test
