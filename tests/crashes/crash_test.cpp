// A crash names the plugin that was running.
#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>

#include "pathwise/run.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr const char* kSmall = PATHWISE_SOURCE_DIR "/tests/run/fixtures/small.toml";
constexpr const char* kPlugins = PATHWISE_BINARY_DIR "/tests/crashes/plugins";
constexpr const char* kBlame = "error: the plugin \"crashing\" (";

// Under AddressSanitizer too, the process then dies of the signal.
Outcome crash(const std::string& options, const std::string& variable = "UNUSED=") {
  const rlimit no_core_files{};
  setrlimit(RLIMIT_CORE, &no_core_files);
  return runexp({kSmall, "--plugin-path", kPlugins, "--threads", "2", "--set",
                 "methods.mine={plugin='crashing', " + options + "}"},
                {.environment = {variable, "ASAN_OPTIONS=handle_segv=0"}});
}

TEST(Crash, OfEachKindNamesThePluginAndTheMethodAndKeepsItsSignal) {
  for (const auto& [how, signal] :
       {std::pair("bad_pointer", SIGSEGV), {"overflow", SIGSEGV}, {"abort", SIGABRT}}) {
    for (const std::string when : {"fit", "worker"}) {
      const Outcome outcome = crash("when='" + when + "', how='" + how + "'");
      EXPECT_EQ(outcome.status, -signal) << how << " " << when;
      EXPECT_THAT(outcome.err, HasSubstr(kBlame)) << how << " " << when;
      EXPECT_THAT(outcome.err, HasSubstr("while computing mine"));
      EXPECT_THAT(outcome.err, Not(HasSubstr("lsm")));
    }
  }
}

TEST(Crash, OnThePluginsOwnThreadNamesIt) {
  const Outcome outcome = crash("how='terminate'");
  EXPECT_EQ(outcome.status, -SIGABRT);
  EXPECT_THAT(outcome.err, HasSubstr(kBlame));
}

TEST(Crash, WhileThePluginIsLoadedOrBuiltNamesIt) {
  EXPECT_THAT(crash("when='built'").err, HasSubstr(kBlame));
  EXPECT_THAT(crash("when='fit'", "CRASH_WHEN_LOADED=bad_pointer").err, HasSubstr(kBlame));
}

TEST(Crash, WithAStackThatCannotBeWalkedStillNamesTheMethodsPlugins) {
  const Outcome outcome = crash("how='bad_jump'");
  EXPECT_EQ(outcome.status, -SIGSEGV);
  EXPECT_THAT(outcome.err, HasSubstr("methods.mine.plugin = \"crashing\""));
}

TEST(Crash, APluginThatCallsExitDoesNotPassForSuccess) {
  const Outcome outcome = crash("how='exit'");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr(kBlame));
}

TEST(Crash, TheLibraryLeavesTheCallersHandlersAndSignalStackAlone) {
  const auto state = [] {
    std::vector<void*> pointers;
    for (const int signal : {SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL}) {
      struct sigaction action {};
      sigaction(signal, nullptr, &action);
      pointers.push_back(reinterpret_cast<void*>(action.sa_handler));
    }
    stack_t stack{};
    sigaltstack(nullptr, &stack);
    pointers.push_back(stack.ss_sp);
    return pointers;
  };
  const std::vector<void*> before = state();
  EXPECT_TRUE(run_experiment({.file = kSmall, .threads = 1}).ok);
  EXPECT_EQ(state(), before);
}

}  // namespace
}  // namespace pathwise::test
