// Replications, baselines and instances, as a user sees them.
#include <cmath>
#include <csignal>
#include <set>
#include <sstream>

#include "base/algebra/moments.hpp"
#include "output/comparison/significance.hpp"
#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

class Comparison : public Workbench {
 protected:
  /// The rows of a CSV file that has no commas in its text, by header.
  [[nodiscard]] std::vector<std::map<std::string, std::string>> rows_of(const char* name) const {
    std::istringstream lines(read(name));
    std::vector<std::string> headers;
    std::vector<std::map<std::string, std::string>> rows;
    for (std::string line; std::getline(lines, line);) {
      std::erase(line, '"');
      std::istringstream cells(line + ',');
      std::map<std::string, std::string> row;
      for (std::string cell; std::getline(cells, cell, ',');) {
        if (rows.empty()) {
          headers.push_back(cell);
        }
        row[headers.at(row.size())] = cell;
      }
      rows.push_back(row);
    }
    return {rows.begin() + 1, rows.end()};
  }

  /// The message with which the settings are refused, before any method has started.
  std::string refusal_of(const Arguments& settings) const {
    const Outcome outcome = run(settings);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_EQ(fits(), 0);
    return outcome.err;
  }

  /// Makes experiment.toml a study of the files in "set", which has two.
  void write_study(const std::string& more = "") const {
    const std::string plant = read_file(PATHWISE_SOURCE_DIR "/tests/run/fixtures/small.toml");
    folder.write("set [1]/plant.toml", plant);
    folder.write("set [1]/spot.csv", "stock\n40\n40\n");
    // Black's formula gives 40 * erf(0.1 / sqrt(2)).
    folder.write("set [1]/call.toml", R"(simulation = { stages = 2, stages_per_year = 1 }
asset = { plugin = "option", payoff = "call", underlyings = ["stock"], strike = 40 }
reference = { value = 3.18623, tolerance = 1e-5 }
[prices]
plugin = "two_factor"
interest_rate = 0
curves = "spot.csv"
volatility.stock.long = 0.2
)");
    folder.write("set [1]/study.toml",
                 "sweep.instances = ['*.toml']\nsimulation.training_paths = 300\n"
                 "simulation.evaluation_paths = 1024\nmethods.lsm.plugin = 'lsm'\n" +
                     more);
    folder.write("experiment.toml", "extends = 'set [1]/study.toml'");
  }
};

TEST_F(Comparison, ReplicationsHaveTheirOwnPathsWhichTheirMethodsShare) {
  write_experiment("[methods.twin]\nplugin = 'lsm'\n");
  const Outcome study = run({"--json", "--set=sweep={replications=3, baseline='lsm'}"});
  std::set<double> bounds;
  for (int index = 0; index < 3; ++index) {
    EXPECT_EQ(study.json()["runs"][index]["replication"], index + 1);
    bounds.insert(study.method("lsm", index)["dual"]["mean"].get<double>());
    const json zero{{"mean", 0}, {"se", 0}};
    EXPECT_EQ(study.method("twin", index)["paired"],
              (json{{"baseline", "lsm"}, {"lower", zero}, {"dual", zero}}));
    EXPECT_TRUE(study.method("lsm", index)["paired"].is_null());
  }
  EXPECT_EQ(bounds.size(), 3U);
  EXPECT_EQ(run({"--json"}).method("lsm")["dual"], study.method("lsm", 0)["dual"]);
  const std::string seed = study.json()["runs"][2]["settings"]["simulation"]["seed"].dump();
  EXPECT_EQ(run({"--json", "--set=simulation.seed=" + seed}).method("lsm")["dual"],
            study.method("lsm", 2)["dual"]);
}

// `scripted` has no penalty, and so no use for training paths.
TEST_F(Comparison, TheEvaluationSeedChoosesTheEvaluationPathsAlone) {
  write_experiment("[methods.po]\nplugin = 'po_smooth'\nmax_passes = 2\n");
  const Outcome first = run({"--json"});
  const Outcome other_evaluation = run({"--json", "--set=simulation.evaluation_seed=7"});
  const Outcome other_training = run({"--json", "--set=simulation={seed=7, evaluation_seed=1}"});
  EXPECT_EQ(other_evaluation.method("po")["diagnostics"], first.method("po")["diagnostics"]);
  EXPECT_NE(other_evaluation.method("scripted")["dual"], first.method("scripted")["dual"]);
  EXPECT_NE(other_training.method("po")["diagnostics"], first.method("po")["diagnostics"]);
  EXPECT_EQ(other_training.method("scripted")["dual"], first.method("scripted")["dual"]);
}

