#include "host/sweep/loaded_experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <tuple>
#include <utility>

#include "base/machine/cores.hpp"
#include "base/text/failure.hpp"
#include "host/sweep/file_names.hpp"
#include "host/sweep/fingerprint.hpp"
#include "host/sweep/reserved_names.hpp"
#include "host/wiring/method_plugin.hpp"
#include "output/folder/folder.hpp"

namespace pathwise {
namespace {

constexpr std::size_t kMaxMessages = 20;

// The runs of a sweep mostly share their warnings, so each is shown only for the first that has it.
class SeenWarnings {
 public:
  // Returns whether it is new.
  bool add(const std::string& message) {
    const bool is_new =
        seen_.size() < kMaxMessages && std::ranges::find(seen_, message) == seen_.end();
    if (is_new) {
      seen_.push_back(message);
    }
    return is_new;
  }

 private:
  std::vector<std::string> seen_;
};

// Appends to a message which run it is about. A run with unreadable settings has only a number.
std::string with_run_label(const std::string& message, const RunHeader& run) {
  if (const std::string label = label_of(run.settings); !label.empty()) {
    return fmt::format("{} (in run {}: {})", message, run.index + 1, label);
  }
  return run.index == 0 ? message : fmt::format("{} (in run {})", message, run.index + 1);
}

void add_mistakes(const InputError& error, const RunHeader& run, std::vector<std::string>& seen,
                  std::vector<std::string>& mistakes) {
  const auto known = static_cast<std::ptrdiff_t>(seen.size());
  std::istringstream lines(with_original_paths(error.what(), run.settings));
  for (std::string line; std::getline(lines, line);) {
    if (std::count(seen.begin(), seen.begin() + known, line) == 0) {
      mistakes.push_back(with_run_label(line, run));
      seen.push_back(line);
    }
  }
}

PluginUse use_of(const BuiltPlugin& part) {
  const Plugin& plugin = *part.plugin;
  return {part.key, plugin.kind, plugin.name, plugin.description.version, plugin.sha256};
}

int threads_for(const Request& request) {
  if (request.threads < 0) {
    throw InputError(fmt::format("threads must not be negative, but is {}", request.threads));
  }
  return request.threads > 0 ? request.threads : available_threads();
}

}  // namespace

LoadedExperiment::LoadedExperiment(const Request& request, TextSink warn,
                                   const std::optional<Value>& settings, const Value& overrides)
    : request_(request),
      warn_(std::move(warn)),
      threads_(threads_for(request)),
      registry_(plugin_search_path(request.plugin_path)),
      settings_({.file = request.file,
                 .assignments = request.set,
                 .only = request.only,
                 .data_path = request.data_path,
                 .settings = settings,
                 .overrides = overrides}) {}

Validation LoadedExperiment::validate() {
  Validation validation;
  for_each_run(true, [&](const PreparedRun& run) { validate(run, validation); });
  if (!request_.write_lp.empty()) {
    check_folder_is_writable("--write-lp", request_.write_lp);
    if (!validation.uses_lp) {
      throw InputError("--write-lp has no effect, since no method has an LP backend");
    }
  }
  return validation;
}

void LoadedExperiment::read_inputs(const std::function<void(const PreparedRun&)>& visit) {
  for_each_run(false, visit);
}

void LoadedExperiment::copy_data_files() {
  for (int index = 0; index < run_count(); index += sweep().replications()) {
    stop_if_interrupted();
    std::ignore = settings_.run(index, registry_);
  }
}

void LoadedExperiment::for_each_run(bool with_methods,
                                    const std::function<void(const PreparedRun&)>& visit) {
  constexpr int kMaxBadRuns = 20;  // Stop here, so that a large sweep is refused quickly.
  SeenWarnings warnings;
  std::vector<std::string> seen;
  std::vector<std::string> mistakes;
  for (int index = 0, bad = 0; index < run_count() && bad < kMaxBadRuns;
       index += sweep().replications()) {
    stop_if_interrupted();
    PreparedRun run;
    try {
      prepare_or_throw({.index = index, .with_methods = with_methods}, run);
      visit(run);
    } catch (const InputError& error) {
      add_mistakes(error, run.header, seen, mistakes);
      ++bad;
    }
    for (const std::string& stored : run.header.warnings) {
      const std::string warning = with_original_paths(stored, run.header.settings);
      if (warnings.add(warning)) {
        warn_(index == 0 ? warning : with_run_label(warning, run.header));
      }
    }
  }
  std::ranges::for_each(registry_.warnings(), warn_);
  if (!mistakes.empty()) {
    throw InputError(fmt::format("{}", fmt::join(mistakes, "\n")));
  }
}

void LoadedExperiment::validate(const PreparedRun& run, Validation& validation) {
  const auto add_fault = [&](const std::string& fault) {
    if (!fault.empty() && validation.faults.size() < kMaxMessages) {
      validation.faults.push_back(
          with_run_label(with_original_paths(fault, run.header.settings), run.header));
    }
  };
  validation.methods += sweep().replications() * (count_of(run.fingerprints) +
                                                  count_revaluations(run.header.settings.settings));
  validation.uses_lp |= std::ranges::count(run.header.plugins, Kind::lp, &PluginUse::kind) > 0;
  add_fault(run.header.error.value_or(""));
  if (run.wired) {
    for (const WiredMethod& method : run.wired->methods) {
      add_fault(method.error);
    }
    validation.memory_bytes = std::max(
        validation.memory_bytes, check_initial_memory(run.header.settings, run.wired, threads_));
  }
}

PreparedRun LoadedExperiment::prepare(int index, int variant) {
  PreparedRun run;
  try {
    prepare_or_throw({index, variant}, run);
  } catch (const InputError& error) {
    // This can happen on an MPI worker, since only rank 0 validates, and to a variant.
    run.header.error = error.what();
  }
  return run;
}

void LoadedExperiment::prepare_or_throw(const Wanted& wanted, PreparedRun& run) {
  const auto [index, variant, with_methods] = wanted;
  const std::scoped_lock lock(mutex_);
  RunHeader& header = run.header;
  header.index = index;
  if (const Sweep::Case* own = sweep().case_of(index); own != nullptr && !own->instance.empty()) {
    header.settings.case_name = own->name;  // For a message about its settings.
  }
  header.settings = settings_.run(index, registry_, variant);
  run.fingerprints.resize(with_methods ? header.settings.settings["methods"].items.size() : 0);
  try {
    run.wired = wired(wanted, header.settings);
  } catch (const InputError&) {
    throw;
  } catch (const Interrupted&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw InputError(
        "the problem does not fit in memory; lower simulation.stages or the asset's size");
  } catch (...) {
    header.error = current_failure();
    return;
  }
  check_no_name_is_reserved(*run.wired);
  header.settings.settings = run.wired->settings;
  header.warnings = run.wired->warnings;
  header.market = run.wired->market;
  header.plugins = {use_of(run.wired->asset), use_of(run.wired->prices)};
  for (std::size_t method = 0; method < run.fingerprints.size(); ++method) {
    std::vector<PluginUse> plugins(header.plugins.begin(), header.plugins.begin() + 2);
    for (const BuiltPlugin& part : run.wired->methods[method].parts) {
      header.plugins.push_back(plugins.emplace_back(use_of(part)));
    }
    run.fingerprints[method] =
        fingerprint(header.settings, header.settings.settings["methods"].items[method], plugins,
                    request_.write_lp);
  }
}

std::shared_ptr<const WiredRun> LoadedExperiment::wired(const Wanted& wanted,
                                                        const RunSettings& settings) {
  if (!last_wired_ || last_wanted_ != wanted) {
    last_wired_.reset();
    data_.begin_run();
    last_wired_ = wire(settings, registry_, {wanted.with_methods, &data_, {request_.interrupted}});
    last_wanted_ = wanted;
  }
  return last_wired_;
}

void LoadedExperiment::stop_if_interrupted() const {
  if (request_.interrupted && request_.interrupted()) {
    throw Interrupted();
  }
}

}  // namespace pathwise
