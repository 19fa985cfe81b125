#include "bounds/accuracy/controller.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "base/machine/stopwatch.hpp"
#include "base/text/failure.hpp"
#include "bounds/evaluation/fit_parts.hpp"
#include "bounds/simulation/simulated_paths.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

// Each further one gives a lucky sample another chance to be the one that is shown.
constexpr int kMostFinals = 3;
constexpr int kFewestPaths = 1024;
// A final sample of so few, with its tail paths.
constexpr int kSmallSample = 2 * kFewestPaths;

// No user's seed has the highest bit.
std::uint64_t further_seed(std::uint64_t seed, int number) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  return (seed + number * kGoldenRatio) | std::uint64_t{1} << 63;
}

void add_warning(std::vector<std::string>& warnings, std::string_view message) {
  constexpr std::size_t kMostWarnings = 20;
  if (warnings.size() < kMostWarnings && std::ranges::find(warnings, message) == warnings.end()) {
    warnings.emplace_back(message);
  }
}

StepResult reading_of(const Step& step, const Evaluation& evaluation) {
  if (!evaluation.lower || !evaluation.dual) {
    return {step, true};
  }
  const Estimate& lower = *evaluation.lower;
  const Estimate& dual = *evaluation.dual;
  const auto share = [&](double amount) { return share_of_value(amount, lower.mean, dual.mean); };
  return {step, false, share(dual.mean - lower.mean), share(evaluation.gap_error),
          share(2 * (lower.se + dual.se))};
}

}  // namespace

AccuracyController::AccuracyController(const MethodBuilder& builder,
                                       const ValuationSettings& settings, Monitor monitor,
                                       Timer timer)
    : builder_(builder),
      settings_(settings),
      monitor_(std::move(monitor)),
      limit_(settings.target ? settings.target->seconds : HUGE_VAL, std::move(timer)) {}

bool AccuracyController::is_interrupted_by_user() const {
  return monitor_.interrupted && monitor_.interrupted();
}

// A plugin may have turned Interrupted into any other exception.
bool AccuracyController::is_out_of_time() const {
  return limit_.has_stopped_work() && !is_interrupted_by_user();
}

// Counts of paths times stages keep a hopeless run to seconds, and any run to minutes.
PathRange AccuracyController::path_range() const {
  constexpr double kModestWork = 1.5e6;
  constexpr double kMostWork = 4e8;
  const Evaluator& evaluator = *attempt_->evaluator;
  const int given = evaluator.paths_for(settings_.evaluation_paths);
  if (!sizes_->chooses_paths()) {
    return {given, given, given, given};
  }
  const double work = attempt_->built->problem().simulation.stages *
                      std::max(inner_samples(attempt_->fit) / 4.0, 1.0);
  const auto paths = [&](double count) {
    const int whole =
        std::max(static_cast<int>(std::min(count, 6e7)) / kBatch * kBatch, kFewestPaths);
    return evaluator.paths_for(evaluator.setting_for(whole));
  };
  const int most = paths(kMostWork / work);
  return {paths(0), std::min(paths(kModestWork / work), given), std::min(given, most), most};
}

double AccuracyController::paths_in(double seconds) const {
  constexpr double kPlannedShare = 0.85;
  return limit_.is_set() ? kPlannedShare * seconds / std::max(attempt_->path_seconds, 1e-12)
                         : HUGE_VAL;
}

// Of a final sample, with its tail paths. To reach kSmallSample, it may use some of the grace.
double AccuracyController::affordable_paths() const {
  return std::max(
      paths_in(limit_.left()),
      std::clamp<double>(paths_in(limit_.left_with_grace() / 2), kSmallestSample, kSmallSample));
}

// A fit takes time in proportion to its paths at most, and may have half of the time that is left.
// Too few nodes cost far more than too few paths, so a raise of those may have all of it, beside
// the smallest sample. About half of a small fit's time does not grow with them.
bool AccuracyController::can_afford(Size size, Caps caps) const {
  const Attempt& last = *attempt_;
  const double paths =
      1.0 * sizes_->training_paths(size, caps) / sizes_->training_paths(last.size, last.caps);
  const double nodes = 1.0 * sizes_->nodes(size, caps) / sizes_->nodes(last.size, last.caps);
  const double fit_seconds = paths * last.fit_seconds + last.setup_seconds;
  if (nodes == 1) {
    return fit_seconds <= limit_.left() / 2;
  }
  return (1 + nodes) / 2 * (fit_seconds + kSmallestSample * last.path_seconds) <= limit_.left();
}

