#include "bounds/accuracy/controller.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "bounds/evaluation/fit_parts.hpp"

namespace pathwise {
namespace {

StepResult result_of(const SearchStep& step, const Evaluation& evaluation) {
  if (!evaluation.lower || !evaluation.dual) {
    return {step, true};
  }
  const Estimate& lower = *evaluation.lower;
  const Estimate& dual = *evaluation.dual;
  const auto share = [&](double amount) { return share_of_value(amount, lower.mean, dual.mean); };
  const double gap = share(dual.mean - lower.mean);
  const double noise = share(2 * (lower.se + dual.se));
  return {.step = step,
          .lacks_width = !std::isfinite(gap + noise),
          .gap = gap,
          .gap_error = share(evaluation.gap_error),
          .noise = noise,
          .tail_paths = evaluation.tail_paths};
}

}  // namespace

AccuracyController::AccuracyController(const MethodBuilder& builder,
                                       const ValuationSettings& settings, Monitor monitor,
                                       Timer timer)
    : settings_(settings),
      sizes_(builder, settings),
      fitter_(sizes_, settings, std::move(monitor), std::move(timer)) {}

Evaluation AccuracyController::run() {
  Evaluation evaluation;
  try {
    fitter_.fit_smallest();
    evaluation = settings_.plan.accuracy ? seek_accuracy() : measure_once();
  } catch (...) {
    if (!fitter_.is_out_of_time()) {
      throw;
    }
    throw std::runtime_error(fmt::format(
        "it cannot give a bound within the time limit of {} s, even from its smallest fit and "
        "sample. Raise simulation.time_limit, or use fewer stages or a quicker method",
        settings_.plan.time_limit));
  }
  record_cuts();
  if (evaluation.withheld && (lacked_time_ || fitter_.obstacle() == Stop::time_limit)) {
    *evaluation.withheld += ". A larger fit or sample needs a longer simulation.time_limit";
  }
  fitter_.allow_the_rest();
  return evaluation;
}

Evaluation AccuracyController::seek_accuracy() {
  const Fit& fit = fitter_.current()->fit;
  const bool has_both = has_policy(fit) && fit.penalty;
  record_ = {*settings_.plan.accuracy, has_both ? Stop::accuracy : Stop::one_bound};
  if (has_both) {
    return search();
  }
  // With no interval to go by, the smallest fit would be a poor choice.
  const FitSize usual = sizes_.range().usual;
  if (usual != FitSize() && fitter_.current()->caps == FitCaps() && fitter_.can_afford(usual, {})) {
    fitter_.raise(usual);
  }
  return measure_once();
}

Evaluation AccuracyController::search() {
  Search search(record_->asked, sizes_.range(), fitter_.path_range());
  Evaluation latest;  // Of the fit that is kept.

  for (std::optional<SearchStep> step = search.first(); step;
       step = search.next(fitter_.budget())) {
    if (step->size != fitter_.current()->size && !fitter_.raise(step->size)) {
      search.stop_raising();
      continue;
    }
    search.set_paths(fitter_.path_range());
    Evaluation evaluation = fitter_.measure(*step);
    add_round(*step, evaluation);
    if (!search.add(result_of(*step, evaluation))) {
      fitter_.undo_raise();
      search.set_paths(fitter_.path_range());
      continue;
    }
    latest = std::move(evaluation);
    if (fitter_.current()->caps != FitCaps() || fitter_.current()->stopped_early) {
      search.stop_raising();
    }
    if (step->is_final && latest.lower && latest.dual &&
        width_of(*latest.lower, *latest.dual) <= record_->asked) {
      return latest;
    }
  }
  record_->stop = cause_of_shortfall(search.latest());
  return latest;
}

Evaluation AccuracyController::measure_once() {
  SearchStep step;
  Evaluation evaluation = fitter_.measure_once(step);
  add_round(step, evaluation);
  return evaluation;
}

void AccuracyController::add_round(const SearchStep& step, const Evaluation& evaluation) {
  const FittedMethod& fitted = *fitter_.current();
  lacked_time_ = step.lacks_time;
  const bool is_cut = step.lacks_time && step.paths < fitter_.path_range().fewest;
  const Value chosen =
      sizes_.choices(step.size, fitted.caps, fitted.evaluator->setting_for(step.paths), is_cut);
  if (step.is_final) {
    chosen_ = chosen;
  }
  if (!record_) {
    return;
  }
  AccuracyRecord::Round& round = record_->rounds.emplace_back(chosen, step.is_final);
  if (const StepResult result = result_of(step, evaluation); !result.lacks_width) {
    round.gap = result.gap;
    round.width = result.gap + result.noise;
  }
}

Stop AccuracyController::cause_of_shortfall(const StepResult& last) const {
  // The search may have ended because the next sample, of twice the size, had no time.
  const bool was_refused = !last.step.is_last && !last.can_be_doubled_within(fitter_.budget().cost);
  if (lacked_time_ || was_refused || fitter_.current()->stopped_early) {
    return Stop::time_limit;
  }
  if (const std::optional<Stop> obstacle = fitter_.obstacle()) {
    return *obstacle;
  }
  if (sizes_.is_held()) {
    return Stop::settings;
  }
  return last.gap > last.noise ? Stop::gap : Stop::noise;
}

void AccuracyController::record_cuts() {
  const std::optional<int> paths =
      settings_.is_sample_given ? std::optional(settings_.plan.evaluation_paths) : std::nullopt;
  const std::optional<int> nodes =
      settings_.plan.accuracy ? settings_.given.inventory_nodes : sizes_.nodes({}, {});
  for (const auto& [key, given] :
       {std::pair("simulation.training_paths", settings_.given.training_paths),
        std::pair("simulation.evaluation_paths", paths),
        std::pair("simulation.inventory_nodes", nodes)}) {
    if (const Value* choice = chosen_.find(key); choice != nullptr && given) {
      cuts_.items.push_back(*choice);
      fitter_.current()->warn(
          fmt::format("simulation.time_limit left time for {} = {}, and not for {}. The "
                      "bounds are valid, but wider",
                      key, choice->integer, *given));
    }
  }
}

}  // namespace pathwise
