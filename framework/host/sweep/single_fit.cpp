#include "host/sweep/single_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "base/settings/keys.hpp"
#include "base/text/mistakes.hpp"
#include "host/wiring/method_plugin.hpp"

namespace pathwise {

SingleFit::SingleFit(std::unique_ptr<LoadedExperiment> experiment, const Progress& progress,
                     const TextSink& warn)
    : experiment_(std::move(experiment)) {
  if (experiment_->run_count() > 1) {
    throw InputError(
        fmt::format("a policy is that of one run, but the sweep has {}", experiment_->run_count()));
  }
  if (const Validation validation = experiment_->validate(); !validation.faults.empty()) {
    throw std::runtime_error(validation.faults[0]);
  }
  run_ = experiment_->prepare(0);
  const RunSettings& settings = run_.header.settings;
  if (run_.wired->methods.size() > 1) {
    throw InputError("a policy is that of one method; choose among " +
                     quoted_list(entry_names(settings.settings["methods"])));
  }
  const MethodPlugin plugin(settings, run_.wired, 0, experiment_->threads());
  MethodValuation valuation =
      value_method(plugin, plugin.valuation_settings(),
                   {.progress = std::bind_front(progress, run_.wired->methods[0].name),
                    .interrupted = experiment_->request().interrupted});
  std::ranges::for_each(valuation.warnings, warn);
  if (!valuation.policy) {
    throw std::runtime_error(valuation.error.value_or("the method gives a bound, but no policy"));
  }
  value_ = valuation.evaluation.lower->mean;
  policy_.emplace(std::move(*valuation.policy), settings.calendar.get());
}

}  // namespace pathwise