Allowance AccuracyController::allowance() const {
  if (!limit_.is_set()) {
    return {};
  }
  const double said = std::max(sizes_->sizes().fit_costs[attempt_->size.level], 1.0);
  return {paths_in(limit_.left()),
          attempt_->fit_seconds / std::max(attempt_->path_seconds, 1e-12) / said};
}

// Iterations that a fit can do without get half of the time that is left. A capped fit gets none
// for them, since more paths are the better use of it.
Monitor AccuracyController::monitor_for(Attempt& attempt, bool is_first) {
  Monitor monitor = monitor_;
  monitor.warn = [&attempt](std::string_view message) { add_warning(attempt.warnings, message); };
  if (!limit_.is_set()) {
    return monitor;
  }
  monitor.interrupted = [this] { return is_interrupted_by_user() || limit_.is_up(); };
  const double end = limit_.now() + (attempt.caps == Caps() ? limit_.left() / 2 : 0);
  monitor.is_short_of_time = [this, &attempt, end] {
    return limit_.now() >= end && (attempt.stopped_early = true);
  };
  // Iterations end early of themselves, so only a fit that gets none is judged by its pace.
  const bool is_watched = is_first && attempt.caps != Caps();
  monitor.progress = [this, &attempt, is_watched](std::string_view activity, double fraction) {
    if (monitor_.progress) {
      monitor_.progress(activity, fraction);
    }
    if (is_watched && !attempt.evaluator) {
      limit_.watch(activity, fraction);
    }
    if (limit_.is_up()) {
      throw Interrupted();
    }
  };
  return monitor;
}

void AccuracyController::fit(Size size, Caps caps, std::shared_ptr<const BuiltMethod> built,
                             bool is_first) {
  attempt_ = std::make_unique<Attempt>(size, caps, std::move(built));
  Attempt& attempt = *attempt_;
  attempt.paths = simulated_paths(attempt.built->problem(), settings_.seed);
  attempt.context = make_context(*attempt.paths, settings_.threads, monitor_for(attempt, is_first));
  const double start = limit_.now();
  {
    const Stopwatch stopwatch(fit_seconds_);
    attempt.context->progress("fitting", 0);
    attempt.fit = attempt.built->method().fit(*attempt.context);
    // A method may answer an interrupt by stopping early. Such a fit must never be used.
    stop_if_interrupted(*attempt.context);
    attempt.fit_seconds = limit_.now() - start;
  }
  {
    const Stopwatch stopwatch(evaluate_seconds_);
    attempt.evaluator.emplace(*attempt.paths, attempt.fit, settings_.seed, *attempt.context,
                              settings_.calendar, settings_.expectations);
    attempt.setup_seconds = limit_.now() - start - attempt.fit_seconds;
  }
  if (limit_.is_set()) {
    time_paths(kBatch *
               std::max(settings_.threads - 2, 1));  // A pilot adds two batches in the tails.
  }
}

// Fits the first size. Under a time limit it gets there from the tightest caps that the method
// accepts, and only as far as it can afford.
void AccuracyController::fit_first() {
  const Size first = sizes_->sizes().first;
  const std::vector<Caps> all = limit_.is_set() ? sizes_->caps() : std::vector{Caps()};
  limit_.allow(limit_.left_with_grace());
  auto caps = all.begin();
  for (;; ++caps) {
    try {
      fit(first, *caps, sizes_->build(first, *caps), true);
      break;
    } catch (...) {
      if (*caps == Caps() || limit_.has_stopped_work() || is_interrupted_by_user()) {
        throw;
      }
    }
  }
  const auto is_affordable = [&](Caps wider) { return can_afford(first, wider); };
  while (*caps != Caps()) {
    const auto widest = std::find_if_not(caps + 1, all.end(), is_affordable) - 1;
    if (widest == caps || !raise(first, *widest, kFewestPaths)) {
      barrier_ = Stop::time_limit;
      return;
    }
    caps = widest;
  }
}

