// Which version of a data file a sweep uses, and what results call the file.
#include <csignal>

#include "base/machine/files.hpp"
#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

namespace fs = std::filesystem;

// Without volatility, each of the four stages before the last earns 10 * price - 19.
std::string curve(const std::string& price, const std::string& header = "fuel") {
  std::string text = header + "\n";
  for (int stage = 0; stage < 5; ++stage) {
    text += price + "\n";
  }
  return text;
}

class DataFiles : public Workbench {
 protected:
  // Three runs, of which the first waits until the file "open" exists.
  Process start_gated_sweep(const std::string& more = "") {
    write_experiment(more +
                     "[sweep.cases]\na = { 'methods.scripted.gate' = 'open' }\n"
                     "b = { 'simulation.seed' = 2 }\nc = { 'simulation.seed' = 3 }\n");
    fs::create_directory(folder / "temporary");
    return Process(command({"--json", "--out", "out", "--set", "prices.curves=fuel.csv", "--set",
                            "prices.volatility.fuel.long=0"}),
                   {folder.path(), {"TMPDIR=" + (folder / "temporary").string()}});
  }

  void expect_all_runs_used(const Outcome& outcome, const std::string& price, double value) {
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const json runs = outcome.json()["runs"];
    ASSERT_EQ(runs.size(), 3);
    for (const json& run : runs) {
      EXPECT_NEAR(run["answer"]["value"], value, 1e-9);
      EXPECT_EQ(run["data_files"][0]["sha256"], sha256_of_text(curve(price)));
    }
    EXPECT_TRUE(fs::is_empty(folder / "temporary"));
  }

  void expect_no_local_path_in(const fs::path& out) {
    int files = 0;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder / out)) {
      if (entry.is_regular_file()) {
        const std::string text = read_file(entry);
        EXPECT_EQ(text.find(fs::temp_directory_path().string() + "/"), std::string::npos) << entry;
        ++files;
      }
    }
    EXPECT_GT(files, 1);
  }
};

TEST_F(DataFiles, ASweepKeepsTheVersionThatItStartedWith) {
  for (const bool is_removed : {false, true}) {
    for (const char* name : {"out", "open", "log"}) {
      fs::remove_all(folder / name);
    }
    folder.write("fuel.csv", curve("2"));
    Process process = start_gated_sweep();
    wait_for_fits(1);
    folder.write("fuel.csv", curve("3"));
    if (is_removed) {
      fs::remove(folder / "fuel.csv");
    }
    folder.write("open", "");
    expect_all_runs_used(process.wait(), "2", 4);
  }
}

// The plugin ignores Ctrl-C, so the process ends without unwinding.
TEST_F(DataFiles, ASweepThatResumesOnANewVersionReusesNothingOfTheOld) {
  folder.write("fuel.csv", curve("2"));
  Process process = start_gated_sweep("act = 'be_deaf'\n");
  wait_for_fits(1);
  process.send(SIGINT);
  EXPECT_EQ(process.wait().status, 130);
  folder.write("fuel.csv", curve("3"));
  folder.write("open", "");
  expect_all_runs_used(start_gated_sweep("act = 'be_deaf'\n").wait(), "3", 44);
}

TEST_F(DataFiles, ResultsHoldNoAbsolutePathAndStillTellTheFilesApart) {
  const std::string first = folder.write("monday/fuel.csv", curve("2", "last"));
  const std::string second = folder.write("tuesday/fuel.csv", curve("3", "last"));
  write_experiment("act = 'refuse'\ndata = 'log'\n[sweep.grid]\n'prices.curves.fuel' = ['" + first +
                   "', '" + second + "']\n");
  folder.write("log", "");
  Arguments words = command({"--json", "--out", "out"});
  words[1] = folder / "experiment.toml";
  const Outcome outcome = Process(words, {.folder = folder.path()}).wait();
  json runs = outcome.json()["runs"];
  EXPECT_EQ(runs[0]["grid"]["prices.curves.fuel"], "fuel.csv");
  EXPECT_EQ(runs[1]["grid"]["prices.curves.fuel"], "tuesday/fuel.csv");
  EXPECT_EQ(runs[1]["data_files"][0]["path"], "tuesday/fuel.csv");
  EXPECT_THAT(runs[1]["market"]["notes"][0], HasSubstr("fuel: tuesday/fuel.csv"));
  EXPECT_THAT(outcome.method("scripted")["error"], testing::StartsWith("experiment.toml:"));
  expect_no_local_path_in("out");
}

TEST_F(DataFiles, AMistakeNamesTheUsersFileAndNotTheCopy) {
  const std::string file = fs::canonical(folder.write("fuel.csv", curve("-2")));
  const Outcome outcome = run({"--set", "prices.curves=fuel.csv"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr(file + ":2"));
}

TEST_F(DataFiles, AnExportTakesItsDataAlong) {
  folder.write("a/fuel.csv", curve("3"));
  folder.write("b/fuel.csv", "another file of that name");
  write_experiment("data = 'b/fuel.csv'\n");
  ASSERT_EQ(run({"--show", "--out", "export", "--set", "prices.curves=a/fuel.csv", "--set",
                 "prices.volatility.fuel.long=0"})
                .status,
            0);
  expect_no_local_path_in("export");
  fs::remove_all(folder / "a");
  fs::remove_all(folder / "b");
  fs::rename(folder / "export", folder / "elsewhere");
  Arguments words = command({"--json"});
  words[1] = "elsewhere/experiment.toml";
  json result = Process(words, {.folder = folder.path()}).wait().json()["runs"][0];
  EXPECT_NEAR(result["answer"]["value"], 44, 1e-9);
  EXPECT_EQ(result["data_files"][1]["sha256"], sha256_of_text("another file of that name"));
}

}  // namespace
}  // namespace pathwise::test
