#include "host/sweep/ledger.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text/printable.hpp"
#include "host/results/crossing.hpp"
#include "host/results/json.hpp"
#include "host/sweep/file_names.hpp"
#include "host/sweep/measure.hpp"
#include "host/tables/tables.hpp"

namespace pathwise {
namespace {

std::string subject_of(const RunHeader& run, const MethodSummary& method) {
  return labelled(label_of(run.settings), fmt::format("method \"{}\"", printable(method.name)));
}

}  // namespace

Ledger::Ledger(Study& study, Listener listener)
    : study_(study), listener_(std::move(listener)), runs_(study.run_count(), study.request().out) {
  if (!study.request().out.empty()) {
    folder_.emplace(study.request().out, listener_.warn);
  }
}

std::optional<Job> Ledger::next_job() {
  const std::scoped_lock lock(mutex_);
  while (next_ < study_.run_count()) {
    study_.stop_if_interrupted();
    Job job = open(next_++);
    if (!job.tasks.empty()) {
      return job;
    }
    close_if_done(job.run);
  }
  return std::nullopt;
}

Job Ledger::open(int index) {
  PreparedRun prepared = study_.prepare(index);
  if (!prepared.header.error) {
    add_intrinsic_value(prepared.wired->problem, prepared.header, {study_.request().interrupted});
  }
  const int methods = static_cast<int>(prepared.fingerprints.size());
  OpenRun& run = open_[index] = {std::move(prepared.header), std::move(prepared.fingerprints),
                                 std::vector<std::string>(methods)};
  Job job{.run = index};
  if (run.header.error) {
    failed_ = true;
    listener_.fail(labelled(label_of(run.header.settings),
                            with_original_paths(*run.header.error, run.header.settings)));
    for (int method = 0; method < methods; ++method) {
      run.results[method] = method_json(failure_of(run.header, method, *run.header.error));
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

void Ledger::deliver(const Delivery& delivery) {
  const auto& [run, method, bad_input, json] = delivery;
  const std::scoped_lock lock(mutex_);
  bad_input_ |= bad_input;
  OpenRun& open_run = open_.at(run);
  const MethodSummary summary = read_method(json);
  // A worker that could not set the run up does not know the method's name.
  const bool nameless = summary.error && summary.name.empty();
  record(open_run, method,
         nameless ? method_json(failure_of(open_run.header, method, *summary.error)) : json);
  // A failure is not saved, so that the next attempt tries again.
  if (folder_ && !summary.error) {
    open_run.results[method] = folder_->save(open_run.fingerprints[method], json);
  }
  close_if_done(run);
}

void Ledger::record(OpenRun& run, int method, std::string json) {
  const MethodSummary summary = read_method(json);
  run.results[method] = std::move(json);
  for (const std::string& warning : summary.warnings) {
    listener_.warn(labelled(subject_of(run.header, summary), warning));
  }
  if (summary.error) {
    fail(run.header, summary, *summary.error);
  }
}

void Ledger::fail(const RunHeader& run, const MethodSummary& method, const std::string& error) {
  failed_ = true;
  listener_.fail(labelled(subject_of(run, method) + " failed", error));
}

void Ledger::close_if_done(int index) {
  if (std::ranges::none_of(open_.at(index).results, &std::string::empty)) {
    ++ended_;
    close(open_.extract(index).mapped());
  }
}

void Ledger::close_open_runs() {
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
void Ledger::close(OpenRun& run) {
  std::vector<MethodSummary> methods(run.results.size());
  std::ranges::transform(run.results, methods.begin(), read_method);
  for (const auto& [method, error] : crossed_methods(methods)) {
    run.results[method] = withheld_json(run.results[method], error);
    fail(run.header, methods[method], error);
  }
  const std::string json =
      without_local_paths(run_json(run.header, run.results), run.header.settings);
  const RunSummary summary = read_run(json);
  // A user who has fixed the paths, or chosen methods with one bound, expects no more.
  if (const std::optional<AccuracySummary> accuracy = accuracy_of(summary.methods);
      accuracy && accuracy->stop != Stop::accuracy && accuracy->stop != Stop::settings &&
      accuracy->stop != Stop::one_bound) {
    listener_.warn(labelled(label_of(run.header.settings), "the " + accuracy_text(*accuracy)));
  }
  listener_.run_ended(summary);
  runs_.add(run.header.index, json);
}

std::optional<std::filesystem::path> Ledger::publish() const {
  if (!folder_ || runs_.size() == 0) {
    return std::nullopt;
  }
  return folder_->publish(runs_, complete());
}

}  // namespace pathwise
