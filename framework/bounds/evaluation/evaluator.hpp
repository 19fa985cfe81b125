// Measures a fit on fresh paths.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>

#include "bounds/behaviour/instruments.hpp"
#include "bounds/evaluation/evaluation.hpp"
#include "bounds/paths/path_source.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {

struct Tally;

/// Who supplies a fit's exact expectations. Plugins that are not built in get an extra test.
enum class Expectations { built_in, outside };

/// A sample is never cut to fewer paths than this, counting its tail paths.
inline constexpr int kSmallestSample = 512;

/// Measures one fit, on as many samples as are asked for. Throws std::runtime_error if a plugin
/// gives a number that is not finite, leaves one unwritten, keeps state, or reads prices that it
/// may not.
class Evaluator {
 public:
  /// The arguments must outlive this object. `seed` chooses the trial paths for check_fit().
  Evaluator(PathSource& source, const Fit& fit, std::uint64_t seed, Context& context,
            const Calendar* calendar = nullptr, Expectations expectations = Expectations::built_in);

  /// Measures the bounds on `paths` ordinary paths, an even number, plus tail paths. The same seed
  /// gives every fit the same paths. Its total work, tests included, stays within that of
  /// `most_paths`.
  [[nodiscard]] Evaluation measure(std::uint64_t seed, int paths,
                                   double most_paths = HUGE_VAL) const;

  /// Like measure(), with few tail paths and no behaviour. It predicts the width of the interval,
  /// but its bounds must not be shown.
  [[nodiscard]] Evaluation pilot(std::uint64_t seed, int paths) const;

  /// These convert between simulation.evaluation_paths and the number of ordinary paths.
  [[nodiscard]] int paths_for(int setting) const;
  [[nodiscard]] int setting_for(int paths) const;

 private:
  [[nodiscard]] Tally tally(const EvaluationSample& sample) const;
  [[nodiscard]] Evaluation evaluation_from(const Tally& tally, const EvaluationSample& sample,
                                           std::uint64_t seed) const;

  const PathSource& source_;
  const Fit& fit_;
  Context& context_;
  Graph graph_;
  Instruments instruments_;
  std::unique_ptr<const DualSolver> dual_;  // Null unless the fit has a penalty.
  /// Whether the fit claims exact expectations that come from a plugin which is not built in.
  bool tests_expectations_;
};

/// The most threads that a sample of `paths` can keep busy.
int busy_threads(const PathSource& source, int threads, int paths);

/// About how many bytes an Evaluator holds on `threads` busy threads, not counting the fit itself.
double evaluation_memory_bytes(const Graph& graph, const PathSource& source,
                               const MemoryUse::Needs& fit, int threads, int paths);

}  // namespace pathwise