// The earlier fit is kept in case the new one is refused, fails or takes too long.
bool AccuracyController::raise(Size size, Caps caps, int fewest_paths) {
  const double sample_seconds = (fewest_paths + kFewestPaths) * attempt_->path_seconds;
  limit_.allow(limit_.left() - std::min(sample_seconds, limit_.left() / 3));
  std::unique_ptr<Attempt> earlier = std::move(attempt_);
  std::optional<Stop> barrier;  // That a failure at this point would be put down to.
  try {
    std::shared_ptr<const BuiltMethod> built = sizes_->build(size, caps);
    barrier = Stop::memory;
    built->check_memory();
    barrier = std::nullopt;
    fit(size, caps, std::move(built), false);
    if (paths_in(limit_.left_with_grace()) >= kSmallestSample) {
      return true;
    }
    barrier = Stop::time_limit;
  } catch (...) {
    if (is_out_of_time()) {
      barrier = Stop::time_limit;
    } else if (is_interrupted_by_user() || size == sizes_->sizes().first) {
      throw;  // A fault at the first size fails the method, with or without a time limit.
    } else if (!barrier) {
      add_warning(earlier->warnings,
                  "a larger fit was tried for the accuracy, in vain: " + current_failure());
    }
  }
  attempt_ = std::move(earlier);
  barrier_ = barrier;
  return false;
}

void AccuracyController::time_paths(int paths) {
  const Stopwatch stopwatch(evaluate_seconds_);
  const double start = limit_.now();
  const Evaluation pilot = attempt_->evaluator->pilot(further_seed(settings_.seed, 0), paths);
  attempt_->path_seconds = (limit_.now() - start) / (paths + pilot.tail_paths);
}

// The first final sample is that of a run without a target, which the choices therefore repeat.
Evaluation AccuracyController::sample(Step& step, double most_paths) {
  const Evaluator& evaluator = *attempt_->evaluator;
  const Stopwatch stopwatch(evaluate_seconds_);
  const double start = limit_.now();
  const std::uint64_t seed = step.is_final && finals_ == 0
                                 ? settings_.seed
                                 : further_seed(settings_.seed, step.is_final ? finals_ : 0);
  finals_ += step.is_final ? 1 : 0;
  Evaluation evaluation = step.is_final ? evaluator.measure(seed, step.paths, most_paths)
                                        : evaluator.pilot(seed, step.paths);
  const bool is_cut = evaluation.ordinary_paths < step.paths;
  step.paths = evaluation.ordinary_paths;
  barrier_ = is_cut ? Stop::time_limit : barrier_;
  attempt_->path_seconds = (limit_.now() - start) / (step.paths + evaluation.tail_paths);
  if (record_) {
    AccuracyRecord::Round& round = record_->rounds.emplace_back(
        sizes_->choices(step.size, attempt_->caps, evaluator.setting_for(step.paths), is_cut),
        step.is_final);
    if (const StepResult reading = reading_of(step, evaluation); !reading.is_withheld) {
      round.gap = reading.gap;
      round.width = reading.width();
    }
  }
  return evaluation;
}

// Changes `step` to what was measured in the time. A sample that overruns is never used in part:
// it gives way to the smallest, on fresh paths. The machine has then slowed down, so several times
// its cost is kept for that.
Evaluation AccuracyController::measure(Step& step) {
  if (!step.is_final && paths_in(limit_.left()) < step.paths + kSmallSample) {
    step = {step.size, path_range().modest, true};
  }
  const double smallest_seconds = kSmallestSample * attempt_->path_seconds;
  const double seconds =
      limit_.left_with_grace() - std::min(8 * smallest_seconds, limit_.left_with_grace() / 4);
  if (const double most_paths = std::min(affordable_paths(), paths_in(seconds));
      most_paths > kSmallestSample) {
    limit_.allow(seconds);
    try {
      return sample(step, most_paths);
    } catch (...) {
      if (!is_out_of_time()) {
        throw;
      }
    }
  }
  barrier_ = Stop::time_limit;
  limit_.allow(limit_.is_hopeless(smallest_seconds) ? 0 : limit_.left_with_grace());
  step = {step.size, path_range().modest, true};
  return sample(step, kSmallestSample);
}

