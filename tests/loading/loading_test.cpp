#include <gmock/gmock.h>
#include <sys/stat.h>

#include <limits>
#include <nlohmann/json.hpp>
#include <random>

#include "host/loading/describe.hpp"
#include "loading/faulty/run.hpp"

namespace pathwise::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kBuiltIn = PATHWISE_BINARY_DIR "/lib/pathwise/plugins";

std::string glpk_bytes() { return read_file(std::string(kBuiltIn) + "/glpk.so"); }

std::string replaced(std::string bytes, const std::string& old, const std::string& fresh) {
  EXPECT_NE(bytes.find(old), std::string::npos);
  for (std::size_t at = 0; (at = bytes.find(old, at)) != std::string::npos; at += old.size()) {
    bytes.replace(at, old.size(), fresh);
  }
  return bytes;
}

TEST(Loading, EachBrokenFileIsNamedWithItsCauseAndStopsOnlyItsUsers) {
  const std::string glpk = glpk_bytes();
  const auto labelled = [&](const char* label) {
    return replaced(glpk, ".pathwise.2.lp.glpk", label);
  };
  const std::vector<std::array<std::string, 3>> files{
      {"text", "Dear plugin,\n", "not a shared library"},
      {"void", "", "empty"},
      {"half", glpk.substr(0, glpk.size() / 2), "truncated"},
      {"mere", labelled(".whatever.1.lp.mere"), "not a pathwise plugin"},
      {"past", labelled(".pathwise.1.lp.past"),
       "interface version 1, and this program has version 2; rebuild it"},
      {"need", replaced(labelled(".pathwise.2.lp.need"), "libglpk.so", "libgone.so"), "libgone.so"},
      {"hole", replaced(labelled(".pathwise.2.lp.hole"), "glp_simplex", "glp_missing"),
       "glp_missing"}};
  const TempFolder folder;
  for (const auto& [name, bytes, cause] : files) {
    folder.write(name + ".so", bytes);
  }
  mkfifo((folder / "pipe.so").c_str(), 0600);
  std::filesystem::create_symlink("nowhere", folder / "link.so");

  const Arguments path{"--plugin-path", folder.path()};
  const Outcome unused = run_faulty({kCall, path[0], path[1]}, {});
  EXPECT_EQ(unused.status, 0) << unused.err;
  const Outcome listed = runexp({"--list-plugins", path[0], path[1]});
  EXPECT_EQ(listed.status, 0);
  EXPECT_THAT(listed.err, AllOf(HasSubstr("pipe.so"), HasSubstr("link.so")));
  for (const auto& [name, bytes, cause] : files) {
    const auto message = ContainsRegex(std::string(name).append("\\.so: [^\n]*").append(cause));
    EXPECT_THAT(listed.err, message);
    const Outcome used =
        run_faulty({kCall, path[0], path[1]}, {"methods.po.plugin=po_lp", "methods.po.lp=" + name});
    EXPECT_EQ(used.status, 2);
    EXPECT_THAT(used.err, AllOf(HasSubstr("methods.po.lp"), message));
  }
}

TEST(Loading, ScanningSurvivesAnyCutOrDamage) {
  const std::string glpk = glpk_bytes();
  const TempFolder folder;
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    folder.write("cut.so", glpk.substr(0, random() % (trial % 2 == 0 ? 200 : glpk.size())));
    // The headers are at the start, and the sections and their names at the end.
    std::string damaged = glpk;
    for (int hit = 0; hit < 20; ++hit) {
      damaged[hit < 2 ? random() % 64 : glpk.size() - 1 - random() % 3000] =
          static_cast<char>(random());
    }
    folder.write("damaged.so", damaged);
    EXPECT_THAT(Registry({folder.path()}).warnings(), testing::Contains(HasSubstr("cut.so")));
  }
}

TEST(Loading, TheFirstOfTwoPluginsWithOneNameIsChosenAndBothAreNamed) {
  const TempFolder folder;
  const std::string flag = folder.write("flag/mine.so", glpk_bytes());
  const std::string variable = folder.write("variable/mine.so", glpk_bytes());
  const Surroundings set{.environment = {"PATHWISE_PLUGIN_PATH=" + (folder / "variable").string()}};

  const Outcome both = runexp({"--describe", "glpk", "--plugin-path", folder / "flag"}, set);
  EXPECT_THAT(both.out, HasSubstr(flag));
  EXPECT_THAT(both.err, HasSubstr("using " + flag + ", not " + variable));
  EXPECT_THAT(both.err, ContainsRegex("not [^\n]*/lib/pathwise/plugins/glpk.so"));
  EXPECT_THAT(runexp({"--describe", "glpk"}, set).out, HasSubstr(variable));
  EXPECT_EQ(runexp({"--list-plugins", "--plugin-path", kBuiltIn}).err, "");
}

TEST(Loading, NoPluginStandsInForABrokenOneOrForOneOfTwoInAFolder) {
  const std::string glpk = glpk_bytes();
  const TempFolder folder;
  folder.write("cut/glpk.so", glpk.substr(0, glpk.size() / 2));
  folder.write("stale/mine.so", replaced(glpk, ".pathwise.2.lp.glpk", ".pathwise.9.lp.glpk"));
  folder.write("twins/mine.so", glpk);
  folder.write("twins/mine_old.so", glpk + "another build");
  for (const auto& [name, cause] : {std::pair("cut", "truncated"),
                                    {"stale", "rebuild it"},
                                    {"twins", "are both named \"glpk\""}}) {
    const Outcome used = run_faulty({kCall, "--plugin-path", folder / name},
                                    {"methods.po={plugin='po_lp', lp='glpk'}"});
    EXPECT_EQ(used.status, 2);
    EXPECT_THAT(used.err, ContainsRegex(std::string("error: [^\n]*") + cause));
    EXPECT_NO_THROW(Registry({kBuiltIn, folder / name}).require(Kind::lp, {.text = "glpk"}));
  }
}

