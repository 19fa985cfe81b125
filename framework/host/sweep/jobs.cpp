#include "host/sweep/jobs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/json/json.hpp"
#include "base/machine/crash.hpp"
#include "base/text/text.hpp"
#include "host/sweep/file_names.hpp"
#include "host/wiring/method_plugin.hpp"

namespace pathwise {
namespace {

std::string subject_of(const LoadedExperiment& experiment, const PreparedRun& run, int method) {
  const std::optional<NamedVariant>& variant = run.header.settings.variant;
  const std::string name = run.wired->methods[method].name + (variant ? ", " + variant->name : "");
  return experiment.run_count() == 1
             ? name
             : fmt::format("run {} of {}, {}", run.header.index + 1, experiment.run_count(), name);
}

std::string activity_of(const LoadedExperiment& experiment, const PreparedRun& run, int method) {
  std::vector<std::string> plugins;
  for (const BuiltPlugin& part : run.wired->methods[method].parts) {
    plugins.push_back(fmt::format("{}.plugin = \"{}\"", part.key, part.plugin->name));
  }
  return fmt::format("computing {} ({})", subject_of(experiment, run, method),
                     fmt::join(plugins, ", "));
}

// Such as "lps/run1-po-3fa9c2d1-". With the fingerprint, no other experiment has the same files.
std::string lp_file_prefix(const Job::Task& task, const PreparedRun& run, const Request& request) {
  constexpr std::size_t kLongestName = 40;
  std::string name = run.wired->methods[task.method].name.substr(0, kLongestName);
  std::ranges::replace_if(
      name, [](char c) { return !is_letter(c) && !is_digit(c); }, '_');
  return request.write_lp /
         fmt::format("run{}-{}-{:.8}-", run.header.index + 1, name, task.fingerprint);
}

MethodValuation run_task(const Job::Task& task, const PreparedRun& run,
                         const LoadedExperiment& experiment, const Progress& progress) {
  if (run.header.error) {
    return {.error = run.header.error};
  }
  const auto method = static_cast<std::size_t>(task.method);
  if (method >= run.fingerprints.size() || run.fingerprints[method] != task.fingerprint) {
    return {.error =
                "its settings, data or plugins changed as it started, or differ between machines"};
  }
  if (const WiredMethod& wired = run.wired->methods[method]; !wired.method) {
    return {.error = wired.error};
  }
  if (!experiment.request().write_lp.empty() && !run.header.settings.variant) {
    run.wired->methods[method].lp_files->prefix = lp_file_prefix(task, run, experiment.request());
  }
  const CrashContext context(activity_of(experiment, run, task.method));
  Monitor monitor{.interrupted = experiment.request().interrupted};
  if (progress) {
    monitor.progress = [&progress, subject = subject_of(experiment, run, task.method)](
                           std::string_view activity, double fraction) {
      progress(subject, activity, fraction);
    };
  }
  const MethodPlugin plugin(run.header.settings, run.wired, task.method, experiment.threads());
  return value_method(plugin, plugin.valuation_settings(), monitor);
}

std::string outcome_json(const RunHeader& run, int method, const MethodValuation& result) {
  const std::string json = method_json(method_label(run, method), result);
  return without_local_paths(
      run.settings.variant ? one_line(variant_outcome(Json::parse(json), json_of(run))) : json,
      run.settings);
}

}  // namespace

MethodLabel method_label(const RunHeader& run, int method) {
  const Value* methods = run.settings.settings.find("methods");
  if (methods == nullptr || method >= std::ssize(methods->items)) {
    return {};
  }
  const Value& table = methods->items[method];
  MethodLabel label{.name = table.name, .plugin = table["plugin"].text};
  for (const PluginUse& plugin : run.plugins) {
    if (plugin.key.starts_with(table.key + '.')) {
      std::optional<std::string>& name = plugin.kind == Kind::basis ? label.basis : label.lp;
      name = name.value_or(plugin.name);
    }
  }
  return label;
}

void run_jobs(LoadedExperiment& experiment, JobSource& source, const Progress& progress) {
  watch_for_stack_overflow();
  while (const std::optional<Job> job = source.next_job()) {
    const PreparedRun run = experiment.prepare(job->run, job->variant);
    for (const Job::Task& task : job->tasks) {
      experiment.stop_if_interrupted();
      const MethodValuation result = run_task(task, run, experiment, progress);
      source.deliver({job->run, job->variant, task.method, result.bad_input,
                      outcome_json(run.header, task.method, result)});
    }
  }
}

}  // namespace pathwise
