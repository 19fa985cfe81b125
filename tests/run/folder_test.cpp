// The folder of --out: what is saved, reused and kept, however the process ends.
#include <csignal>

#include "output/folder/folder.hpp"
#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

namespace fs = std::filesystem;

class Folder : public Workbench {
 protected:
  // A sweep whose third fit of `scripted` waits until the file "open" exists.
  Process start_gated_sweep(const std::string& act) {
    write_experiment("act = '" + act +
                     "'\n[sweep.cases]\na = { 'simulation.seed' = 11 }\nb = {}\n"
                     "c = { 'simulation.seed' = 12, 'methods.scripted.gate' = 'open' }\n");
    return start({"--out", "out"});
  }

  Outcome interrupt_gated_sweep() {
    const int before = fits();
    Process process = start_gated_sweep("behave");
    wait_for_fits(before == 0 ? 3 : before + 1);
    process.send(SIGINT);
    return process.wait();
  }

  void expect_resumes_to_the_unbroken_results() {
    folder.write("open", "");
    const Outcome resumed = run({"--out", "out"});
    EXPECT_EQ(resumed.status, 0) << resumed.err;
    EXPECT_THAT(resumed.err, HasSubstr("Reused 8 of 9 results"));
    EXPECT_EQ(fits(), 4);
    EXPECT_EQ(without_times(read("out/results.json")), without_times(run({"--json"}).out));
    EXPECT_FALSE(exists("out/partial"));
    EXPECT_FALSE(exists("out/earlier"));
  }

  // How many of the three methods a run with --out reuses.
  int reused(Arguments more) {
    more.insert(more.end(), {"--out", "out"});
    const Outcome outcome = run(more);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    const std::size_t at = outcome.err.find("Reused ");
    return at == std::string::npos ? 0 : std::stoi(outcome.err.substr(at + 7));
  }
};

TEST_F(Folder, TheSameCommandAgainComputesNothingAndChangesNothing) {
  const Outcome first = run({"--out", "new/out", "--json"});
  EXPECT_EQ(first.out, read("new/out/results.json"));
  const Outcome second = run({"--out", "new/out", "--json", "--quiet", "--threads", "3"});
  EXPECT_EQ(second.out, first.out);
  EXPECT_EQ(second.err, "");
  EXPECT_EQ(fits(), 1);
  EXPECT_FALSE(exists("new/out/earlier"));
}

TEST_F(Folder, ResumesAfterCtrlCAndDropsTheFitThatWasCutShort) {
  Process process = start_gated_sweep("behave");
  wait_for_fits(3);
  process.send(SIGINT);
  EXPECT_EQ(process.wait().status, 130);
  EXPECT_FALSE(exists("out/results.json"));
  json partial = json::parse(read("out/partial/results.json"));
  EXPECT_EQ(partial["complete"], false);
  EXPECT_EQ(partial["runs"][2]["methods"].size(), 2);
  expect_resumes_to_the_unbroken_results();
}

// The gate never opens, so only the host can end the process.
TEST_F(Folder, CtrlCEndsAPluginThatIgnoresIt) {
  Process process = start_gated_sweep("be_deaf");
  wait_for_fits(3);
  process.send(SIGINT);
  EXPECT_EQ(process.wait().status, 130);
  expect_resumes_to_the_unbroken_results();
}

TEST_F(Folder, ASecondProcessIsRefusedAndAKilledOneLeavesNoLock) {
  Process process = start_gated_sweep("behave");
  wait_for_fits(3);
  const Outcome second = run({"--out", "out"});
  EXPECT_EQ(second.status, 2);
  EXPECT_THAT(second.err, HasSubstr("in use by another process"));
  process.send(SIGKILL);
  EXPECT_EQ(process.wait().status, -SIGKILL);
  expect_resumes_to_the_unbroken_results();
}

// The limits, in blocks of 512 bytes, stop the saving of a method and that of the report.
TEST_F(Folder, AFullDiskSpoilsNothingAndTheSameCommandResumes) {
  write_experiment("padding = 2000\n");
  run({"--out", "out", "--only", "static"});
  const std::string before = read("out/results.json");
  for (const std::string blocks : {"40", "200"}) {
    Arguments limited = command({"--out", "out"});
    limited.insert(limited.begin(), {"sh", "-c", "ulimit -f " + blocks + "; exec \"$@\"", "sh"});
    const Outcome outcome = Process(limited, {.folder = folder.path()}).wait();
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("cannot write out/"));
    EXPECT_THAT(outcome.out, HasSubstr("Certified interval"));
    EXPECT_THAT(outcome.err, HasSubstr("are not from this run"));
    EXPECT_EQ(read("out/results.json"), before);
  }
  EXPECT_EQ(reused({}), 3);
  EXPECT_EQ(without_times(read("out/results.json")), without_times(run({"--json"}).out));
}

