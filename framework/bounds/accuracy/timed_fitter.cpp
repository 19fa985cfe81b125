#include "bounds/accuracy/timed_fitter.hpp"

#include <algorithm>
#include <utility>

#include "base/machine/stopwatch.hpp"
#include "base/text/failure.hpp"
#include "bounds/evaluation/fit_parts.hpp"
#include "bounds/simulation/simulated_paths.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

// A final sample of kFewestPaths, with its tail paths.
constexpr int kSmallSample = 2 * kFewestPaths;

// Work is planned for this share of the time that it has, since forecasts err.
constexpr double kPlannedShare = 0.85;

// Number 0 serves all pilots. No user's seed can be one of these, since they have the highest bit.
std::uint64_t further_seed(std::uint64_t seed, int number) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  return (seed + number * kGoldenRatio) | std::uint64_t{1} << 63;
}

}  // namespace

void FittedMethod::warn(std::string_view message) {
  constexpr std::size_t kMaxWarnings = 20;
  if (warnings.size() < kMaxWarnings && std::ranges::find(warnings, message) == warnings.end()) {
    warnings.emplace_back(message);
  }
}

TimedFitter::TimedFitter(const FitSizes& sizes, const ValuationSettings& settings, Monitor monitor,
                         Timer timer)
    : sizes_(sizes),
      settings_(settings),
      monitor_(std::move(monitor)),
      limit_(settings.plan.time_limit, std::move(timer)),
      trace_(settings) {}

bool TimedFitter::is_interrupted_by_user() const {
  return monitor_.interrupted && monitor_.interrupted();
}

// A plugin may have turned Interrupted into any other exception.
bool TimedFitter::is_out_of_time() const {
  return limit_.has_stopped_work() && !is_interrupted_by_user();
}

/// The most paths that stay within a count of paths times stages. Inner samples count too.
int TimedFitter::paths_within(double work) const {
  const Evaluator& evaluator = *current_->evaluator;
  const double per_path = current_->built->problem().simulation.stages *
                          std::max(inner_samples(current_->fit) / 4.0, 1.0);
  const int paths =
      std::max(static_cast<int>(std::min(work / per_path, 6e7)) / kBatch * kBatch, kFewestPaths);
  return evaluator.paths_for(evaluator.setting_for(paths));
}

PathRange TimedFitter::path_range() const {
  constexpr double kMaxWork = 1e8;  // It takes about a minute.
  const int configured = current_->evaluator->paths_for(settings_.plan.evaluation_paths);
  if (!sizes_.chooses_paths()) {
    return {configured, configured, configured};
  }
  return {paths_within(0), std::min(configured, paths_within(kMaxWork)), paths_within(kMaxWork)};
}

int TimedFitter::moderate_paths() const {
  constexpr double kModerateWork = 1.5e6;  // It takes seconds at most.
  const PathRange range = path_range();
  return std::clamp(paths_within(kModerateWork), std::min(range.fewest, range.usual), range.usual);
}

double TimedFitter::paths_in(double seconds) const {
  return limit_.is_set() ? kPlannedShare * seconds / std::max(current_->path_seconds, 1e-12)
                         : HUGE_VAL;
}

// The paths, those in the tails included, that a final sample has time for. To reach kSmallSample,
// it may use some of the grace period.
double TimedFitter::affordable_paths() const {
  return std::max(
      paths_in(limit_.left()),
      std::clamp<double>(paths_in(limit_.left_with_grace() / 2), kSmallestSample, kSmallSample));
}

// The time that the fit after `last` may take. Under an accuracy, half is kept for larger samples
// and fits. Otherwise only one sample follows, which may be drawn again with more tail paths.
double TimedFitter::seconds_for_fit(const FittedMethod* last) const {
  if (settings_.plan.accuracy || last == nullptr) {
    return limit_.left() / 2;
  }
  const int paths = last->evaluator->paths_for(settings_.plan.evaluation_paths);
  const double sample_seconds =
      2.0 * kBatch * last->paths->most_batches(paths) * last->path_seconds;
  return std::max(limit_.left() / 2, kPlannedShare * (limit_.left() - sample_seconds));
}

// A fit takes time in proportion to its paths at most.
// Too few nodes cost far more than too few paths, so a raise of those may have all of it, beside
// the smallest sample. About half of a small fit's time does not grow with them.
bool TimedFitter::can_afford(FitSize size, FitCaps caps) const {
  const FittedMethod& last = *current_;
  const double paths =
      1.0 * sizes_.training_paths(size, caps) / sizes_.training_paths(last.size, last.caps);
  const double nodes = 1.0 * sizes_.nodes(size, caps) / sizes_.nodes(last.size, last.caps);
  const double fit_seconds = paths * last.fit_seconds + last.setup_seconds;
  if (nodes == 1) {
    return fit_seconds <= seconds_for_fit(&last);
  }
  return (1 + nodes) / 2 * (fit_seconds + kSmallestSample * last.path_seconds) <= limit_.left();
}