TEST(Loading, APluginThatWasRebuiltIsRefusedByAProcessThatHasTheOldCode) {
  const TempFolder folder;
  const auto load = [&] { Registry({folder.path()}).require(Kind::lp, {.text = "glpk"}); };
  const std::filesystem::path file = folder.write("glpk.so", glpk_bytes());
  load();
  load();
  std::filesystem::remove(file);
  folder.write("glpk.so", glpk_bytes() + "rebuilt");
  EXPECT_THAT(load, testing::ThrowsMessage<InputError>(HasSubstr("has changed since")));
}

TEST(Loading, NeitherTheCurrentFolderNorAnExperimentSuppliesALibrary) {
  const Outcome listed = runexp({"--list-plugins"}, {kFaultyPlugins, {"PATHWISE_PLUGIN_PATH=::"}});
  EXPECT_THAT(listed.out, AllOf(HasSubstr("glpk"), Not(HasSubstr("faulty_"))));
  const Outcome named =
      run_faulty({kCall}, {"methods.other.plugin=\"" + std::string(kBuiltIn) + "/lsm.so\""});
  EXPECT_EQ(named.status, 2);
  EXPECT_THAT(named.err, HasSubstr("--plugin-path"));
  EXPECT_EQ(runexp({"--list-plugins", "--plugin-path", "no such folder"}).status, 2);
}

TEST(Loading, AnUnusedPluginRunsNoCode) {
  const Surroundings armed{.environment = {"FAULTY_CRASH=1"}};
  EXPECT_EQ(run_faulty({kCall}, {}, armed).status, 0);
  EXPECT_EQ(run_faulty({kCall}, {"methods.other.plugin=faulty_method"}, armed).status, 99);
}

TEST(Loading, APluginThatCannotDescribeItselfIsPassedOver) {
  const Outcome listed = run_faulty({"--list-plugins"}, {}, {.environment = {"FAULTY_DESCRIBE=1"}});
  EXPECT_THAT(listed.err, HasSubstr("faulty_method.so: no description"));
  EXPECT_THAT(listed.out, HasSubstr("faulty_prices (prices, version 7.7)"));
}

TEST(Loading, AFastMathLibraryLeavesTheArithmeticAlone) {
  Registry({kFaultyPlugins}).require(Kind::lp, {.text = "faulty_lp"});
  const volatile double smallest = std::numeric_limits<double>::min();
  EXPECT_GT(smallest / 2, 0);
}

TEST(Loading, AWrongNameGetsAdvice) {
  EXPECT_THAT(run_faulty({kCall}, {"methods.other.plugin=statik"}).err,
              HasSubstr("did you mean \"static\"?"));
  EXPECT_THAT(run_faulty({kCall}, {"methods.other.basis=glpk"}).err,
              HasSubstr("must name a basis, but \"glpk\" is an LP backend"));
  const Outcome described = runexp({"--describe", "gplk"});
  EXPECT_EQ(described.status, 2);
  EXPECT_THAT(described.err, HasSubstr("did you mean \"glpk\"?"));
}

TEST(Loading, APluginThatThrowsOrGivesNanFailsItsOwnMethodOnly) {
  const std::string method = "methods.bad={plugin='faulty_method', fault=";
  const std::string basis = "methods.bad={plugin='lsm', basis={plugin='faulty_basis', fault=";
  const std::string lp = "methods.bad={plugin='po_lp', lp={plugin='faulty_lp', fault=";
  const nlohmann::json alone = run_faulty({kCall, "--json"}, {}).method("other");
  for (const std::string& bad :
       {method + "'throw_at_start'}", method + "'throw_in_fit'}", method + "'throw_a_number'}",
        method + "'throw_in_policy'}", method + "'nan'}", basis + "'throw_at_start'}}",
        basis + "'nan'}}", lp + "'throw'}}"}) {
    SCOPED_TRACE(bad);
    const Outcome outcome = run_faulty({kCall, "--json"}, {bad, "methods.last.plugin=lsm"});
    EXPECT_EQ(outcome.status, 1) << outcome.err;
    EXPECT_EQ(outcome.method("bad")["status"], "failed");
    EXPECT_EQ(outcome.method("last")["dual"], alone["dual"]);
  }
}

TEST(Describing, ShowsEachOptionsTypeRangeAndDefault) {
  const Option level = Option::record("", "A level.", {Option::number("rate", "a|b").above(0)});
  const std::string table =
      option_table({Option::integer("sweeps", "How many.").between(1, 9).or_default(3),
                    Option::text("start", "Where.", {"lsm", "zero"}).optional(),
                    Option::map("by_fuel", "Fuels.", Option::list("", "Levels.", level))});
  EXPECT_THAT(table, HasSubstr("| `sweeps` | integer from 1 to 9 | `3` | How many. |\n"
                               "| `start` | \"lsm\" or \"zero\" | optional | Where. |\n"));
  EXPECT_THAT(table, HasSubstr("| `by_fuel.NAME[].rate` | number > 0 | required | a\\|b |\n"));
  EXPECT_THAT(run_faulty({"--describe", "faulty_basis"}, {}).out,
              AllOf(HasSubstr("faulty_basis (basis, version 7.7)"), HasSubstr("faulty_basis.so"),
                    HasSubstr("inner: basis plugin; default \"polynomial\"")));
}

}  // namespace
}  // namespace pathwise::test