TEST_F(Folder, AResultIsReusedOnlyIfItsSettingsDataAndPluginsAreUnchanged) {
  write_experiment("data = 'data.txt'\n");
  folder.write("data.txt", "one");
  EXPECT_EQ(reused({}), 0);
  EXPECT_EQ(reused({"--set", "simulation.seed=9"}), 0);
  EXPECT_EQ(reused({"--set", "asset.quantity=10.000000001"}), 0);
  EXPECT_EQ(reused({"--set", "prices.curves.fuel=2.1"}), 0);
  EXPECT_EQ(reused({"--set", "methods.lsm.basis.maturities=1"}), 2);
  EXPECT_EQ(reused({"--set", "methods.lsm.basis=polynomial"}), 3);

  const auto written = fs::last_write_time(folder / "data.txt");
  fs::last_write_time(folder.write("data.txt", "two"), written);
  EXPECT_EQ(reused({}), 2);
  fs::remove(folder / "data.txt");
  folder.write("moved/data.txt", "one");
  EXPECT_EQ(reused({"--data-path", "moved"}), 3);

  folder.write("plugins/scripted.so", read_file(SCRIPTED_PLUGIN));
  EXPECT_EQ(reused({"--data-path", "moved", "--plugin-path", "plugins"}), 3);
  folder.write("plugins/scripted.so", read_file(SCRIPTED_PLUGIN) + "rebuilt");
  EXPECT_EQ(reused({"--data-path", "moved", "--plugin-path", "plugins"}), 2);
}

TEST_F(Folder, AFailedMethodIsTriedAgain) {
  write_experiment("act = 'throw'\n");
  EXPECT_EQ(run({"--out", "out"}).status, 1);
  EXPECT_EQ(run({"--out", "out"}).status, 1);
  EXPECT_EQ(fits(), 2);
}

TEST_F(Folder, OtherResultsAndEditedOnesAreKeptAndTheUserIsTold) {
  run({"--out", "out"});
  const std::string first = read("out/results.json");
  const Outcome other = run({"--out", "out", "--quiet", "--set", "simulation.seed=9"});
  EXPECT_THAT(other.err, HasSubstr("out/earlier/1"));
  EXPECT_EQ(read("out/earlier/1/results.json"), first);

  folder.write("out/results.csv", "my notes");
  run({"--out", "out", "--set", "simulation.seed=9"});
  EXPECT_EQ(read("out/earlier/2/results.csv"), "my notes");
}

TEST_F(Folder, ATableIsReplacedHoweverASpreadsheetHasSavedIt) {
  const std::string utf16("\xff\xfer\0u\0n\0\t\0c\0a\0s\0e\0", 18);
  const std::vector<std::pair<std::string, bool>> forms{
      {"My title\nvalue\n4\n", true},  // Only the record tells that this was ours.
      {"\uFEFFrun,case,value\n", false},
      {"sep=;\r\n\"run\";\"case\"\r\n", false},
      {utf16, false}};
  run({"--out", "out", "--only", "static"});
  const std::string current = read("out/answer.csv");
  int earlier = 0;
  for (const auto& [text, has_record] : forms) {
    folder.write("out/answer.csv", text);
    if (!has_record) {
      fs::remove(folder / "out/.written");
    }
    EXPECT_EQ(run({"--out", "out", "--only", "static"}).status, 0);
    EXPECT_EQ(read("out/answer.csv"), current);
    EXPECT_EQ(read("out/earlier/" + std::to_string(++earlier) + "/answer.csv"), text);
  }
}

