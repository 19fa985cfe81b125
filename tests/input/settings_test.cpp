#include <array>
#include <cmath>
#include <cstdlib>

#include "base/settings/keys.hpp"
#include "input/experiments.hpp"

namespace pathwise {
namespace {

using testing::ElementsAre;
using Settings = ExperimentTest;
using Sweeps = ExperimentTest;

TEST_F(Settings, DefaultsAreFilledInAndMethodsKeepTheirOrder) {
  const RunSettings run = load(kPut, {"methods.mike.plugin=lsm"}).run(0, registry_);
  EXPECT_EQ(run.simulation.stages_per_year, 12);
  EXPECT_EQ(run.simulation.training_paths, 20'000);
  EXPECT_EQ(run.plan.evaluation_paths, 50'000);
  EXPECT_EQ(run.plan.training_seed, 1U);
  EXPECT_THAT(entry_names(run.settings["methods"]), ElementsAre("zulu", "alpha", "mike"));
  EXPECT_EQ(run.settings["methods"]["mike"]["basis"]["plugin"].text, "polynomial");
  EXPECT_THAT(run.settings["asset"]["strike"].place, testing::EndsWith("e.toml:8"));
}

TEST_F(Settings, WholeNumbersMayBeWrittenInAnyWayButNeverWrap) {
  for (const std::string paths : {"7e4", "70_000", "70000.0", "0x11170", "+70000"}) {
    EXPECT_EQ(settings(kPut, {"simulation.training_paths=" + paths})["simulation"]["training_paths"]
                  .integer,
              70'000);
  }
  EXPECT_EQ(
      load(kPut, {"simulation.seed=9223372036854775807"}).run(0, registry_).plan.training_seed,
      INT64_MAX);
  for (const std::string bad :
       {"stages=2.5", "stages=0", "stages=110001", "stages=4294967299", "training_paths=1e10",
        "seed=-1", "seed=9223372036854775808", "seed=0xffffffffffffffffff", "stages_per_year=nan",
        "stages=inf", "stages_per_year=1e999", "stages=\"3\"", "stages=true",
        "stages=2011-01-01"}) {
    expect_mentions(refusal_of(kPut, {"simulation." + bad}),
                    {"--set: \"simulation." + bad.substr(0, bad.find('=')) + "\" must be"});
  }
}

TEST_F(Settings, AllMistakesAreReportedAtOnceWithTheirLines) {
  std::string text = replaced(replaced(kPut, "strike", "strkie"), "\"put\"", "\"puts\"");
  text =
      replaced(replaced(replaced(text, "3.5", "nan"), "long", "lnog"), "\"static\"", "\"statik\"");
  const std::string message = refusal_of(text + "[sweeps]\n");
  expect_mentions(message, {R"(e.toml:8: unknown key "asset.strkie"; did you mean "strike"?)",
                            R"(e.toml:6: "asset.payoff" must be one of)",
                            R"(e.toml:13: "prices.curves.gas[1]" must be a finite number, not nan)",
                            R"(e.toml:14: unknown key "prices.volatility.gas.lnog")", "e.toml:21",
                            R"(e.toml:22: unknown key "sweeps"; did you mean "sweep"?)"});
  EXPECT_EQ(std::ranges::count(message, '\n'), 5) << message;
  expect_mentions(refusal_of(""), {"[simulation]", "[asset]", "[prices]", "[methods.NAME]"});
  expect_mentions(refusal_of(replaced(kPut, "stages = 3", "")), {"e.toml:1", "simulation.stages"});
}

TEST_F(Settings, ExtendsMergesTablesAndSetComesAfterIt) {
  folder_.write("base/put.toml", kPut);
  const Value merged = settings(
      "extends = 'base/put.toml'\nasset.strike = 5\nprices.volatility.gas = { short = 0.3 }\n"
      "simulation.seed = 2\n",
      {"simulation.seed=3"});
  EXPECT_EQ(merged["asset"]["strike"].number, 5);
  EXPECT_EQ(merged["prices"]["volatility"]["gas"]["long"].number, 0.2);
  EXPECT_EQ(merged["prices"]["volatility"]["gas"]["short"].number, 0.3);
  EXPECT_EQ(merged["simulation"]["seed"].integer, 3);
}

TEST_F(Settings, ALoopOfExtendsIsRefused) {
  folder_.write("sub/other.toml", "\nextends = '../e.toml'");
  expect_mentions(refusal_of("extends = 'sub/other.toml'"),
                  {"other.toml:2", "loop", "e.toml extends"});
  expect_mentions(refusal_of("extends = './e.toml'"), {"e.toml:1", "loop"});
  expect_mentions(refusal_of("extends = 'none.toml'"), {"e.toml:1", "no file", "none.toml"});
  expect_mentions(refusal_of(kPut + "extends = 'x.toml'"), {"e.toml:22", "top of a file"});
}

TEST_F(Settings, SetReplacesAValueButAddsToAPluginsTable) {
  const Value changed = settings(kPut, {"prices.volatility.gas={short=0.3}", "asset={strike=7}",
                                        "methods.'a.b=c'.plugin = static"});
  EXPECT_EQ(changed["prices"]["volatility"]["gas"].find("long"), nullptr);
  EXPECT_EQ(changed["asset"]["strike"].number, 7);
  EXPECT_EQ(changed["asset"]["payoff"].text, "put");
  EXPECT_EQ(changed["methods"]["a.b=c"]["plugin"].text, "static");
  for (const char* bad : {"seed", "=1", "a..b=1", "asset.strike=", "asset.underlyings=[gas]",
                          "asset.strike=4#5", "asset.strike=4\nb=1", "extends=e.toml"}) {
    EXPECT_THAT(refusal_of(kPut, {bad}), testing::StartsWith("--set: ")) << bad;
  }
}

TEST_F(Settings, APluginsNameStandsForItsTable) {
  const auto basis = [&](const std::string& text, const Texts& assignments) {
    return settings(text, assignments)["methods"]["zulu"]["basis"];
  };
  const std::string with_option = replaced(kPut, "\"polynomial\"", "{ maturities = 2 }");
  folder_.write("base.toml", with_option);
  EXPECT_EQ(basis(kPut, {"methods.zulu.basis.maturities=2"})["maturities"].integer, 2);
  EXPECT_EQ(basis(with_option, {})["plugin"].text, "polynomial");
  EXPECT_EQ(basis(with_option, {"methods.zulu.basis=polynomial"}).find("maturities"), nullptr);
  EXPECT_EQ(
      basis("extends = 'base.toml'\nmethods.zulu.basis = 'polynomial'", {})["maturities"].integer,
      2);
  expect_mentions(
      refusal_of(replaced(kPut, "polynomial", "nonesuch"), {"methods.zulu.basis.maturities=2"}),
      {"e.toml:18", "nonesuch"});
}

TEST_F(Settings, ANewPluginLeavesOnlyTheOldOnesOptionsBehind) {
  const std::string to_static = "methods.zulu.plugin=static";
  EXPECT_THAT(entry_names(settings(kPut, {to_static})["methods"]["zulu"]), ElementsAre("plugin"));
  expect_mentions(refusal_of(kPut, {"methods.zulu.basis=polynomial", to_static}), {"unknown key"});
  expect_mentions(refusal_of(replaced(kPut, "basis", "bassis"), {to_static}), {"bassis"});
}

TEST_F(Settings, OnlyPicksMethodsAndTheOthersNeedNoPlugin) {
  const RunSettings run =
      load(kPut, {"methods.x.plugin=absent"}, {"alpha", "zulu"}).run(0, registry_);
  EXPECT_THAT(entry_names(run.settings["methods"]), ElementsAre("zulu", "alpha"));
  expect_mentions(refusal_of(kPut, {}, {"alhpa"}), {"--only", "did you mean \"alpha\""});
  expect_mentions(refusal_of(kPut, {"methods.zulu.typo=1"}, {"alpha"}), {"methods.zulu.typo"});
}

TEST_F(Settings, ADataFileIsFoundBesideTheFileThatNamesItThenOnTheDataPaths) {
  folder_.write("base/put.toml", replaced(kPut, "{ gas = [3, 3.5, 4] }", "'c.csv'"));
  folder_.write("c.csv", "not beside the file that names it");
  setenv("PATHWISE_DATA_PATH", (folder_.path() / "last").c_str(), 1);
  const std::string text = "extends = 'base/put.toml'";
  expect_mentions(refusal_of(text), {"put.toml:13", "c.csv", "/base/, ", "/data/, ", "/last/"});
  for (const char* name : {"last/c.csv", "data/c.csv", "base/c.csv"}) {
    const std::filesystem::path file = folder_.write(name, "abc");
    const RunSettings run = load(text).run(0, registry_);
    EXPECT_EQ(test::read_file(run.settings["prices"]["curves"].text), "abc");
    ASSERT_EQ(run.data_files.size(), 1U);
    EXPECT_EQ(run.data_files[0].original, std::filesystem::canonical(file));
    EXPECT_EQ(run.data_files[0].key, "prices.curves");
    // The first example of FIPS 180-2.
    EXPECT_EQ(run.data_files[0].sha256,
              "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  }
  unsetenv("PATHWISE_DATA_PATH");
}

TEST_F(Sweeps, EveryRunGetsTheFirstVersionOfAFolderAndOfAFileInIt) {
  folder_.write("contracts/H2013.csv", "old");
  const Experiment experiment =
      load(kPut +
               "[sweep.cases]\na = {}\nb = {}\nc = { 'prices.curves' = "
               "'contracts/../contracts/H2013.csv' }",
           {"simulation.start=2013-01-01", "prices.history.gas=contracts/"});
  const DataFile first = experiment.run(0, registry_).data_files.at(0);
  folder_.write("contracts/H2013.csv", "new");
  folder_.write("contracts/K2013.csv", "added");
  const DataFile later = experiment.run(1, registry_).data_files.at(0);
  EXPECT_EQ(later.sha256, first.sha256);
  EXPECT_EQ(test::read_file(later.path / "H2013.csv"), "old");
  EXPECT_FALSE(std::filesystem::exists(later.path / "K2013.csv"));
  EXPECT_EQ(test::read_file(experiment.run(2, registry_).settings["prices"]["curves"].text), "old");
}

TEST_F(Settings, ADottedKeyMakesNoTableThatMayBeAMisspelling) {
  const std::string text =
      replaced(kPut, "plugin = \"option\"\npayoff = \"put\"\nunderlyings = [\"gas\"]\nstrike = 4",
               "plugin = 'switching'\nmodes.open.dig = { cash = 1 }");
  expect_mentions(refusal_of(text, {"asset.modes.open.digg.cash=-5"}),
                  {R"(did you mean "dig"?)", "asset.modes.open.digg = {"});
  expect_mentions(refusal_of(text + "[sweep.grid]\n'asset.modes.opne.dig.cash' = [1, 2]"),
                  {R"(did you mean "open"?)"});
  EXPECT_EQ(refusal_of(text, {"asset.modes.open.digg={cash=-5}"}), "");
  EXPECT_EQ(refusal_of(text, {"asset.modes.open.rest.cash=-1"}), "");
}

TEST_F(Settings, EveryFormOfCurveReachesThePriceModel) {
  folder_.write("c.csv", "gas\n1\n2\n5\n6\n");
  const auto last_price = [&](const Texts& assignments) {
    const RunSettings run = load(kPut, assignments).run(0, registry_);
    return wire(run, registry_)->problem.prices->initial_forward(0, 2);
  };
  EXPECT_EQ(last_price({}), 4);
  EXPECT_EQ(last_price({"prices.curves=c.csv"}), 5);
  EXPECT_EQ(last_price({"prices.curves=c.csv", "prices.curves.gas=7"}), 7);
  EXPECT_DOUBLE_EQ(last_price({"prices.curves.gas={spot=2,growth='600%'}"}), 2 * std::exp(1.0));
}

TEST_F(Settings, AMarketThatCannotServeIsRefusedBeforeComputing) {
  expect_mentions(refusal_of(kPut, {"simulation.stages=4"}), {"e.toml:13", "3 prices", "is 4"});
  expect_mentions(refusal_of(replaced(kPut, "3, 3.5", "0, -1")),
                  {"gas[0]\" must be positive, not 0", "gas[1]\" must be positive, not -1"});
  expect_mentions(refusal_of(kPut, {"prices.curves.gas={spot=2,growth='1e11%'}"}),
                  {"growth", "inf"});
  expect_mentions(refusal_of(kPut, {"asset.underlyings=['oil']"}), {"asset.underlyings", "oil"});
  expect_mentions(refusal_of(kPut, {"prices.volatility.oil.long=1"}), {"e.toml:13", "oil"});
  expect_mentions(refusal_of(kPut, {"simulation.training_paths=2"}),
                  {"training_paths", "functions"});
  expect_mentions(
      refusal_of(kPut, {"prices.curves.oil=1", "prices.volatility.oil.long=1",
                        "prices.volatility.gas.short=1",
                        "prices.correlations=[['gas.long', 'gas.short', 0.9], "
                        "['gas.long', 'oil.long', 0.9], ['gas.short', 'oil.long', -0.9]]"}),
      {"prices.correlations", "positive semidefinite"});
  folder_.write("l.csv", "commodity,factor,maturity,loading\ngas,1,1,0.3\ngas,1,2,0.2\n");
  const std::string text = replaced(replaced(kPut, "two_factor", "factor_loadings"),
                                    "volatility = { gas = { long = 0.2 } }",
                                    "commodities = ['gas']\nloadings = 'l.csv'");
  EXPECT_EQ(refusal_of(text), "");
  expect_mentions(refusal_of(text, {"prices.factors=2"}), {"prices.factors", "l.csv", "only 1"});
  expect_mentions(refusal_of(text, {"prices.curves.gas=3", "simulation.stages=4"}),
                  {"2 maturities"});
}

TEST_F(Sweeps, EveryCaseRunsAtEveryPointAndLaterLayersWin) {
  const Experiment experiment = load(kPut + R"(
[sweep.cases]
plain = {}
quoted = { "asset.strike" = 5, "simulation.seed" = 9 }
bare = { asset.strike = 6 }
[sweep.grid]
"simulation.seed" = [1, 2]
simulation.stages = [3, 2]
)",
                                     {"asset.strike=1"});
  ASSERT_EQ(experiment.run_count(), 12);
  for (int index = 0; index < 12; ++index) {
    const RunSettings run = experiment.run(index, registry_);
    EXPECT_EQ(run.case_name, (Texts{"plain", "quoted", "bare"})[index / 4]);
    EXPECT_EQ(run.settings["asset"]["strike"].number, (std::array{1, 5, 6})[index / 4]);
    EXPECT_EQ(run.plan.training_seed, 1U + index / 2 % 2);
    EXPECT_EQ(run.simulation.stages, 3 - index % 2);
    EXPECT_THAT(entry_names(run.grid), ElementsAre("simulation.seed", "simulation.stages"));
    EXPECT_EQ(run.grid["simulation.stages"].integer, run.simulation.stages);
  }
}

TEST_F(Sweeps, SetChangesOrRemovesASweep) {
  const std::string text =
      kPut + "[sweep]\ncases = {a = {}, b = {}}\ngrid.'simulation.seed' = [1, 2]";
  EXPECT_EQ(load(text, {"sweep.grid.simulation.seed=[1,2,3]"}).run_count(), 6);
  EXPECT_EQ(load(text, {"sweep.grid.\"simulation.seed\"=[1]", "sweep.cases.c={}"}).run_count(), 3);
  EXPECT_EQ(load(text, {"sweep.cases={}"}).run_count(), 2);
  const RunSettings single = load(text, {"sweep={}"}).run(0, registry_);
  EXPECT_FALSE(single.case_name);
  EXPECT_TRUE(single.grid.items.empty());
}

TEST_F(Sweeps, AMistakeNamesItsLineInTheSweep) {
  const std::string grid = kPut + "[sweep.grid]\n";
  expect_mentions(refusal_of(grid + "'asset.strik' = [1]"),
                  {"e.toml:23", "did you mean \"strike\""});
  expect_mentions(refusal_of(grid + "a = []\nb = 1"), {"e.toml:23", "e.toml:24", "list"});
  expect_mentions(refusal_of(grid + "'a.b' = [1]\na.b = [2]"), {"e.toml:24", "already"});
  expect_mentions(refusal_of(kPut + "[sweep.case]\na = {}"),
                  {"e.toml:22", "did you mean \"cases\""});
  expect_mentions(refusal_of(kPut + "[sweep.cases]\na = 1"), {"e.toml:23", "must be a table"});
  std::string huge = grid;
  for (int axis = 0; axis < 70; ++axis) {
    huge += "key" + std::to_string(axis) + " = [1, 2]\n";
  }
  expect_mentions(refusal_of(huge), {"runs", "the limit is 10000"});
}

}  // namespace
}  // namespace pathwise
