#include "host/cli/inspection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "base/json/json.hpp"
#include "base/machine/available_memory.hpp"
#include "base/text/printable.hpp"
#include "bounds/paths/context.hpp"
#include "bounds/simulation/simulated_paths.hpp"
#include "host/cli/export.hpp"
#include "host/cli/program.hpp"
#include "host/loading/describe.hpp"
#include "host/sweep/file_names.hpp"
#include "host/wiring/plugins_under_test.hpp"
#include "output/folder/folder.hpp"
#include "output/results/run_document.hpp"
#include "output/summary/number_text.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {
namespace {

TextSink warnings_to(Console& console) {
  return [&console](std::string_view message) { console.warn(message); };
}

void print_heading(const LoadedExperiment& experiment, const RunHeader& run, Console& console) {
  if (experiment.run_count() > 1) {
    console.print(fmt::format("{}Run {} of {}: {}\n", run.index > 0 ? "\n" : "", run.index + 1,
                              experiment.run_count(), label_of(run.settings)));
  }
}

bool verify_run(const LoadedExperiment& experiment, const PreparedRun& run, Console& console) {
  print_heading(experiment, run.header, console);
  const auto print = [&](const std::string& text) {
    console.print(with_original_paths(text, run.header.settings));
  };
  if (run.header.error) {
    print(fmt::format("FAILED: {}\n", *run.header.error));
    return false;
  }
  const std::uint64_t seed = run.header.settings.plan.training_seed;
  const std::unique_ptr<PathSource> paths = simulated_paths(run.wired->problem, seed);
  const std::unique_ptr<Context> context = make_context(
      *paths, experiment.threads(),
      {.progress = std::bind_front(&Console::progress, &console, "--verify"),
       .warn =
           [&](std::string_view message) {
             console.warn(with_original_paths(std::string(message), run.header.settings));
           },
       .interrupted = experiment.request().interrupted});
  const std::vector<Verdict> verdicts =
      verify(plugins_under_test(*run.wired, run.header.settings), seed, *context);
  experiment.stop_if_interrupted();
  print(format_verdicts(verdicts));
  return std::ranges::all_of(verdicts, &Verdict::passed);
}

}  // namespace

int check_experiment(const CommandLine& command, Console& console) {
  LoadedExperiment experiment(command.request, warnings_to(console));
  const Validation validation = experiment.validate();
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
        experiment.run_count(), validation.methods, validation.memory_bytes));
  } else {
    console.print(fmt::format(
        "{} is valid: {}, {} in all.\nEstimated peak memory: {} with {}.\n",
        printable(command.request.file.string()), counted(experiment.run_count(), "run"),
        counted(validation.methods, "method"), format_bytes(validation.memory_bytes),
        counted(experiment.threads(), "thread")));
  }
  return kDone;
}

int show_experiment(const CommandLine& command, Console& console) {
  LoadedExperiment experiment(command.request, warnings_to(console));
  Spool runs(experiment.run_count(), {});
  const std::filesystem::path& out = command.request.out;
  int status = kDone;
  experiment.read_inputs([&](const PreparedRun& prepared) {
    const RunHeader& run = prepared.header;
    if (prepared.wired && !out.empty()) {
      export_run(*prepared.wired, run.settings,
                 experiment.run_count() > 1 ? out / fmt::format("run-{}", run.index + 1) : out);
    }
    if (run.error) {
      console.error(
          labelled(label_of(run.settings), with_original_paths(*run.error, run.settings)));
      status = kFailed;
    }
    if (command.json) {
      runs.add(run.index, without_local_paths(run_text(json_of(run)), run.settings));
    } else if (!run.error) {
      print_heading(experiment, run, console);
      console.print(with_original_paths(market_table(json_of(run)), run.settings));
    }
  });
  if (command.json) {
    write_json(runs, true, [&](std::string_view text) { console.print(text); });
  }
  if (!out.empty() && status == kDone) {
    console.note(fmt::format("Wrote experiment.toml in {}{}", out.string(),
                             experiment.run_count() > 1 ? ", in a folder for each run" : ""));
  }
  return status;
}

int verify_experiment(const CommandLine& command, Console& console) {
  LoadedExperiment experiment(command.request, warnings_to(console));
  bool passed = experiment.validate().faults.empty();
  for (int index = 0; index < experiment.run_count(); index += experiment.sweep().replications()) {
    passed &= verify_run(experiment, experiment.prepare(index), console);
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
