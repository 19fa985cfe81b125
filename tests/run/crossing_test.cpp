// Bounds that cross by more than noise are withheld, in every form of the results.
#include "host/results/crossing.hpp"

#include "host/results/json.hpp"
#include "host/sweep/ledger.hpp"
#include "host/tables/tables.hpp"
#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

using testing::ElementsAre;
using testing::Key;

TEST(Crossing, NoiseIsAllowedAndAMethodThatContradictsItselfFailsAlone) {
  std::vector<MethodSummary> methods(3);
  methods[0].lower = {6.500, 0.003};
  methods[0].dual = {6.506, 0.003};
  methods[1].lower = {6.525, 0.004};
  methods[2].dual = {9, 0.1};
  EXPECT_THAT(crossed_methods(methods), testing::IsEmpty());
  methods[1].lower->mean = 6.527;
  EXPECT_THAT(crossed_methods(methods), ElementsAre(Key(0), Key(1)));
  methods[1].dual = {6.4, 0.004};
  EXPECT_THAT(crossed_methods(methods), ElementsAre(Key(1)));
}

using CrossedRun = Workbench;

TEST_F(CrossedRun, FailsBothMethodsInTheTableTheJsonAndTheCsvAlsoWhenResumed) {
  const auto ignore = [](std::string_view /*message*/) {};
  Study study({.file = folder / "experiment.toml",
               .plugin_path = {std::filesystem::path(SCRIPTED_PLUGIN).parent_path(),
                               PATHWISE_BINARY_DIR "/lib/pathwise/plugins"},
               .out = folder / "out"},
              ignore);
  const std::vector<Measurement> measured = {
      {.name = "static", .evaluation = {.lower = {{5, 0.1}}}},
      {.name = "lsm", .evaluation = {.lower = {{12, 0.1}}, .lower_plain = {{12, 0.1}}}},
      {.name = "scripted", .evaluation = {.dual = {{7, 0.1}}}}};
  for (const int reused : {0, 3}) {
    std::string table;
    std::vector<std::string> failures;
    Ledger ledger(study, {.warn = ignore,
                          .fail = [&](std::string_view text) { failures.emplace_back(text); },
                          .run_ended = [&](const RunSummary& run) { table = run_table(run, 1); }});
    for (const Job::Task& task : ledger.next_job().value_or(Job{}).tasks) {
      ledger.deliver({.method = task.method, .json = method_json(measured[task.method])});
    }
    std::ignore = ledger.publish();

    EXPECT_EQ(ledger.methods_reused(), reused);
    EXPECT_TRUE(ledger.anything_failed());
    EXPECT_THAT(failures, ElementsAre(HasSubstr("\"lsm\" failed: the bounds cross"),
                                      HasSubstr("\"scripted\" failed: the bounds cross")));
    EXPECT_THAT(table, HasSubstr("The value is at least 5.00 (static)"));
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
