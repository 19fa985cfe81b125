#include "host/run/cli/inspection.hpp"

#include <fmt/core.h>

#include "host/evaluation/context.hpp"
#include "host/run/cli/program.hpp"
#include "host/run/folder/folder.hpp"
#include "host/run/text/columns.hpp"
#include "host/run/text/numbers.hpp"
#include "host/settings/memory.hpp"

namespace pathwise {
namespace {

Sink warnings_to(Console& console) { return std::bind_front(&Console::warn, &console); }

}  // namespace

int check_experiment(const CommandLine& command, Console& console) {
  Study study(command.request, warnings_to(console));
  const Validation validation = study.validate();
  if (!command.request.out.empty()) {
    ResultsFolder::check(command.request.out);
  }
  for (const std::string& fault : validation.faults) {
    console.error(fault);
  }
  if (!validation.faults.empty()) {
    return kFailed;
  }
  if (command.json) {
    console.print(fmt::format(
        R"({{"format": 1, "check": {{"runs": {}, "methods": {}, "memory_bytes": {:.0f}}}}})"
        "\n",
        study.run_count(), validation.methods, validation.memory_bytes));
  } else {
    console.print(
        fmt::format("{} is valid: {}, {} in all.\nEstimated peak memory: {} with {}.\n",
                    printable(command.request.file.string()), counted(study.run_count(), "run"),
                    counted(validation.methods, "method"), format_bytes(validation.memory_bytes),
                    counted(study.threads(), "thread")));
  }
  return kDone;
}

int verify_experiment(const CommandLine& /*command*/, Console& /*console*/) {
  throw InputError("--verify is not in this build");
}

void show_plugins(const CommandLine& /*command*/, Console& /*console*/) {
  throw InputError("--list-plugins and --describe are not in this build");
}

}  // namespace pathwise
