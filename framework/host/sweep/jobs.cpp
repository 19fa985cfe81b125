#include "host/sweep/jobs.hpp"

#include <fmt/format.h>

#include "host/loading/crash.hpp"
#include "host/results/json.hpp"
#include "host/sweep/file_names.hpp"
#include "host/sweep/measure.hpp"

namespace pathwise {
namespace {

std::string subject_of(const Study& study, const PreparedRun& run, int method) {
  const std::string& name = run.wired->methods[method].name;
  return study.run_count() == 1
             ? name
             : fmt::format("run {} of {}, {}", run.header.index + 1, study.run_count(), name);
}

std::string activity_of(const Study& study, const PreparedRun& run, int method) {
  std::vector<std::string> plugins;
  for (const Part& part : run.wired->methods[method].parts) {
    plugins.push_back(fmt::format("{}.plugin = \"{}\"", part.key, part.plugin->name));
  }
  return fmt::format("computing {} ({})", subject_of(study, run, method), fmt::join(plugins, ", "));
}

Measurement carry_out(const Job::Task& task, const PreparedRun& run, const Study& study,
                      const Progress& progress) {
  if (run.header.error) {
    return {.error = run.header.error};
  }
  const auto method = static_cast<std::size_t>(task.method);
  if (method >= run.fingerprints.size() || run.fingerprints[method] != task.fingerprint) {
    return {.error =
                "its settings, data or plugins changed as it started, or differ between machines"};
  }
  const CrashContext context(activity_of(study, run, task.method));
  Monitor monitor{.interrupted = study.request().interrupted};
  if (progress) {
    monitor.progress = [&progress, subject = subject_of(study, run, task.method)](
                           std::string_view activity, double fraction) {
      progress(subject, activity, fraction);
    };
  }
  return measure(run, task.method, study.threads(), monitor);
}

}  // namespace

void work(Study& study, JobSource& source, const Progress& progress) {
  watch_for_stack_overflow();
  while (const std::optional<Job> job = source.next_job()) {
    const PreparedRun run = study.prepare(job->run);
    for (const Job::Task& task : job->tasks) {
      study.stop_if_interrupted();
      const Measurement result = carry_out(task, run, study, progress);
      source.deliver({job->run, task.method, result.bad_input,
                      without_local_paths(method_json(result), run.header.settings)});
    }
  }
}

}  // namespace pathwise