TimeBudget TimedFitter::budget() const {
  if (!limit_.is_set()) {
    return {};
  }
  const double declared = std::max(sizes_.range().costs[current_->size.level], 1.0);
  return {paths_in(limit_.left()),
          current_->fit_seconds / std::max(current_->path_seconds, 1e-12) / declared};
}

// A checkpoint counts neither as fitting nor against the time limit, but its sample is no larger
// than that limit allows. A capped fit mostly serves to time the method, and gets none.
void TimedFitter::offer_checkpoint(FittedMethod& fitted, double seconds,
                                   const std::function<Fit()>& finish_fit) {
  if (fitted.caps == FitCaps() && trace_.is_due(seconds)) {
    const TimeLimit::Pause pause(limit_);
    const double path_seconds = previous_ ? previous_->path_seconds : 0;
    trace_.measure(seconds, finish_fit, *fitted.paths, *fitted.context,
                   limit_.seconds() / std::max(path_seconds, 1e-12));
  }
}

Monitor TimedFitter::monitor_for(FittedMethod& fitted, bool is_first) {
  Monitor monitor = monitor_;
  monitor.warn = [&fitted](std::string_view message) { fitted.warn(message); };
  monitor.checkpoint = [this, &fitted, start = limit_.now()](const auto& finish_fit) {
    offer_checkpoint(fitted, fit_seconds_ + limit_.now() - start, finish_fit);
  };
  if (!limit_.is_set()) {
    return monitor;
  }
  monitor.interrupted = [this] { return is_interrupted_by_user() || limit_.is_up(); };
  // A capped fit gets no time for iterations that it can do without: more paths are a better use.
  const double end =
      limit_.now() + (fitted.caps == FitCaps() ? seconds_for_fit(previous_.get()) : 0);
  monitor.is_short_of_time = [this, &fitted, end] {
    return limit_.now() >= end && (fitted.stopped_early = true);
  };
  // Iterations end early of themselves, so only a fit that gets none is judged by its pace.
  const bool is_watched = is_first && fitted.caps != FitCaps();
  monitor.progress = [this, &fitted, is_watched](std::string_view activity, double fraction) {
    if (monitor_.progress) {
      monitor_.progress(activity, fraction);
    }
    if (is_watched && !fitted.evaluator) {
      limit_.watch(activity, fraction);
    }
    if (limit_.is_up()) {
      throw Interrupted();
    }
  };
  return monitor;
}

void TimedFitter::fit(FitSize size, FitCaps caps, std::shared_ptr<const BuiltMethod> built,
                      bool is_first) {
  current_ = std::make_unique<FittedMethod>(size, caps, std::move(built));
  FittedMethod& fitted = *current_;
  fitted.paths = simulated_paths(fitted.built->problem(), settings_.plan.training_seed);
  fitted.context = make_context(*fitted.paths, settings_.threads, monitor_for(fitted, is_first));
  const double start = limit_.now();
  {
    const Stopwatch stopwatch(fit_seconds_, [this] { return limit_.now(); });
    fitted.context->progress("fitting", 0);
    fitted.fit = fitted.built->method().fit(*fitted.context);
    // A method may answer an interrupt by stopping early. Such a fit must never be used.
    stop_if_interrupted(*fitted.context);
    fitted.fit_seconds = limit_.now() - start;
  }
  {
    const Stopwatch stopwatch(evaluate_seconds_);
    fitted.evaluator.emplace(*fitted.paths, fitted.fit, settings_.plan.evaluation_seed,
                             *fitted.context, settings_.calendar, settings_.expectations);
    fitted.setup_seconds = limit_.now() - start - fitted.fit_seconds;
  }
  if (limit_.is_set()) {
    // A batch for each thread, counting the two that a pilot adds in the tails.
    time_paths(kBatch * std::max(settings_.threads - 2, 1));
  }
}

// Under a time limit it gets there from the tightest caps that the method
// accepts, and only as far as it can afford.
void TimedFitter::fit_smallest() {
  const FitSize first;
  const std::vector<FitCaps> all = limit_.is_set() ? sizes_.caps() : std::vector{FitCaps()};
  limit_.allow(limit_.left_with_grace());
  auto caps = all.begin();
  for (;; ++caps) {
    try {
      fit(first, *caps, sizes_.build(first, *caps), true);
      break;
    } catch (...) {
      if (*caps == FitCaps() || limit_.has_stopped_work() || is_interrupted_by_user()) {
        throw;
      }
    }
  }
  const auto is_affordable = [&](FitCaps wider) { return can_afford(first, wider); };
  while (*caps != FitCaps()) {
    const auto widest = std::find_if_not(caps + 1, all.end(), is_affordable) - 1;
    if (widest == caps || !raise(first, *widest)) {
      obstacle_ = Stop::time_limit;
      return;
    }
    caps = widest;
  }
}

