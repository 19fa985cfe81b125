#include "host/cli/program.hpp"

#include <fmt/core.h>

#include "base/text/failure.hpp"
#include "host/cli/command_line.hpp"
#include "host/cli/console.hpp"
#include "host/cli/inspection.hpp"
#include "host/cli/signals.hpp"
#include "host/sweep/result_collector.hpp"
#include "output/folder/published.hpp"
#include "output/summary/number_text.hpp"
#include "output/terminal/terminal.hpp"

namespace pathwise {
namespace {

// A comparison has one table for all its runs. Any other sweep also shows each run as it ends.
SweepListener listener_for(const CommandLine& command, const Sweep& sweep, Console& console) {
  const int runs = sweep.run_count();
  const bool shows_runs = !command.json && (runs == 1 || !sweep.is_comparison());
  const bool more_follows = runs > 1 || sweep.is_comparison();
  return {.warn = [&](std::string_view message) { console.warn(message); },
          .fail = [&](std::string_view message) { console.error(message); },
          .run_ended =
              [=, &console](const Json& run) {
                if (shows_runs) {
                  console.print(run_table(run, runs) + (more_follows ? "\n\n" : ""));
                }
              }};
}

// Runs a step and returns whether it succeeded. A disk error is reported but not rethrown, so that
// later steps can still show what was computed.
template <typename Step>
bool try_step(Console& console, const Step& step) {
  try {
    step();
    return true;
  } catch (const std::system_error& error) {
    console.error(error.what());
    return false;
  }
}

void print_results(const CommandLine& command, const Sweep& sweep, const ResultCollector& results,
                   Console& console) {
  if (command.json) {
    write_json(results.runs(), results.complete(), std::bind_front(&Console::print, &console));
  } else if (results.runs().size() > (sweep.is_comparison() ? 0 : 1)) {
    console.print(comparison_text(results.runs()));
  }
}

int run(const CommandLine& command, const JobRunner& runner, Console& console) {
  LoadedExperiment experiment(command.request,
                              [&](std::string_view message) { console.warn(message); });
  const int methods = experiment.validate().methods;
  ResultCollector results(experiment, listener_for(command, experiment.sweep(), console));

  bool interrupted = false;
  bool written = try_step(console, [&] {
    try {
      runner.compute(experiment, results, std::bind_front(&Console::progress, &console));
    } catch (const Interrupted&) {
      interrupted = true;
    }
  });
  written &= try_step(console, [&] { results.close_open_runs(); });
  std::optional<std::filesystem::path> folder;
  written = written && try_step(console, [&] { folder = results.publish(); });
  written &=
      try_step(console, [&] { print_results(command, experiment.sweep(), results, console); });

  if (results.methods_reused() > 0) {
    console.note(fmt::format("Reused {} of {}, whose settings, data and plugins were the same.",
                             format_count(results.methods_reused()), counted(methods, "result")));
  }
  if (folder) {
    console.note(
        fmt::format("Wrote report.html, results.json and the tables in {}", folder->string()));
  }
  if (interrupted || !written) {
    console.note(fmt::format("{}{}", interrupted ? "Interrupted." : "Stopped.",
                             command.request.out.empty() ? "" : " The same command resumes."));
  }
  if (!command.request.out.empty() && folder != command.request.out &&
      path_exists(command.request.out / kJsonName)) {
    console.warn(fmt::format("the report and the tables at the top of {} are not from this run",
                             command.request.out.string()));
  }
  if (interrupted) {
    return interrupt_status();
  }
  if (results.input_was_bad()) {
    return kBadInput;
  }
  return written && !results.anything_failed() ? kDone : kFailed;
}

int run_command(const CommandLine& command, const JobRunner& runner, Console& console) {
  if (command.task != CommandLine::Task::run && command.task != CommandLine::Task::check &&
      command.task != CommandLine::Task::show && (command.json || !command.request.out.empty())) {
    console.warn("--json and --out have no effect here: they are for results");
  }
  if (command.task != CommandLine::Task::run && !command.request.write_lp.empty()) {
    console.warn("--write-lp writes nothing here: it is for a valuation");
  }
  switch (command.task) {
    case CommandLine::Task::run:
      return run(command, runner, console);
    case CommandLine::Task::check:
      return check_experiment(command, console);
    case CommandLine::Task::show:
      return show_experiment(command, console);
    case CommandLine::Task::verify:
      return verify_experiment(command, console);
    case CommandLine::Task::list_plugins:
    case CommandLine::Task::describe:
      show_plugins(command, console);
      break;
    case CommandLine::Task::help:
      console.print(help_text());
      break;
    case CommandLine::Task::version:
      console.print("runexp (pathwise) " PATHWISE_VERSION "\n");
      break;
  }
  return kDone;
}

}  // namespace

int run_program(const std::vector<std::string>& arguments, const JobRunner& runner) {
  Console console;
  try {
    CommandLine command = parse_command_line(arguments);
    console.set_quiet(command.quiet);
    command.request.interrupted = [] { return interrupt_status() != 0; };
    if (command.request.threads == 0) {
      command.request.threads = runner.default_threads;
    }
    return run_command(command, runner, console);
  } catch (const InputError& error) {
    console.error(error.what());
    return kBadInput;
  } catch (...) {
    if (interrupt_status() != 0) {
      console.note("Interrupted.");
      return interrupt_status();
    }
    console.error(current_failure());
    return kFailed;
  }
}

}  // namespace pathwise
