#include "host/sweep/jobs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/json/json.hpp"
#include "base/machine/crash.hpp"
#include "base/text/text.hpp"
#include "host/sweep/file_names.hpp"
#include "host/wiring/method_plugin.hpp"
#include "host/wiring/refits.hpp"
#include "studies/backtest/method_backtest.hpp"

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

Monitor monitor_of(const LoadedExperiment& experiment, const PreparedRun& run, int method,
                   const Progress& progress) {
  Monitor monitor{.interrupted = experiment.request().interrupted};
  if (progress) {
    monitor.progress = [&progress, subject = subject_of(experiment, run, method)](
                           std::string_view activity, double fraction) {
      progress(subject, activity, fraction);
    };
  }
  return monitor;
}

std::optional<std::string> obstacle_to(const Job::Task& task, const PreparedRun& run) {
  if (run.header.error) {
    return run.header.error;
  }
  const auto method = static_cast<std::size_t>(task.method);
  if (method >= run.fingerprints.size() || run.fingerprints[method] != task.fingerprint) {
    return "its settings, data or plugins changed as it started, or differ between machines";
  }
  const WiredMethod& wired = run.wired->methods[method];
  return wired.method ? std::nullopt : std::optional(wired.error);
}

std::string outcome_json(const RunHeader& run, int method, const MethodValuation& result) {
  const std::string json = method_json(method_label(run, method), result);
  return without_local_paths(
      run.settings.variant ? one_line(variant_outcome(Json::parse(json), json_of(run))) : json,
      run.settings);
}

class JobRun {
 public:
  JobRun(const Job& job, LoadedExperiment& experiment, JobSource& source, const Progress& progress)
      : job_(job),
        experiment_(experiment),
        source_(source),
        progress_(progress),
        run_(experiment.prepare(job.run, job.variant)) {
    if (run_.wired && run_.wired->backtest) {
      refits_.emplace(run_.header.settings, *run_.wired, experiment.threads());
    }
  }

  MethodOutcome compute(const Job::Task& task) {
    const int method = task.method;
    MethodOutcome outcome{job_.run, job_.variant, method};
    if (const std::optional<std::string> error = obstacle_to(task, run_)) {
      outcome.json = outcome_json(run_.header, method, {.error = error});
      return outcome;
    }
    if (!experiment_.request().write_lp.empty() && !run_.header.settings.variant) {
      run_.wired->methods[method].lp_files->prefix =
          lp_file_prefix(task, run_, experiment_.request());
    }
    const CrashContext context(activity_of(experiment_, run_, method));
    const Monitor monitor = monitor_of(experiment_, run_, method, progress_);
    const MethodPlugin plugin(run_.header.settings, run_.wired, method, experiment_.threads());
    const ValuationSettings settings = plugin.valuation_settings();
    if (!task.unfinished.empty()) {
      outcome.json = scrubbed(resume_backtest_of(task.unfinished, *run_.wired->backtest, settings,
                                                 services(outcome, monitor)));
      return outcome;
    }
    MethodValuation valuation = value_method(plugin, settings, monitor);
    outcome.bad_input = valuation.bad_input;
    outcome.json = outcome_json(run_.header, method, valuation);
    if (refits_ && valuation.policy) {
      outcome.json =
          scrubbed(add_backtest(outcome.json, std::move(*valuation.policy), *run_.wired->backtest,
                                settings, services(outcome, monitor)));
    }
    return outcome;
  }

 private:
  [[nodiscard]] std::string scrubbed(const std::string& json) const {
    return without_local_paths(json, run_.header.settings);
  }

  BacktestServices services(const MethodOutcome& outcome, const Monitor& monitor) {
    BacktestServices services{.rebuild = std::bind_front(&Refits::build, &*refits_, outcome.method),
                              .monitor = monitor};
    if (!experiment_.request().out.empty()) {
      services.save = [this, method = outcome.method](const Json& unfinished) {
        source_.deliver(
            {job_.run, job_.variant, method, false, scrubbed(one_line(unfinished)), false});
      };
    }
    return services;
  }

  const Job& job_;
  const LoadedExperiment& experiment_;
  JobSource& source_;
  const Progress& progress_;
  PreparedRun run_;
  std::optional<Refits> refits_;
};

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
    JobRun run(*job, experiment, source, progress);
    for (const Job::Task& task : job->tasks) {
      experiment.stop_if_interrupted();
      source.deliver(run.compute(task));
    }
  }
}

}  // namespace pathwise