// Some time is kept back for a sample, in case the new fit overruns.
bool TimedFitter::raise(FitSize size, FitCaps caps) {
  const double sample_seconds = (path_range().fewest + kFewestPaths) * current_->path_seconds;
  limit_.allow(limit_.left() - std::min(sample_seconds, limit_.left() / 3));
  previous_ = std::move(current_);
  std::optional<Stop> obstacle;  // What a failure at this point would be due to.
  try {
    offer_checkpoint(*previous_, fit_seconds_, [&] { return previous_->fit; });
    std::shared_ptr<const BuiltMethod> built = sizes_.build(size, caps);
    obstacle = Stop::memory;
    built->check_memory();
    obstacle = std::nullopt;
    fit(size, caps, std::move(built), false);
    if (paths_in(limit_.left_with_grace()) >= kSmallestSample) {
      return true;
    }
    obstacle = Stop::time_limit;
  } catch (...) {
    if (is_out_of_time()) {
      obstacle = Stop::time_limit;
    } else if (is_interrupted_by_user() || size == FitSize()) {
      throw;  // A fault at the first size fails the method, with or without a time limit.
    } else if (!obstacle) {
      previous_->warn("a larger fit was tried for the accuracy, in vain: " + current_failure());
    }
  }
  undo_raise();
  obstacle_ = obstacle;
  return false;
}

void TimedFitter::time_paths(int paths) {
  const Stopwatch stopwatch(evaluate_seconds_);
  const double start = limit_.now();
  const Evaluation pilot =
      current_->evaluator->pilot(further_seed(settings_.plan.evaluation_seed, 0), paths);
  current_->path_seconds = (limit_.now() - start) / (paths + pilot.tail_paths);
}

// The first final sample has the user's seed, so a run with the chosen settings repeats it. So has
// the sample that ends a search in vain, which is then the same whatever was tried before it.
Evaluation TimedFitter::sample(SearchStep& step, double most_paths) {
  const Evaluator& evaluator = *current_->evaluator;
  const Stopwatch stopwatch(evaluate_seconds_);
  const double start = limit_.now();
  const std::uint64_t seed =
      step.is_final && (finals_ == 0 || (step.is_last && !step.lacks_time))
          ? settings_.plan.evaluation_seed
          : further_seed(settings_.plan.evaluation_seed, step.is_final ? finals_ : 0);
  if (step.is_final) {
    ++finals_;
    previous_.reset();
  }
  Evaluation evaluation = step.is_final ? evaluator.measure(seed, step.paths, most_paths)
                                        : evaluator.pilot(seed, step.paths);
  const bool is_cut = evaluation.ordinary_paths < step.paths;
  step.paths = evaluation.ordinary_paths;
  step.lacks_time = step.lacks_time || is_cut;
  step.is_last = step.is_last || is_cut;
  current_->path_seconds = (limit_.now() - start) / (step.paths + evaluation.tail_paths);
  return evaluation;
}

// A sample that overruns is never used in part: it gives way to the smallest, on fresh paths. The
// machine has then slowed down, so several times its cost is kept for that.
Evaluation TimedFitter::measure(SearchStep& step) {
  if (!step.is_final && paths_in(limit_.left()) < step.paths + kSmallSample) {
    step = {.size = step.size,
            .paths = moderate_paths(),
            .is_final = true,
            .is_last = true,
            .lacks_time = true};
  }
  const double smallest_seconds = kSmallestSample * current_->path_seconds;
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
  limit_.allow(limit_.is_hopeless(smallest_seconds) ? 0 : limit_.left_with_grace());
  step = {.size = step.size,
          .paths = moderate_paths(),
          .is_final = true,
          .is_last = true,
          .lacks_time = true};
  return sample(step, kSmallestSample);
}

Evaluation TimedFitter::measure_once(SearchStep& step) {
  step = {current_->size, moderate_paths(), true};
  // A few paths overstate the time of each, so more are timed before the sample is cut.
  if (const double affordable = affordable_paths();
      affordable < step.paths && affordable > 2 * kSmallSample) {
    limit_.allow(limit_.left_with_grace());
    time_paths(kBatch * batches_for(static_cast<int>(affordable) / 8));
  }
  return measure(step);
}

}  // namespace pathwise