TEST_F(Folder, AUsersOwnFilesInPartialAreNeitherReplacedNorRemoved) {
  interrupt_gated_sweep();
  fs::remove_all(folder / "out/partial");
  folder.write("out/partial/results.csv", "run,case,my notes");
  EXPECT_THAT(interrupt_gated_sweep().err, HasSubstr("results.csv is not a table of ours"));
  folder.write("out/partial/answer.csv", "ours, with my notes");
  folder.write("open", "");
  EXPECT_EQ(run({"--out", "out"}).status, 0);
  EXPECT_EQ(read("out/partial/results.csv"), "run,case,my notes");
  EXPECT_EQ(read("out/earlier/1/answer.csv"), "ours, with my notes");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder / "out/partial"), {}), 1);

  fs::remove_all(folder / "out/partial");
  folder.write("out/partial", "a file of mine");
  EXPECT_EQ(run({"--out", "out"}).status, 0);
  EXPECT_EQ(read("out/partial"), "a file of mine");
}

TEST_F(Folder, PartialResultsWithoutARecordAreKeptButLeaveTheirPlace) {
  interrupt_gated_sweep();
  fs::remove(folder / "out/partial/.written");
  const std::string results = read("out/partial/results.json");
  folder.write("open", "");
  EXPECT_THAT(run({"--out", "out"}).err, HasSubstr("Reused 8 of 9 results"));
  EXPECT_FALSE(exists("out/partial"));
  EXPECT_EQ(read("out/earlier/1/results.json"), results);
}

TEST_F(Folder, ADamagedResultIsComputedAgain) {
  const Outcome first = run({"--out", "out", "--json", "--only", "scripted"});
  const fs::path file = fs::directory_iterator(folder / "out/saved")->path();
  std::string saved = read_file(file);
  saved.insert(saved.find("\"mean\":") + 7, "9");
  folder.write(file, saved);
  const Outcome second = run({"--out", "out", "--json", "--only", "scripted"});
  EXPECT_THAT(second.err, HasSubstr("damaged"));
  EXPECT_EQ(without_times(second.out), without_times(first.out));
}

TEST_F(Folder, AStrangersFilesAndALaterFormatAreLeftAlone) {
  folder.write("theirs/report.html", "mine");
  folder.write("later/FORMAT", "pathwise results 2\n");
  for (const auto& [name, cause] : {std::pair{"theirs", "report.html"}, {"later", "format 2"}}) {
    const Outcome outcome = run({"--out", name});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(std::distance(fs::directory_iterator(folder / name), {}), 1);
  }
  EXPECT_EQ(fits(), 0);
}

// Users have such folders: never change the fixture.
TEST_F(Folder, OpensFormatOne) {
  fs::copy(PATHWISE_SOURCE_DIR "/tests/run/fixtures/format-1", folder / "out",
           fs::copy_options::recursive);
  const std::string results = read("out/results.json");
  const std::string fingerprint = fs::directory_iterator(folder / "out/saved")->path().filename();
  EXPECT_EQ(run({"--out", "out"}).status, 0);
  EXPECT_EQ(read("out/earlier/1/results.json"), results);

  const ResultsFolder opened(folder / "out", [](std::string_view text) { FAIL() << text; });
  EXPECT_EQ(json::parse(opened.find(fingerprint).value()),
            json::parse(results)["runs"][0]["methods"][0]);
}

TEST_F(Folder, CsvHasARowPerRunAndMethodAndNamesStayText) {
  write_experiment(
      "[sweep.cases]\n'=1+1' = {}\n'a,\"b\"' = {}\n[sweep.grid]\n'prices.interest_rate' = "
      "[-0.05]\n");
  const Outcome outcome = run({"--out", "out", "--json", "--only", "static,lsm"});
  std::vector<std::string> rows;
  std::istringstream lines(read("out/results.csv"));
  for (std::string row; std::getline(lines, row);) {
    rows.push_back(row);
  }
  ASSERT_EQ(rows.size(), 5);
  EXPECT_THAT(rows[0], testing::StartsWith(
                           "run,case,prices.interest_rate,method,plugin,basis,lp,status,lower,"));
  EXPECT_THAT(rows[1], testing::StartsWith(R"(1,"'=1+1",-0.05,"static","static",,,ok,)"));
  const std::string start = R"(2,"a,""b""",-0.05,"lsm","lsm","polynomial",,ok,)";
  ASSERT_THAT(rows[4], testing::StartsWith(start));
  EXPECT_EQ(std::stod(rows[4].substr(start.size())), outcome.method("lsm", 1)["lower"]["mean"]);
  EXPECT_EQ(std::ranges::count(rows[1], ','), std::ranges::count(rows[0], ','));
}

}  // namespace
}  // namespace pathwise::test
