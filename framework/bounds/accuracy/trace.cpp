#include "bounds/accuracy/trace.hpp"

#include <algorithm>
#include <variant>

#include "base/machine/stopwatch.hpp"
#include "base/text/failure.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

// Finishing a fit takes longer at one time than at another. A point that came out no quicker than a
// later one is left out.
void add(const TracePoint& point, std::vector<TracePoint>& points) {
  std::erase_if(points,
                [&](const TracePoint& earlier) { return earlier.seconds >= point.seconds; });
  points.push_back(point);
}

}  // namespace

std::optional<double> objective_in(const Diagnostics& diagnostics) {
  const auto entry = diagnostics.find(kObjective);
  const double* number = entry == diagnostics.end() ? nullptr : std::get_if<double>(&entry->second);
  return number != nullptr ? std::optional(*number) : std::nullopt;
}

TracePoint::TracePoint(double fit_seconds, const Evaluation& bounds, const Diagnostics& diagnostics)
    : seconds(fit_seconds),
      lower(bounds.lower),
      dual(bounds.dual),
      gap_error(bounds.relative_gap_error()),
      objective(objective_in(diagnostics)) {}

bool Trace::is_due(double seconds) const {
  const std::vector<double>& checkpoints = settings_.plan.checkpoints;
  const auto next = std::ranges::upper_bound(checkpoints, latest_);
  return next != checkpoints.end() && *next <= seconds;
}

void Trace::measure(double seconds, const std::function<Fit()>& finish_fit, PathSource& paths,
                    Context& context, double most_paths) {
  const Stopwatch stopwatch(cpu_seconds_, pathwise::cpu_seconds);
  const MeasurementPlan& plan = settings_.plan;
  latest_ = seconds;
  try {
    const double start = wall_seconds();
    const Fit fit = finish_fit();
    seconds += wall_seconds() - start;
    stop_if_interrupted(context);
    const Evaluator evaluator(paths, fit, plan.evaluation_seed, context, settings_.calendar,
                              settings_.expectations);
    const Evaluation bounds = evaluator.measure(
        plan.evaluation_seed, evaluator.paths_for(plan.evaluation_paths), most_paths);
    add({seconds, bounds, fit.diagnostics}, points_);
  } catch (...) {
    const std::string cause = current_failure();
    stop_if_interrupted(context);
    context.warn("a checkpoint has no bounds: " + cause);
  }
}

std::vector<TracePoint> Trace::ending_with(const TracePoint& result) const {
  if (settings_.plan.checkpoints.empty()) {
    return {};
  }
  std::vector<TracePoint> points = points_;
  add(result, points);
  return points;
}

}  // namespace pathwise
