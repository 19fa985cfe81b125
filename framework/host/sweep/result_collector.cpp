#include "host/sweep/result_collector.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/json/json.hpp"
#include "base/text/failure.hpp"
#include "base/text/printable.hpp"
#include "host/sweep/file_names.hpp"
#include "output/results/crossing.hpp"
#include "output/results/run_document.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

std::string subject_of(const RunHeader& run, const Json& method) {
  return labelled(label_of(run.settings),
                  fmt::format("method \"{}\"", printable(text_in(method["name"]))));
}

std::string failure_json(const RunHeader& run, int method, const std::string& error) {
  return method_json(method_label(run, method), {.error = error});
}

// If the intrinsic value cannot be computed, the run gets a warning instead.
std::optional<Estimate> intrinsic_value_of(PreparedRun& run, const StopCheck& check_stop) {
  try {
    return run.header.error ? std::nullopt
                            : std::optional(intrinsic_value(run.wired->problem, check_stop));
  } catch (const Interrupted&) {
    throw;
  } catch (...) {
    run.header.warnings.push_back("there is no intrinsic value: " + current_failure());
    return std::nullopt;
  }
}

}  // namespace

ResultCollector::ResultCollector(LoadedExperiment& experiment, SweepListener listener)
    : experiment_(experiment),
      listener_(std::move(listener)),
      runs_(experiment.run_count(), experiment.request().out) {
  if (!experiment.request().out.empty()) {
    folder_.emplace(experiment.request().out, listener_.warn);
  }
}

std::optional<Job> ResultCollector::next_job() {
  const std::scoped_lock lock(mutex_);
  while (next_ < experiment_.run_count()) {
    experiment_.stop_if_interrupted();
    Job job = open(next_++);
    if (!job.tasks.empty()) {
      return job;
    }
    close_if_done(job.run);
  }
  return std::nullopt;
}

Job ResultCollector::open(int index) {
  PreparedRun prepared = experiment_.prepare(index);
  const std::optional<Estimate> intrinsic =
      intrinsic_value_of(prepared, {experiment_.request().interrupted});
  const int methods = static_cast<int>(prepared.fingerprints.size());
  OpenRun& run = open_[index] = {std::move(prepared.header), std::move(prepared.fingerprints),
                                 std::vector<std::string>(methods), intrinsic};
  Job job{.run = index};
  if (run.header.error) {
    failed_ = true;
    listener_.fail(labelled(label_of(run.header.settings),
                            with_original_paths(*run.header.error, run.header.settings)));
    for (int method = 0; method < methods; ++method) {
      run.results[method] = failure_json(run.header, method, *run.header.error);
    }
    return job;
  }
  for (int method = 0; method < methods; ++method) {
    const std::string& fingerprint = run.fingerprints[method];
    if (std::optional<std::string> saved = folder_ ? folder_->find(fingerprint) : std::nullopt) {
      ++reused_;
      record(run, method, std::move(*saved));
    } else {
      job.tasks.push_back({method, fingerprint});
    }
  }
  return job;
}

void ResultCollector::deliver(const MethodOutcome& outcome) {
  const auto& [run, method, bad_input, json] = outcome;
  const std::scoped_lock lock(mutex_);
  bad_input_ |= bad_input;
  OpenRun& open_run = open_.at(run);
  // A failure is not saved, so that the next attempt tries again.
  if (record(open_run, method, json) && folder_) {
    open_run.results[method] = folder_->save(open_run.fingerprints[method], json);
  }
  close_if_done(run);
}

bool ResultCollector::record(OpenRun& run, int method, std::string json) {
  Json result = Json::parse(json);
  // A worker that could not set the run up does not know the method's name.
  if (result["name"].get<std::string>().empty() && !result["error"].is_null()) {
    json = failure_json(run.header, method, result["error"]);
    result = Json::parse(json);
  }
  run.results[method] = std::move(json);
  for (const Json& warning : result["warnings"]) {
    listener_.warn(labelled(subject_of(run.header, result), warning));
  }
  if (!result["error"].is_null()) {
    fail(run.header, result);
  }
  return result["error"].is_null();
}

void ResultCollector::fail(const RunHeader& run, const Json& method) {
  failed_ = true;
  listener_.fail(labelled(subject_of(run, method) + " failed", method["error"]));
}

void ResultCollector::close_if_done(int index) {
  if (std::ranges::none_of(open_.at(index).results, &std::string::empty)) {
    ++ended_;
    close(open_.extract(index).mapped());
  }
}

void ResultCollector::close_open_runs() {
  while (!open_.empty()) {
    OpenRun run = std::move(open_.extract(open_.begin()).mapped());
    std::erase(run.results, "");
    if (!run.results.empty()) {
      close(run);
    }
  }
}

// A method is saved as it was measured: whether its bounds cross depends on the run's other
// methods.
void ResultCollector::close(OpenRun& run) {
  Json methods = Json::array();
  for (const std::string& result : run.results) {
    methods.push_back(Json::parse(result));
  }
  for (const int method : withhold_crossed_bounds(methods)) {
    fail(run.header, methods[method]);
  }
  const std::string json = without_local_paths(
      run_text(run_document(json_of(run.header), std::move(methods), run.intrinsic)),
      run.header.settings);
  const Json document = Json::parse(json);
  // No warning if the user fixed the sizes or chose methods with one bound, and so expects a miss.
  if (const Json& stop = entry_at(document, "accuracy.stopped_by");
      !stop.is_null() && stop != "accuracy" && stop != "settings" && stop != "one_bound") {
    listener_.warn(
        labelled(label_of(run.header.settings), "the " + accuracy_text(document["accuracy"])));
  }
  listener_.run_ended(document);
  runs_.add(run.header.index, json);
}

std::optional<std::filesystem::path> ResultCollector::publish() const {
  if (!folder_ || runs_.size() == 0) {
    return std::nullopt;
  }
  return folder_->publish(runs_, complete());
}

}  // namespace pathwise