Stop AccuracyController::stop_after(const Search& search) const {
  if (barrier_) {
    return *barrier_;
  }
  // Time was short if most of it is spent, or if there would be a way on with more of it.
  if (limit_.is_set() && (limit_.left() < limit_.seconds() / 2 ||
                          (finals_ < kMostFinals && search.next({.cost = 1e18}).is_promising))) {
    return Stop::time_limit;
  }
  if (sizes_->is_held()) {
    return Stop::settings;
  }
  return search.last().gap > search.last().noise ? Stop::gap : Stop::noise;
}

Evaluation AccuracyController::search() {
  Sizes sizes = sizes_->sizes();
  if (attempt_->caps != Caps() || attempt_->stopped_early) {
    sizes.top = sizes.first;
    barrier_ = Stop::time_limit;
  }
  Search search(record_->asked, std::move(sizes), path_range());
  std::optional<Evaluation> missed;  // The last sample, if it was a final one.
  for (Step step = search.first();; step = search.next(allowance())) {
    if (missed && (finals_ >= kMostFinals || !step.is_promising ||
                   paths_in(limit_.left()) < step.paths + kFewestPaths)) {
      record_->stop = stop_after(search);
      return std::move(*missed);
    }
    if (step.size != attempt_->size) {
      if (!raise(step.size, {}, search.paths().fewest)) {
        search.stop_raising();
        continue;
      }
      search.narrow(path_range());
      step.paths = step.is_final ? std::min(step.paths, search.paths().most) : step.paths;
    }
    Evaluation evaluation = measure(step);
    search.add(reading_of(step, evaluation));
    if (attempt_->stopped_early) {
      search.stop_raising();
      barrier_ = Stop::time_limit;
    }
    if (step.is_final && !search.last().is_withheld &&
        width_of(*evaluation.lower, *evaluation.dual) <= record_->asked) {
      return evaluation;
    }
    missed = step.is_final ? std::optional(std::move(evaluation)) : std::nullopt;
  }
}

Evaluation AccuracyController::measure_one_bound() {
  // With no interval to go by, the quickest fit would be a poor choice.
  if (const Size usual = sizes_->sizes().usual;
      usual != attempt_->size && attempt_->caps == Caps() && can_afford(usual, {})) {
    raise(usual, {}, kFewestPaths);
  }
  Step step{attempt_->size, path_range().modest, true};
  // A few paths overstate the time of each, so more are timed before the sample is cut.
  if (const double affordable = affordable_paths();
      affordable < step.paths && affordable > 2 * kSmallSample) {
    limit_.allow(limit_.left_with_grace());
    time_paths(kBatch * batches_for(static_cast<int>(affordable) / 8));
  }
  return measure(step);
}

void AccuracyController::warn_of_cuts() {
  const std::optional<int> paths =
      settings_.is_sample_given ? std::optional(settings_.evaluation_paths) : std::nullopt;
  for (const auto& [key, given] :
       {std::pair("simulation.training_paths", settings_.given.training_paths),
        std::pair("simulation.evaluation_paths", paths),
        std::pair("simulation.inventory_nodes", settings_.given.inventory_nodes)}) {
    if (const Value* choice = record_->rounds.back().chosen.find(key); choice != nullptr && given) {
      add_warning(attempt_->warnings,
                  fmt::format("simulation.time_limit left time for {} = {}, and not for {}. The "
                              "bounds are valid, but wider",
                              key, choice->integer, *given));
    }
  }
}

Evaluation AccuracyController::run() {
  sizes_.emplace(builder_, settings_);
  Evaluation evaluation;
  try {
    fit_first();
    if (!settings_.target) {
      Step step{attempt_->size, path_range().modest, true};
      return measure(step);
    }
    const bool has_both = has_policy(attempt_->fit) && attempt_->fit.penalty;
    record_ = {settings_.target->accuracy, has_both ? Stop::accuracy : Stop::one_bound};
    evaluation = has_both ? search() : measure_one_bound();
  } catch (...) {
    if (!is_out_of_time()) {
      throw;
    }
    throw std::runtime_error(fmt::format(
        "it cannot give a bound within the time limit of {} s, even from its smallest fit and "
        "sample. Raise simulation.time_limit, or use fewer stages or a quicker method",
        limit_.seconds()));
  }
  warn_of_cuts();
  if (evaluation.withheld && barrier_ == Stop::time_limit) {
    *evaluation.withheld += ". A larger fit or sample needs a longer simulation.time_limit";
  }
  limit_.allow(limit_.left_with_grace());
  return evaluation;
}

}  // namespace pathwise