TEST_F(Comparison, TheSummaryHasTheMeansAndErrorsOfTheRunsInOneShortTable) {
  write_experiment("[sweep]\nreplications = 6\nbaseline = 'lsm'\ngrid.asset.quantity = [10, 11]\n");
  const Outcome outcome = run({"--out", "out"});
  EXPECT_LE(std::ranges::count(outcome.out, '\n'), 14) << outcome.out;
  Moments duals;
  Moments differences;
  const auto results = rows_of("out/results.csv");
  for (std::size_t lsm = 18 + 1; lsm < results.size(); lsm += 3) {
    duals.add(std::stod(results[lsm + 1].at("dual")));
    differences.add(std::stod(results[lsm + 1].at("dual")) - std::stod(results[lsm].at("dual")));
  }
  const auto summary = rows_of("out/summary.csv");
  ASSERT_EQ(summary.size(), 6U);
  const auto figure = [&](const char* name) { return std::stod(summary[5].at(name)); };
  EXPECT_EQ(summary[5].at("asset.quantity") + summary[5].at("method"), "11scripted");
  EXPECT_EQ(figure("replications"), 6);
  EXPECT_NEAR(figure("dual"), duals.mean(), 1e-12);
  EXPECT_NEAR(figure("dual_se"), duals.standard_error(), 1e-12);
  EXPECT_NEAR(figure("paired_dual"), differences.mean(), 1e-12);
  EXPECT_NEAR(figure("paired_dual_se"), differences.standard_error(), 1e-12);
  EXPECT_EQ(summary[3].at("paired_lower_significant"), "true");  // A fixed plan earns far less.
  EXPECT_GT(figure("seconds_se"), 0);
  EXPECT_EQ(results.back().at("replication"), "6");
}

TEST(Significance, MatchesStudentsTable) {
  EXPECT_NEAR(significance_of({0, 2}, 2).margin, 2 * 12.706, 0.001);
  EXPECT_NEAR(significance_of({0, 1}, 10).margin, 2.262, 0.001);
  EXPECT_NEAR(significance_of({-4.604, 1}, 5).p_value, 0.01, 1e-5);
  EXPECT_EQ(significance_of({0, 0}, 5).p_value, 1);
  EXPECT_EQ(significance_of({1, 0}, 5).p_value, 0);
}

TEST_F(Comparison, TheBaselineCaseMayComeAnywhereAndIsMatchedByPointAndReplication) {
  write_experiment(
      "[sweep]\nreplications = 2\nbaseline_case = 'b'\ngrid.asset.quantity = [10, 11]\n"
      "cases = { a.asset.production_cost = 18, b = {}, c.methods.lsm = 'unset' }\n");
  const Outcome study = run({"--json"});
  for (int index = 0; index < 4; ++index) {
    const json own = study.method("lsm", index);
    const json baseline = study.method("lsm", 4 + index);
    EXPECT_EQ(own["paired_case"]["baseline"], "b");
    EXPECT_EQ(own["paired_case"]["lower"]["mean"],
              own["lower"]["mean"].get<double>() - baseline["lower"]["mean"].get<double>());
    EXPECT_TRUE(baseline["paired_case"].is_null());
    EXPECT_EQ(study.method("scripted", 8 + index)["paired_case"]["dual"]["se"], 0);
  }
}

TEST_F(Comparison, ResumesAfterAKillAndPairsWhatWasSavedWithANewBaseline) {
  write_experiment(
      "[sweep]\nreplications = 2\ncases = { a = {}, b = { simulation.stages = 4, "
      "methods.scripted.gate = 'open' } }\n");
  Process first = start({"--out", "out"});
  wait_for_fits(3);
  first.send(SIGKILL);
  first.wait();
  folder.write("open", "");
  Arguments paired{"--json", "--set=sweep.baseline=lsm", "--set=sweep.baseline_case=b"};
  const Outcome fresh = run(paired);
  paired.emplace_back("--out=out");
  const Outcome resumed = run(paired);
  EXPECT_THAT(resumed.err, HasSubstr("Reused 8 of 12"));
  EXPECT_EQ(without_times(resumed.out), without_times(fresh.out));
  EXPECT_GT(resumed.method("lsm")["paired_case"]["dual"]["se"], 0);
}

TEST_F(Comparison, AFailureIsToldOnceAndLeavesTheOtherMethodsFigures) {
  write_experiment("act = 'throw'\n[sweep]\nreplications = 4\nbaseline = 'scripted'\n");
  const Outcome outcome = run();
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("lsm +[0-9.]+ \\(.*scripted +failed"));
}

