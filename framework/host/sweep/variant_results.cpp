#include "host/sweep/variant_results.hpp"

#include <algorithm>
#include <utility>

#include "base/json/json.hpp"
#include "host/sweep/file_names.hpp"
#include "host/sweep/fingerprint.hpp"

namespace pathwise {

VariantResults::VariantResults(const PreparedRun& run, const ResultsFolder* folder)
    : run_(run.header.index), folder_(folder) {
  if (run.header.error) {
    return;
  }
  const Value& settings = run.header.settings.settings;
  variants_ = model_variants(settings);
  for (const NamedVariant& variant : variants_) {
    std::vector<Valuation>& own = valuations_.emplace_back();
    for (int method = 0; method < count_of(run.fingerprints); ++method) {
      if (revalues_with(settings, settings["methods"].items[method].name)) {
        const std::string fingerprint = fingerprint_of_variant(run.fingerprints[method], variant);
        own.push_back({{method, fingerprint},
                       folder != nullptr ? folder->find(fingerprint).value_or("") : ""});
        ++(own.back().outcome.empty() ? missing_ : reused_);
      }
    }
  }
}

std::vector<Job> VariantResults::missing_jobs() const {
  std::vector<Job> jobs;
  for (int variant = 0; variant < count_of(variants_); ++variant) {
    Job job{.run = run_, .variant = variant + 1};
    for (const auto& [task, outcome] : valuations_[variant]) {
      if (outcome.empty()) {
        job.tasks.push_back(task);
      }
    }
    if (!job.tasks.empty()) {
      jobs.push_back(std::move(job));
    }
  }
  return jobs;
}

// A failure is not saved, so that the next attempt tries again.
void VariantResults::add(const MethodOutcome& outcome) {
  Valuation& valuation = *std::ranges::find(valuations_.at(outcome.variant - 1), outcome.method,
                                            [](const Valuation& each) { return each.task.method; });
  const bool is_saved = folder_ != nullptr && Json::parse(outcome.json)["error"].is_null();
  valuation.outcome =
      is_saved ? folder_->save(valuation.task.fingerprint, outcome.json) : outcome.json;
  --missing_;
}

Json VariantResults::json(const RunHeader& run) const {
  if (variants_.empty() || !is_complete()) {
    return nullptr;
  }
  // The outcomes name no local path, and their warnings are compared with the run's.
  const Json run_header = Json::parse(without_local_paths(one_line(json_of(run)), run.settings));
  Json list;
  for (int variant = 0; variant < count_of(variants_); ++variant) {
    Json outcomes = Json::array();
    for (const Valuation& valuation : valuations_[variant]) {
      outcomes.push_back(Json::parse(valuation.outcome));
    }
    list.push_back(variant_json(variants_[variant], outcomes, run_header));
  }
  return list;
}

}  // namespace pathwise
