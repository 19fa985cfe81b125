// Names that users choose stay text: in a terminal, in a spreadsheet, and beside our own labels.
#include <regex>

#include "base/text/formulas.hpp"
#include "base/text/printable.hpp"
#include "data/files/delimited.hpp"
#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

using UserText = Workbench;

// ESC, CSI, next line, line separator, and overrides, isolates and marks of direction.
const std::vector<std::string> kControls{"\x1b",         "\xc2\x9b",     "\xc2\x85",
                                         "\xe2\x80\xa8", "\xe2\x80\xae", "\xe2\x81\xa7",  // NOLINT
                                         "\xe2\x80\x8f", "\xd8\x9c"};
const std::string kInToml = R"(a\u001b\u009b\u0085\u2028\u202e\u2067\u200f\u061cb)";

void expect_no_control(const std::string& text) {
  for (const std::string& control : kControls) {
    EXPECT_EQ(text.find(control), std::string::npos) << with_escaped_controls(text);
  }
}

TEST(Printable, KeepsEveryScriptAndReplacesBytesThatAreNotText) {
  const std::string words = "Süd 天然气 \u05d2\u05d6 \u0645\u06cc\u200c\u0631";
  EXPECT_EQ(printable(words), words);
  EXPECT_EQ(printable("a\x9b[2J\n"), "a\uFFFD[2J ");
  EXPECT_EQ(printable_lines("a\r\nb"), "a \nb");
}

TEST_F(UserText, NoCommandPrintsAControl) {
  const std::string name = '"' + kInToml + '"';
  write_experiment("[methods." + name + "]\nplugin = 'static'\n[sweep.cases]\nplain = {}\n" + name +
                   " = { title = " + name + ", units.money = " + name +
                   ", 'methods.scripted.act' = 'throw' }\n");
  for (const Arguments& arguments :
       std::vector<Arguments>{{},
                              {"--json"},
                              {"--show"},
                              {"--show", "--json"},
                              {"--verify", "--set", "methods.lsm=unset"},
                              {"--describe", kControls[1]},
                              {"--set", "asset." + kControls[4] + "=1"}}) {
    const Outcome outcome = run(arguments);
    EXPECT_NE(outcome.out + outcome.err, "");
    expect_no_control(outcome.out + outcome.err);
  }
  EXPECT_EQ(run({"--json"}).json()["runs"][1]["case"], json::parse(name));
}

TEST_F(UserText, NoCellIsAFormulaWhereverACsvFileIsSplit) {
  write_experiment(R"([methods."m;@A1"]
plugin = "lsm"
[sweep.cases]
"a;=1+1;" = {}
"a\t+1\t" = {}
"a\n=1" = {}
"a\r-1+cmd" = {}
"a; \"=1" = {}
" =1" = {}
)");
  ASSERT_EQ(run({"--out", "out", "--only", "m;@A1"}).status, 0);
  const std::regex formula("[;\t\r\n][ \"]*[-=+@]|,\" *[-=+@]");
  for (const char* table : {"results", "answer", "hedges", "triggers", "profile", "cash_flow"}) {
    const std::string text = read("out/" + std::string(table) + ".csv");
    EXPECT_THAT(text, HasSubstr("\"a;'=1+1;\""));
    EXPECT_FALSE(std::regex_search(text, formula)) << text;
  }
}

TEST(CsvCell, ReadsBackAsItWasWritten) {
  for (const std::string text : {"=1", "a;-b", "'=1", "it's", "a;'b", "-", "a\"|+b", "452'2"}) {
    EXPECT_EQ(split_text({"file", quoted_cell(text) + ",1\n"}, ',')[0].at(0), text);
  }
}

TEST_F(UserText, ANameThatResultsUseAsALabelIsRefused) {
  for (const std::string name : {"(ended)", "(in transition)", "(other modes)", "(the end)"}) {
    const Outcome outcome =
        run({"--set", "asset={plugin='switching', modes={'" + name + "'={wait={}}}}"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("has a mode named \"" + name + "\""));
  }
  EXPECT_EQ(run({"--set", "asset={plugin='switching', modes={'(idle)'={wait={}}}}"}).status, 0);
  EXPECT_THAT(run({"--set", "methods.(best).plugin=static"}).err, HasSubstr("rename it"));
}

}  // namespace
}  // namespace pathwise::test