TEST_F(Comparison, AnInterruptedOneSaysWhichMethodsLackReplications) {
  write_experiment("gate = 'open'\n[sweep]\nreplications = 2\n");
  folder.write("open", "");
  run({"--out=out", "--set=sweep.replications=1"});
  std::filesystem::remove(folder / "open");
  Process second = start({"--out=out"});
  wait_for_fits(2);
  second.send(SIGINT);
  EXPECT_THAT(second.wait().out, HasSubstr("scripted has results from only 1 of the replications"));
}

TEST_F(Comparison, BadKeysAreRefusedBeforeAnyComputing) {
  for (const auto& [setting, message] : std::map<std::string, std::string>{
           {"sweep.baseline=lms", R"(names no method; did you mean "lsm"?)"},
           {"sweep.baseline=['lsm']", "must be one name"},
           {"sweep={baseline='lsm', cases={a={}, b.methods.lsm='unset'}}", "(in run 2)"},
           {"sweep.baseline_case=base", "there is no [sweep.cases]"},
           {"sweep={baseline_case='bsae', cases.base={}}", R"(did you mean "base"?)"},
           {"sweep.replications=0", R"("sweep.replications" must be at least 1)"},
           {"sweep.replications=2.5", "whole number"},
           {"sweep.replications=many", "whole number"},
           {"sweep.replication=2", R"(did you mean "replications"?)"},
           {"sweep={replications=6000, grid.simulation.seed=[1, 2]}", "12000 runs"},
           {"sweep.instances=[]", "must be a list of experiment files"},
           {"sweep.instances=['*.tml']", "matches no experiment file"},
           {"sweep={instances=['a.toml'], cases.a={}}", "give only one of them"},
           {"simulation.checkpoints=[1, -2]", "simulation.checkpoints[1]"},
           {"simulation.evaluation_seed=-1", "simulation.evaluation_seed"}}) {
    EXPECT_THAT(refusal_of({"--set", setting}), HasSubstr(message)) << setting;
  }
  EXPECT_THAT(refusal_of({"--write-lp", "lps"}), HasSubstr("no method has an LP backend"));
  EXPECT_THAT(refusal_of({"--write-lp", "experiment.toml"}), HasSubstr("is not a folder"));
}

TEST_F(Comparison, EachInstanceIsValuedAsItsOwnFileWithTheStudyLaidOverIt) {
  write_study();
  const Outcome study = run({"--json", "--out=out"});
  ASSERT_EQ(study.json()["runs"].size(), 2U) << study.err;
  EXPECT_EQ(study.json()["runs"][1]["case"], "plant");
  const Outcome alone = runexp({folder / "set [1]/plant.toml", "--json",
                                "--set=simulation={training_paths=300, evaluation_paths=1024}"});
  EXPECT_EQ(study.method("lsm", 1)["dual"], alone.method("lsm")["dual"]);
  EXPECT_EQ(study.method("static", 1)["lower"], alone.method("static")["lower"]);
  EXPECT_EQ(rows_of("out/summary.csv")[0].at("holds_reference"), "true");
  EXPECT_THAT(read("out/results.json"), Not(HasSubstr(folder.path().string())));
}

TEST_F(Comparison, AReferenceValueIsCheckedUntilItsProblemChanges) {
  write_study();
  EXPECT_THAT(run().out, AllOf(HasSubstr("3.18623"), Not(HasSubstr("exclude"))));
  EXPECT_THAT(run({"--set=reference.value=5"}).out,
              HasSubstr("call: The bounds of lsm exclude the reference value"));
  EXPECT_THAT(run({"--set=prices.interest_rate=0.1"}).out, Not(HasSubstr("reference")));
  EXPECT_THAT(runexp({folder / "set [1]/call.toml", "--set=methods.lsm.plugin=lsm",
                      "--set=reference.value=5", "--set=simulation.training_paths=300",
                      "--set=simulation.evaluation_paths=256"})
                  .out,
              HasSubstr("excludes the reference value, 5."));
}

TEST_F(Comparison, AnInstanceCannotLoseItsAssetOrItsSweep) {
  write_study("asset.plugin = 'plant'");
  EXPECT_THAT(refusal_of({}), HasSubstr("would replace that of the instance"));
  write_study();
  folder.write("set [1]/swept.toml", "extends = 'plant.toml'\nsweep.grid.simulation.seed = [1, 2]");
  EXPECT_THAT(refusal_of({}), HasSubstr("swept.toml:2"));
}

}  // namespace
}  // namespace pathwise::test
