#include "host/sweep/result_collector.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/json/json.hpp"
#include "base/text/failure.hpp"
#include "base/text/printable.hpp"
#include "base/text/text.hpp"
#include "host/sweep/file_names.hpp"
#include "output/results/crossing.hpp"
#include "output/results/run_document.hpp"
#include "output/summary/summary.hpp"

namespace pathwise {
namespace {

std::string subject_of(const Json& method) {
  return fmt::format("method \"{}\"", printable(text_in(method["name"])));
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
  if (const std::filesystem::path& lps = experiment.request().write_lp; !lps.empty()) {
    lacks_lp_files_ = !path_exists(lps) || std::filesystem::is_empty(lps);
  }
  if (!experiment.request().out.empty()) {
    folder_.emplace(experiment.request().out, listener_.warn);
  }
}

std::optional<Job> ResultCollector::next_job() {
  const std::scoped_lock lock(mutex_);
  while (waiting_.empty() && started_ < experiment_.run_count()) {
    experiment_.stop_if_interrupted();
    open(experiment_.sweep().next_to_start(started_++));
    close_finished_runs();
  }
  if (waiting_.empty()) {
    return std::nullopt;
  }
  Job job = std::move(waiting_.front());
  waiting_.pop_front();
  return job;
}

void ResultCollector::open(int index) {
  PreparedRun prepared = experiment_.prepare(index);
  const std::optional<Estimate> intrinsic =
      intrinsic_value_of(prepared, {experiment_.request().interrupted});
  const int methods = static_cast<int>(prepared.fingerprints.size());
  VariantResults variants(prepared, folder_ ? &*folder_ : nullptr);
  OpenRun& run = open_[index] = {std::move(prepared.header), std::move(prepared.fingerprints),
                                 std::vector<std::string>(methods), intrinsic, std::move(variants)};
  Job job{.run = index};
  if (run.header.error) {
    failed_ = true;
    tell(listener_.fail, run.header, with_original_paths(*run.header.error, run.header.settings));
    for (int method = 0; method < methods; ++method) {
      run.results[method] = failure_json(run.header, method, *run.header.error);
    }
    return;
  }
  for (int method = 0; method < methods; ++method) {
    const std::string& fingerprint = run.fingerprints[method];
    const bool may_reuse = folder_ && !(lacks_lp_files_ && method_label(run.header, method).lp);
    if (std::optional<std::string> saved = may_reuse ? folder_->find(fingerprint) : std::nullopt) {
      ++reused_;
      record(run, method, std::move(*saved));
    } else {
      job.tasks.push_back({method, fingerprint,
                           may_reuse ? folder_->find_unfinished(fingerprint).value_or("") : ""});
    }
  }
  if (!job.tasks.empty()) {
    waiting_.push_back(std::move(job));
  }
  std::ranges::move(run.variants.missing_jobs(), std::back_inserter(waiting_));
  reused_ += run.variants.reused();
}

void ResultCollector::deliver(const MethodOutcome& outcome) {
  const auto& [run, variant, method, bad_input, json, is_finished] = outcome;
  const std::scoped_lock lock(mutex_);
  OpenRun& open_run = open_.at(run);
  bad_input_ |= bad_input && variant == 0;
  if (!is_finished) {
    folder_->save_unfinished(open_run.fingerprints[method], json);
  } else if (variant > 0) {
    open_run.variants.add(outcome);
  } else if (record(open_run, method, json) && folder_) {
    // A failure is not saved, so that the next attempt tries again.
    open_run.results[method] = folder_->save(open_run.fingerprints[method], json);
  }
  close_finished_runs();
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
    tell(listener_.warn, run.header, labelled(subject_of(result), warning));
  }
  if (!result["error"].is_null()) {
    fail(run.header, result);
  }
  return result["error"].is_null();
}

void ResultCollector::fail(const RunHeader& run, const Json& method) {
  failed_ = true;
  tell(listener_.fail, run, labelled(subject_of(method) + " failed", method["error"]));
}

// The replications of a run mostly repeat its messages, with other figures. Each is told once.
void ResultCollector::tell(const TextSink& sink, const RunHeader& run, const std::string& message) {
  if (const int replications = experiment_.sweep().replications(); replications > 1) {
    const auto subject = static_cast<std::ptrdiff_t>(message.find(": ") + 1);
    std::string words = message;
    words.erase(std::remove_if(words.begin() + subject, words.end(), std::not_fn(is_letter)),
                words.end());
    if (!told_.insert(fmt::format("{} {}", run.index / replications, words)).second) {
      return;
    }
  }
  sink(labelled(label_of(run.settings), message));
}

// Under MPI, a run may finish before the one that it is compared with.
bool ResultCollector::can_close(int index) const {
  const int baseline = experiment_.sweep().baseline_of(index).value_or(index);
  return baseline == index || !open_.contains(baseline);
}

void ResultCollector::close_finished_runs() {
  for (auto run = open_.begin(); run != open_.end();) {
    if (can_close(run->first) && std::ranges::none_of(run->second.results, &std::string::empty) &&
        run->second.variants.is_complete()) {
      ++ended_;
      close(open_.extract(run).mapped());
      run = open_.begin();
    } else {
      ++run;
    }
  }
}

void ResultCollector::close_open_runs() {
  while (!open_.empty()) {
    const auto next =
        std::ranges::find_if(open_, [&](const auto& run) { return can_close(run.first); });
    OpenRun run = std::move(open_.extract(next).mapped());
    std::erase(run.results, "");
    if (!run.results.empty()) {
      close(run);
    }
  }
}

void ResultCollector::add_differences(int index, Json& methods) {
  const Sweep& sweep = experiment_.sweep();
  std::vector<MeasuredBounds> bounds = detach_error_parts(methods);
  if (const Value* method = sweep.baseline_method()) {
    pair_with_method(method->text, bounds, methods);
  }
  if (const std::optional<int> baseline = sweep.baseline_of(index); baseline == index) {
    baselines_[index] = std::move(bounds);
  } else if (baseline) {
    pair_with_case(sweep.case_of(*baseline)->name, baselines_[*baseline], bounds, methods);
  }
}

// A method is saved as it was measured: whether its bounds cross, and how they differ from a
// baseline's, depends on other methods.
void ResultCollector::close(OpenRun& run) {
  Json methods = Json::array();
  for (const std::string& result : run.results) {
    methods.push_back(Json::parse(result));
  }
  for (const int method : withhold_crossed_bounds(methods)) {
    fail(run.header, methods[method]);
  }
  add_differences(run.header.index, methods);
  const std::string json =
      without_local_paths(run_text(run_document(json_of(run.header), std::move(methods),
                                                run.intrinsic, run.variants.json(run.header))),
                          run.header.settings);
  const Json document = Json::parse(json);
  // No warning if the user fixed the sizes or chose methods with one bound, and so expects a miss.
  if (const Json& stop = entry_at(document, "accuracy.stopped_by");
      !stop.is_null() && stop != "accuracy" && stop != "settings" && stop != "one_bound") {
    tell(listener_.warn, run.header, "the " + accuracy_text(document["accuracy"]));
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
