#include "host/cli/inspection.hpp"

#include <fmt/core.h>

#include "base/text/printable.hpp"
#include "host/cli/program.hpp"
#include "host/loading/describe.hpp"
#include "host/machine/available_memory.hpp"
#include "host/results/json.hpp"
#include "host/simulation/context.hpp"
#include "host/storage/export.hpp"
#include "host/storage/folder.hpp"
#include "host/sweep/file_names.hpp"
#include "host/tables/numbers.hpp"
#include "host/tables/tables.hpp"
#include "host/verify/verify.hpp"
#include "host/wiring/memory.hpp"

namespace pathwise {
namespace {

Sink warnings_to(Console& console) {
  return [&console](std::string_view message) { console.warn(message); };
}

void print_heading(const Study& study, const RunHeader& run, Console& console) {
  if (study.run_count() > 1) {
    console.print(fmt::format("{}Run {} of {}: {}\n", run.index > 0 ? "\n" : "", run.index + 1,
                              study.run_count(), label_of(run.settings)));
  }
}

bool verify_run(const Study& study, const PreparedRun& run, Console& console) {
  print_heading(study, run.header, console);
  const auto print = [&](const std::string& text) {
    console.print(with_original_paths(text, run.header.settings));
  };
  if (run.header.error) {
    print(fmt::format("FAILED: {}\n", *run.header.error));
    return false;
  }
  const std::uint64_t seed = run.header.settings.seed;
  const std::unique_ptr<Context> context = make_context(
      run.wired->problem, seed, study.threads(),
      {.progress = std::bind_front(&Console::progress, &console, "--verify"),
       .warn =
           [&](std::string_view message) {
             console.warn(with_original_paths(std::string(message), run.header.settings));
           },
       .interrupted = study.request().interrupted});
  const std::vector<Verdict> verdicts = verify(*run.wired, seed, *context);
  study.stop_if_interrupted();
  print(format_verdicts(verdicts));
  return std::ranges::all_of(verdicts, &Verdict::passed);
}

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

int show_experiment(const CommandLine& command, Console& console) {
  Study study(command.request, warnings_to(console));
  Spool runs(study.run_count(), {});
  const std::filesystem::path& out = command.request.out;
  int status = kDone;
  study.read_inputs([&](const PreparedRun& prepared) {
    const RunHeader& run = prepared.header;
    if (prepared.wired && !out.empty()) {
      export_run(*prepared.wired, run.settings.data_files,
                 study.run_count() > 1 ? out / fmt::format("run-{}", run.index + 1) : out);
    }
    if (run.error) {
      console.error(
          labelled(label_of(run.settings), with_original_paths(*run.error, run.settings)));
      status = kFailed;
    }
    if (command.json) {
      runs.add(run.index, without_local_paths(shown_run_json(run), run.settings));
    } else if (!run.error) {
      print_heading(study, run, console);
      console.print(with_original_paths(market_table(run), run.settings));
    }
  });
  if (command.json) {
    write_json(runs, true, [&](std::string_view text) { console.print(text); });
  }
  if (!out.empty() && status == kDone) {
    console.note(fmt::format("Wrote experiment.toml in {}{}", out.string(),
                             study.run_count() > 1 ? ", in a folder for each run" : ""));
  }
  return status;
}

int verify_experiment(const CommandLine& command, Console& console) {
  Study study(command.request, warnings_to(console));
  bool passed = study.validate().faults.empty();
  for (int index = 0; index < study.run_count(); ++index) {
    passed &= verify_run(study, study.prepare(index), console);
  }
  return passed ? kDone : kFailed;
}

void show_plugins(const CommandLine& command, Console& console) {
  Registry registry(plugin_search_path(command.request.plugin_path));
  const std::string text = command.task == CommandLine::Task::describe
                               ? describe_plugin(registry, command.described)
                               : list_plugins(registry);
  std::ranges::for_each(registry.warnings(), warnings_to(console));
  console.print(text);
}

}  // namespace pathwise
