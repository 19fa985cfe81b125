#include "host/accuracy/pursuit.hpp"

#include <algorithm>
#include <utility>

#include "host/evaluation/tally.hpp"
#include "host/loading/failure.hpp"
#include "host/machine/stopwatch.hpp"
#include "host/wiring/memory.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

// Each further one gives a lucky sample another chance to be the one that is shown.
constexpr int kMostFinals = 3;
constexpr int kFewestPaths = 1024;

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

Reading reading_of(const Step& step, const Evaluation& evaluation) {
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

Pursuit::Pursuit(const RunSettings& settings, std::shared_ptr<const WiredRun> run, int method,
                 int threads, Monitor monitor)
    : settings_(settings),
      run_(std::move(run)),
      method_(method),
      threads_(threads),
      monitor_(std::move(monitor)) {}

// Counts of paths times stages keep a hopeless run to seconds, and any run to minutes.
PathRange Pursuit::path_range() const {
  constexpr double kModestWork = 1.5e6;
  constexpr double kMostWork = 4e8;
  const Evaluator& evaluator = *attempt_->evaluator;
  const int given = evaluator.paths_for(settings_.evaluation_paths);
  if (!ladder_->chooses_paths()) {
    return {given, given, given, given};
  }
  const double work =
      settings_.simulation.stages * std::max(inner_samples(attempt_->fit) / 4.0, 1.0);
  const auto paths = [&](double count) {
    const int whole =
        std::max(static_cast<int>(std::min(count, 6e7)) / kBatch * kBatch, kFewestPaths);
    return evaluator.paths_for(evaluator.setting_for(whole));
  };
  const int most = paths(kMostWork / work);
  return {paths(0), std::min(paths(kModestWork / work), given), std::min(given, most), most};
}

double Pursuit::seconds_left() const { return settings_.goal->seconds - seconds_since(start_); }

Allowance Pursuit::allowance() const {
  constexpr double kPlannedShare = 0.85;
  if (!std::isfinite(settings_.goal->seconds)) {
    return {};
  }
  const double said = std::max(ladder_->sizes().fit_costs[attempt_->size.level], 1.0);
  return {kPlannedShare * seconds_left() / path_seconds_, last_fit_seconds_ / path_seconds_ / said};
}

void Pursuit::fit(Size size, Ladder::Built built) {
  attempt_ = std::make_unique<Attempt>(size, std::move(built));
  Attempt& attempt = *attempt_;
  const Problem& problem = *attempt.built.method->problem;
  Monitor monitor = monitor_;
  monitor.warn = [&attempt](std::string_view message) { add_warning(attempt.warnings, message); };
  monitor.interrupted = [this] {
    return (monitor_.interrupted && monitor_.interrupted()) ||
           (spare_seconds_ > 0 && seconds_left() < spare_seconds_);
  };
  attempt.context = make_context(problem, settings_.seed, threads_, monitor);
  {
    const Stopwatch stopwatch(fit_seconds_);
    attempt.context->progress("fitting", 0);
    attempt.fit = attempt.built.method->method->fit(*attempt.context);
    // A method may answer an interrupt by stopping early. Such a fit must never be used.
    stop_if_interrupted(*attempt.context);
    last_fit_seconds_ = stopwatch.lap();
  }
  spare_seconds_ = 0;
  const Stopwatch stopwatch(evaluate_seconds_);
  attempt.evaluator.emplace(problem, attempt.fit, settings_.seed, *attempt.context,
                            settings_.calendar.get());
}

// The earlier fit is kept in case the new one is refused, fails or takes too long.
bool Pursuit::raise(Size size, int fewest_paths) {
  std::unique_ptr<Attempt> earlier = std::move(attempt_);
  std::optional<Stop> barrier;  // That a failure at this point would be put down to.
  try {
    Ladder::Built built = ladder_->build(size);
    barrier = Stop::memory;
    check_memory(*built.run, threads_, settings_.evaluation_paths);
    barrier.reset();
    spare_seconds_ = (fewest_paths + kFewestPaths) * path_seconds_;
    fit(size, std::move(built));
    return true;
  } catch (const Interrupted&) {
    if (monitor_.interrupted && monitor_.interrupted()) {
      throw;
    }
    barrier = Stop::time_limit;
  } catch (...) {
    if (!barrier) {
      add_warning(earlier->warnings,
                  "a larger fit was tried for the accuracy, in vain: " + current_failure());
    }
  }
  spare_seconds_ = 0;
  attempt_ = std::move(earlier);
  barrier_ = barrier;
  return false;
}

// The first final sample is that of a run without a goal, which the choices therefore repeat.
Evaluation Pursuit::measure(const Step& step) {
  const Evaluator& evaluator = *attempt_->evaluator;
  const Stopwatch stopwatch(evaluate_seconds_);
  const std::uint64_t seed = step.is_final && finals_ == 0
                                 ? settings_.seed
                                 : further_seed(settings_.seed, step.is_final ? finals_ : 0);
  finals_ += step.is_final ? 1 : 0;
  Evaluation evaluation =
      step.is_final ? evaluator.measure(seed, step.paths) : evaluator.pilot(seed, step.paths);
  path_seconds_ = stopwatch.lap() / (step.paths + evaluation.tail_paths);
  if (record_) {
    AccuracyRecord::Round& round = record_->rounds.emplace_back(
        ladder_->choices(step.size, evaluator.setting_for(step.paths)), step.is_final);
    if (const Reading reading = reading_of(step, evaluation); !reading.is_withheld) {
      round.gap = reading.gap;
      round.width = reading.width();
    }
  }
  return evaluation;
}

Stop Pursuit::stop_after(const Search& search) const {
  if (barrier_) {
    return *barrier_;
  }
  // Time was short if most of it is spent, or if there would be a way on with more of it.
  if (std::isfinite(settings_.goal->seconds) &&
      (seconds_left() < settings_.goal->seconds / 2 ||
       (finals_ < kMostFinals && search.next({.cost = 1e18}).is_promising))) {
    return Stop::time_limit;
  }
  if (ladder_->is_held()) {
    return Stop::settings;
  }
  return search.last().gap > search.last().noise ? Stop::gap : Stop::noise;
}

Evaluation Pursuit::search() {
  Search search(record_->asked, ladder_->sizes(), path_range());
  std::optional<Evaluation> missed;  // The last sample, if it was a final one.
  for (Step step = search.first();; step = search.next(allowance())) {
    if (missed && (finals_ == kMostFinals || !step.is_promising)) {
      record_->stop = stop_after(search);
      return std::move(*missed);
    }
    if (step.size != attempt_->size) {
      if (!raise(step.size, search.paths().fewest)) {
        search.stop_raising();
        continue;
      }
      search.narrow(path_range());
      step.paths = step.is_final ? std::min(step.paths, search.paths().most) : step.paths;
    }
    Evaluation evaluation = measure(step);
    search.add(reading_of(step, evaluation));
    if (step.is_final && !search.last().is_withheld &&
        width_of(*evaluation.lower, *evaluation.dual) <= record_->asked) {
      return evaluation;
    }
    missed = step.is_final ? std::optional(std::move(evaluation)) : std::nullopt;
  }
}

Evaluation Pursuit::run() {
  const Size first = ladder_.emplace(settings_, run_, method_).sizes().first;
  fit(first, ladder_->build(first));
  if (settings_.goal) {
    const bool has_both = has_policy(attempt_->fit) && attempt_->fit.penalty;
    record_ = {settings_.goal->accuracy, has_both ? Stop::accuracy : Stop::one_bound};
    if (has_both) {
      return search();
    }
    // With no interval to go by, the quickest fit would be a poor choice.
    if (const Size usual = ladder_->sizes().usual; usual != first) {
      raise(usual, kFewestPaths);
    }
  }
  return measure({attempt_->size, path_range().modest, true});
}

}  // namespace pathwise
